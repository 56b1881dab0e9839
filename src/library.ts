// What `import … from "aitken"` gives. It touches no file, and needs neither Node nor VS Code.
import { analyseAndLook } from "./core/analyse";
import type { Model } from "./core/model/model";
import type { QuickCheck, Ranking, Result } from "./core/result";
import { check as checked } from "./core/selection/check";

import { unpack as unpacked } from "./core/table/containers/registry";
import { bytesOf, openInputs } from "./library/inputs";
import type { CheckOptions, Contents, FitOptions, Sources } from "./library/types";

export { AitkenError } from "./core/problems";
export type { ErrorModel, Model, ModelPatch, ReadOptions, Rival } from "./core/model/model";
export type { ErrorCode, Problem, Remedy } from "./core/problems";
export type { Progress, Step } from "./core/progress";
export type { Candidate, Coefficient, ErrorParameter, Figure, Prediction, Result, Test } from "./core/result";
export type { CheckOptions, Contents, FitOptions, Sources } from "./library/types";
export type Checked = Ranking;
export type QuicklyChecked = QuickCheck;

/** Exactly what `--json` prints, sharing no object with the caller's model or with another result. */
const asJson = <Value>(value: Value): Value => JSON.parse(JSON.stringify(value)) as Value;

/**
 * Makes the bytes of a workbook, a Parquet file or a gzip file into contents that `fit` and `check` take.
 * @throws {AitkenError} if the file is damaged or too large.
 */
export async function unpack(contents: Contents): Promise<Contents> {
  return typeof contents === "string" ? contents : unpacked(bytesOf("to unpack", contents));
}

/**
 * Fits a model, as `aitken fit --json` does.
 * @throws {AitkenError} if the model or a file is at fault; its `code` says how.
 */
export function fit(model: Model, files: Sources, options?: FitOptions): Result {
  const inputs = openInputs(model, files);
  return asJson(analyseAndLook(inputs.table, inputs.model, inputs.files, options?.progress));
}

/**
 * Ranks the error models that the columns allow, or with `quick` asks whether OLS will do, as `aitken check --json` does.
 * @throws {AitkenError} if the model or a file is at fault; its `code` says how.
 */
export function check(model: Model, files: Sources, options: CheckOptions & { quick: true }): QuicklyChecked;
export function check(model: Model, files: Sources, options?: CheckOptions & { quick?: false }): Checked;
export function check(model: Model, files: Sources, options?: CheckOptions): Checked | QuicklyChecked;
export function check(model: Model, files: Sources, options?: CheckOptions): Checked | QuicklyChecked {
  const inputs = openInputs(model, files);
  return asJson(checked(inputs.table, inputs.model, inputs.files, options, options?.progress));
}
