import type { Adjustment } from "./model/means";
import type {
  AnovaType,
  ErrorModel,
  Method,
  Model,
  ModelPatch,
  RegressionTableStyle,
  StandardErrorsSpec,
} from "./model/model";
import type { Problem } from "./problems";
import type { ColumnType, ReadReport } from "./table/table";

/** Null where a figure is undefined or would mislead; a `reason` or a warning then says why. Never NaN. */
export type Figure = number | null;

export interface Coefficient {
  readonly term: string;
  readonly estimate: Figure;
  readonly se: Figure;
  /** z under a known scale, where `df` is null. */
  readonly t: Figure;
  readonly df: Figure;
  readonly p: Figure;
  readonly lower: Figure;
  readonly upper: Figure;
  readonly reason?: string;
}

export interface ErrorParameter {
  readonly name: string;
  readonly of: "variance" | "correlation" | "random" | "scale";
  readonly estimate: Figure;
  readonly fixed?: true;
  readonly atBoundary?: true;
  /** With `intervals`. Null on a side where the likelihood never falls far enough and the range has no end. */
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
  /** `sd` is the effect's, given the data and the estimates; null where that would take too long. */
  readonly levels: readonly { readonly level: string; readonly estimate: number; readonly sd: Figure }[];
}

export interface Test {
  readonly hypothesis: string;
  readonly f: Figure;
  readonly df1: number;
  /** Null under a known scale: the test is then of `chiSquare` on `df1`. */
  readonly df2: Figure;
  readonly chiSquare?: Figure;
  readonly p: Figure;
  /** For a single restriction: Rβ − r, with its interval. */
  readonly estimate?: Figure;
  readonly se?: Figure;
  readonly lower?: Figure;
  readonly upper?: Figure;
  readonly reason?: string;
  /** Where the restriction is not linear. A weak divisor's own interval holds 0, so the ratio's is not to be trusted. */
  readonly deltaMethod?: { readonly hasWeakDivisor?: boolean };
}

/** An adjusted mean, or a slope, which also has a test against 0. */
export interface Mean extends Omit<Coefficient, "term" | "t" | "p">, Partial<Pick<Coefficient, "t" | "p">> {
  /** Its value of each column of `of` and `by`. */
  readonly at: Readonly<Record<string, string | number>>;
  /** With a logged response: a geometric mean, or a ratio of two. */
  readonly back?: Pick<Coefficient, "estimate" | "lower" | "upper">;
}

/** One mean less another. Its p and interval are adjusted, and `at` holds only the columns of `by`. */
export interface MeansContrast extends Mean {
  /** Indices into the rows. */
  readonly later: number;
  readonly earlier: number;
  /** Their names, the later first. */
  readonly sides: readonly [string, string];
}

export interface Means {
  readonly response: string;
  /** Where the figures have a `back`: what the response is the logarithm of. */
  readonly logarithmOf?: string;
  /** The request's columns, as the table spells them. */
  readonly of: readonly string[];
  readonly by: readonly string[];
  readonly slope?: string;
  readonly rows: readonly Mean[];
  readonly contrasts?: readonly MeansContrast[];
  readonly adjust?: Adjustment;
  /** Sentences on what was averaged over and what was held where, and on how the figures could mislead. */
  readonly basis: readonly string[];
  readonly cautions: readonly string[];
}

/** In the panel, a request that does not suit the fit. Elsewhere it is an error. */
export interface MeansFault {
  readonly error: Problem;
}

export interface Estimate {
  readonly estimate: Figure;
  readonly se: Figure;
  readonly lower: Figure;
  readonly upper: Figure;
  readonly reason?: string;
}

/** Of a new row's response. */
export interface Prediction extends Estimate {
  /** In the second file, where there is one. */
  readonly line: number;
  /** That table's row, from 0: a table made long has several to a line. */
  readonly row: number;
  /** x'β, with its confidence interval. */
  readonly mean: Estimate;
  /** The second file's own, as it spells them. */
  readonly cells?: readonly string[];
}

