// A combination of the columns of X to an estimate with its error.
import { combinations, type Figures, type Inference, NO_FIGURES } from "../inference/inference";
import type { Combination } from "./combinations";

export interface Estimate {
  readonly figures: Figures;
  /** On the coefficients, with the constant that is added to their sum; where it has a standard error. */
  readonly weights?: Float64Array;
  readonly offset?: number;
}

const UNDEFINED = "the formula has no value there, or no slope, or needs levels that no fitted row has";
const NOT_ESTIMABLE =
  "the data cannot estimate it: it needs a combination that no row has, or a term that was left out";
const FIXED = "the formula leaves it no freedom, so there is nothing to test";

export const withheld = (reason: string): Estimate => ({ figures: { ...NO_FIGURES, reason } });

export function estimating(inference: Inference, level: number): (combination: Combination) => Estimate {
  const { encoder } = inference.fit.design;
  const kept = encoder.recipes.map((recipe) => encoder.fullRecipes.indexOf(recipe));
  return (combination) => {
    if (!combination.every(Number.isFinite)) return withheld(UNDEFINED);
    if (!encoder.isEstimable(combination)) return withheld(NOT_ESTIMABLE);
    const weights = Float64Array.from(kept, (j) => combination[j]);
    const offset = combination[combination.length - 1];
    if (weights.every((weight) => weight === 0)) return { figures: { ...withheld(FIXED).figures, estimate: offset } };
    const figures = inference.estimates(combinations([weights], [offset]), level)(0);
    return figures.se === null ? { figures } : { figures, weights, offset };
  };
}
