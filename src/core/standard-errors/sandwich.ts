import type { Columns } from "../numeric/vectors";
import type { Problem } from "../problems";

/** Combinations of coefficients that one row or one cluster decides alone, so that no residual shows their error. */
export interface UnitLeverage {
  /** Orthonormal, in the coordinates of Q. */
  readonly directions: Columns;
  /** "a row of leverage 1". */
  readonly what: string;
  /** Which rows or clusters, for people. */
  readonly where: string;
  readonly lines?: readonly number[];
  /** The estimator divides by zero there. Otherwise it gives a figure that is too small. */
  readonly isUndefined: boolean;
}

/** A meat, as scores: the variance of an estimate loading'y is the sum of squares of `scores(loading, residuals)`. */
export interface Sandwich {
  /** For people: "Newey-West, lag 4". */
  readonly convention: string;
  /** Linear in each argument. */
  scores(loading: Float64Array, residuals: Float64Array): Float64Array;
  /** Takes the place of Q in the loadings. */
  readonly adjusted?: Columns;
  /** A number, or a rule for these orthonormal directions together. By default the fit's own. */
  readonly df?: number | ((directions: Columns) => number);
  /** Asked only when the meat is singular, as it is whenever there are any. */
  lone(): UnitLeverage | undefined;
  readonly warnings?: readonly Problem[];
  readonly lag?: number;
  readonly clusters?: number;
}

/** A leverage within this of 1 is 1. */
export const UNIT_LEVERAGE = 1e-10;
