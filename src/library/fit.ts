import { analyse } from "../core/analyse";
import type { Model } from "../core/model/model";
import type { Result } from "../core/result";
import { openInputs } from "./inputs";
import type { FitOptions, Sources } from "./types";

export function fitSources(asked: Model, sources: Sources, { progress }: FitOptions = {}): Result {
  const { table, model, files } = openInputs(asked, sources);
  return analyse(table, model, files, progress);
}
