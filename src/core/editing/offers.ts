// What a picker offers, given the rest of the model, and how a choice stands when it has just been picked.
import { type Errors, hasRandomTerms } from "../formula/error-model";
import type { Catalogue, Choice, Description, Field } from "../model/description";
import {
  type ErrorModel,
  type FieldValue,
  FITTED,
  isSampled,
  type Model,
  type StructureSpec,
  varianceField,
  varianceFunctions,
} from "../model/model";
import type { EditContext } from "./rule";

export type Part = "variance" | "correlation" | "standardErrors";

/** What one part of the errors holds: only the variance can hold more than one. */
export function specsOf(errors: ErrorModel, part: Part): StructureSpec[] {
  return [errors[part] ?? []].flat();
}

/** The part with another spec, or with none, at one place. */
export function withSpec(errors: ErrorModel, part: Part, spec: StructureSpec | undefined, place = 0) {
  return varianceField(specsOf(errors, part).toSpliced(place, 1, ...(spec ? [spec] : [])));
}

/** Of several variance functions, the first stands for all: none of a product is feasible. */
export function descriptionsOf(catalogue: Catalogue, errors: ErrorModel) {
  return {
    variance: catalogue.variances.find(({ type }) => type === varianceFunctions(errors).at(0)?.type),
    correlation: catalogue.correlations.find(({ type }) => type === errors.correlation?.type),
    standardErrors: catalogue.standardErrors.find(({ type }) => type === errors.standardErrors?.type),
  };
}

/** Whether the fit has a likelihood that REML and ML differ in. */
export function hasLikelihood(catalogue: Catalogue, errors: Errors): boolean {
  return errors.correlation !== undefined || estimatesParameters(catalogue, errors);
}

/** Whether a likelihood is maximised over some error parameter besides σ. */
function estimatesParameters(catalogue: Catalogue, errors: Errors): boolean {
  const { variance, correlation } = descriptionsOf(catalogue, errors);
  const isGiven =
    correlation?.givenWhen &&
    Object.entries(correlation.givenWhen).every(([field, value]) => (errors.correlation?.[field] ?? false) === value);
  return Boolean(
    (correlation && !isGiven) || (variance && !variance.feasible) || errors.knownVariance || hasRandomTerms(errors),
  );
}

export function methodsFor(catalogue: Catalogue, errors: Errors): Choice[] {
  const { variance, correlation } = descriptionsOf(catalogue, errors);
  // A method that belongs to a correlation has no way to estimate any further parameter.
  const hasMore =
    (variance && !variance.feasible) || errors.knownVariance || errors.correlation?.nugget || errors.correlation?.by;
  const own = hasMore || hasRandomTerms(errors) ? [] : (correlation?.methods ?? []);
  return catalogue.methods.filter(({ value }) => ["reml", "ml", ...own].includes(value));
}

/** Whether the model repeats its feasible steps when `iterate` is left out; undefined where it takes none. */
export function iteratesByDefault(catalogue: Catalogue, errors: ErrorModel): boolean | undefined {
  const { variance, correlation } = descriptionsOf(catalogue, errors);
  if (errors.method && correlation?.methods?.includes(errors.method)) return true;
  return variance?.feasible ? false : undefined;
}

export function standardErrorsFor(catalogue: Catalogue, errors: Errors): Description[] {
  const isUnordered = descriptionsOf(catalogue, errors).correlation?.unordered || hasRandomTerms(errors);
  return catalogue.standardErrors.filter(
    ({ needsOrder, needsMethod, needsKnownVariance, isRobust }) =>
      (!needsKnownVariance || errors.knownVariance) &&
      !(needsOrder && isUnordered) &&
      (isRobust || !isSampled(errors)) &&
      (needsMethod?.includes(errors.method ?? "reml") ?? true),
  );
}

/** Whether these standard errors sum over clusters, which are the groups unless a column is named. */
export function isClustered(description: Pick<Description, "fields"> | undefined): boolean {
  return description?.fields.some(({ name }) => name === "cluster") ?? false;
}

/** What a column holds, where its name says that those are standard errors or variances. */
function spreadNamed(column: string): "sd" | "variance" | undefined {
  // A name such as std_weight is of weights, and an expression such as 1/se^2 is not the column in it.
  if (/weight|(^|[^a-z])(wt|w|inv)([^a-z]|$)|[/^*]/i.test(column)) return undefined;
  if (/(^|[^a-z])(se|sei|sem|sd|stderr|stdev|std|standard)([^a-z]|$)/i.test(column) || /^se[A-Z]/.test(column))
    return "sd";
  return /^(vi|var|(sampling[ _.]?)?variance)$/i.test(column) ? "variance" : undefined;
}

/** A column as known variances, where nothing but its name tells their kind. */
export function knownVarianceIn(column: string): NonNullable<ErrorModel["knownVariance"]> {
  return { column, as: spreadNamed(column) ?? "variance" };
}

/** A column as weights, likewise. A name that tells nothing keeps the kind of the `earlier` ones, unless theirs told it. */
export function weightsIn(column: string, earlier?: ErrorModel["weights"]): NonNullable<ErrorModel["weights"]> {
  if (column === earlier?.column) return earlier;
  const kept = earlier && spreadNamed(earlier.column) === undefined ? earlier.as : undefined;
  return { column, as: spreadNamed(column) ?? kept ?? "inverse-variance" };
}

/** The fields of a structure that are worth asking for, given the others and the layout. */
export function fieldsFor({ fields }: Description, spec: StructureSpec, model: Model): Field[] {
  const given: Record<string, unknown> = { ...model, ...spec };
  return fields.filter(({ name, shownWith }) => !shownWith || (spec[name] ?? given[shownWith]) !== undefined);
}

function firstValue(field: Field, model: Model, table: EditContext["table"]): FieldValue | undefined {
  // The first choice is what an optional field means when it is left out.
  if (field.kind === "choice" && field.optional && field.initial === field.choices[0].value) return undefined;
  if (field.initial !== undefined || field.optional) return field.initial;
  const categories = (table?.columns ?? [])
    .filter(({ name, type }) => type === "category" && name !== table?.proposed.label)
    .map(({ name }) => name);
  switch (field.kind) {
    case "number-column":
      return FITTED;
    case "number-columns":
      return [FITTED];
    case "category-column":
      // A variance for each visit is far more often meant than one for each subject.
      return (
        categories.find((name) => name === model.time) ?? categories.find((name) => name !== model.group) ?? model.group
      );
    case "choice":
      return field.choices[0].value;
    default:
      return undefined;
  }
}

/** A structure or a kind of standard errors as it stands when just picked. */
export function freshSpec(
  description: Pick<Description, "type" | "fields">,
  model: Model,
  table: EditContext["table"],
): StructureSpec {
  const values = description.fields.map((field) => [field.name, firstValue(field, model, table)]);
  return { type: description.type, ...Object.fromEntries(values.filter(([, value]) => value !== undefined)) };
}
