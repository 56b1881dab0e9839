import { backTransformed, logarithmOf, powersOf } from "../effects/logarithm";
import { deparse } from "../formula/expression";
import { predictedFile } from "../model/model";
import { counted } from "../phrases";
import { calibrationOf } from "../predictions/calibration";
import type { Refit } from "../predictions/dummies";
import { type PredictionRequest, type Predictions, predictionsOf } from "../predictions/predictions";
import type { Progress } from "../progress";
import type { Prediction } from "../result";
import type { Analysis } from "./analysis";
import { neededColumns } from "./design-of";

/** The response is a column as it stands, and all of it is above 0. */
export function couldBeLogged({ design: { response, y, offset, outcome } }: Analysis): boolean {
  return response.kind === "name" && !offset && !outcome && y.every((value) => value > 0);
}

function belowZero(analysis: Analysis, predictions: readonly Prediction[]): string | undefined {
  const count = predictions.filter(({ estimate, lower }) => (lower ?? estimate ?? 0) < 0).length;
  if (count === 0 || !couldBeLogged(analysis)) return undefined;
  const response = deparse(analysis.design.response);
  return `In ${counted(count, "row")} the prediction or its interval goes below 0, and ${response} never does. A model of log(${response}) keeps above it.`;
}

function requestOf({ model, files, result, plan }: Analysis, progress: Progress): PredictionRequest {
  const needed = neededColumns({ ...model, compare: undefined, standardErrors: undefined });
  const { procedure, method } = plan;
  const refit: Refit = (long, covariance) => procedure.fit(long, covariance, { method, progress });
  return { data: predictedFile(model), files, level: result.level, needed, refit };
}

export function calibrationFor(analysis: Analysis, progress: Progress) {
  const { standardErrors, model } = analysis;
  return model.calibrate ? calibrationOf(standardErrors, requestOf(analysis, progress), model.calibrate, progress) : {};
}

export function predictionsFor(analysis: Analysis, progress: Progress): Predictions {
  const { standardErrors, design } = analysis;
  const { predictions, predicted, targets } = predictionsOf(standardErrors, requestOf(analysis, progress), progress);
  const logarithm = logarithmOf(design);
  if (!logarithm) {
    const caution = belowZero(analysis, predictions);
    return { predictions, predicted: { ...predicted, ...(caution && { belowZero: caution }) }, targets };
  }
  return {
    predictions: predictions.map((prediction) => ({
      ...prediction,
      back: backTransformed(powersOf(logarithm), prediction),
    })),
    predicted: { ...predicted, logarithmOf: logarithm.of },
    targets,
  };
}
