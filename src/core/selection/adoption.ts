import { CATALOGUE, planFor } from "../catalogue";
import { applyEdit } from "../editing/edit";
import type { Edit } from "../editing/rule";
import { type Model, patched } from "../model/model";
import { allows } from "../plan/settle";
import { keyOf, type Structures } from "./structures";

/** The model with a candidate's structures in place of its own, by the rules of any other edit. */
export function adoption(model: Model, { variance, correlation, randomTerm }: Structures): Edit {
  const isOwn = keyOf(model) === keyOf({ variance, correlation });
  const patch = {
    ...(!isOwn && { variance: variance ?? null, correlation: correlation ?? null }),
    ...(randomTerm && { formula: `${model.formula.trim()} + ${randomTerm}` }),
  };
  // A candidate never displaces the user's own random terms. It is refused when it is fitted.
  if (!allows(planFor(model), patch)) return { model: patched(model, patch), notes: [] };
  return applyEdit(model, patch, { catalogue: CATALOGUE });
}

export const adopted = (model: Model, structures: Structures): Model => adoption(model, structures).model;
