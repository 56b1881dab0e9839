// Pinning: a fit becomes one of the model's `models`, and one of those becomes the model again.
import { withoutSlowQuestions } from "../model/fields";
import { defaultRivals, type FurtherModel, type Model, type ModelPatch, patched, standalone } from "../model/model";
import { isSame } from "../model/same";
import { listed } from "../phrases";
import { lacksResponse, readTerms } from "../formula/terms";
import type { Plan } from "../plan/plan";

/**
 * All that decides a model's fit. That includes its rivals, since a row that one of them cannot use is left out of the
 * fit too; only the usual ones, which name no column of their own, can go.
 */
export function asFurtherModel(model: Model, name: string): FurtherModel {
  const hasUsualRivals = !model.compare?.length || isSame(model.compare, defaultRivals(model));
  const compare = hasUsualRivals ? null : model.compare;
  const fitted: Model & { $schema?: string } = patched(withoutSlowQuestions(model), { compare });
  const { $schema: _schema, version: _version, data: _data, read = {}, ...own } = fitted;
  return { name, read, ...own };
}

/** A further model without a reading has the model's, and would follow it when that changes. */
export function withOwnReadings(model: Model, read = model.read ?? {}): Model {
  return model.models
    ? { ...model, models: model.models.map((further) => ({ ...further, read: further.read ?? read })) }
    : model;
}

/** `model` with the pins of `other`, and with `other` itself as one more, under `name`, unless it is there already. */
export function keeping(other: Model, model: Model, name: string): { model: Model; pin?: string } {
  const own = withOwnReadings(model).models ?? [];
  const models = (withOwnReadings(other).models ?? []).filter((pin) => !own.some((each) => isSame(pin, each)));
  for (const pin of own) models.push({ ...pin, name: unusedName(pin.name, models) });
  const isKept = [asFurtherModel(model, ""), ...models].some((each) => isSameFit(other, each));
  const pin = lacksResponse(other.formula) || isKept ? undefined : unusedName(name, models);
  if (pin) models.push(asFurtherModel(other, pin));
  const { regressionTable, captions } = { ...other, ...model };
  return {
    model: {
      ...model,
      ...(models.length > 0 && { models }),
      ...(regressionTable && { regressionTable }),
      ...(captions && { captions }),
    },
    pin,
  };
}

/** Two models of one file as one. The second leads only where the first has not been begun. */
export function joined(first: Model, second: Model, name: string): { model: Model; pin?: string } {
  return first.formula === "" && second.formula !== "" ? keeping(first, second, name) : keeping(second, first, name);
}

export function isSameFit(model: Model, further: FurtherModel): boolean {
  return isSame(asFurtherModel(model, ""), asFurtherModel(standalone(model, further), ""));
}

/** Makes a further model the main one, as it stands. The data and the list of further models stay. */
export function returnTo(model: Model, further: FurtherModel): ModelPatch {
  const cleared = Object.fromEntries(Object.keys(asFurtherModel(model, "")).map((field) => [field, null]));
  const { name: _name, ...fields } = { ...cleared, ...further };
  const read = further.read ?? model.read ?? {};
  return { version: model.version, ...fields, read: Object.keys(read).length > 0 ? read : null };
}

/** The name, or the name with a number if it is taken. */
export function unusedName(name: string, taken: readonly { readonly name: string }[]): string {
  let candidate = name;
  for (let use = 2; taken.some((other) => other.name === candidate); use++) candidate = `${name} (${use})`;
  return candidate;
}

/** A panel's models differ in their fixed effects, and seldom in their errors. */
export function effectsName({ model, isOrdinary, family, standardErrors }: Plan): string | undefined {
  if (!isOrdinary || family || model.weights) return undefined;
  const absorbed = readTerms(model.formula ?? "", [])?.absorbed;
  if (absorbed) return `${listed(absorbed)} effects`;
  return model.time !== undefined && model.group !== undefined && standardErrors?.isRobust ? "Pooled OLS" : undefined;
}

/**
 * A pin is named for its errors, or its fixed effects. Where another has that name, it is named for the one term that
 * it adds or lacks.
 */
export function pinName(model: Model, errors: string): string {
  const pins = model.models ?? [];

  const namesake = pins.find(({ name }) => name === errors);
  if (!namesake) return errors;
  const [ours, theirs] = [model, namesake].map(({ formula }) => formula.split(/[~+|]/).map((part) => part.trim()));
  const changes = [
    ...ours.filter((part) => !theirs.includes(part)).map((part) => `${errors} + ${part}`),
    ...theirs.filter((part) => !ours.includes(part)).map((part) => `${errors} − ${part}`),
  ];
  const isTelling = changes.length === 1 && !pins.some(({ name }) => name === changes[0]);
  return isTelling ? changes[0] : unusedName(`Model ${pins.length + 1}`, pins);
}
