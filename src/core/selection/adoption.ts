import { catalogue } from "../catalogue";
import { applyEdit, type Edit } from "../editing/edit";
import type { Model } from "../model/model";
import { once } from "../numeric/vectors";
import { keyOf, type Structures } from "./candidates";

const context = once(() => ({ catalogue: catalogue() }));

/** The model with a candidate's structures in place of its own, by the rules of any other edit. */
export function adoption(model: Model, { variance, correlation }: Structures): Edit {
  const isOwn = keyOf(model) === keyOf({ variance, correlation });
  return applyEdit(model, isOwn ? {} : { variance: variance ?? null, correlation: correlation ?? null }, context());
}

export const adopted = (model: Model, structures: Structures): Model => adoption(model, structures).model;
