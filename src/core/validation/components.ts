// What random terms and known variances do not go with.
import { type Errors, hasRandomTerms } from "../formula/error-model";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import type { Model } from "../model/model";
import { standardErrorsKindOf } from "../standard-errors/registry";
import { refuse } from "./refuse";

export const USE_DEFAULT = { label: "Use the default standard errors", patch: { standardErrors: null } };

/** `errors` are the model's own, or a rival's. */
export function checkComponents(errors: Errors, model: Model): void {
  const { knownVariance, correlation, weights, method = "reml", standardErrors } = errors;
  const kind = standardErrors && standardErrorsKindOf(standardErrors);
  const isRandom = hasRandomTerms(errors);
  if (kind?.needsKnownVariance && !knownVariance)
    refuse(
      "standardErrors",
      `${kind.label} standard errors are for a meta-analysis. Give each row's sampling variance (in knownVariance), or choose others.`,
      USE_DEFAULT,
    );
  if (errors.random && !hasRandomTerms(model)) refuse("compare", "The formula has no random terms to keep.");
  const part = isRandom
    ? "random terms"
    : knownVariance
      ? "known variances"
      : correlation?.nugget
        ? "a nugget"
        : undefined;
  if (!part) return;
  if (method !== "reml" && method !== "ml")
    refuse("method", `${labelOf(METHOD_CHOICES, method)} cannot estimate a model with ${part}. Use REML or ML.`, {
      label: "Use REML",
      patch: { method: null, iterate: null },
    });
  if (model.instruments)
    refuse(
      "instruments",
      `Two-stage least squares does not combine with ${part}. Remove one of the two; clustered standard errors do work with it.`,
    );
  if (weights?.as === "frequency" || weights?.as === "probability")
    refuse(
      "weights",
      `${weights.as === "frequency" ? "Frequency" : "Sampling"} weights do not combine with ${part}. If each row is a mean of several observations, use their number as an inverse variance.`,
      { label: "Use as inverse variances", patch: { weights: { ...weights, as: "inverse-variance" } } },
    );
  if (isRandom && kind?.needsOrder)
    refuse(
      "standardErrors",
      `${kind.label} standard errors would depend on the order of the rows, and rows that a random term ties have none. Use model-based or clustered ones.`,
      USE_DEFAULT,
    );
  if (errors === model && knownVariance && model.scale === "known")
    refuse(
      "scale",
      "With known variances, sigma is the spread that is added to them, so it must be estimated. For a model without it, give them as weights, with a known scale.",
      {
        label: "Estimate sigma",
        patch: { scale: null },
      },
    );
}
