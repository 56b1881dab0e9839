// What a picker offers, given the rest of the model, and how a choice stands when it has just been picked.
import type { Choice, Description, Field } from "../model/description";
import {
  type ErrorModel,
  type FieldValue,
  FITTED,
  type Model,
  type StructureSpec,
  varianceField,
} from "../model/model";
import { methodsIn, type Plan } from "../plan/plan";
import { allows } from "../plan/settle";
import type { EditContext } from "./rule";

export type StructureField = "variance" | "correlation" | "standardErrors";

/** What one part of the errors holds: only the variance can hold more than one. */
export function specsOf(errors: ErrorModel, part: StructureField): StructureSpec[] {
  return [errors[part] ?? []].flat();
}

/** The part with another spec, or with none, at one place. */
export function withSpec(errors: ErrorModel, part: StructureField, spec: StructureSpec | undefined, place = 0) {
  return varianceField(specsOf(errors, part).toSpliced(place, 1, ...(spec ? [spec] : [])));
}

/** Those that the model allows, and its own. REML and ML are no choice where they give one fit. */
export function methodsFor(plan: Plan): Choice[] {
  const methods = methodsIn(plan.catalogue).filter(
    (method) => method.value === plan.method.value || allows(plan, { method: method.value }),
  );
  const hasParameters = (["correlation", "variance function", "known variances", "random terms"] as const).some(
    plan.has,
  );
  const isChoice = hasParameters || plan.model.method || methods.some(({ isByLikelihood }) => !isByLikelihood);
  return isChoice ? methods : [];
}

/** Whether the model repeats its feasible steps when `iterate` is left out; undefined where it takes none. */
export function iteratesByDefault(plan: Plan): boolean | undefined {
  return plan.procedure.iterates ?? (plan.has("feasible variance") ? false : undefined);
}

/** The entries that the model allows at one place of a part, and the one that it has there. */
export function offersFor(plan: Plan, part: StructureField, place = 0): Description[] {
  const { model, catalogue } = plan;
  const own = specsOf(model, part).at(place)?.type;
  return catalogue[part === "standardErrors" ? part : (`${part}s` as const)].filter(
    ({ type }) => type === own || allows(plan, { [part]: withSpec(model, part, { type }, place) }),
  );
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
  const kindNamed = (name: string) => (/^(freq|frequency|fweight)$/i.test(name) ? "frequency" : spreadNamed(name));
  const kept = earlier && kindNamed(earlier.column) === undefined ? earlier.as : undefined;
  return { column, as: kindNamed(column) ?? kept ?? "inverse-variance" };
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
