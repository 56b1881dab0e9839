import type { Catalogue } from "../../src/core/model/description";
import { defaultRivals, type Model, type ModelPatch, patched, type Rival } from "../../src/core/model/model";
import { isSame } from "../../src/core/model/same";
import { answers, type Plan, planOf } from "../../src/core/plan/plan";

/** The rivals on show. The usual ones would only have OLS certify itself, so it has none until the user adds one. */
export function rivalsOf(plan: Plan): readonly Rival[] {
  const { model } = plan;
  if (!answers(plan, "comparison")) return [];
  if (!plan.isOrdinary) return model.compare ?? defaultRivals(model);
  return isSame(model.compare, defaultRivals(model)) ? [] : (model.compare ?? []);
}

/** Spells out what the panel shows unasked, so that the command line shows it too. */
export function asShown(model: Model, catalogue: Catalogue): ModelPatch {
  const rivals = rivalsOf(planOf(model, catalogue));
  return { diagnostics: true, ...(rivals.length > 0 && { compare: rivals }) };
}

export function shownModel(model: Model, catalogue: Catalogue): Model {
  return patched(model, asShown(model, catalogue));
}
