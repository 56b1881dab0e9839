import { type Model, timeLabel } from "../model/model";
import { counted, listed, rounded } from "../phrases";
import type { StandardErrors } from "../standard-errors/standard-errors";
import type { Reading } from "./as-read";

function orderInWords(model: Model): string {
  if (model.time === undefined) return "in the file's order";
  return `time ${timeLabel(model)}${model.spacing ? ", counted as consecutive" : ""}`;
}

export function standardErrorsInWords({ kind, spec, estimator }: StandardErrors, model: Model): string {
  const clusters = estimator.clusters === undefined ? [] : [spec.cluster ?? model.group ?? []].flat().map(String);
  const lag = estimator.lag === undefined ? "" : ` to lag ${estimator.lag}`;
  return `${kind.label}${clusters.length > 0 ? ` by ${listed(clusters)}` : ""}${lag}`;
}

/** Each choice that changes the figures, and that the formula, the error model and the method do not show. */
export function settingsInWords(
  standardErrors: StandardErrors,
  { model, plan }: Pick<Reading, "model" | "plan">,
  hasSteps: boolean,
): string[] {
  const { coordinates, baselines = {}, level } = model;
  const needs = plan.correlation?.needs ?? [];
  const neighbours = standardErrors.fit.covariance.correlation?.neighbours;
  return [
    model.scale === "known" && "known scale (σ = 1)",
    plan.family && model.scale === "estimated" && "estimated scale",
    (hasSteps || needs.includes("time")) && orderInWords(model),
    needs.includes("coordinates") &&
      (coordinates?.length === 1
        ? `distance along ${coordinates[0]} alone`
        : `coordinates ${listed(coordinates ?? [])}`),
    neighbours !== undefined && `Vecchia's approximation with ${counted(neighbours, "neighbour")}`,
    ...(plan.procedure.settings?.(model) ?? []).map(({ short }) => short),
    !standardErrors.kind.isPlain && standardErrorsInWords(standardErrors, model),
    ...Object.entries(baselines).map(([column, baseline]) => `baseline ${column} = ${baseline}`),
    level !== undefined && level !== 0.95 && `${rounded(100 * level, 6)}% level`,
  ].filter((words) => typeof words === "string");
}
