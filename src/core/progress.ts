import type { ErrorParameter } from "./result";

export interface Step {
  /** For people: "Maximising the likelihood". */
  readonly task: string;
  readonly done: number;
  /** Absent where the end is not known. */
  readonly total?: number;
  /** While profiling: the parameters that have their intervals by now. */
  readonly intervals?: readonly ErrorParameter[];
}

/** Called often during long work, so it must be cheap. It cancels the work by throwing. */
export type Progress = (step: Step) => void;

export const silent: Progress = () => undefined;
