// Taking these out of `z` would keep all of zod in the bundle, with all its languages.
import * as z from "zod/mini";
import { optional, strictObject, string } from "zod/mini";
import { CATALOGUE } from "../catalogue";
import { CORRELATIONS, VARIANCES } from "../covariance/registry";
import { FAMILIES } from "../families/registry";
import { instrumentsIn } from "../formula/instruments";
import type { Description, Field } from "../model/description";
import { GAUSSIAN } from "../model/family";
import {
  ANOVA_TYPES,
  KNOWN_VARIANCE_KINDS,
  type Model,
  STACKED_PERIODS,
  type StructureSpec,
  WEIGHT_KINDS,
} from "../model/model";
import { ADJUSTMENTS, CONTRASTS, MEAN_WEIGHTS } from "../model/means";
import { once } from "../numeric/vectors";
import { listed, nearest, quoted } from "../phrases";
import { methodsIn } from "../plan/plan";
import { AitkenError } from "../problems";
import { STANDARD_ERRORS } from "../standard-errors/registry";

const REGISTRIES = { variance: VARIANCES, correlation: CORRELATIONS, standardErrors: STANDARD_ERRORS };

function about<Schema extends z.ZodMiniType>(schema: Schema, description: string): Schema {
  z.globalRegistry.add(schema, { description });
  return schema;
}
const maybe = <Schema extends z.ZodMiniType>(schema: Schema, description: string) =>
  about(optional(schema), description);
const count = (least = 0) => z.int().check(z.gte(least));
const texts = (least = 0) => z.array(string()).check(z.minLength(least));
/** JSON has numbers where a user means the text of a cell. */
const cellText = () => z.union([string(), z.number()]);

function fieldSchema(field: Field): z.ZodMiniType {
  if (field.kind === "count") return count(field.least);
  if (field.kind === "real") return z.number().check(z.gte(field.least));
  if (field.kind === "switch") return z.boolean();
  if (field.kind === "choice") return z.enum(field.choices.map(({ value }) => value));
  return field.kind.endsWith("columns") ? z.union([texts(1), string()]) : string();
}

function specSchema(registry: readonly Description[], shared: z.core.$ZodShape = {}) {
  const [first, ...others] = registry.map(({ type, help, fields }) =>
    strictObject({
      ...Object.fromEntries(
        fields.map((field) => [field.name, (field.optional ? maybe : about)(fieldSchema(field), field.help)]),
      ),
      type: about(z.literal(type), help),
      ...shared,
    }),
  );
  return z.discriminatedUnion("type", [first, ...others]);
}

function structureSchema(registry: readonly Description[]): z.ZodMiniType<StructureSpec> {
  return specSchema(registry, {
    fixed: maybe(z.record(string(), z.number()), "Holds parameters at values: {name: value}."),
  });
}

function errorModelFields() {
  return {
    weights: maybe(
      strictObject({ column: string(), as: z.enum(WEIGHT_KINDS) }),
      "Known weights, as a column or an expression such as 1/x^2, and what they hold.",
    ),
    variance: maybe(
      z.union([structureSchema(VARIANCES), z.array(structureSchema(VARIANCES)).check(z.minLength(1))]),
      "How the spread of the errors changes; a list of functions is multiplied. By default it is constant.",
    ),
    correlation: maybe(
      structureSchema(CORRELATIONS),
      "How the errors of a group are correlated. By default they are independent.",
    ),
    knownVariance: maybe(
      strictObject({ column: string(), as: z.enum(KNOWN_VARIANCE_KINDS) }),
      "A column of known sampling variances, or of standard errors, which are added to the error variance.",
    ),
    method: maybe(
      z.enum(methodsIn(CATALOGUE).map(({ value }) => value)),
      "How the error parameters are estimated. By default by REML.",
    ),
    iterate: maybe(z.boolean(), "Whether a feasible-GLS loop goes on after its first step."),
    standardErrors: maybe(
      specSchema(STANDARD_ERRORS),
      "How standard errors are computed. Leave it out for those that suit the model.",
    ),
  };
}

