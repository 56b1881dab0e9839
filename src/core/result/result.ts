import type { AnovaType, StandardErrorsSpec } from "../model/model";
import type { Problem } from "../problems";
import type { ColumnType, ReadReport } from "../table/table";
import type {
  Calibration,
  LeftOut,
  Diagnostic,
  DiagnosticName,
  EventStudyTest,
  Influence,
  Means,
  MeansFault,
  Predicted,
  Prediction,
  Test,
} from "./answers";
import type { AdoptionFigures, FirstStage } from "./causes";
import type { Compared, ModelTest, SideBySide } from "./comparison";
import type {
  Coefficient,
  ErrorCovariance,
  ErrorParameter,
  FamilyFigures,
  Figure,
  GroupEffects,
  Heterogeneity,
  InferenceInWords,
  LevelSds,
  LikelihoodFigures,
  Likelihoods,
  Optimisation,
  Rows,
  Subjects,
  VarianceShare,
} from "./fit";

export interface Result extends LikelihoodFigures {
  readonly read: ReadReport & {
    /** The columns that the model uses. */
    readonly columns: readonly {
      readonly name: string;
      readonly type: ColumnType;
      readonly missing: readonly { readonly text: string; readonly count: number }[];
    }[];
  };
  readonly rows: Rows;
  readonly subjects?: Subjects;
  readonly formula: string;
  readonly filter?: string;
  /** The model's method, or the procedure that one of its fields calls for: "two-stage". */
  readonly method: string;
  readonly level: number;
  /** In words, for a heading and a methods paragraph. */
  readonly conventions: {
    /** "AR(1) within Mare", "independent errors of equal variance". */
    readonly errors: string;
    /** "REML", "OLS", "Prais-Winsten, iterated". */
    readonly method: string;
    /** "CR2, clustered by firm, Satterthwaite degrees of freedom". */
    readonly standardErrors: string;
    /** A sentence on why the standard errors are not the default that a smaller or simpler model would get. */
    readonly steppedDown?: string;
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
  readonly family?: FamilyFigures;
  /** Of a family's independent rows. */
  readonly deviance?: Figure;
  readonly coefficients: readonly Coefficient[];
  /** Columns left out of `coefficients`. */
  readonly aliased: readonly string[];
  readonly vcov: readonly (readonly Figure[])[];
  /** `vcov` as correlations. */
  readonly correlations: readonly (readonly Figure[])[];
  readonly sigma: Figure;
  readonly dfResidual: number;
  /** By ML, where that is the method or no error parameter is estimated. */
  readonly ml?: Likelihoods["fits"][number];
  readonly rSquared: Figure;
  readonly adjustedRSquared: Figure;
  /** With random terms: Nakagawa and Schielzeth's, of the regressors alone and with the groups. */
  readonly marginalRSquared?: Figure;
  readonly conditionalRSquared?: Figure;
  readonly varianceShares?: readonly VarianceShare[];
  /** Of a row about its fitted mean, random terms included. */
  readonly totalSd?: Figure;
  readonly adoption?: AdoptionFigures;
  readonly firstStage?: readonly FirstStage[];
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
  /** Where a spatial correlation is not exact: how many near places each row is conditioned on. */
  readonly approximation?: { readonly method: "Vecchia"; readonly neighbours: number };
  /** What the response is already the logarithm of. */
  readonly logOf?: string;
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
  readonly tests?: readonly Test[];
  /** One entry per `means` entry. */
  readonly means?: readonly (Means | MeansFault)[];
  readonly predictions?: readonly Prediction[];
  readonly predicted?: Predicted;
  /** One entry per reading, and what they share. */
  readonly calibration?: readonly Calibration[];
  readonly calibrated?: { readonly column: string; readonly replicates: number; readonly notes: readonly string[] };
  readonly diagnostics?: { readonly [Name in DiagnosticName]?: Diagnostic };
  /** Why each of the others could not be computed. */
  readonly diagnosticsLeftOut?: { readonly [Name in DiagnosticName]?: string };
  readonly influence?: Influence;
  /** With the diagnostics of a pooled mean, in the rows' order. */
  readonly leaveOneOut?: readonly LeftOut[];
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