/** What the predictions share. */
export interface Predicted {
  /** The second file, and the names of its columns. */
  readonly data?: string;
  readonly columns?: readonly string[];
  /** Those of the means, in words. */
  readonly standardErrors?: string;
  readonly notes: readonly string[];
}

/** A term such as i(period, treat, ref = 5). */
export interface EventStudyTest {
  readonly term: string;
  readonly time: string;
  readonly reference: string;
  /** The periods count from each unit's own event. */
  readonly isRelative: boolean;
  /** That the coefficients of all periods before the reference are 0. Absent where there are none. */
  readonly before?: Test;
}

export interface Diagnostic {
  readonly statistic: number;
  readonly p: number;
  readonly df1?: number;
  readonly df2?: number;
  /** For people: "exact, against positive autocorrelation". */
  readonly convention: string;
  /** Where the test rejects, and a change of model answers it. */
  readonly remedies?: Problem["remedies"];
}

export type DiagnosticName =
  | "durbinWatson"
  | "breuschGodfrey"
  | "ljungBox"
  | "breuschPagan"
  | "white"
  | "spread"
  | "normality"
  | "outlyingGroup"
  | "lackOfFit"
  | "hausman"
  | "weakInstruments"
  | "wuHausman"
  | "sargan";

export interface Influence {
  /** Per coefficient but the intercept, on the whitened regression. */
  readonly varianceInflation: readonly { readonly term: string; readonly factor: Figure }[];
  /** The rows of largest Cook's distance; empty where the whitening has no order. */
  readonly rows: readonly {
    readonly line: number;
    readonly row: number;
    readonly leverage: number;
    readonly cooksDistance: Figure;
  }[];
}

export interface ComparedCoefficient {
  readonly term: string;
  readonly estimate: Figure;
  readonly se: Figure;
  readonly trueSe: Figure;
  readonly efficiency: Figure;
  /** With the analysis's error parameters held at their estimates. */
  readonly size: Figure;
  /** For the model itself: with them estimated anew in seeded draws, good to 0.01. Absent where that takes too long. */
  readonly sizeRefitted?: Figure;
  /** With `simulate`: with them estimated anew in every draw. */
  readonly simulated?: { readonly sd: Figure; readonly size: Figure };
  readonly reason?: string;
}

export interface Compared {
  readonly name: string;
  /** The analysis could not be fitted; `coefficients` is then empty. */
  readonly error?: Problem;
  readonly logLik: Figure;
  readonly aic: Figure;
  readonly bic: Figure;
  /** Those three are REML's. */
  readonly isRestricted?: boolean;
  readonly coefficients: readonly ComparedCoefficient[];
  /** `simulated` is seeded, and good to 0.01. */
  readonly sizeMethod: "exact" | "simulated" | "none";
  readonly varianceRatio: Figure;
  readonly scaleRatio: Figure;
  /** With `simulate`: the draws that could be fitted. */
  readonly draws?: number;
  readonly notes: readonly string[];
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
}

export interface Optimisation {
  readonly evaluations: number;
  readonly starts: number;
  /** Distinct maxima that the starts reached. */
  readonly maxima: number;
  /** Rounds of a feasible method, or updates of the fitted values. */
  readonly rounds?: number;
  readonly stopped: "converged" | "boundary" | "iteration-limit" | "one-step";
}

