import type { Model } from "../core/model/model";
import type { QuickCheck, Ranking } from "../core/result";
import { check } from "../core/selection/check";
import { openInputs } from "./inputs";
import type { CheckOptions, Sources } from "./types";

export type Checked = Ranking;
export type QuicklyChecked = QuickCheck;

export function checkSources(asked: Model, sources: Sources, options: CheckOptions = {}): Checked | QuicklyChecked {
  const { table, model, files } = openInputs(asked, sources);
  return check(table, model, files, options, options.progress);
}
