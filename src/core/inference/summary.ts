// A fit to a result, without the slower parts.
import type { Fit } from "../fit/fit";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import { isOrdinary } from "../model/model";
import { structureNames } from "../model/words";
import type { Progress } from "../progress";
import type { Result } from "../result";
import { coefficientsOf, covariancesOf } from "./coefficients";
import { errorParametersOf, goodnessOf } from "./goodness";
import { Uncertainty } from "./uncertainty";
import { testsOf } from "./wald";
import { warningsOf } from "./warnings/warnings";

export const DEFAULT_LEVEL = 0.95;

function methodInWords({ design, omega, method, optimisation }: Fit): string {
  if (design.instruments) return "two-stage least squares";
  const repeats = optimisation?.stopped === "one-step" ? "one step" : "iterated";
  if (omega.free.length > 0)
    return labelOf(METHOD_CHOICES, method) + (method === "reml" || method === "ml" ? "" : `, ${repeats}`);
  if (method === "cochrane-orcutt") return labelOf(METHOD_CHOICES, method);
  const name = isOrdinary(omega.errors) ? "OLS" : omega.correlation ? "GLS" : "WLS";
  return optimisation ? `feasible ${name}, ${repeats}` : name;
}

export function resultOf(fit: Fit, progress: Progress): Result {
  const { design, omega } = fit;
  const { model, layout } = design;
  const level = model.level ?? DEFAULT_LEVEL;
  const uncertainty = new Uncertainty(fit);
  const nearby = fit.nearby && new Uncertainty(fit.nearby);
  const coefficients = coefficientsOf(uncertainty, nearby, level);
  const goodness = goodnessOf(fit);
  const { clusters, lag } = uncertainty.sandwich ?? {};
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
        structureNames(omega.errors, model.group).join(", ") ||
        (uncertainty.sandwich ? "no error model" : "independent errors of equal variance"),
      method: methodInWords(fit),
      standardErrors: uncertainty.convention,
    },
    step: hasSteps ? layout.clock.steps().label : undefined,
    lag,
    coefficients,
    aliased: design.aliased,
    ...covariancesOf(uncertainty, coefficients),
    ...goodness,
    errorParameters: errorParametersOf(fit),
    optimisation: fit.optimisation,
    ...testsOf(uncertainty, nearby, level),
    warnings: [
      ...design.warnings,
      ...(hasSteps ? layout.gapWarning() : []),
      ...warningsOf(uncertainty, { coefficients, level, sigma: goodness.sigma }, progress),
    ],
  };
}
