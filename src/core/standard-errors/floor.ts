// Under a family, the random effects' modes take up too much of each group's residuals where its rows tell little. A
// sandwich of those residuals is then too small, so it may only widen what the likelihood gives.
import type { Fit } from "../fit/fit";
import { dot } from "../numeric/vectors";
import type { Estimator } from "./estimator";

export function withFloor(sandwich: Estimator, { design, covariance }: Fit): Estimator {
  if (!design.outcome || !covariance.random) return sandwich;
  const spread = (direction: Float64Array) => {
    const own = sandwich.spread(direction);
    const factor = Math.sqrt(dot(direction, direction) / dot(own, own));
    return factor > 1 && Number.isFinite(factor) ? own.map((entry) => entry * factor) : own;
  };
  const { convention, words } = sandwich;
  return {
    ...sandwich,
    spread,
    convention: `${convention}, and no smaller than the likelihood's`,
    words: {
      ...words,
      standardErrors: `${words.standardErrors} None is taken to be smaller than the likelihood's own.`,
    },
  };
}
