import { applyEdit } from "../../core/editing/edit";
import type { Edit } from "../../core/editing/rule";
import type { Catalogue } from "../../core/model/description";
import type { Model, ModelPatch } from "../../core/model/model";
import type { TableSummary } from "../../worker/queries";
import { withFairProposals } from "./model";
import type { Question } from "./question";

/** What a command asks, and what each answer makes of the model. */
export interface Script {
  questions(model: Model): readonly Question[];
  apply(model: Model, answer: ModelPatch | Edit): Edit;
}

type Questions = (model: Model, table: TableSummary, catalogue: Catalogue) => readonly Question[];

/** Answers go through the same rules as the panel's edits. `last` is the model that the questions begin with. */
export function scriptOf(questions: Questions, table: TableSummary, catalogue: Catalogue, last: Model): Script {
  const tableFor = (model: Model) => withFairProposals(table, catalogue, model, last);
  return {
    questions: (model) => questions(model, tableFor(model), catalogue),
    // A time that was turned down a few questions ago must not come back with the standard errors.
    apply: (model, answer) =>
      "notes" in answer
        ? answer
        : applyEdit(model, answer, { catalogue, table: withFairProposals(tableFor(model), catalogue, model, model) }),
  };
}
