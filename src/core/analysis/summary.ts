// A fit to a result, without the slower parts.
import { correlationOf } from "../covariance/registry";
import { droppedWarning } from "../design/mask";
import type { Fit } from "../fit/fit";
import { errorParametersOf, fitStatisticsOf } from "../fit/fit-statistics";
import { spreadsOf } from "../fit/spreads";
import { varianceSharesOf } from "../fit/variance-shares";
import type { Inference } from "../inference/inference";
import type { Plan } from "../plan/plan";
import { errorsInWords, estimatorOf, ownNameOf } from "../plan/words";
import type { Progress } from "../progress";
import type { Result } from "../result";
import type { Choice } from "../standard-errors/default";
import { anovaOf } from "../tests/anova";
import { coefficientsOf, covariancesOf } from "../tests/coefficients";
import { testsOf } from "../tests/wald";
import { rowOrderWarnings } from "../warnings/row-order";
import { warningsOf } from "../warnings/warnings";
import type { Reading } from "./as-read";
import { familyFiguresOf } from "./family-figures";
import { heterogeneityOf } from "./heterogeneity";
import { settingsInWords } from "./settings";
import { subjectsOf } from "./subjects";

export const DEFAULT_LEVEL = 0.95;

function methodInWords({ covariance, method, optimisation }: Fit, plan: Plan): string {
  const own = ownNameOf(plan);
  if (own) return own.long;
  const repeats = optimisation?.stopped === "one-step" ? "one step" : "iterated";
  if (covariance.free.length > 0) return method.label + (method.isByLikelihood ? "" : `, ${repeats}`);
  if (method.dropsFirstRows) return method.label;
  const name = estimatorOf(plan).short;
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

export function resultOf(choice: Choice, inference: Inference, { model, plan }: Reading, progress: Progress): Result {
  const { standardErrors, steppedDown } = choice;
  const { fit, kind, estimator } = standardErrors;
  const { design, covariance } = fit;
  const { layout } = design;
  const level = model.level ?? DEFAULT_LEVEL;
  const { anovaType = 2 } = model;
  const coefficients = coefficientsOf(inference, level);
  const heterogeneity = heterogeneityOf(fit, coefficients, level);
  const statistics = { ...fitStatisticsOf(fit), heterogeneity, ...familyFiguresOf(fit) };
  const independent = plan.family ? "independent rows" : "independent errors of equal variance";
  const { clusters, lag } = estimator;
  const { procedure, correlation } = plan;
  const own = procedure.figures?.(standardErrors, level) ?? {};
  const hasSteps = Boolean(design.inputs.countsSteps || kind.countsSteps || correlation?.countsSteps);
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
    subjects: subjectsOf(design),
    formula: model.formula,
    logOf: model.logOf,
    filter: model.filter?.trim() || undefined,
    method: procedure.calledFor ? procedure.type : fit.method.value,
    level,
    conventions: {
      errors: errorsInWords(plan, model.group) || (kind.isRobust ? "no error model" : independent),
      method: methodInWords(fit, plan),
      standardErrors: estimator.convention,
      steppedDown,
      inference: estimator.words,
      settings: settingsInWords(standardErrors, { model, plan }, hasSteps),
    },
    standardErrors: standardErrors.spec,
    step: hasSteps ? layout.clock.steps().label : undefined,
    lag,
    coefficients,
    aliased: design.aliased,
    approximation: approximationOf(fit),
    absorbed: layout.absorbed()?.summary,
    ...covariancesOf(inference, coefficients),
    ...statistics,
    random: covariance.random?.terms.map(({ design: { label, group, levels } }) => ({
      term: label,
      group,
      levels: levels.names.length,
    })),
    errorParameters: errorParametersOf(fit),
    optimisation: fit.optimisation,
    ...spreadsOf(fit),
    ...varianceSharesOf(fit),
    anova: anovaOf(inference, anovaType),
    anovaType,
    ...testsOf(inference, model.tests, level),
    ...own,
    warnings: [
      ...design.warnings.flatMap((warning) => (warning.code === "rows-dropped" ? droppedWarning(rows) : warning)),
      ...rowOrderWarnings(design, hasSteps, estimator),
      ...(hasSteps ? layout.gapWarning() : []),
      ...choice.warnings,
      ...warningsOf(standardErrors, plan, { coefficients, level, hypotheses: model.tests, ...statistics }, progress),
      ...(procedure.warnings?.(standardErrors, own) ?? []),
    ],
  };
}