export interface Heterogeneity {
  /** Cochran's Q, of the fit that takes the known variances for the whole error. */
  readonly q: Figure;
  readonly df: number;
  readonly p: Figure;
  /** The share of a typical row's variance that is not sampling error, where σ is the only error parameter. */
  readonly i2?: Figure;
  /** The interval for a new study's true effect, where the model has one mean. */
  readonly prediction?: { readonly lower: Figure; readonly upper: Figure };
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

export interface Result {
  readonly read: ReadReport & {
    /** The columns that the model uses. */
    readonly columns: readonly {
      readonly name: string;
      readonly type: ColumnType;
      readonly missing: readonly { readonly text: string; readonly count: number }[];
    }[];
  };
  readonly rows: Rows;
  readonly formula: string;
  readonly filter?: string;
  readonly method: Method | "two-stage";
  readonly level: number;
  /** In words, for a heading and a methods paragraph. */
  readonly conventions: {
    /** "AR(1) within Mare", "independent errors of equal variance". */
    readonly errors: string;
    /** "REML", "OLS", "Prais-Winsten, iterated". */
    readonly method: string;
    /** "CR2, clustered by firm, Satterthwaite degrees of freedom". */
    readonly standardErrors: string;
    /** The other choices that change the figures: "known scale (σ = 1)", "time year", "CR2 by firm". */
    readonly settings: readonly string[];
    readonly inference: InferenceInWords;
  };
  /** Those that the figures use: the model's own, or its default. */
  readonly standardErrors: StandardErrorsSpec;
  /** What a lag of one is: "1 month", "2", "1 row". Present where lags were counted. */
  readonly step?: string;
  /** Newey-West's lag, as given or by default. */
  readonly lag?: number;
  readonly coefficients: readonly Coefficient[];
  /** Columns left out of `coefficients`. */
  readonly aliased: readonly string[];
  readonly vcov: readonly (readonly Figure[])[];
  /** `vcov` as correlations. */
  readonly correlations: readonly (readonly Figure[])[];
  readonly sigma: Figure;
  readonly dfResidual: number;
  readonly logLik: Figure;
  readonly aic: Figure;
  readonly bic: Figure;
  /** By ML, where that is the method or no error parameter is estimated. */
  readonly ml?: Likelihoods["fits"][number];
  readonly rSquared: Figure;
  readonly adjustedRSquared: Figure;
  readonly eventStudies?: readonly EventStudyTest[];
  /** With absorbed effects: the share that the regressors explain of what the effects leave. */
  readonly withinRSquared?: Figure;
  readonly absorbed?: {
    readonly effects: readonly { readonly name: string; readonly levels: number }[];
    /** How many coefficients they count as, the intercept among them. */
    readonly rank: number;
    /** Says so where that count may be too high. */
    readonly note?: string;
  };
  /** Under a known scale, or with known variances. */
  readonly heterogeneity?: Heterogeneity;
  /** The formula's random terms, and how many levels each has in the rows used. */
  readonly random?: readonly { readonly term: string; readonly group: string; readonly levels: number }[];
  readonly levelSds?: LevelSds;
  readonly errorCovariance?: ErrorCovariance;
  /** In its place, where the correlation is apart for each level of a column. */
  readonly errorCovariances?: { readonly by: string; readonly matrices: readonly ErrorCovariance[] };
  readonly errorParameters: readonly ErrorParameter[];
  readonly optimisation?: Optimisation;
  /** All coefficients but the intercept at once. */
  readonly overall?: Test;
  /** One test per term of the formula, which depends on no baseline; `hypothesis` is the term. */
  readonly anova: readonly Test[];
  readonly anovaType: AnovaType;
  /** Per term, that its coefficients are 0 as they are coded: beside an interaction, at the baseline alone. */
  readonly termTests: readonly Test[];
  readonly tests?: readonly Test[];
  /** One entry per `means` entry. */
  readonly means?: readonly (Means | MeansFault)[];
  readonly predictions?: readonly Prediction[];
  readonly predicted?: Predicted;
  readonly diagnostics?: { readonly [Name in DiagnosticName]?: Diagnostic };
  /** Why each of the others could not be computed. */
  readonly diagnosticsLeftOut?: { readonly [Name in DiagnosticName]?: string };
  readonly influence?: Influence;
  /** With the diagnostics, where there are random terms. */
  readonly groupEffects?: readonly GroupEffects[];
  /** One entry per `compare` entry. */
  readonly comparison?: readonly Compared[];
  /** The model itself, judged like its rivals: the comparison's first row. */
  readonly chosen?: Compared;
  /** What matters most in the comparison, in a sentence. */
  readonly verdict?: string;
  /** One entry per `models` entry. */
  readonly models?: readonly FurtherResult[];
  /** Of the pairs that nest on the same rows, among the model and its `models`. */
  readonly modelTests?: readonly ModelTest[];
  readonly sideBySide?: SideBySide;
  readonly warnings: readonly Problem[];
}

/** A further model that cannot be fitted says why, and leaves the others standing. */
export type FurtherResult = { readonly name: string } & (Result | { readonly error: Problem });

/** A likelihood-ratio test by ML. */
export interface ModelTest {
  /** The names of the simpler model and the larger. */
  readonly a: string;
  readonly b: string;
  readonly chiSquare: Figure;
  readonly df: number;
  readonly p: Figure;
  readonly isOnBoundary?: true;
  /** What qualifies p. */
  readonly note?: string;
  readonly reason?: string;
}

/** One model in the regression table, with a likelihood that can be read against the others'. */
export interface ModelColumn extends Pick<Result, "logLik" | "aic" | "bic"> {
  readonly name: string;
  /** Its place in `models`; absent for the model itself. */
  readonly index?: number;
  readonly response: string;
  readonly terms: readonly { readonly label: string; readonly coefficients: readonly string[] }[];
  readonly absorbed: readonly string[];
  readonly random: readonly { readonly group: string; readonly effect: string }[];
  readonly groups?: number;
  /** "CR2 by firm". */
  readonly standardErrors: string;
}

export interface SideBySide {
  /** The further models that could be fitted, and then the model itself unless it is one of them. */
  readonly columns: readonly ModelColumn[];
  readonly haveSameRows: boolean;
  /** About the likelihoods. */
  readonly notes: readonly string[];
  readonly style: RegressionTableStyle;
}

/** One candidate of "Find the error model". */
export interface Candidate {
  readonly name: string;
  readonly errors: ErrorModel;
  /** Adopts it. */
  readonly patch: ModelPatch;
  /** Why it was skipped, or could not be fitted. */
  readonly error?: Problem;
  /** Why it is not recommended, whatever its AIC. Its warnings say more. */
  readonly objection?: "misses the data" | "too thin" | "did not settle";
  readonly isRecommended?: true;
  readonly parameters: number;
  readonly logLik: Figure;
  readonly aic: Figure;
  readonly bic: Figure;
  /** Less the best candidate's. */
  readonly deltaAic: Figure;
  readonly deltaBic: Figure;
  /** Likelihood-ratio tests against the simpler candidates that it nests. */
  readonly tests: readonly {
    readonly against: string;
    readonly statistic: number;
    readonly df: number;
    readonly p: number;
    /** "null on the boundary", "approximate". */
    readonly note?: string;
  }[];
  readonly warnings: readonly Problem[];
}

/** What both checks give: the layout that was used, given or recognised, and the model that their sentences advise. */
interface Advised extends Pick<Model, "time" | "group" | "coordinates"> {
  /** It keeps every choice that the advice is not about. */
  readonly recommended: Model;
}

export interface Ranking extends Advised {
  readonly method: "reml" | "ml";
  readonly rowsUsed: number;
  /** Best AIC first; those that failed last. */
  readonly candidates: readonly Candidate[];
  /** For people: what the rows were taken to be, and what was not looked for. */
  readonly layout: string;
  readonly verdict: string;
  readonly notes: readonly string[];
  /** About the data, and the recommended model's fit. */
  readonly warnings: readonly Problem[];
}

export interface QuickCheck extends Advised {
  /** The fit with independent errors. It has the model's own weights and standard errors. */
  readonly ols: Result;
  /** The structure found in the errors, with its fit compared against `ols`. */
  readonly found?: { readonly name: string; readonly p: number; readonly model: Model; readonly result: Result };
  /** A structure that is recommended though it was not found, since the rows cannot rule it out. */
  readonly precaution?: { readonly name: string; readonly result: Result };
  /** For people. */
  readonly summary: {
    readonly layout: string;
    readonly finding: string;
    readonly consequence?: string;
    readonly advice?: string;
  };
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

/** Fits with likelihoods that can be read against each other. */
export interface Likelihoods {
  readonly fits: readonly { readonly logLik: Figure; readonly aic: Figure; readonly bic: Figure }[];
  /** Says so where they were refitted by ML, or cannot be compared at all. */
  readonly notes: readonly string[];
}
