// What an estimator must say of itself, and what it may ask of the R script.
import type { Covariance } from "../covariance/covariance";
import type { Design } from "../design/design";
import type { Tests } from "../diagnostics/diagnostics";
import type { Estimation } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import type { Model } from "../model/model";
import type { ProcedureDescription } from "../model/procedure";
import type { Problem } from "../problems";
import type { Result } from "../result";
import type { Correction, InR } from "../standard-errors/estimator";
import type { StandardErrors } from "../standard-errors/standard-errors";

/** One entry of the registry. */
export interface Procedure extends ProcedureDescription {
  /** Matrices of X's size that it holds at its peak, given those that the whitening keeps. */
  workingCopies?(kept: number): number;
  /** `covariance` is the error model's Ω before its variance function has seen a fit. */
  fit(design: Design, covariance: Covariance, estimation: Estimation): Fit;
  /** What else the model says of it: a few words for the heading, and a sentence for the methods paragraph. */
  settings?(model: Model): { readonly short: string; readonly long: string }[];
  /** In place of the tests of the residuals. */
  diagnostics?(standardErrors: StandardErrors): Tests;
  /** What it adds to the result, or has in place of the usual. */
  figures?(standardErrors: StandardErrors, level: number): Partial<Result>;
  warnings?(standardErrors: StandardErrors, figures: Partial<Result>): Problem[];
  /** Without it, the script takes whichever of R's packages fits these errors by their likelihood. */
  inR?(r: FittingContext): Fitting;
}

/** R that defines `fit`, `estimate` and, where there are error parameters, `p`. */
export interface Fitting {
  readonly code: readonly string[];
  /** Expressions. */
  readonly covariance: string;
  readonly sigma: string;
  readonly logLikelihood: string;
  /** That is ML's whatever the method, as the tables show it where no error parameter is estimated. */
  readonly isByMl?: boolean;
  /** The fit that a sandwich is taken on, and the code that makes it. `needsLeverage` is for those that use the hat matrix. */
  whitened(needsLeverage: boolean): { readonly name: string; readonly code: readonly string[] };
  /** Arguments of c(), in place of sigma and the likelihood's figures. */
  readonly figures?: readonly string[];
  /** A sentence on what of the fit R does not check. */
  readonly caveat?: string;
  /** A small-sample correction, where the fit's own package has it. */
  corrected?(correction: Correction): InR | undefined;
}

/** R for a fit that is written out, in place of a Cholesky factor and a search of the likelihood. */
export interface OwnSteps {
  /** Statements that the others rest on. */
  readonly preparation: readonly string[];
  /** Whitens `z`, which is y beside X, by the correlation at `p`, and adds to `log_determinant`. */
  readonly whitening: readonly string[];
  /** Sets `p` from the residuals `r`, which are divided by their standard deviations. */
  readonly update: string;
  readonly ending: readonly string[];
}

/** The rows are in the data frame `data`, and the formula is `model`. */
export interface FittingContext {
  readonly fit: Fit;
  library(name: string): void;
  /** The name in `data` of the rows' precisions, where the model has weights. */
  weights(): string | undefined;
  /** The name in `data` of the group. */
  readonly group?: string;
  /** The name in `data` of each row's whole steps of time. */
  steps(): string;
  /** The first stage's right side. */
  readonly instruments?: string;
  /** `why` says why no package is used. */
  writtenOut(why: string, steps: OwnSteps): Fitting;
}
