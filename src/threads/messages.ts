/** What has become of a request. Whichever thread first moves it on from `POSTED` does the work. */
export const [POSTED, TAKEN, FINISHED] = [0, 1, 2];

export interface Request {
  readonly id: number;
  readonly task: string;
  readonly input: unknown;
  /** One cell of shared memory. */
  readonly state: Int32Array;
}

export interface Reply {
  readonly id: number;
  readonly output: unknown;
}
