// The likelihood of a model with random terms is an integral over their effects, which are scaled to variance 1.
import type { Columns } from "../../numeric/vectors";

/** Row i has η = fixed[i] + Σ loadings[k][i]·(its level's effect k). */
export interface Predictors {
  readonly fixed: Float64Array;
  readonly loadings: Columns;
  readonly alpha: number;
}

export interface Integrated {
  /** Less the rows' constant. NaN where it cannot be worked out. */
  readonly logLikelihood: number;
  /** Each row's η at the effects' mode. */
  predictor(): Float64Array;
  /** Of the log-likelihood, in each entry of `fixed` and of `loadings`. */
  slopes(): { readonly fixed: Float64Array; readonly loadings: Columns };
}

export interface Integral {
  at(predictors: Predictors): Integrated;
  /** Takes more points where the log-likelihood has not settled here, and says whether it did. */
  refine?(predictors: Predictors): boolean;
  /** Of the quadrature; 1 for Laplace's approximation. */
  readonly points: number;
}
