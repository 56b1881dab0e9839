import type { Files, Model } from "../model/model";
import { AitkenError } from "../problems";
import { type Progress, silent } from "../progress";
import type { QuickCheck, Ranking } from "../result";
import type { Table } from "../table/table";
import { advise } from "./advice";
import { quickCheckOf } from "./quick-check";
import { rankingOf } from "./ranking";

export function quickCheck(table: Table, model: Model, files: Files, progress: Progress = silent): QuickCheck {
  return quickCheckOf(advise(table, model, files, true, progress), progress);
}

export function rankErrorModels(table: Table, model: Model, files: Files, progress: Progress = silent): Ranking {
  if (model.instruments)
    throw new AitkenError(
      "bad-model",
      "Two-stage least squares has no likelihood to rank error models by. Remove the instruments.",
      { field: "instruments" },
    );
  return rankingOf(advise(table, model, files, false, progress), progress);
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
