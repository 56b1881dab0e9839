// Work that may run on a second core. The core starts no thread: a shell that has one lends it, and without one the
// same work runs in turn, to the same result.

/** A pure function of plain data. `src/threads/helper.ts` lists them all. */
export interface Task<Input, Output> {
  readonly name: string;
  run(input: Input): Output;
}

export interface SecondThread {
  wake(): void;
  /** Gives the way to wait for the output, which is undefined if the thread did not do the work. */
  start(task: string, input: unknown): () => { output: unknown } | undefined;
}

let second: SecondThread | undefined;

export function lendThread(thread: SecondThread | undefined): void {
  second = thread;
}

export const hasSecondThread = () => second !== undefined;

/** Starting takes a while, so whoever sees large work coming calls this early. */
export const wakeSecondThread = () => second?.wake();

/** Memory that the second thread can reach without a copy, if there is one. */
export const sharedBuffer = (bytes: number): ArrayBufferLike =>
  second ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes);

export const isShared = ({ buffer }: ArrayBufferView) => !(buffer instanceof ArrayBuffer);

/**
 * Starts a task beside the caller's own work, and gives the way to wait for it. Of an input's array that is not shared,
 * the whole buffer is copied.
 */
export function beside<Input, Output>(task: Task<Input, Output>, input: Input): () => Output {
  const join = second?.start(task.name, input);
  return () => {
    const done = join?.();
    return done ? (done.output as Output) : task.run(input);
  };
}
