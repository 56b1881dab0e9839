// A model fitted to a table, with the figures that are quick to give.
import { Covariance } from "../covariance/covariance";
import { buildDesign, type Design } from "../design/design";
import { estimate } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import type { Files, Model } from "../model/model";
import { type Progress, silent } from "../progress";
import type { Result } from "../result";
import type { Table } from "../table/table";
import { checkConsistency } from "../validation/consistency";
import { resultOf } from "./summary";

export interface Analysis {
  readonly table: Table;
  readonly model: Model;
  readonly files: Files;
  readonly design: Design;
  readonly fit: Fit;
  /** Without the slower parts. */
  readonly result: Result;
}

export function fitModel(table: Table, model: Model, files: Files, progress: Progress = silent): Analysis {
  checkConsistency(model);
  const design = buildDesign(table, model, progress);
  const covariance = Covariance.of(model, design.layout, files, model.scale === "known");
  const fit = estimate(design, covariance, { method: model.method ?? "reml", progress });
  return { table, model, files, design, fit, result: resultOf(fit, progress) };
}
