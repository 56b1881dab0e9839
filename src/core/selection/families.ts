// The check under a family. A GEE has no likelihood, so every candidate is fitted to one working response: that of
// the family's fit with independent rows.
import { asRead } from "../analysis/as-read";
import { withImpliedFamily } from "../analysis/implied-family";
import { planFor } from "../catalogue";
import { Covariance } from "../covariance/covariance";
import type { Design } from "../design/design";
import { FEWEST_CLUSTERS } from "../limits";
import { type Files, hasFamily, type Model, patched } from "../model/model";
import { type Partition, runsOfRows } from "../numeric/partition";
import { allowedRemedies } from "../plan/settle";
import { unlessRefused } from "../problems";
import { independentFit } from "../procedures/glm/iterate";
import type { Progress } from "../progress";
import type { Table } from "../table/table";
import { calledFamily, familyPatchFor } from "../warnings/family";
import { nests } from "./factors";

/** The model with the family that its response calls for, where that is not the one that it would be fitted with. */
export function withCalledFamily(table: Table, asked: Model, progress: Progress): Model | undefined {
  const model = withImpliedFamily(table, asked);
  const design = model.family === undefined ? unlessRefused(() => asRead(table, model, progress).design()) : undefined;
  const family = design && calledFamily(design);
  const [remedy] = family ? allowedRemedies(planFor(model), [familyPatchFor(design, family)]) : [];
  return remedy && patched(model, remedy.patch);
}

/** What the candidates are fitted to. */
export function workingDesignOf(design: Design, files: Files, progress: Progress): Design {
  const { outcome, model, layout } = design;
  if (!outcome) return design;
  return independentFit({ ...design, outcome }, Covariance.of({ weights: model.weights }, layout, files), progress).fit
    .design;
}

/** The model says what each row's variance is, so no variance function is a candidate. */
export const hasGivenVariances = (model: Pick<Model, "scale" | "family">) =>
  model.scale === "known" || hasFamily(model);

/**
 * Random terms change what a family's estimates mean. So unless the model has some, what lies within groups that can be
 * clustered is left to a working correlation and the sandwich.
 */
export function isLeftToClusters({ outcome, random, model, layout }: Design, classes?: Partition): boolean {
  if (!outcome || random.length > 0 || model.group === undefined || layout.groupCount < FEWEST_CLUSTERS) return false;
  return !classes || nests(classes, runsOfRows(layout.groupStarts));
}

/** Counts in groups need theta, and amounts that are not whole have no likelihood that has it. */
export function takesRandomTerms({ outcome }: Design): boolean {
  return !outcome?.family.withTheta || outcome.y.every(Number.isInteger);
}
