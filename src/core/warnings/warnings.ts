// Everything about a fit that a user must know before believing it.
import type { Fit } from "../fit/fit";
import { counted, listed, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Progress } from "../progress";
import type { Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { boundaryWarnings } from "./boundary";
import { laggedResponse, weakInstruments } from "./regressors";
import { type Questions, smallSampleWarnings } from "./small-sample";
import { unitRoot } from "./unit-root";

function perfectFit({ isPerfect }: Fit): Problem[] {
  const message =
    "The regressors give the response exactly, so there is no error to measure: the standard errors are only rounding, and no test is possible. Check whether a regressor was computed from the response.";
  return isPerfect ? [{ code: "perfect-fit", message, field: "formula" }] : [];
}

function notConverged({ optimisation, minimum }: Fit): Problem[] {
  if (optimisation?.stopped !== "iteration-limit") return [];
  const what =
    minimum?.converged === false
      ? "The search for the highest likelihood ran out of steps"
      : `The fit had not settled after ${counted(optimisation.rounds ?? 0, "round")}`;
  const message = `${what}, so these figures are only where it stopped. Try a simpler error model, or fix a parameter.`;
  return [{ code: "not-converged", message }];
}

function unitLeverage(standardErrors: StandardErrors): Problem[] {
  const { fit, estimator } = standardErrors;
  const leverage = estimator.unitLeverage;
  if (!leverage) return [];
  const terms = fit.design.names.filter((_, j) => standardErrors.restsOnUnitLeverage(standardErrors.directions()[j]));
  const [rests, its, is] =
    terms.length === 1 ? ["rests", "its standard error", "is"] : ["rest", "their standard errors", "are"];
  const message =
    `${listed(terms.map(quoted), 4)} ${rests} on ${leverage.what} (${leverage.where}), whose residuals cannot show that error, so ${its} ${is} ` +
    `${leverage.isUndefined ? "undefined" : "too small"}. ${terms.length < fit.coefficients.length ? "The others stand. " : ""}Merge rare categories, or use model-based standard errors.`;
  return [{ code: "unit-leverage", message, field: "standardErrors", lines: leverage.lines }];
}

type Figures = Pick<Result, "coefficients" | "sigma">;

/** Those that bear on any analysis of the rows, a rival's too. */
export function estimationWarnings(standardErrors: StandardErrors, figures: Figures): Problem[] {
  const { fit, estimator } = standardErrors;
  return [
    ...(fit.covariance.correlation?.warnings ?? []),
    ...boundaryWarnings(fit, figures),
    ...notConverged(fit),
    ...(fit.isPerfect ? [] : unitLeverage(standardErrors)),
    ...(estimator.warnings ?? []),
  ];
}

export function warningsOf(
  standardErrors: StandardErrors,
  figures: Figures & Questions,
  progress: Progress,
): Problem[] {
  const { fit } = standardErrors;
  return [
    ...perfectFit(fit),
    ...unitRoot(standardErrors),
    ...estimationWarnings(standardErrors, figures),
    ...smallSampleWarnings(standardErrors, figures, progress),
    ...laggedResponse(fit),
    ...weakInstruments(fit),
  ];
}
