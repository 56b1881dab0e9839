// The negative binomial's theta is searched like a standard deviation, whose sign does not matter and whose 0 is Poisson's.
import { descend } from "../../numeric/descent";
import type { Rows } from "./rows";

export const SIGNED_AXIS = { lower: -20, upper: 20, grid: [1] };

/** At 1 on this axis, the extra variance is about as large as Poisson's own. */
export const alphaAt = (rows: Rows, coordinate: number) => Math.sinh(coordinate) ** 2 / rows.meanCount();
export const coordinateOf = (rows: Rows, alpha: number) => Math.asinh(Math.sqrt(alpha * rows.meanCount()));

/** A coordinate under this is 0. */
const NONE = 2e-3;

/** 1/theta by maximum likelihood, with the means held still. */
export function likeliestAlpha(rows: Rows, predictor: Float64Array, last: number): number {
  const value = ([coordinate]: Float64Array) => {
    const alpha = alphaAt(rows, coordinate);
    return -rows.logLikelihood(predictor, alpha) - rows.constant(alpha);
  };
  // The likelihood is level at 0, so a search could not leave it.
  const start = Float64Array.of(last > 0 ? coordinateOf(rows, last) : 1);
  const [coordinate] = descend({ value }, [SIGNED_AXIS], start).point;
  return Math.abs(coordinate) < NONE ? 0 : alphaAt(rows, coordinate);
}
