// A second opinion from arima, which has the seasonal errors that nlme lacks.
import type { Analysis } from "../../core/analysis/analysis";
import { ML } from "../../core/model/procedure";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { comment } from "./syntax";
import { stepsColumn } from "./time";

/** Defines `second` where arima has this very model: one series of equal variance, by ML. It needs `X` and `y`. */
export function arimaCode(
  script: Script,
  { fit, design }: Analysis,
  { correlation, known, variances, given }: Errors,
): string[] {
  const { covariance } = fit;
  const isPlain = !known && variances.length === 0 && !covariance.isSum && !covariance.isScaleKnown && !fit.absorber;
  if (!correlation?.arima || !isPlain || fit.method !== ML || design.layout.groupCount > 1) return [];
  if (given.some(({ held }) => held)) return [];
  const steps = `data$${stepsColumn(script)}`;
  return [
    comment(
      "arima fits the same model from a start of its own. Its standard errors differ, since they come from the likelihood's curvature.",
    ),
    `series <- cbind(y, X)[match(seq(min(${steps}), max(${steps})), ${steps}), ]  # NA in the gaps`,
    `second <- try(arima(series[, 1], ${correlation.arima},\n  xreg = series[, -1], include.mean = FALSE, method = "ML"))`,
    "print(second)",
  ];
}