function readSchema() {
  return strictObject({
    separator: optional(string()),
    decimal: optional(z.enum([".", ","])),
    encoding: optional(string()),
    headerLine: maybe(count(), "The line of the column names, from 1; 0 for none."),
    missing: maybe(z.array(cellText()), "More spellings of a missing cell."),
    keep: maybe(
      texts(),
      "Columns whose cells and levels stand as written: -999 is a number, and Control is not control.",
    ),
    keepLines: maybe(z.array(count(1)), "Lines that are data, though they look like a total or a note."),
    capped: maybe(texts(), "Columns in which 2,500- and 250,000+ are those numbers."),
    period: maybe(z.enum(STACKED_PERIODS), "Which kind to keep, where a column has years, quarters and months."),
    sheet: maybe(string(), "Which sheet of a workbook; the first by default."),
    dateOrder: optional(z.enum(["dmy", "mdy"])),
    columns: optional(z.record(string(), z.enum(["number", "category", "date"]))),
    unpivot: maybe(
      strictObject({
        from: cellText(),
        to: cellText(),
        names: z.union([string(), z.array(string()).check(z.minLength(1))]),
        values: string(),
      }),
      "Makes the columns from `from` through `to` into rows. Several `names` split each column's name at its separators.",
    ),
  });
}

function meansSchema() {
  return strictObject({
    of: maybe(texts(), "A mean for each combination of these columns."),
    by: maybe(texts(), "Repeats the means and their contrasts within each combination of these columns."),
    at: maybe(
      z.record(string(), z.array(cellText()).check(z.minLength(1))),
      "Values of columns: {column: [values]}. Any other numeric column is held at its mean.",
    ),
    weights: maybe(z.enum(MEAN_WEIGHTS), "How the other categories are averaged. By default equally."),
    over: maybe(z.literal("rows"), "Averages over the rows used, on the response's scale: risks and marginal effects."),
    slope: maybe(string(), "A column whose derivative takes the place of the mean."),
    contrasts: maybe(z.enum(CONTRASTS), "Compares all pairs, each with the baseline, or each with the one before."),
    adjust: maybe(
      z.enum(ADJUSTMENTS),
      "For several contrasts. By default Tukey's, Dunnett's and Holm's, in that order.",
    ),
  });
}

function regressionTableSchema() {
  return strictObject({
    name: maybe(string(), "The heading of the model's own column."),
    stars: maybe(
      z.union([z.boolean(), z.array(z.number().check(z.gt(0), z.lt(1)))]),
      "The p for one, two and three stars, by default [0.05, 0.01, 0.001]; false for none.",
    ),
    hide: maybe(texts(), "Terms, coefficients and statistics that get no row of figures."),
    order: maybe(texts(), "The terms or coefficients that come first."),
    labels: maybe(
      z.record(string(), string()),
      "What to print for a coefficient, a hidden term, a response or a group.",
    ),
  });
}

