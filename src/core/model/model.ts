import { GAUSSIAN } from "./family";
import type { MeansRequest } from "./means";

export const WEIGHT_KINDS = ["inverse-variance", "variance", "sd", "frequency", "probability"] as const;
export const ANOVA_TYPES = [2, 3] as const;
export const KNOWN_VARIANCE_KINDS = ["variance", "sd"] as const;

/** In a variance function's `on`, the fitted values. */
export const FITTED = "(fitted)";

export type AnovaType = (typeof ANOVA_TYPES)[number];
export type WeightKind = (typeof WEIGHT_KINDS)[number];

/** The kinds of period that one column may stack, the finest first. */
export const STACKED_PERIODS = ["month", "quarter", "half-year", "year"] as const;
/** As a `time`: the rows are in order as the file has them, whatever its columns suggest. */
export const FILE_ORDER = "(file order)";

export interface ReadOptions {
  readonly separator?: string;
  readonly decimal?: "." | ",";
  readonly encoding?: string;
  readonly headerLine?: number;
  readonly missing?: readonly string[];
  /** Columns whose cells and levels stand as written. */
  readonly keep?: readonly string[];
  /** Lines that are data, though they look like a total or a note. */
  readonly keepLines?: readonly number[];
  /** Columns in which 2,500- and 250,000+ are those numbers. */
  readonly capped?: readonly string[];
  /** Where a column stacks several kinds of period, the others are missing. */
  readonly period?: (typeof STACKED_PERIODS)[number];
  /** Of a workbook; the first by default. */
  readonly sheet?: string;
  readonly dateOrder?: "dmy" | "mdy";
  readonly columns?: Readonly<Record<string, "number" | "category" | "date">>;
  readonly unpivot?: {
    readonly from: string;
    readonly to: string;
    readonly names: string | readonly string[];
    readonly values: string;
  };
}

export type FieldValue = string | number | boolean | readonly string[];

/** A variance function or a correlation structure. Its entry in the registry says which fields it has. */
export interface StructureSpec {
  readonly type: string;
  readonly fixed?: Readonly<Record<string, number>>;
  readonly [field: string]: FieldValue | Readonly<Record<string, number>> | undefined;
}

/** A kind of standard error. Its entry in the registry says which fields it has. */
export interface StandardErrorsSpec {
  readonly type: string;
  readonly [field: string]: FieldValue | undefined;
}

/** How the errors are treated: all that a model and its rivals may differ in. */
export interface ErrorModel {
  readonly weights?: { readonly column: string; readonly as: WeightKind };
  /** One function, or several that are multiplied. Read it through `varianceFunctions`. */
  readonly variance?: StructureSpec | readonly StructureSpec[];
  readonly correlation?: StructureSpec;
  /** Each row's sampling variance, which is added to the others where weights multiply them. */
  readonly knownVariance?: { readonly column: string; readonly as: (typeof KNOWN_VARIANCE_KINDS)[number] };
  /** For a rival: it keeps the formula's random terms. The model itself always has them. */
  readonly random?: boolean;
  /** "reml", "ml", or another method of a procedure in the registry. */
  readonly method?: string;
  readonly iterate?: boolean;
  readonly standardErrors?: StandardErrorsSpec;
}

/** An error model without the standard errors, which are a question put to its fit. */
export type CovarianceSpec = Omit<ErrorModel, "standardErrors">;

export interface Rival extends ErrorModel {
  readonly name: string;
}

export interface Model extends Omit<ErrorModel, "random"> {
  readonly version: 1;
  readonly data: string;
  readonly read?: ReadOptions;
  readonly formula: string;
  /** "gaussian", or a family in the registry, with one of its links. */
  readonly family?: string;
  readonly link?: string;
  /** The response is a natural logarithm already, and this names what of: "risk ratio". */
  readonly logOf?: string;
  readonly baselines?: Readonly<Record<string, string | number>>;
  readonly levels?: Readonly<Record<string, readonly (string | number)[]>>;
  /** A column, or several that make a date: year, month, day and hour. */
  readonly time?: string | readonly string[];
  readonly spacing?: "consecutive";
  readonly group?: string;
  readonly coordinates?: readonly string[];
  readonly label?: string;
  readonly filter?: string;
  readonly scale?: "estimated" | "known";
  readonly instruments?: { readonly endogenous: readonly string[]; readonly using: readonly string[] };
  readonly anovaType?: AnovaType;
  readonly tests?: readonly string[];
  readonly means?: readonly MeansRequest[];
  readonly compare?: readonly Rival[];
  readonly simulate?: { readonly draws: number; readonly seed?: number };
  /** True for the data's own rows that lack only the response. */
  readonly predict?: boolean | { readonly data: string };
  readonly calibrate?: Calibrate;
  readonly diagnostics?: boolean;
  /** For all the error parameters, or for those of these names. */
  readonly intervals?: boolean | readonly string[];
  readonly level?: number;
  readonly models?: readonly FurtherModel[];
  readonly regressionTable?: RegressionTableStyle;
  /** The user's words for a title, a caption or an axis's name, by Aitken's own. */
  readonly captions?: Readonly<Record<string, string>>;
}

