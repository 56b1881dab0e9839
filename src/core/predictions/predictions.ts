// Predictions as a result has them: each row's figures, or why it has none.
import type { NeededColumn } from "../design/inputs";
import { criticalValues, figure } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { unsteadyPart } from "../fit/twin";
import { type Files, isSampled } from "../model/model";
import { counted, listed, quoted } from "../phrases";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Estimate, Predicted, Prediction } from "../result";
import { needsCorrection } from "../standard-errors/sensitivity";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { allowingForecasts, type Forecast, forecastsOn, isAllowanceAffordable, plainForecasts } from "./allowance";
import { type Refit, withDummies } from "./dummies";
import { familyPredictions } from "./family";
import { predictedMeans, withoutInterval } from "./mean";
import { groupingsOf, ownTargets, type Targets, targetsIn, UNNAMED } from "./targets";

const TAKEN_AS_KNOWN = "With this many rows, the prediction intervals take the error parameters as known.";
const NO_NEIGHBOURS = "These are the population's means, and take nothing from the responses of correlated rows.";

export interface PredictionRequest {
  /** The second file, if its rows are wanted and not the data's own. */
  readonly data?: string;
  readonly files: Files;
  readonly level: number;
  /** The columns of the model's own weights and structures. */
  readonly needed: readonly NeededColumn[];
  readonly refit: Refit;
}

export interface Predictions {
  readonly predictions: readonly Prediction[];
  readonly predicted: Predicted;
  /** Where they stand among the fit's rows. */
  readonly targets: Targets;
}

/** For a row of the targets' table: its level of this column, if no fitted row has it. */
function unseenLevels({ layout }: Targets, column: string): (row: number) => string | undefined {
  const { names, codes } = layout.frame.column(column, "predict").levels();
  const seen = new Set(Array.from(layout.rows, (row) => codes[row]));
  return (row) => (seen.has(codes[row]) ? undefined : names[codes[row]]);
}

function newGroupNotes({ design }: Fit, targets: Targets): string[] {
  return groupingsOf(design).flatMap((group) => {
    const { rows, isEstimable } = targets.complete;
    const levels = Array.from(rows, unseenLevels(targets, group)).filter(
      (level, k) => level !== undefined && isEstimable[k],
    );
    if (levels.length === 0) return [];
    const named = [...new Set(levels)].flatMap((level) => (level && level !== UNNAMED ? [quoted(level)] : []));
    const which = named.length > 0 ? `no fitted row has ${listed(named)}` : "the file names none";
    return [`${counted(levels.length, "row is", "rows are")} predicted for a new ${group}, since ${which}.`];
  });
}

type Observation = Estimate & Pick<Prediction, "df">;

/** By each complete target's row of the table. */
function newObservations(
  fit: Fit,
  forecasts: typeof plainForecasts,
  targets: Targets,
  { level, needed }: PredictionRequest,
  progress: Progress,
) {
  const { complete, layout } = targets;
  if (complete.rows.length === 0) return new Map<number, Observation>();
  const { model } = fit.design;
  const critical = criticalValues(level);
  const twin = fit.twin && forecasts(fit.twin, layout, complete, progress);
  const categories = [
    ...needed.filter(({ as }) => as === "category").map(({ column }) => column),
    ...(model.correlation ? [model.label ?? layout.clock.time?.name ?? []].flat() : []),
  ].map((column) => ({ column, unseenAt: unseenLevels(targets, column) }));
  const invalid = (row: number) => {
    const cause = categories.find(({ unseenAt }) => unseenAt(row) !== undefined);
    return cause
      ? `the error model has no figure for the level ${quoted(cause.unseenAt(row) ?? "")} of ${quoted(cause.column)}`
      : "the error model gives this row no valid variance or correlation";
  };
  const figuresOf = ({ estimate, se, df }: Forecast, k: number): Observation => {
    if (isSampled(fit.covariance.errors))
      return withoutInterval("sampling weights give no model of a new row's error", estimate);
    if (!Number.isFinite(se)) return withoutInterval(invalid(complete.rows[k]), estimate);
    const left = twin && unsteadyPart({ estimate, se }, twin[k]);
    if (left) return withoutInterval(left.reason, left.estimate ?? NaN);
    return { estimate, se, df, lower: estimate - critical(df) * se, upper: estimate + critical(df) * se };
  };
  return new Map(forecasts(fit, layout, complete, progress).map((found, k) => [complete.rows[k], figuresOf(found, k)]));
}