/** The fields of the main model that each of its `models` has too. */
function ownFields() {
  const errors = errorModelFields();
  return {
    formula: about(string(), "In R's notation: y ~ x1 + log(x2) * group."),
    family: maybe(
      z.enum([GAUSSIAN, ...FAMILIES].map(({ value }) => value)),
      "What the response is: a measurement (the default), yes or no, or a count. Two labels are binomial unasked.",
    ),
    link: maybe(
      z.enum([...new Set(FAMILIES.flatMap(({ links }) => links.map(({ value }) => value)))]),
      "For binomial, logit (the default) or probit. Counts have the logarithm.",
    ),
    baselines: maybe(z.record(string(), cellText()), "The level that a category's other levels are compared with."),
    levels: maybe(
      z.record(string(), z.array(cellText())),
      "The order of a category's levels: {column: [first, second, …]}.",
    ),
    time: maybe(
      z.union([string(), texts(1)]),
      'The column that orders the rows, or several: year, month, day and hour. "(file order)" is the order of the lines.',
    ),
    spacing: maybe(z.literal("consecutive"), "Counts the distinct times as 1, 2, 3 …"),
    group: maybe(
      string(),
      "The column of subjects, firms or sites. Different groups are uncorrelated. a:b combines two columns.",
    ),
    coordinates: maybe(
      texts(),
      "For a spatial correlation: the columns that say where each row is. One gives distance along a line.",
    ),
    logOf: maybe(
      string().check(z.minLength(1)),
      'What the response is already the natural logarithm of, such as "risk ratio".',
    ),
    label: maybe(string(), "The column that names each row in a tree or a matrix."),
    filter: maybe(string(), 'Keeps the rows where it holds: year >= 1950 & region == "West".'),
    ...errors,
    scale: maybe(
      z.enum(["estimated", "known"]),
      "Known means that the weights or the matrix are the variances themselves. With a family, estimated gives quasi-likelihood.",
    ),
    instruments: maybe(strictObject({ endogenous: texts(), using: texts() }), "Two-stage least squares."),
    anovaType: maybe(
      z.literal(ANOVA_TYPES),
      "How the table of terms tests a term: 2, the default, after those that do not contain it; 3, after all the others.",
    ),
    tests: maybe(texts(), "Hypotheses, as equations: x1 + 2*x2 = 1, x3 = 0."),
    means: maybe(z.array(meansSchema()), "Adjusted means or slopes, and the comparisons between them."),
    compare: maybe(
      z.array(
        strictObject({ name: string(), ...errors, random: maybe(z.boolean(), "Keeps the formula's random terms.") }),
      ),
      "Other analyses, judged as if this model were true.",
    ),
    simulate: maybe(
      strictObject({ draws: count(2), seed: optional(z.int()) }),
      "Adds a Monte Carlo check to the comparison.",
    ),
    predict: maybe(
      z.union([z.boolean(), strictObject({ data: string() })]),
      'True predicts the rows that lack only the response, and {"data": FILE} those of a second file.',
    ),
    calibrate: maybe(
      strictObject({
        column: string(),
        readings: z.array(z.number()).check(z.minLength(1)),
        replicates: optional(count(1)),
      }),
      "Finds the value of the one regressor behind each new reading of the response.",
    ),
    diagnostics: maybe(z.boolean(), "Adds the residual tests."),
    intervals: maybe(
      z.union([z.boolean(), texts()]),
      "Adds profile-likelihood intervals for the error parameters, or for those listed.",
    ),
    level: maybe(z.number().check(z.gt(0), z.lt(1)), "The confidence level; 0.95 by default."),
  };
}

const modelSchema = once(() => {
  const own = ownFields();
  return strictObject({
    $schema: optional(string()),
    version: about(z.literal(1), "The version of this format."),
    data: about(string(), "The table, relative to this file."),
    read: maybe(readSchema(), "Overrides what the reader detects."),
    ...own,
    models: maybe(
      z.array(strictObject({ name: string(), read: maybe(readSchema(), "By default the model's."), ...own })),
      "Further models of the same data, each whole and fitted on its own rows. The panel's pinned fits.",
    ),
    regressionTable: maybe(regressionTableSchema(), "How the model and its further models are set side by side."),
    captions: maybe(
      z.record(string(), string()),
      "Your words for a title, a caption or an axis's name, by Aitken's own.",
    ),
  });
});

export function modelJsonSchema(): object {
  return z.toJSONSchema(modelSchema(), { target: "draft-7" });
}

function knownFields(): string[] {
  const structureFields = Object.values(REGISTRIES)
    .flat()
    .flatMap(({ fields }) => fields.map(({ name }) => name));
  return [
    ...Object.keys(modelSchema().shape),
    ...Object.keys(readSchema().shape),
    ...structureFields,
    ...Object.keys(meansSchema().shape),
    "fixed",
    "column",
    "draws",
  ];
}

