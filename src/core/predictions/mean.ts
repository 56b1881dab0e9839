// x'β of the rows that are predicted, with its confidence interval.
import type { Encoded } from "../design/encoder";
import { fittedValues } from "../design/fitted-values";
import { ARBITRARY, criticalValues, figure, stands, tTest } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { isSampled } from "../model/model";
import { forwardSolve, forwardSolveInTurn } from "../numeric/qr";
import { rowOf } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Estimate } from "../result";
import { StandardErrors } from "../standard-errors/standard-errors";

/** Each interval of a bootstrap is a search through all its draws. */
const MOST_RESAMPLED = 50;

export function withoutInterval(reason: string, estimate = NaN): Estimate {
  return { estimate: figure(estimate), se: null, lower: null, upper: null, reason };
}

/** Residuals sum to zero in each absorbed level, so a sandwich misses the error of that level's own estimate. */
function validErrors(chosen: StandardErrors, fit: Fit, progress: Progress): StandardErrors | undefined {
  if (fit === chosen.fit) return chosen;
  if (!chosen.kind.isRobust) return chosen.of(fit);
  return isSampled(fit.covariance.errors) ? undefined : new StandardErrors(fit, { type: "model" }, progress);
}

/** `fit` is that of the `chosen` standard errors, or its like with dummies for the absorbed effects. */
export function predictedMeans(chosen: StandardErrors, fit: Fit, targets: Encoded, level: number, progress: Progress) {
  const errors = validErrors(chosen, fit, progress);
  const isApproximate = errors?.estimator.ownTest !== undefined && targets.rows.length > MOST_RESAMPLED;
  const critical = criticalValues(level);
  const estimates = fittedValues(targets, fit.coefficients);
  const nearbyEstimates = fit.nearby && fittedValues(targets, fit.nearby.coefficients);
  const rowAt = (k: number) => rowOf(targets.x, k);
  const directionAt = forwardSolveInTurn(fit.rFactor, estimates.length, rowAt);

  const meanOf = (estimate: number, k: number): Estimate => {
    const reason = targets.reasons[k];
    if (reason !== undefined) return withoutInterval(reason);
    if (!errors) return withoutInterval("robust standard errors miss the error of an absorbed level", estimate);
    const direction = directionAt(k);
    const { se, df, fault } = errors.along(direction);
    const isSteady = stands(estimate, nearbyEstimates?.[k], se);
    const nearby = errors.nearby();
    if (fault) return withoutInterval(fault, estimate);
    if (!isSteady || !stands(se, nearby?.along(forwardSolve(nearby.fit.rFactor, rowAt(k))).se))
      return withoutInterval(ARBITRARY, stands(estimate, nearbyEstimates?.[k]) ? estimate : NaN);
    const isResampled = errors.estimator.ownTest && !isApproximate;
    const { lower, upper } = isResampled
      ? errors.inference(direction, estimate, level)
      : tTest(estimate, se, df, critical(df));
    return { estimate, se, lower, upper };
  };
  const means = Array.from(estimates, (estimate, k) => {
    progress({ task: "Estimating the means", done: k, total: estimates.length });
    return meanOf(estimate, k);
  });
  const notes = [
    errors &&
      !errors.kind.isRobust &&
      chosen.kind.isRobust &&
      "The means' intervals are model-based, since robust standard errors miss the error of an absorbed level.",
    isApproximate &&
      `Past ${MOST_RESAMPLED} rows, the means' intervals are from the standard error and t, and not from the bootstrap.`,
  ].filter((note) => typeof note === "string");
  return { means, notes, standardErrors: errors?.estimator.convention };
}
