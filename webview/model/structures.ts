import type { Catalogue, Description, Field } from "../../src/core/model/description";
import {
  FITTED,
  type ErrorModel,
  type FieldValue,
  type Model,
  type ModelPatch,
  type StructureSpec,
} from "../../src/core/model/model";
import type { TableSummary } from "../../src/worker/queries";

export function descriptionsOf(catalogue: Catalogue, errors: ErrorModel) {
  return {
    variance: catalogue.variances.find(({ type }) => type === errors.variance?.type),
    correlation: catalogue.correlations.find(({ type }) => type === errors.correlation?.type),
  };
}

function firstValue(field: Field, model: Model, summary: TableSummary): FieldValue | undefined {
  // The first choice is what an optional field means when it is left out.
  if (field.kind === "choice" && field.optional && field.initial === field.choices[0].value) return undefined;
  if (field.initial !== undefined || field.optional) return field.initial;
  const categories = summary.columns
    .filter(({ name, type }) => type === "category" && name !== summary.proposed.label)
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

/** A structure as it stands when just picked. */
export function freshStructure(description: Description, model: Model, summary: TableSummary): StructureSpec {
  const values = description.fields.map((field) => [field.name, firstValue(field, model, summary)]);
  return { type: description.type, ...Object.fromEntries(values.filter(([, value]) => value !== undefined)) };
}

/** What to choose next, where a model is only half made. The core would name the field as the JSON does. */
export function nextChoice(catalogue: Catalogue, model: Model): string | undefined {
  const descriptions = descriptionsOf(catalogue, model);
  for (const part of ["variance", "correlation"] as const) {
    const isEmpty = ({ name }: Field) => [model[part]?.[name] ?? []].flat().length === 0;
    const field = descriptions[part]?.fields.find((each) => !each.optional && isEmpty(each));
    if (field) return `Choose "${field.label}" for the ${part}. ${field.help}`;
  }
  if (model.instruments?.endogenous.length === 0)
    return 'Choose the "Endogenous" regressors, or remove the instruments.';
  if (model.instruments?.using.length === 0)
    return 'Now choose the "Instruments", at least one for each endogenous regressor.';
  return undefined;
}

export function methodsFor(catalogue: Catalogue, errors: ErrorModel) {
  const allowed = ["reml", "ml", ...(descriptionsOf(catalogue, errors).correlation?.methods ?? [])];
  return catalogue.methods.filter(({ value }) => allowed.includes(value));
}

/** Whether the model repeats its feasible steps when `iterate` is left out; undefined where it takes none. */
export function iteratesByDefault(catalogue: Catalogue, errors: ErrorModel): boolean | undefined {
  const { variance, correlation } = descriptionsOf(catalogue, errors);
  if (errors.method && correlation?.methods?.includes(errors.method)) return true;
  return variance?.feasible ? false : undefined;
}

/** Removes a method and an `iterate` that the structures no longer take, since their pickers no longer offer them. */
export function leftovers(catalogue: Catalogue, errors: ErrorModel): ModelPatch {
  const method = methodsFor(catalogue, errors).some(({ value }) => value === errors.method) ? errors.method : undefined;
  const iterates = iteratesByDefault(catalogue, { ...errors, method }) !== undefined;
  return { method, iterate: iterates ? errors.iterate : undefined };
}

/**
 * Fills the layout that a structure cannot do without, where the model has none and the table suggests one. A serial
 * structure takes the time and its group too: in the file's order it would run from one series into the next.
 */
export function neededLayout(description: Description | undefined, model: Model, summary: TableSummary): ModelPatch {
  const { needs = [], uses = [] } = description ?? {};
  const { time } = summary.proposed;
  const isSerial = [...needs, ...uses].includes("time") && time !== undefined && (model.time ?? time) === time;
  const lacking = [...needs, ...(isSerial ? uses : [])].filter((field) => model[field] === undefined);
  return Object.fromEntries(lacking.map((field) => [field, summary.proposed[field]]));
}
