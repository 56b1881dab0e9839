// The one way to change a model. The panel, the palette, remedies and `check` all come through here.
import { hasRandomTerms } from "../formula/error-model";
import { patched, type Model, type ModelPatch } from "../model/model";
import { isSame } from "../model/same";
import { laterChoiceStands } from "./conflict-rules";
import { familyFollowsResponse } from "./family-rules";
import { instrumentsFollowFormula, instrumentsLeaveFormula } from "./instrument-rules";
import { LAYOUT_RULES } from "./layout-rules";
import { withOwnReadings } from "./pins";
import { type Edit, type EditContext, type Aspect, type Rule } from "./rule";
import { STANDARD_ERROR_RULES } from "./standard-error-rules";
import { STRUCTURE_RULES, weightsGiveWay } from "./structure-rules";
import { startingPointFollows, startingPointFollowsDesign, startingPointFollowsFamily } from "./study/choose";

/** Each rule sees what the earlier ones did. */
const RULES: readonly Rule[] = [
  instrumentsLeaveFormula,
  familyFollowsResponse,
  startingPointFollowsFamily,
  startingPointFollowsDesign,
  instrumentsFollowFormula,
  weightsGiveWay,
  laterChoiceStands,
  ...STRUCTURE_RULES,
  ...STANDARD_ERROR_RULES,
  ...LAYOUT_RULES,
  startingPointFollows,
];

/**
 * Applies the patch, adds what it implies, and removes what it makes invalid. All else is left as it is. A patch with
 * a `version` is a whole model, such as a pinned one, and is taken as it stands.
 */
export function applyEdit(before: Model, patch: ModelPatch, context: EditContext): Edit {
  let model = patched(before, patch);
  if (!isSame(before.read, model.read)) model = withOwnReadings(model, before.read ?? {});
  const notes: string[] = [];
  if (patch.version) return { model, notes };
  const changed = (part: Aspect) =>
    part === "random" ? hasRandomTerms(before) !== hasRandomTerms(model) : !isSame(before[part], model[part]);
  for (const rule of RULES) {
    if (rule.after && !rule.after.some(changed)) continue;
    const consequence = rule.follow({ ...context, before, model, patch, changed });
    if (!consequence) continue;
    model = patched(model, consequence.patch);
    if (consequence.note) notes.push(consequence.note);
  }
  return { model, notes };
}

export function edited(before: Model, patch: ModelPatch, context: EditContext): Model {
  return applyEdit(before, patch, context).model;
}