function registryAt(path: readonly PropertyKey[]): readonly Description[] {
  return Object.entries(REGISTRIES).find(([field]) => path.includes(field))?.[1] ?? [];
}

/** Where a field holds one object or a list of them, the faults are those of the form that was given. */
function faultsOf(issue: z.core.$ZodIssue): z.core.$ZodIssue[] {
  if (issue.code !== "invalid_union" || issue.path.at(-1) !== "variance") return [issue];
  const faults = issue.errors[Array.isArray(issue.input) ? 1 : 0];
  return faults.map((fault) => ({ ...fault, path: [...issue.path, ...fault.path] }));
}

function explained(issue: z.core.$ZodIssue): string {
  const place = issue.path.length > 0 ? quoted(issue.path.join(".")) : "The model";
  const found = issue.input === undefined ? "is missing" : `is ${JSON.stringify(issue.input).slice(0, 60)}`;
  const oneOf = (values: readonly unknown[]) =>
    listed(
      values.map((value) => JSON.stringify(value)),
      20,
    ).replace(/ and (?=[^,]*$)/, " or ");
  switch (issue.code) {
    case "unrecognized_keys": {
      const owners = registryAt(issue.path).filter(({ fields }) => fields.some(({ name }) => name === issue.keys[0]));
      if (owners.length > 0)
        return `In ${place}, ${quoted(issue.keys[0])} belongs to ${listed(owners.map(({ type }) => type))} only. Remove it, or change the type.`;
      const near = nearest(issue.keys[0], knownFields());
      return `${place} has no field ${listed(issue.keys.map(quoted))}. ${near === undefined || near === issue.keys[0] ? "Remove it." : `Did you mean ${quoted(near)}?`}`;
    }
    case "invalid_value":
      return `${place} ${found}; it must be ${oneOf(issue.values)}.`;
    case "invalid_type":
      return `${place} ${found}; it must be ${{ string: "text", int: "a whole number", array: "a list", boolean: "true or false", number: "a number" }[issue.expected as string] ?? "an object, in braces"}.`;
    case "too_small":
      return issue.origin === "array"
        ? `${place} is empty.`
        : `${place} ${found}; it must be ${issue.inclusive ? "at least" : "more than"} ${issue.minimum}.`;
    case "too_big":
      return `${place} ${found}; it must be ${issue.inclusive ? "at most" : "less than"} ${issue.maximum}.`;
    default: {
      if (issue.path.at(-1) !== "type") return `${place} ${found}, which is not allowed there.`;
      const registry = registryAt(issue.path);
      return `${place} is ${JSON.stringify((issue.input as StructureSpec).type) ?? "missing"}; it must be ${oneOf(registry.map(({ type }) => type))}.`;
    }
  }
}

/** Checks a model's shape. Whether its parts go together is checked when it is fitted. */
export function parseModel(json: unknown): Model {
  const parsed = modelSchema().safeParse(json, { reportInput: true });
  if (!parsed.success) {
    // A misspelt field also shows up as a missing one, and the spelling is the better clue.
    const issues = parsed.error.issues.flatMap(faultsOf);
    const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
    throw new AitkenError("bad-model", explained(issue), { field: issue.path[0]?.toString() });
  }
  const { models } = parsed.data;
  const tidied = (model: Parameters<typeof withCellsAsText>[0] & { formula: string }) => ({
    ...withCellsAsText(model),
    ...instrumentsIn(model.formula),
  });
  return { ...tidied(parsed.data), ...(models && { models: models.map(tidied) }) } as Model;
}

function withCellsAsText(model: { read?: z.infer<ReturnType<typeof readSchema>> }): object {
  if (!model.read) return model;
  const { missing, unpivot, ...options } = model.read;
  return {
    ...model,
    read: {
      ...options,
      ...(missing && { missing: missing.map(String) }),
      ...(unpivot && { unpivot: { ...unpivot, from: String(unpivot.from), to: String(unpivot.to) } }),
    },
  };
}