/** The best linear prediction of each target, beside its mean. */
function withForecasts(
  chosen: StandardErrors,
  fit: Fit,
  targets: Targets,
  means: readonly Estimate[],
  request: PredictionRequest,
  progress: Progress,
) {
  const { all, lacks } = targets;
  const isAsked = chosen.estimator.allowsForEstimation === true && needsCorrection(fit);
  const allowsForEstimation = isAsked && isAllowanceAffordable(fit, targets.complete.rows.length);
  const fewestDf = () => figure(Math.min(...chosen.directions().map((each) => chosen.along(each).df ?? Infinity)));
  const allowing = isAsked && fit.covariance.knownVariances ? forecastsOn(fewestDf()) : allowingForecasts;
  const forecasts = allowsForEstimation ? allowing : plainForecasts;
  const observations = newObservations(fit, forecasts, targets, request, progress);
  const figures = means.map((mean, k) => {
    const reason = all.reasons[k];
    const lacking = () => withoutInterval(lacks[k] ?? "", fit.covariance.tiesRows ? NaN : (mean.estimate ?? NaN));
    return { ...(reason === undefined ? (observations.get(all.rows[k]) ?? lacking()) : withoutInterval(reason)), mean };
  });
  return { figures, allowsForEstimation, note: isAsked && !allowsForEstimation ? TAKEN_AS_KNOWN : undefined };
}

export function predictionsAt(
  chosen: StandardErrors,
  fit: Fit,
  targets: Targets,
  request: PredictionRequest,
  progress: Progress,
): Predictions {
  const { all, second, layout } = targets;
  const { outcome } = fit.design;
  const { means, notes, standardErrors } = predictedMeans(chosen, fit, all, request.level, progress);
  const { figures, allowsForEstimation, note } = outcome
    ? { figures: familyPredictions(fit, outcome.link, all, means), note: fit.covariance.correlation && NO_NEIGHBOURS }
    : withForecasts(chosen, fit, targets, means, request, progress);
  const predictions = figures.map((own, k): Prediction => ({
    line: layout.frame.table.lines[all.rows[k]],
    row: second ? k : all.rows[k],
    ...own,
    ...(second && { cells: second.cells(k, 0, second.names.length) }),
  }));
  const predicted = {
    ...(second && { data: request.data, columns: second.names }),
    standardErrors,
    ...(allowsForEstimation && { allowsForEstimation }),
    notes: [...newGroupNotes(fit, targets), ...notes, ...(note ? [note] : []), ...targets.notes],
  };
  return { predictions, predicted, targets };
}

export function predictionsOf(chosen: StandardErrors, request: PredictionRequest, progress: Progress): Predictions {
  const { data, needed } = request;
  if (data === undefined) {
    const targets = ownTargets(chosen.fit.design);
    if (targets.all.rows.length === 0) return { predictions: [], predicted: { notes: [] }, targets };
    const fit = withDummies(chosen.fit, request.refit, progress);
    return predictionsAt(chosen, fit, fit === chosen.fit ? targets : ownTargets(fit.design), request, progress);
  }
  const fit = withDummies(chosen.fit, request.refit, progress);
  const bytes = request.files.get(data);
  if (!bytes) throw new AitkenError("bad-file", `The file ${quoted(data)} could not be read.`, { field: "predict" });
  const outcome = attempt(() => predictionsAt(chosen, fit, targetsIn(bytes, fit.design, needed), request, progress));
  if (!(outcome instanceof AitkenError)) return outcome;
  // Its lines and its remedies would be taken for the data's own.
  throw new AitkenError(outcome.code, `The rows of ${quoted(data)} cannot be predicted. ${outcome.message}`, {
    field: "predict",
  });
}
