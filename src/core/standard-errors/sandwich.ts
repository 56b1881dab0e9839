// Sandwiches differ only in their meat, which each gives as scores.
import type { Fit } from "../fit/fit";
import { orthonormalSpan } from "../fit/regression";
import { isOrdinary } from "../formula/error-model";
import { divideByRFactor, type RFactor, rFactorFrom, rFactorOf, squaresFrom } from "../numeric/qr";
import { type Columns, combination } from "../numeric/vectors";
import { type Estimator, residualDf, type UnitLeverage } from "./estimator";

/** A leverage within this of 1 is 1. */
export const UNIT_LEVERAGE = 1e-10;

/** The variance of an estimate loading'y is the sum of squares of `scores(loading, residuals)`. */
export interface Meat {
  /** Linear in each argument. */
  scores(loading: Float64Array, residuals: Float64Array): Float64Array;
  /** Each score is of one row alone, its loading times a weight. */
  readonly isByRow?: boolean;
  /** Takes the place of Q in the loadings. */
  readonly adjusted?: Columns;
  /** Finding rows or clusters of leverage 1 is costly. Any makes the meat singular, so only then is this called,
   * or where absorbed effects hide part of the meat. */
  unitLeverage(): UnitLeverage | undefined;
}

/** The R factor of these loadings' scores. Where there is one for each row, they are never all held at once. */
function rootOfScores(meat: Meat, loadings: Columns, residuals: Float64Array): RFactor {
  if (!meat.isByRow) return rFactorOf(loadings.map((loading) => meat.scores(loading, residuals)));
  const weights = meat.scores(new Float64Array(residuals.length).fill(1), residuals);
  return rFactorFrom(loadings.length, residuals.length, (j, from, to, block, offset) => {
    const loading = loadings[j];
    for (let i = from; i < to; i++) block[offset + i - from] = loading[i] * weights[i];
  });
}

export function sandwich(fit: Fit, meat: Meat): Omit<Estimator, "convention" | "words"> {
  const regression = fit.regression();
  const { x, rFactor } = meat.adjusted ? orthonormalSpan(meat.adjusted) : regression.span();
  const root = divideByRFactor(rootOfScores(meat, x, regression.residuals), rFactor);
  const size = root.reduce((most, column) => Math.max(most, squaresFrom(column, 0)), 0);
  // A dependent column may hide behind a small weight, so the test is generous.
  const isSingular = root.some((column, j) => !(column[j] ** 2 > 1e-10 * size));
  return {
    spread: (direction) => combination(root, direction),
    df: () => residualDf(fit),
    scoresAlong(direction) {
      const loading = combination(meat.adjusted ?? regression.basis(), direction);
      return (residuals) => meat.scores(loading, residuals);
    },
    unitLeverage: isSingular || fit.absorber ? meat.unitLeverage() : undefined,
  };
}

/** The methods paragraph's sentence for a sandwich that is described as `kind`. */
export function sandwichInWords({ covariance, design }: Fit, kind: string): string {
  if (design.outcome) return `Standard errors are ${kind}, computed on the last weighted regression.`;
  return `Standard errors are ${kind}${isOrdinary(covariance.errors) ? "" : ", computed on the whitened regression"}.`;
}
