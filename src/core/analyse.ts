// The one entry: a table and a model to a result. The slower parts are stages, so the coefficients never wait for them.
import { Omega } from "./covariance/omega";
import { buildDesign, type Design } from "./design/design";
import { estimate } from "./fit/estimate";
import type { Fit } from "./fit/fit";
import { diagnosticsOf } from "./inference/diagnostics/diagnostics";
import { comparisonOf } from "./inference/lab/comparison";
import { predictionsOf } from "./inference/predictions";
import { withIntervals } from "./inference/profile";
import { resultOf } from "./inference/summary";
import { checkConsistency } from "./model/consistency";
import type { Files, Model } from "./model/model";
import { type Progress, silent } from "./progress";
import type { Result } from "./result";
import type { Table } from "./table/table";

export interface Analysis {
  readonly model: Model;
  readonly files: Files;
  readonly design: Design;
  readonly fit: Fit;
  /** Without the slower parts. */
  readonly result: Result;
}

/** Gives the fields that it adds to the result. Warnings come from the fit alone. */
export type Stage = (analysis: Analysis, progress?: Progress) => Partial<Result> & { warnings?: never };

export function fitModel(table: Table, model: Model, files: Files, progress: Progress = silent): Analysis {
  checkConsistency(model);
  const design = buildDesign(table, model, progress);
  const omega = Omega.of(model, design.layout, files, model.scale === "known");
  const fit = estimate(design, omega, { method: model.method ?? "reml", progress });
  return { model, files, design, fit, result: resultOf(fit, progress) };
}

export const diagnose: Stage = ({ fit }, progress = silent) => diagnosticsOf(fit, progress);

export const compare: Stage = (analysis, progress = silent) => comparisonOf(analysis, progress);

export const predict: Stage = ({ fit, result }, progress = silent) => predictionsOf(fit, result.level, progress);

export const profile: Stage = ({ fit, result }, progress = silent) => ({
  errorParameters: withIntervals(fit, result, progress),
});

export function extended(analysis: Analysis, stages: readonly Stage[], progress: Progress): Result {
  return stages.reduce((result, stage) => ({ ...result, ...stage(analysis, progress) }), analysis.result);
}

/** The result with every part that the model asks for. */
export function complete(analysis: Analysis, progress: Progress = silent): Result {
  const { model } = analysis;
  const stages = [
    model.intervals && profile,
    model.predict && predict,
    model.diagnostics && diagnose,
    (model.compare ?? model.simulate) && compare,
  ];
  return extended(
    analysis,
    stages.flatMap((stage) => stage || []),
    progress,
  );
}

export function analyse(table: Table, model: Model, files: Files, progress: Progress = silent): Result {
  return complete(fitModel(table, model, files, progress), progress);
}
