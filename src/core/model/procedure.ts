// The plain data in which a procedure, or estimator, describes itself.
import type { Remedy } from "../problems";
import type { Choice } from "./description";
import type { Model } from "./model";

/** A way to estimate the error parameters. Its `value` is a model's `method`. */
export interface Method extends Choice {
  /** For the methods paragraph: "maximum likelihood". */
  readonly inWords: string;
  /** It maximises a likelihood, which can then be profiled and corrected for. */
  readonly isByLikelihood?: boolean;
  /** Its σ² is S/n, and not S/(n − p). */
  readonly dividesByRows?: boolean;
  readonly dropsFirstRows?: boolean;
  /** The way out where it needs those rows. */
  readonly instead?: Remedy;
}

export const REML: Method = {
  value: "reml",
  label: "REML",
  help: "Restricted maximum likelihood: the least biased estimates of the error parameters.",
  inWords: "restricted maximum likelihood (REML)",
  isByLikelihood: true,
};

export const ML: Method = {
  value: "ml",
  label: "ML",
  help: "Maximum likelihood: needed to compare the likelihoods of different regressors.",
  inWords: "maximum likelihood",
  isByLikelihood: true,
  dividesByRows: true,
};

/** The likelihood that a model's rivals and candidates share with it. */
export const likelihoodFor = ({ method }: Pick<Model, "method">) => (method === ML.value ? ML : REML);

/** What a model may have, and a procedure may be unable to fit. */
export const FEATURES = [
  "family",
  "logged response",
  "absorbed effects",
  "random terms",
  "correlation",
  "correlation with further parameters",
  "variance function",
  "feasible variance",
  "weights",
  "frequencies",
  "sampling weights",
  "known variances",
  "known scale",
  "estimated scale",
  "instruments",
  "treatment",
  "resampled errors",
  "corrected errors",
] as const;

export const OF_ANY_LINEAR_FIT = [
  "logged response",
  "weights",
  "known scale",
  "estimated scale",
  "corrected errors",
] as const;

/** What may be asked of a fit, and a procedure may have no answer to. */
export const ANSWERS = [
  "means",
  "comparison",
  "simulation",
  "predictions",
  "calibration",
  "influence",
  "ranking",
  "look",
] as const;

export type Feature = (typeof FEATURES)[number];
export type Answer = (typeof ANSWERS)[number];

/** A fact about one part of a model, on which the table of conflicts turns. */
export type Trait =
  | Feature
  | Answer
  | "procedure"
  | "foreign method"
  | "link"
  | "family with that link"
  | "likelihood"
  | "restricted likelihood"
  | "first-order correlation"
  | "unordered correlation"
  | "correlation of whole groups"
  | "random intercept of the group"
  | "product of variances"
  | "group"
  | "time"
  | "spacing"
  | "model-based errors"
  | "errors of ordered rows"
  | "errors of single rows"
  | "errors of a design"
  | "errors of a treatment"
  | "errors of a regression"
  | "errors of known variances"
  | "errors of a likelihood"
  | "errors of a restricted likelihood";

/** A trait that something cannot do without. */
export interface Need {
  readonly trait: Trait;
  /** "an AR(1) correlation". */
  readonly words: string;
}

export interface ProcedureDescription {
  readonly type: string;
  /** It fits any model that has this field. Without one, it fits those whose `method` is among its own. */
  readonly calledFor?: "instruments" | "family" | "treatment";
  /** Of those models, it fits only the ones that have this too. */
  readonly onlyWith?: "random terms";
  /** The first is its default. */
  readonly methods: readonly Method[];
  /** Without one it is least squares, and is named for its errors: OLS, WLS or GLS. */
  readonly name?: { readonly short: string; readonly long: string };
  /** Any other is refused, so that a new feature is not fitted by a procedure that knows nothing of it. */
  readonly takes: readonly Feature[];
  readonly needs?: Need;
  readonly answers: readonly Answer[];
  /** A sentence on why it refuses what it does. */
  readonly limits?: string;
  /** Where a model's `iterate` applies to it: whether it repeats its step when that is left out. */
  readonly iterates?: boolean;
}
