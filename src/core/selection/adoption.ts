import { CATALOGUE, planFor } from "../catalogue";
import { applyEdit } from "../editing/edit";
import type { Edit } from "../editing/rule";
import { randomEffectsOf } from "../formula/random-terms";
import { NO_TERMS, readTerms, withoutGroupings } from "../formula/terms";
import { type Model, patched } from "../model/model";
import { allows } from "../plan/settle";
import { keyOf, type Structures, termOf, withEffects } from "./structures";

/** The formula stays as the user wrote it, unless one of its own random terms gains a slope. */
function withRandomTerms(formula: string, added: NonNullable<Structures["random"]>): string {
  const own = randomEffectsOf(readTerms(formula, []) ?? NO_TERMS);
  const all = added.reduce(withEffects, own);
  const isAppended = all.length === own.length + added.length;
  const start = isAppended ? formula.trim() : withoutGroupings(formula, "random");
  return [start, ...(isAppended ? added : all).map(termOf)].join(" + ");
}

/** The model with a candidate's structures in place of its own, by the rules of any other edit. */
export function adoption(model: Model, { variance, correlation, random = [] }: Structures): Edit {
  const { withTheta } = planFor(model).family ?? {};
  const isOwn = keyOf(model) === keyOf({ variance, correlation });
  const patch = {
    ...(!isOwn && { variance: variance ?? null, correlation: correlation ?? null }),
    ...(random.length > 0 && { formula: withRandomTerms(model.formula, random) }),
    ...(random.length > 0 && withTheta && { family: withTheta }),
  };
  // A candidate never displaces the user's own random terms. It is refused when it is fitted.
  if (!allows(planFor(model), patch)) return { model: patched(model, patch), notes: [] };
  return applyEdit(model, patch, { catalogue: CATALOGUE });
}

export const adopted = (model: Model, structures: Structures): Model => adoption(model, structures).model;
