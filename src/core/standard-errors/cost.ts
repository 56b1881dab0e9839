import type { Fit } from "../fit/fit";

/** Roughly, the operations in going once through all of X, to read it or to whiten and factor it. */
export function costOfPass({ design: { x, y } }: Fit): number {
  return y.length * (x.length + 1) * (x.length + 100);
}

/** The information takes about three likelihoods for each error parameter, and the slopes of the covariance two more. */
export function costOfSensitivity({ covariance, likelihoodCost = 0 }: Fit): number {
  return 5 * covariance.free.length * likelihoodCost;
}
