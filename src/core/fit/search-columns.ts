// The columns that a search whitens in place of X and y.
import type { Design } from "../design/design";
import { divideByRFactor, squaresFrom } from "../numeric/qr";
import { type Columns, combination, copies, unit } from "../numeric/vectors";
import { coefficientsFrom } from "./fit";

export interface SearchColumns {
  readonly columns: Columns;
  /** X and y, each as a combination of them. */
  readonly recipes: Columns;
}

/** An orthonormal X and the OLS residuals have the likelihood of X and y but for a constant, and less rounding in it. */
export function searchColumns(design: Design, isScaleKnown: boolean): SearchColumns {
  const { x, y, rFactor } = design;
  const width = x.length;
  const coefficients = coefficientsFrom(rFactor);
  const spread = isScaleKnown ? 1 : Math.abs(rFactor[width][width]) / Math.sqrt(y.length);
  const residuals = combination(
    [y, ...x],
    [1, ...coefficients.map((value) => -value)].map((weight) => weight / spread),
  );
  const isWellConditioned = x.every((_, j) => rFactor[j][j] ** 2 > 0.01 * squaresFrom(rFactor[j], 0));
  const recipes = isWellConditioned
    ? [...x.map((_, j) => unit(width + 1, j)), Float64Array.of(...coefficients, 0)]
    : copies(rFactor);
  recipes[width][width] = spread;
  return { columns: [...(isWellConditioned ? x : divideByRFactor(copies(x), rFactor)), residuals], recipes };
}