/** Each reading is the mean of `replicates`, and is of the response's column as the file has it. */
export interface Calibrate {
  readonly column: string;
  readonly readings: readonly number[];
  readonly replicates?: number;
}

/** How the model and its `models` are set side by side. A term is named as in the formula, or by one coefficient. */
export interface RegressionTableStyle {
  /** Of the model's own column. */
  readonly name?: string;
  /** The p below which an estimate has one star, two and three. */
  readonly stars?: boolean | readonly number[];
  readonly hide?: readonly string[];
  readonly order?: readonly string[];
  readonly labels?: Readonly<Record<string, string>>;
}

export const USUAL_STARS = [0.05, 0.01, 0.001];

/** Largest first. */
export function starLevels({ stars = true }: RegressionTableStyle): readonly number[] {
  if (typeof stars === "boolean") return stars ? USUAL_STARS : [];
  return stars.toSorted((a, b) => b - a);
}

/** Another model of the same file, whole in itself and fitted on its own rows. Without a `read`, it has the model's. */
export interface FurtherModel extends Omit<Model, "version" | "data" | "models" | "regressionTable" | "captions"> {
  readonly name: string;
}

/** Whole fields to replace; null removes one. */
export type ModelPatch = { readonly [Field in keyof Model]?: Model[Field] | null };

/** The bytes of the trees, matrices and rows to predict that a model names, by their paths as the model spells them. */
export type Files = ReadonlyMap<string, Uint8Array>;

export function patched<Patched extends Partial<Model>>(model: Patched, patch: ModelPatch): Patched {
  const fields = Object.entries({ ...model, ...patch }).filter(([, value]) => value !== null && value !== undefined);
  return Object.fromEntries(fields) as unknown as Patched;
}

/** The patch that puts this error model in place of whichever a model has. */
export function errorModelPatch(errors: ErrorModel): ModelPatch {
  const { weights = null, variance = null, correlation = null, method = null, iterate = null } = errors;
  return { weights, variance, correlation, method, iterate, standardErrors: errors.standardErrors ?? null };
}

/** The variance functions whose product is D; none for a constant variance. */
export function varianceFunctions({ variance }: Pick<ErrorModel, "variance">): StructureSpec[] {
  return [variance ?? []].flat();
}

/** How a model spells these variance functions: a single one is no list. */
export function varianceField(functions: readonly StructureSpec[]): ErrorModel["variance"] {
  return functions.length > 1 ? functions : functions.at(0);
}

/** Whether a variance function is of the fitted values. */
export function followsFitted(errors: Pick<ErrorModel, "variance">): boolean {
  return varianceFunctions(errors).some(({ on }) => [on].flat().includes(FITTED));
}

/** The columns that a model's time is in. */
export function timeColumns({ time }: Pick<Model, "time">): string[] {
  return [time ?? []].flat();
}

/** The time's name for people: "year-month" where it is in several columns. */
export function timeLabel(model: Pick<Model, "time">): string {
  return timeColumns(model).join("-");
}

/** A further model with the table that it shares, so that it can be fitted. */
export function standalone({ version, data, read }: Model, { name: _name, ...own }: FurtherModel): Model {
  return { version, data, ...(read && { read }), ...own };
}

/** The second file whose rows are predicted, if there is one. */
export function predictedFile({ predict }: Pick<Model, "predict">): string | undefined {
  return typeof predict === "object" ? predict.data : undefined;
}

/** True under sampling weights, which change the estimate and say nothing of the errors. */
export function isSampled({ weights }: Pick<ErrorModel, "weights">): boolean {
  return weights?.as === "probability";
}

export const hasFamily = ({ family = GAUSSIAN.value }: Pick<Model, "family">) => family !== GAUSSIAN.value;

/** Of the analysis that has no error model. */
export const plainName = (model: Pick<Model, "family">) => (hasFamily(model) ? "Independence" : "OLS");

/** What a model is held against until the user chooses other rivals. Frequencies are part of the data, so they stay. */
export function defaultRivals({ weights, family }: ErrorModel & Pick<Model, "family">): Rival[] {
  if (isSampled({ weights })) return [];
  const shared = weights?.as === "frequency" && { weights };
  const name = plainName({ family });
  return [
    { name, ...shared },
    { name: `${name} with HC3`, ...shared, standardErrors: { type: "hc3" } },
  ];
}
