// x'β of the rows that are predicted, with its confidence interval.
import type { Encoded } from "../design/encoder";
import { fittedValues } from "../design/fitted-values";
import { figure } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { steadyFigures } from "../fit/twin";
import { UNBOUNDED } from "../inference/bounded";
import type { Quantities } from "../inference/inference";
import { inferenceOf } from "../inference/twinned";
import { isSampled } from "../model/model";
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
  return isSampled(fit.covariance.errors) || fit.design.outcome
    ? undefined
    : new StandardErrors(fit, { type: "model" }, progress);
}

/** `fit` is that of the `chosen` standard errors, or its like with dummies for the absorbed effects. */
export function predictedMeans(chosen: StandardErrors, fit: Fit, targets: Encoded, level: number, progress: Progress) {
  const errors = validErrors(chosen, fit, progress);
  const inference = errors && inferenceOf(errors);
  const isApproximate = inference?.isResampled === true && targets.rows.length > MOST_RESAMPLED;
  const quantities: Quantities = ({ coefficients }) => ({
    values: fittedValues(targets, coefficients),
    weightsOf: (k) => rowOf(targets.x, k),
  });
  const estimates = steadyFigures(fit, (each) => quantities(each).values);
  const figuresOf = inference?.estimates(quantities, level, !inference.isResampled || isApproximate);

  const meanOf = (unmeasured: number, k: number): Estimate => {
    const lack = targets.reasons[k];
    if (lack !== undefined) return withoutInterval(lack);
    if (!figuresOf) return withoutInterval("robust standard errors miss the error of an absorbed level", unmeasured);
    const { estimate, se, lower, upper, reason = "" } = figuresOf(k);
    return se === null
      ? withoutInterval(reason, estimate ?? (reason === UNBOUNDED ? NaN : unmeasured))
      : { estimate, se, lower, upper };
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
