// What a fit gives, whatever is asked of it.

/** Null where a figure is undefined or would mislead; a `reason` or a warning then says why. Never NaN. */
export type Figure = number | null;

export interface Estimate {
  readonly estimate: Figure;
  readonly se: Figure;
  readonly lower: Figure;
  readonly upper: Figure;
  readonly reason?: string;
}

export interface Coefficient extends Estimate {
  readonly term: string;
  /** z under a known scale, where `df` is null. */
  readonly t: Figure;
  readonly df: Figure;
  readonly p: Figure;
}

export interface ErrorParameter {
  readonly name: string;
  readonly of: "variance" | "correlation" | "random" | "scale" | "family";
  readonly estimate: Figure;
  /** A sentence on what it measures, where its name does not say. */
  readonly about?: string;
  readonly fixed?: true;
  readonly atBoundary?: true;
  /** Where `intervals` asks for them. Null on a side where the likelihood never falls far enough and the range has no end. */
  readonly lower?: Figure;
  readonly upper?: Figure;
  readonly reason?: string;
}

/** Each level's own standard deviation, where each level of a column has one. */
export interface LevelSds {
  readonly column: string;
  readonly levels: readonly { readonly level: string; readonly sd: Figure }[];
}

/** Of one group's errors, where each pair of times has its own. */
export interface ErrorCovariance {
  readonly column: string;
  readonly times: readonly string[];
  /** Of the correlation's `by` column. */
  readonly level?: string;
  /** Correlations where the rows of one time differ in their variance. */
  readonly holds: "covariances" | "correlations";
  readonly matrix: readonly (readonly Figure[])[];
}

/** One random effect's predicted value in each level of its group. */
export interface GroupEffects {
  readonly group: string;
  readonly effect: string;
  readonly levels: readonly {
    readonly level: string;
    readonly estimate: number;
    /** The effect's, given the data and the estimates; null where that would take too long. */
    readonly sd: Figure;
    /** The level's whole intercept or slope, with all that the other terms add to it. */
    readonly own?: number;
  }[];
}

export interface VarianceShare extends Pick<ErrorParameter, "estimate" | "lower" | "upper" | "reason"> {
  /** Its grouping. */
  readonly name: string;
}

export interface Rows {
  readonly read: number;
  readonly used: number;
  /** Left out by `filter`, which is not a drop. */
  readonly filtered: number;
  /** `lines` holds at most the first 1,000. */
  readonly dropped: readonly {
    readonly reason: string;
    readonly count: number;
    readonly lines: readonly number[];
    /** They lack only the response, and are there to be predicted. */
    readonly isPredicted?: true;
  }[];
  readonly groups?: number;
  readonly clusters?: number;
  /** The tips of the tree that have rows, where several rows share one. */
  readonly tips?: number;
}

/** Of a study of visits, among the rows that pass the filter. */
export interface Subjects {
  readonly column: string;
  readonly all: number;
  /** Those with no row in the fit. */
  readonly unfitted: number;
  /** Some of the others lack a visit. */
  readonly incomplete: boolean;
  /** Where they keep one schedule: its last visit, and how many of all have no row of the fit there. */
  readonly last?: { readonly visit: string; readonly lost: number };
}

export interface Optimisation {
  readonly evaluations: number;
  readonly starts: number;
  /** Distinct maxima that the starts reached. */
  readonly maxima: number;
  /** Rounds of a feasible method, or updates of the fitted values. */
  readonly rounds?: number;
  /** Of the quadrature that integrates a family's random effects out; 1 for Laplace's approximation. */
  readonly points?: number;
  readonly stopped: "converged" | "boundary" | "iteration-limit" | "one-step";
}

export interface Heterogeneity {
  /** Cochran's Q, of the fit that takes the known variances for the whole error. */
  readonly q: Figure;
  readonly df: number;
  readonly p: Figure;
  /** The share of a typical row's variance that is not sampling error, where the rows differ by σ and random intercepts. */
  readonly i2?: Figure;
  /** Its parts: each grouping's, and then σ²'s. */
  readonly byLevel?: readonly VarianceShare[];
  /** The one mean, if the known variances were the whole error. */
  readonly common?: Omit<Coefficient, "term">;
  /** With regressors, the share of σ² that they take from the model of one mean, as a meta-regression reports it. */
  readonly explained?: Figure;
  /** The interval for a new study's true effect, where the model has one mean. */
  readonly prediction?: { readonly lower: Figure; readonly upper: Figure };
}

/** Of a model whose family is not Gaussian. */
export interface FamilyFigures {
  readonly name: string;
  readonly link: string;
  /** With its event, where it has two labels: "deny = yes". */
  readonly response: string;
  /** Of two labels, the one whose probability is modelled. */
  readonly event?: string;
  /** What its mean is called: "probability" or "mean". */
  readonly mean: string;
  /** What the coefficients add up to: "log odds". */
  readonly scale: string;
  /** What e to the power of a coefficient is: "odds ratio", of "odds". */
  readonly ratio?: { readonly name: string; readonly of: string };
  /** Whom a coefficient compares. Where the link `isCollapsible`, the two differ only in the intercept. */
  readonly holds: "over the population" | "within a group";
  readonly isCollapsible?: boolean;
  /** The successes and the trials, or the sum of whole counts. */
  readonly events?: number;
  readonly trials?: number;
  /** Pearson's χ² over its degrees of freedom. It is part of the model where `isScaleEstimated`. */
  readonly dispersion?: Figure;
  readonly isScaleEstimated?: boolean;
}

/** For the methods paragraph. */
export interface InferenceInWords {
  /** A whole sentence. */
  readonly standardErrors: string;
  /** What tests and intervals use, where that is not one t or normal distribution. */
  readonly distribution?: string;
  /** The test of several restrictions, where it is not Wald's F or χ². */
  readonly jointTest?: string;
  /** p and the intervals come from resampling, so the degrees of freedom play no part. */
  readonly isResampled?: boolean;
}

/** Per row of the table, NaN where there is no figure. */
export interface RowFigures {
  /** 0 for a row in the fit, else 1 + an index into `reasons`. */
  readonly status: Uint16Array;
  readonly reasons: readonly string[];
  /** Those that apply, in the sheet's order. */
  readonly columns: readonly {
    readonly id:
      | "fitted"
      | "residual"
      | "fittedWithEffects"
      | "residualWithinGroups"
      | "pearsonResidual"
      | "whitenedResidual"
      | "weight"
      | "leverage"
      | "cooksDistance"
      | "prediction"
      | "lower"
      | "upper";
    readonly name: string;
    readonly help: string;
    readonly values: Float64Array;
  }[];
  /** The y and X that least squares was run on. */
  whitened(): readonly { readonly name: string; readonly values: Float64Array }[];
}

export interface LikelihoodFigures {
  readonly logLik: Figure;
  readonly aic: Figure;
  readonly bic: Figure;
}

/** Fits with likelihoods that can be read against each other. */
export interface Likelihoods {
  /** `isRestricted` says that they are REML's. */
  readonly fits: readonly (LikelihoodFigures & { readonly isRestricted?: true })[];
  /** Says so where they were refitted by ML, or cannot be compared at all. */
  readonly notes: readonly string[];
}
