// What a kind of standard error must say of itself. With X = Q·R whitened, the estimate c'β is d'Q'y for the
// direction d = R⁻ᵀ·c, and every question about its error is asked of that direction.
import type { Layout } from "../design/layout";
import type { Fit } from "../fit/fit";
import type { Description } from "../model/description";
import type { StandardErrorsSpec } from "../model/model";
import { fTail } from "../numeric/distributions";
import type { Columns } from "../numeric/vectors";
import type { Problem } from "../problems";
import type { Progress } from "../progress";
import type { InferenceInWords, Result } from "../result";

/** One entry of the registry. */
export interface StandardErrorsKind extends Description {
  /** Matrices of X's size that it holds at once beside Q, where it holds any. They count against the limit of memory. */
  readonly workingCopies?: number;
  /** Roughly, the operations that it takes as a default, where those can be many more than the fit's. */
  cost?(fit: Fit): number;
  /** What makes it the same sandwich without a small-sample factor. */
  readonly unadjusted?: Partial<StandardErrorsSpec>;
  prepare(spec: StandardErrorsSpec, fit: Fit, progress: Progress): Estimator;
  inR(spec: StandardErrorsSpec, r: RContext): InR;
  /** Beside absorbed effects, where fixest has these very standard errors. Elsewhere R is given dummies. */
  inFixest?(r: FixestContext): InFixest | undefined;
}

/** A hypothesis Rβ = r. */
export interface Restrictions {
  /** Of the rows of R. */
  readonly directions: Columns;
  /** Rβ − r. */
  readonly misses: ArrayLike<number>;
}

export interface WaldTest extends Restrictions {
  /** An orthonormal basis of the directions. */
  readonly contrasts: Columns;
  /** Wald's χ² on this estimator's covariance. */
  readonly statistic: number;
}

/** Null `df2` means a test of χ². A string says why there is no test. */
export type JointTest = { readonly f: number; readonly df2: number | null; readonly p: number } | string;

/** Combinations of coefficients that one row or one cluster decides alone, so that no residual shows their error. */
export interface UnitLeverage {
  /** Orthonormal. */
  readonly directions: Columns;
  /** "a row of leverage 1". */
  readonly what: string;
  /** Which rows or clusters, for people. */
  readonly where: string;
  readonly lines?: readonly number[];
  /** The estimator divides by zero there. Otherwise it gives a figure that is too small. */
  readonly isUndefined: boolean;
}

/** How far an interval extends on either side of its estimate; infinite where the test rejects no value. */
export interface Reach {
  readonly below: number;
  readonly above: number;
}

/** A test of one estimate that does not refer it to Student's t. */
export interface OwnTest {
  /** `miss` is the estimate less its value under the null. */
  p(miss: number): number;
  reach(level: number): Reach;
}

/** One kind of standard error, for one fit. */
export interface Estimator {
  /** For a heading: "Newey-West, lag 4". */
  readonly convention: string;
  readonly words: InferenceInWords;
  /** The inner product of two spreads is the covariance of their estimates. */
  spread(direction: Float64Array): Float64Array;
  /** Of one estimate. Null for a normal distribution, NaN where there are none. */
  df(direction: Float64Array): number | null;
  /** By default Wald's F, on the degrees of freedom that all estimates share. */
  test?(wald: WaldTest): JointTest;
  /** Where the variance of d'Q'y is a sum of squares that are linear in the residuals, this gives them. */
  scoresAlong?(direction: Float64Array): (residuals: Float64Array) => Float64Array;
  /** Takes the place of Student's p and interval. */
  readonly ownTest?: (direction: Float64Array) => OwnTest;
  /** For a simulation, where `scoresAlong` cannot describe the test: what other residuals would have given. */
  readonly redrawn?: (residuals: Float64Array, seed: number) => Pick<Estimator, "spread" | "ownTest">;
  /** Its tests allow for the error parameters having been estimated. */
  readonly allowsForEstimation?: boolean;
  readonly unitLeverage?: UnitLeverage;
  readonly warnings?: readonly Problem[];
  /** Those that depend on the confidence level. */
  warningsAt?(level: number): Problem[];
  readonly lag?: number;
  readonly clusters?: number;
  readonly clusterColumns?: readonly string[];
}

export function fTest(f: number, df1: number, df2: number | null): JointTest {
  return { f, df2, p: fTail(f, df1, df2) };
}

export function residualDf(fit: Fit): number | null {
  return fit.covariance.isScaleKnown ? null : fit.df;
}

export type Correction = "satterthwaite" | "kenward-roger" | "knapp-hartung";

/** What a kind of standard error may ask of the R script. The fit's rows are in the data frame `data`. */
export interface RContext {
  readonly layout: Layout;
  readonly fit: Fit;
  readonly result: Result;
  /** An expression for the fit's own covariance of the coefficients. */
  readonly modelCovariance: string;
  /** The statement that sets `df` to n − p, or to Inf under a known scale. */
  readonly residualDf: string;
  /** The name of the whitened regression, an lm. `needsLeverage` is for those that use its hat matrix. */
  whitened(needsLeverage: boolean): string;
  /** This correction by one of R's packages, if any has it for this fit. */
  corrected(correction: Correction): InR | undefined;
  /** Restrictions on the reported coefficients, with zeros for the dummies that stand for absorbed effects. */
  padded(restrictions: string): string;
  library(name: string): void;
  /** The name in `data` of one of the table's columns. */
  column(name: string): string;
  /** The name in `data` of a column that this code makes from all the file's rows. */
  beforeFilter(stem: string, code: string): string;
  /** An expression for the row that lies `lag` steps before each, or NA. */
  earlierRows(lag: string): string;
  /** The name in `data` of each row's time. */
  times(): string;
  /** The name in `data` of each row's whole steps since the earliest time of any group. */
  pooledSteps(): string;
}

export interface InR {
  /** Statements that define `covariance` and `df`. */
  readonly code: readonly string[];
  /** Statements that turn Wald's `f` of the restrictions `R` into this kind's own `f` and `df`. */
  readonly jointTest?: readonly string[];
  /** Figures that R cannot repeat, and a sentence on why. They are not held against Aitken's. */
  readonly unlike?: {
    readonly figures: readonly ("se" | "df")[];
    readonly reason: string;
    /** The kind of standard errors that R gives in their place. */
    readonly repeats?: string;
  };
  /** An expression for the p of Rb = r, where neither t nor F gives it. */
  readonly ownP?: (restrictions: string, values: string) => string;
}

export interface FixestContext {
  /** The right side of a formula. */
  clusters(): string;
  /** The column of whole steps; undefined where some step has no row. */
  periods(): string | undefined;
  readonly lag?: number;
}

/** The arguments of fixest's vcov, and which of its degrees of freedom go with them. */
export interface InFixest {
  readonly vcov: readonly string[];
  readonly df: "resid" | "t";
}

export const UNADJUSTED = "ssc = ssc(K.adj = FALSE, G.adj = FALSE)";
