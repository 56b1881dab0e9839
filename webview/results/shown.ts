import { isSame } from "../../src/core/editing/rule";
import { isOrdinary } from "../../src/core/formula/error-model";
import { defaultRivals, type Model, type ModelPatch, patched, type Rival } from "../../src/core/model/model";

/** The rivals on show. The usual ones would only have OLS certify itself, so it has none until the user adds one. */
export function rivalsOf(model: Model): readonly Rival[] {
  if (model.instruments) return [];
  if (!isOrdinary(model)) return model.compare ?? defaultRivals(model);
  return isSame(model.compare, defaultRivals(model)) ? [] : (model.compare ?? []);
}

/** Spells out what the panel shows unasked, so that the command line shows it too. */
export function asShown(model: Model): ModelPatch {
  const rivals = rivalsOf(model);
  return { diagnostics: true, ...(rivals.length > 0 && { compare: rivals }) };
}

export function shownModel(model: Model): Model {
  return patched(model, asShown(model));
}

/** The model without the slower parts that it asks for. */
export function fitOnly(model: Model): Model {
  return patched(model, {
    means: null,
    compare: null,
    simulate: null,
    predict: null,
    diagnostics: null,
    intervals: null,
    models: null,
    regressionTable: null,
  });
}
