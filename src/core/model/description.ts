import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import type { FamilyDescription } from "./family";
import type { FieldValue, StructureSpec } from "./model";
import type { ProcedureDescription } from "./procedure";

export type LayoutField = "time" | "group" | "coordinates" | "label";

export interface Choice {
  readonly value: string;
  readonly label: string;
  readonly help?: string;
}

/** One field of a structure's JSON, and one control in the panel. */
export type Field = {
  readonly name: string;
  readonly label: string;
  readonly help: string;
  /** May be left out of the JSON. */
  readonly optional?: boolean;
  /** What a picker calls leaving it out. */
  readonly unset?: string;
  /** Until it has a value, pickers offer it only once this other field of the structure, or of the layout, is given. */
  readonly shownWith?: string;
  /** What a picker starts at. */
  readonly initial?: FieldValue;
  /** The layout's field that stands in for it where it is left out. One of the two must be given. */
  readonly defaultsTo?: LayoutField;
} & (
  | { readonly kind: "number-column" } // a column, an expression, or "(fitted)"
  | { readonly kind: "number-columns" } // a list of those, or of categories
  | { readonly kind: "category-column" }
  | { readonly kind: "category-columns"; readonly most: number } // one, or a list
  | { readonly kind: "real"; readonly least: number }
  // An order, where it has a `prefix`: the parameters that it counts are named so, then 1, 2 ….
  | { readonly kind: "count"; readonly least?: number; readonly most: number; readonly prefix?: string }
  | { readonly kind: "switch" }
  | { readonly kind: "choice"; readonly choices: readonly Choice[] }
  | { readonly kind: "file"; readonly extensions: readonly string[] }
);

export function takesSeveral(field: Field): boolean {
  return field.kind === "number-columns" || (field.kind === "category-columns" && field.most > 1);
}

/** A structure, or a kind of standard error, as plain data. Pickers, prompts, validation and the JSON schema all come from it. */
export interface Description {
  readonly type: string;
  readonly label: string;
  /** One sentence: which data call for it. */
  readonly help: string;
  readonly fields: readonly Field[];
  /** Layout that it cannot do without. */
  readonly needs: readonly LayoutField[];
  /** Further layout that it uses when given. */
  readonly uses: readonly LayoutField[];
  /** Its whitening follows no time order, so it refuses `hc…` and `hac`. */
  readonly unordered?: boolean;
  /** It is estimated from residuals and not by likelihood, so `iterate` applies. */
  readonly feasible?: boolean;
  /** A structure's short name: "ARMA(2, 1)". Functions do not cross to the panel, which has the label in its place. */
  name?(spec: StructureSpec): string;
  /** A correlation in a sentence, where its label would not do; empty where the study's own words say it all. */
  readonly inWords?: string;
  readonly nuggetInWords?: string;
  /** This correlation is rho to the power of the lag. */
  readonly isFirstOrder?: boolean;
  /** This correlation is the same for any two rows of a group. */
  readonly isExchangeable?: boolean;
  /** This correlation takes times that are any distance apart. */
  readonly isContinuous?: boolean;
  /** This correlation is the user's own knowledge, and no guess. */
  readonly isSupplied?: boolean;
  /** This correlation has a parameter for each pair of times. */
  readonly isUnstructured?: boolean;
  /** This variance function gives each level of a column its own. */
  readonly isByLevel?: boolean;
  /** These standard errors correct for error parameters that come from a likelihood. */
  readonly needsLikelihood?: "any" | "restricted";
  /** These standard errors are the textbook's, which go without saying. */
  readonly isPlain?: boolean;
  /** Their tests draw new errors, and hold the regressors still. */
  readonly isResampled?: boolean;
  /** They take one row for each group and time. */
  readonly needsSingleRows?: boolean;
  /** These standard errors treat each whitened row as one row, so an `unordered` covariance refuses them. */
  readonly needsOrder?: boolean;
  /** These standard errors are for a model with known sampling variances only. */
  readonly needsKnownVariance?: boolean;
  /** These standard errors are for a model with treated(x), which takes no others. */
  readonly needsTreatment?: boolean;
  /** These standard errors follow how the sample was drawn, so no check can better them. */
  readonly isOfDesign?: boolean;
  /** A random intercept for the group adds nothing that this correlation lacks. */
  readonly holdsRandomIntercept?: boolean;
  /** These standard errors come from the residuals, and hold even where the error model is wrong. */
  readonly isRobust?: boolean;
  /** OLS with these standard errors is what people often run in place of GLS, and is offered as a rival. */
  readonly isUsualRival?: boolean;
  /** It counts lags in whole steps, so the step and any gaps are reported. */
  readonly countsSteps?: boolean;
}

export const asChoice = ({ type, label, help }: Description): Choice => ({ value: type, label, help });

/** Whether these standard errors allow for ties between rows, and not only for unequal variances. */
export const allowsForTies = ({ isRobust, fields, needs }: Description) =>
  isRobust === true && fields.length + needs.length > 0;

/** Whether these standard errors sum over clusters, which are the groups unless a column is named. */
export function isClustered(description: Pick<Description, "fields"> | undefined): boolean {
  return description?.fields.some(({ defaultsTo }) => defaultsTo === "group") ?? false;
}

const COLUMN_KINDS: Partial<Record<Field["kind"], "number" | "either" | "category">> = {
  "number-column": "number",
  "number-columns": "either",
  "category-column": "category",
  "category-columns": "category",
};

export const holdsColumns = ({ kind }: Field) => kind in COLUMN_KINDS;

/** The columns that a structure's fields name, and how each is read. */
export function columnFields(spec: StructureSpec, { fields }: Description) {
  return fields.flatMap(({ name, kind }) => {
    const as = COLUMN_KINDS[kind];
    return as ? [spec[name] ?? []].flat().map((column) => ({ column: String(column), as })) : [];
  });
}

/** Everything that a user can pick. */
export interface Catalogue<Procedure extends ProcedureDescription = ProcedureDescription> {
  readonly functions: readonly FunctionDescription[];
  readonly families: readonly FamilyDescription[];
  readonly variances: readonly Description[];
  readonly correlations: readonly Description[];
  readonly procedures: readonly Procedure[];
  readonly standardErrors: readonly Description[];
}

/** A registry's entry for a type that the model's `field` names. */
export function entryOf<Entry extends Description>(registry: readonly Entry[], type: string, field: string): Entry {
  const entry = registry.find((candidate) => candidate.type === type);
  if (entry) return entry;
  const types = registry.map((candidate) => candidate.type);
  throw new AitkenError("bad-model", `There is no ${field} of type ${quoted(type)}.${suggestion(type, types)}`, {
    field,
  });
}

/** A function of the formula language. */
export interface FunctionDescription {
  readonly name: string;
  /** A typical call, and what it gives. */
  readonly example: string;
  readonly help: string;
  /** It reads other rows of the series, so the rows need an order. */
  readonly isSerial?: boolean;
  /** It gives its argument's own value, from an earlier or a later row. */
  readonly shifts?: "earlier" | "later";
  readonly makesCategory?: boolean;
  /** It gives several columns, so it can only be a term. */
  readonly isBasis?: boolean;
  /** It gives a condition or an offset, which no transform suits. */
  readonly isFinal?: boolean;
}

/** The catalogue's entries for the functions that these parts of an expression call. */
export function functionsIn(parts: readonly { kind: string; name?: string }[], { functions }: Catalogue) {
  return parts.flatMap((part) => functions.filter(({ name }) => part.kind === "call" && name === part.name));
}
