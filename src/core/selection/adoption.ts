import { catalogue } from "../catalogue";
import { applyEdit } from "../editing/edit";
import type { Edit } from "../editing/rule";
import type { Model } from "../model/model";
import { once } from "../numeric/vectors";
import { keyOf, type Structures } from "./structures";

const context = once(() => ({ catalogue: catalogue() }));

/** The model with a candidate's structures in place of its own, by the rules of any other edit. */
export function adoption(model: Model, { variance, correlation, randomTerm }: Structures): Edit {
  const isOwn = keyOf(model) === keyOf({ variance, correlation });
  const patch = isOwn ? {} : { variance: variance ?? null, correlation: correlation ?? null };
  return applyEdit(
    model,
    { ...patch, ...(randomTerm && { formula: `${model.formula.trim()} + ${randomTerm}` }) },
    context(),
  );
}

export const adopted = (model: Model, structures: Structures): Model => adoption(model, structures).model;
