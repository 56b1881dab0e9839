// The one entry: a table and a model to a result. The slower parts are stages, so the coefficients never wait for them.
import { type Analysis, fitModel, tableFor } from "./analysis/analysis";
import { leaveOneOutOf } from "./analysis/leave-one-out";
import { calibrationFor, predictionsFor } from "./analysis/predict";
import { comparisonOf } from "./comparison/comparison";
import { sideBySide } from "./comparison/side-by-side";
import { diagnosticsOf } from "./diagnostics/diagnostics";
import { influenceOf } from "./diagnostics/influence";
import { meansOf } from "./effects/means";
import { groupEffectsOf } from "./fit/group-effects";
import { withIntervals } from "./fit/intervals";
import { withOwnCoefficients } from "./fit/own-coefficients";
import { sharesWithIntervals } from "./fit/variance-shares";
import type { Files, Model } from "./model/model";
import { errorOf, withDoubts } from "./problems";
import { type Progress, silent } from "./progress";
import type { Result } from "./result";
import { lookAt } from "./selection/look";
import type { Table } from "./table/table";

/** Gives the fields that it adds to the result. Warnings come from the fit alone. */
export type Stage = (analysis: Analysis, progress?: Progress) => Partial<Result> & { warnings?: never };

export const diagnose: Stage = (analysis, progress = silent) => {
  const { standardErrors, fit, plan } = analysis;
  return {
    ...diagnosticsOf(standardErrors, progress, plan.procedure.diagnostics),
    influence: influenceOf(fit, plan),
    groupEffects: withOwnCoefficients(fit, groupEffectsOf(fit)),
    leaveOneOut: leaveOneOutOf(analysis, progress),
  };
};

export const calibrate: Stage = (analysis, progress = silent) => calibrationFor(analysis, progress);

export const compare: Stage = (analysis, progress = silent) => comparisonOf(analysis, progress);

export const predict: Stage = (analysis, progress = silent) => {
  const { predictions, predicted } = predictionsFor(analysis, progress);
  return { predictions, predicted };
};

export const profile: Stage = ({ fit, result, model: { intervals } }, progress = silent) => {
  if (typeof intervals === "object") return { errorParameters: withIntervals(fit, result, progress, intervals) };
  const errorParameters = withIntervals(fit, result, progress);
  const later: Progress = (step) => progress({ ...step, intervals: errorParameters });
  return { errorParameters, varianceShares: sharesWithIntervals(fit, result, errorParameters, later) };
};

/** A request that does not suit the fit is marked alone. */
export const estimateMeans: Stage = ({ inference, model, result }, progress = silent) => ({
  means: model.means && meansOf(inference, model.means, result.level, progress),
});

const requireMeans: Stage = (analysis, progress) => {
  const { means } = estimateMeans(analysis, progress);
  const fault = means?.find((answer) => "error" in answer)?.error;
  if (fault) throw errorOf(fault);
  return { means };
};

const fitFurtherModels: Stage = (analysis, progress = silent) =>
  sideBySide(
    analysis,
    (further) => fitModel(tableFor(analysis, further), further, analysis.files, progress),
    (further) => complete(further, progress),
    progress,
  );

export function extended(analysis: Analysis, stages: readonly Stage[], progress: Progress): Result {
  return stages.reduce((result, stage) => ({ ...result, ...stage(analysis, progress) }), analysis.result);
}

/** The result with every part that the model asks for. */
export function complete(analysis: Analysis, progress: Progress = silent): Result {
  const { model } = analysis;
  const stages = [
    model.means && requireMeans,
    model.intervals && profile,
    model.predict && predict,
    model.calibrate && calibrate,
    model.diagnostics && diagnose,
    (model.compare ?? model.simulate) && compare,
    model.models && fitFurtherModels,
  ];
  return extended(
    analysis,
    stages.flatMap((stage) => stage || []),
    progress,
  );
}

/** The result with what the table shows and the model leaves out, above its other warnings. */
export function withLook(analysis: Analysis, result: Result, progress: Progress = silent): Result {
  return { ...result, warnings: withDoubts(lookAt(analysis, progress), result.warnings) };
}

export function analyse(table: Table, model: Model, files: Files, progress: Progress = silent): Result {
  return complete(fitModel(table, model, files, progress), progress);
}

/** What `aitken fit --json` prints. */
export function analyseAndLook(table: Table, model: Model, files: Files, progress: Progress = silent): Result {
  const analysis = fitModel(table, model, files, progress);
  return withLook(analysis, complete(analysis, progress), progress);
}
