import { planFor } from "../catalogue";
import type { Files, Model } from "../model/model";
import { capitalised } from "../phrases";
import { answers } from "../plan/plan";
import { estimatorOf } from "../plan/words";
import { AitkenError, unlessRefused } from "../problems";
import { type Progress, silent } from "../progress";
import type { QuickCheck, Ranking } from "../result";
import type { Table } from "../table/table";
import { type Advice, advise } from "./advice";
import { withCalledFamily } from "./families";
import { quickCheckOf } from "./quick-check";
import { rankingOf } from "./ranking";
import { adviceOnAdoption, quickCheckOfAdoption, rankingOfAdoption } from "./staggered";

/** Of the model with the family that its response calls for, unless that cannot be fitted. */
function adviceOn(table: Table, model: Model, files: Files, isQuick: boolean, progress: Progress): Advice {
  const other = withCalledFamily(table, model, progress);
  const advice = other && unlessRefused(() => advise(table, other, files, isQuick, progress));
  return advice ? { ...advice, isNewFamily: true } : advise(table, model, files, isQuick, progress);
}

export function quickCheck(table: Table, model: Model, files: Files, progress: Progress = silent): QuickCheck {
  const adoption = adviceOnAdoption(table, model, files, progress);
  if (adoption) return quickCheckOfAdoption(adoption);
  return quickCheckOf(adviceOn(table, model, files, true, progress), progress);
}

export function rankErrorModels(table: Table, model: Model, files: Files, progress: Progress = silent): Ranking {
  const adoption = adviceOnAdoption(table, model, files, progress);
  if (adoption) return rankingOfAdoption(adoption);
  const plan = planFor(model);
  if (!answers(plan, "ranking")) {
    const { field, removal } = plan.parts.find(({ traits }) => traits.includes("procedure")) ?? {};
    const message = `${capitalised(estimatorOf(plan).long)} has no likelihood to rank error models by. ${removal?.label}.`;
    throw new AitkenError("bad-model", message, { field });
  }
  return rankingOf(adviceOn(table, model, files, false, progress));
}

/** What `aitken check --json` prints. */
export function check(
  table: Table,
  model: Model,
  files: Files,
  { quick = false }: { readonly quick?: boolean } = {},
  progress: Progress = silent,
): Ranking | QuickCheck {
  return (quick ? quickCheck : rankErrorModels)(table, model, files, progress);
}
