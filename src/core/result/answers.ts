// The answers to the questions that are put to a fit: tests, means, predictions and diagnostics.
import type { Adjustment } from "../model/means";
import type { Problem } from "../problems";
import type { Coefficient, Estimate, Figure } from "./fit";

/** A single restriction also has an estimate: Rβ − r, with its interval. */
export interface Test extends Partial<Estimate> {
  readonly hypothesis: string;
  readonly f: Figure;
  readonly df1: number;
  /** Null under a known scale: the test is then of `chiSquare` on `df1`. */
  readonly df2: Figure;
  readonly chiSquare?: Figure;
  readonly p: Figure;
  /** A sentence on what it leaves out. */
  readonly note?: string;
  /** Where the restriction is not linear. A weak divisor's own interval holds 0, so the ratio has none. */
  readonly deltaMethod?: { readonly hasWeakDivisor?: boolean };
}

/** The response in the rows of one cell. `missing` counts those that lack it. */
export interface Observed {
  readonly n: number;
  readonly missing: number;
  readonly mean: Figure;
  readonly sd: Figure;
}

/** An adjusted mean, or a slope, which also has a test against 0. */
export interface Mean extends Omit<Coefficient, "term" | "t" | "p">, Partial<Pick<Coefficient, "t" | "p">> {
  /** Its value of each column of `of` and `by`. */
  readonly at: Readonly<Record<string, string | number>>;
  /** With a logged response: a geometric mean, or a ratio of two. With a family: a probability or a rate, or a ratio. */
  readonly back?: Pick<Coefficient, "estimate" | "lower" | "upper">;
  readonly observed?: Observed;
  /** Under pairwise contrasts: means of one `by` that share a letter do not differ. */
  readonly letters?: string;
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
  /** Or the other function that it is, and what of. */
  readonly transform?: { readonly name: string; readonly of: string };
  /** With a family, the figures are then on the response's scale, and otherwise on the link's. */
  readonly over?: "rows";
  /** With a family, what a figure on the response's scale is: "probability", "mean", or for one unit of exposure "rate". */
  readonly noun?: string;
  /** The request's columns, as the table spells them. */
  readonly of: readonly string[];
  readonly by: readonly string[];
  readonly slope?: string;
  /** The estimates are then at one value of it, and what was observed is at the rows' own. */
  readonly hasOffset?: boolean;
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

/** Of a new row's response. */
export interface Prediction extends Estimate {
  /** In the second file, where there is one. */
  readonly line: number;
  /** That table's row, from 0: a table made long has several to a line. */
  readonly row: number;
  /** Of the prediction interval's t; null where it is normal. */
  readonly df?: Figure;
  /** x'β, with its confidence interval. */
  readonly mean: Estimate;
  /** With a logged response: the median, and the interval, in the original units. */
  readonly back?: Mean["back"];
  /** The second file's own, as it spells them. */
  readonly cells?: readonly string[];
}

/** What the predictions share. */
export interface Predicted {
  /** The second file, and the names of its columns. */
  readonly data?: string;
  readonly columns?: readonly string[];
  /** Where the predictions have a `back`: what the response is the logarithm of. */
  readonly logarithmOf?: string;
  /** Says so where they reach below 0, and the response does not. */
  readonly belowZero?: string;
  /** Those of the means, in words. */
  readonly standardErrors?: string;
  /** The prediction intervals are widened for the error parameters being estimated. */
  readonly allowsForEstimation?: boolean;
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
  | "dispersion"
  | "lackOfFit"
  | "hausman"
  | "weakInstruments"
  | "wuHausman"
  | "sargan"
  | "hansen"
  | "egger"
  | "wooldridge";

/** The pooled mean without one row. */
export interface LeftOut extends Omit<Coefficient, "term"> {
  readonly name: string;
  readonly line: number;
  readonly row: number;
  readonly i2?: Figure;
}

/** The regressor's value behind a reading. An end is null where the prediction interval never leaves the reading. */
export interface Calibration extends Omit<Estimate, "se"> {
  readonly reading: number;
  readonly isExtrapolated?: boolean;
}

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
