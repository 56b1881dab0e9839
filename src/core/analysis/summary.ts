// A fit to a result, without the slower parts.
import { correlationOf } from "../covariance/registry";
import { droppedWarning } from "../design/mask";
import type { Fit } from "../fit/fit";
import { errorParametersOf, fitStatisticsOf } from "../fit/fit-statistics";
import { spreadsOf } from "../fit/spreads";
import { isOrdinary } from "../formula/error-model";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import { type Model } from "../model/model";
import type { Progress } from "../progress";
import type { Result } from "../result";
import type { Choice } from "../standard-errors/default";
import { anovaOf } from "../tests/anova";
import { coefficientsOf, covariancesOf } from "../tests/coefficients";
import { testsOf } from "../tests/wald";
import { rowOrderWarnings } from "../warnings/row-order";
import { warningsOf } from "../warnings/warnings";
import { heterogeneityOf } from "./heterogeneity";
import { settingsInWords } from "./settings";
import { structureNames } from "./words";

export const DEFAULT_LEVEL = 0.95;

function methodInWords({ design, covariance, method, optimisation }: Fit): string {
  if (design.instruments) return "two-stage least squares";
  const repeats = optimisation?.stopped === "one-step" ? "one step" : "iterated";
  if (covariance.free.length > 0)
    return labelOf(METHOD_CHOICES, method) + (method === "reml" || method === "ml" ? "" : `, ${repeats}`);
  if (method === "cochrane-orcutt") return labelOf(METHOD_CHOICES, method);
  const name = isOrdinary(covariance.errors) ? "OLS" : covariance.tiesRows ? "GLS" : "WLS";
  return optimisation ? `feasible ${name}, ${repeats}` : name;
}

function approximationOf({ covariance }: Fit): Result["approximation"] {
  const neighbours = covariance.correlation?.neighbours;
  return neighbours === undefined ? undefined : { method: "Vecchia", neighbours };
}

/** A slope across species rests on how many species there are, however many their individuals. */
function sharedTips({ design: { model, layout }, covariance }: Fit): Pick<Result["rows"], "tips"> {
  const { correlation } = covariance.errors;
  if (!correlation || model.label === undefined || !correlationOf(correlation).needs.includes("label")) return {};
  const { codes } = layout.frame.column(model.label, "label").levels();
  const tips = new Set(layout.rows.map((row) => codes[row])).size;
  return tips < layout.count ? { tips } : {};
}

export function resultOf(choice: Choice, model: Model, progress: Progress): Result {
  const { standardErrors, steppedDown } = choice;
  const { fit, kind, estimator } = standardErrors;
  const { design, covariance } = fit;
  const { layout } = design;
  const level = model.level ?? DEFAULT_LEVEL;
  const { anovaType = 2 } = model;
  const coefficients = coefficientsOf(standardErrors, level);
  const statistics = { ...fitStatisticsOf(fit), heterogeneity: heterogeneityOf(fit, coefficients, level) };
  const { clusters, lag } = estimator;
  const { correlation } = covariance.errors;
  const hasSteps = Boolean(
    design.inputs.countsSteps || kind.countsSteps || (correlation && correlationOf(correlation).countsSteps),
  );
  const rows =
    model.predict === true
      ? { ...design.rows, dropped: design.mask.tally(layout.frame.table.lines, design.isPredictable).dropped }
      : design.rows;
  return {
    read: {
      ...layout.frame.table.report,
      columns: [...layout.frame.used].map(({ name, type, missing }) => ({
        name,
        type,
        missing: missing.map(({ text, count }) => ({ text, count })),
      })),
    },
    rows: { ...rows, ...(clusters !== undefined && { clusters }), ...sharedTips(fit) },
    formula: model.formula,
    logOf: model.logOf,
    filter: model.filter?.trim() || undefined,
    method: design.instruments ? "two-stage" : fit.method,
    level,
    conventions: {
      errors:
        structureNames(model, model.group).join(", ") ||
        (kind.isRobust ? "no error model" : "independent errors of equal variance"),
      method: methodInWords(fit),
      standardErrors: estimator.convention,
      steppedDown,
      inference: estimator.words,
      settings: settingsInWords(standardErrors, model, hasSteps),
    },
    standardErrors: standardErrors.spec,
    step: hasSteps ? layout.clock.steps().label : undefined,
    lag,
    coefficients,
    aliased: design.aliased,
    approximation: approximationOf(fit),
    absorbed: layout.absorbed()?.summary,
    ...covariancesOf(standardErrors, coefficients),
    ...statistics,
    random: covariance.random?.terms.map(({ design: { label, group, levels } }) => ({
      term: label,
      group,
      levels: levels.names.length,
    })),
    errorParameters: errorParametersOf(fit),
    optimisation: fit.optimisation,
    ...spreadsOf(fit),
    anova: anovaOf(standardErrors, anovaType),
    anovaType,
    ...testsOf(standardErrors, model.tests, level),
    warnings: [
      ...design.warnings.flatMap((warning) => (warning.code === "rows-dropped" ? droppedWarning(rows) : warning)),
      ...rowOrderWarnings(design, hasSteps, estimator),
      ...(hasSteps ? layout.gapWarning() : []),
      ...choice.warnings,
      ...warningsOf(standardErrors, { coefficients, level, hypotheses: model.tests, ...statistics }, progress),
    ],
  };
}
