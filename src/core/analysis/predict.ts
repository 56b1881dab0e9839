import { predictedFile } from "../model/model";
import { type Predictions, predictionsOf } from "../predictions/predictions";
import type { Progress } from "../progress";
import type { Analysis } from "./analysis";
import { neededColumns } from "./design-of";

export function predictionsFor({ standardErrors, model, files, result }: Analysis, progress: Progress): Predictions {
  const needed = neededColumns({ ...model, compare: undefined, standardErrors: undefined });
  return predictionsOf(standardErrors, { data: predictedFile(model), files, level: result.level, needed }, progress);
}
