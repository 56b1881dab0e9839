// A combination of the columns of X to an estimate with its error, by whichever standard errors are chosen.
import { ARBITRARY, PERFECT, stands, steady } from "../fit/figures";
import { forwardSolve } from "../numeric/qr";
import { dot } from "../numeric/vectors";
import type { Coefficient } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import type { Combination } from "./combinations";

export type Figures = Omit<Coefficient, "term">;

export interface Estimate {
  readonly figures: Figures;
  /** Where it has a standard error above zero. */
  readonly direction?: Float64Array;
}

const UNDEFINED = "the formula has no value there, or no slope, or makes a level that no fitted row has";
const NOT_ESTIMABLE =
  "the data cannot estimate it: it needs a combination that no row has, or a term that was left out";
const FIXED = "the formula leaves it no freedom, so there is nothing to test";

export function withheld(reason: string): Estimate {
  return { figures: { estimate: null, se: null, t: null, df: null, p: null, lower: null, upper: null, reason } };
}

export function estimator(standardErrors: StandardErrors, level: number): (combination: Combination) => Estimate {
  const { encoder } = standardErrors.fit.design;
  const kept = encoder.recipes.map((recipe) => encoder.fullRecipes.indexOf(recipe));
  return (combination) => {
    if (!combination.every(Number.isFinite)) return withheld(UNDEFINED);
    if (!encoder.isEstimable(combination)) return withheld(NOT_ESTIMABLE);
    const weights = kept.map((j) => combination[j]);
    const offset = combination[combination.length - 1];
    if (weights.every((weight) => weight === 0)) return { figures: { ...withheld(FIXED).figures, estimate: offset } };
    const estimateBy = (chosen: StandardErrors) => {
      const direction = forwardSolve(chosen.fit.rFactor, weights);
      return { direction, figures: chosen.inference(direction, dot(weights, chosen.fit.coefficients) + offset, level) };
    };
    const { figures, direction } = estimateBy(standardErrors);
    if (standardErrors.fit.isPerfect) return { figures: { ...figures, t: null, p: null, reason: PERFECT } };
    const aside = standardErrors.nearby();
    const nearby = aside && estimateBy(aside).figures;
    const seStands = stands(figures.se, nearby?.se);
    const size = seStands && figures.se !== null ? figures.se : Math.abs(figures.estimate ?? 0);
    const estimate = steady(figures.estimate, nearby?.estimate, size);
    if (!seStands || estimate === null) return { figures: { ...withheld(ARBITRARY).figures, estimate } };
    return figures.se === null ? { figures } : { figures, direction };
  };
}
