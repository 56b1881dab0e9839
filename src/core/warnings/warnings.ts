// Everything about a fit that a user must know before believing it.
import type { Fit } from "../fit/fit";
import { counted } from "../phrases";
import type { Plan } from "../plan/plan";
import type { Problem } from "../problems";
import type { Progress } from "../progress";
import type { Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { boundaryWarnings } from "./boundary";
import { closePairWarnings } from "./close-pairs";
import { discreteResponse } from "./family";
import { fewNeighbours } from "./few-neighbours";
import { identifiers } from "./identifier";
import { overdispersed, samplingErrorsAsWeights } from "./known-variances";
import { laggedResponse } from "./lagged-response";
import { misfit } from "./misfit";
import { type Questions, smallSampleWarnings } from "./small-sample";
import { staggered } from "./staggered";
import { unusedSurvey } from "./survey";
import { estimatorWarnings } from "./unit-leverage";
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

type Figures = Pick<Result, "coefficients" | "sigma">;

/** Those that bear on any analysis of the rows, a rival's too. */
export function estimationWarnings(standardErrors: StandardErrors, figures: Figures): Problem[] {
  const { fit } = standardErrors;
  return [
    ...(fit.covariance.correlation?.warnings ?? []),
    ...boundaryWarnings(fit, figures),
    ...notConverged(fit),
    ...misfit(fit),
    ...closePairWarnings(fit),
    ...estimatorWarnings(standardErrors),
  ];
}

export function warningsOf(
  standardErrors: StandardErrors,
  plan: Plan,
  figures: Figures & Questions & Pick<Result, "heterogeneity">,
  progress: Progress,
): Problem[] {
  const { fit } = standardErrors;
  return [
    ...perfectFit(fit),
    ...discreteResponse(fit, plan),
    ...staggered(fit.design, plan.model.standardErrors),
    ...unusedSurvey(standardErrors),
    ...identifiers(standardErrors),
    ...unitRoot(standardErrors),
    ...estimationWarnings(standardErrors, figures),
    ...fewNeighbours(fit, progress),
    ...(standardErrors.estimator.warningsAt?.(figures.level) ?? []),
    ...smallSampleWarnings(standardErrors, figures, progress),
    ...laggedResponse(fit),
    ...overdispersed(figures, standardErrors, plan),
    ...samplingErrorsAsWeights(fit, plan),
  ];
}
