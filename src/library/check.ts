import { type Model, patched } from "../core/model/model";
import { silent } from "../core/progress";
import type { QuickCheck, Ranking } from "../core/result";
import { withProposedLayout } from "../core/selection/proposed-layout";
import { quickCheck } from "../core/selection/quick-check";
import { rankErrorModels } from "../core/selection/ranking";
import { checkConsistency } from "../core/validation/consistency";
import { openInputs } from "./inputs";
import type { CheckOptions, Sources } from "./types";

export type Checked = Ranking & Pick<Model, "time" | "group"> & { readonly recommended: Model };
export type QuicklyChecked = QuickCheck & { readonly recommended: Model };

export function checkSources(asked: Model, sources: Sources, options: CheckOptions = {}): Checked | QuicklyChecked {
  const { quick, progress = silent } = options;
  const { table, model, files } = openInputs(asked, sources);
  if (quick) {
    const check = quickCheck(table, model, progress);
    const { compare, simulate } = model;
    return { ...check, recommended: check.found ? patched(check.found.model, { compare, simulate }) : model };
  }
  checkConsistency(model);
  const { model: laid } = withProposedLayout(table, model, progress);
  const ranking = rankErrorModels(table, laid, files, progress);
  const recommended = patched(laid, ranking.candidates.find(({ error }) => !error)?.patch ?? {});
  return { ...ranking, time: laid.time, group: laid.group, recommended };
}
