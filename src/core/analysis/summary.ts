// A fit to a result, without the slower parts.
import type { Fit } from "../fit/fit";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import { isOrdinary } from "../model/model";
import { structureNames } from "./words";
import type { Progress } from "../progress";
import type { Result } from "../result";
import { coefficientsOf, covariancesOf } from "../tests/coefficients";
import { errorParametersOf, fitStatisticsOf } from "../fit/fit-statistics";
import { StandardErrors } from "../standard-errors/standard-errors";
import { testsOf } from "../tests/wald";
import { rowOrderWarnings } from "../warnings/row-order";
import { warningsOf } from "../warnings/warnings";

export const DEFAULT_LEVEL = 0.95;

function methodInWords({ design, covariance, method, optimisation }: Fit): string {
  if (design.instruments) return "two-stage least squares";
  const repeats = optimisation?.stopped === "one-step" ? "one step" : "iterated";
  if (covariance.free.length > 0)
    return labelOf(METHOD_CHOICES, method) + (method === "reml" || method === "ml" ? "" : `, ${repeats}`);
  if (method === "cochrane-orcutt") return labelOf(METHOD_CHOICES, method);
  const name = isOrdinary(covariance.errors) ? "OLS" : covariance.correlation ? "GLS" : "WLS";
  return optimisation ? `feasible ${name}, ${repeats}` : name;
}

export function resultOf(fit: Fit, progress: Progress): Result {
  const { design, covariance } = fit;
  const { model, layout } = design;
  const level = model.level ?? DEFAULT_LEVEL;
  const standardErrors = new StandardErrors(fit);
  const nearby = fit.nearby && new StandardErrors(fit.nearby);
  const coefficients = coefficientsOf(standardErrors, nearby, level);
  const statistics = fitStatisticsOf(fit);
  const { clusters, lag } = standardErrors.sandwich ?? {};
  const hasSteps = layout.countsSteps || design.hasLags;
  return {
    read: {
      ...layout.frame.table.report,
      columns: [...layout.frame.used].map(({ name, type, missing }) => ({
        name,
        type,
        missing: missing.map(({ text, count }) => ({ text, count })),
      })),
    },
    rows: clusters === undefined ? design.rows : { ...design.rows, clusters },
    formula: model.formula,
    filter: model.filter?.trim() || undefined,
    method: design.instruments ? "two-stage" : fit.method,
    level,
    conventions: {
      errors:
        structureNames(covariance.errors, model.group).join(", ") ||
        (standardErrors.sandwich ? "no error model" : "independent errors of equal variance"),
      method: methodInWords(fit),
      standardErrors: standardErrors.convention,
    },
    step: hasSteps ? layout.clock.steps().label : undefined,
    lag,
    coefficients,
    aliased: design.aliased,
    ...covariancesOf(standardErrors, coefficients),
    ...statistics,
    errorParameters: errorParametersOf(fit),
    optimisation: fit.optimisation,
    ...testsOf(standardErrors, nearby, level),
    warnings: [
      ...design.warnings,
      ...rowOrderWarnings(design, hasSteps, lag),
      ...(hasSteps ? layout.gapWarning() : []),
      ...warningsOf(standardErrors, { coefficients, level, sigma: statistics.sigma }, progress),
    ],
  };
}
