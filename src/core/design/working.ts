// What a generalized fit leaves in the design of its last regression, whose `y` is the working response.
import type { Outcome } from "./outcome";

/** Rows that some combination of the regressors fits exactly, as its coefficients run to infinity. */
export interface Separation {
  /** 1 for each of them. */
  readonly rows: Uint8Array;
  /** Whether these weights on the coefficients have no finite estimate. */
  isUnbounded(weights: Float64Array): boolean;
}

export interface Working {
  /** The η that the response was linearised at, with the offset and any random effects. */
  readonly predictor: Float64Array;
  /** 1/theta, and 0 for a family without it. */
  readonly alpha: number;
  readonly separation?: Separation;
}

/** Each row's mean on the response's scale. */
export function meansAt({ link, y }: Outcome, working: Working): Float64Array {
  return working.predictor.map((value, i) => (working.separation?.rows[i] ? y[i] : link.mean(value)));
}
