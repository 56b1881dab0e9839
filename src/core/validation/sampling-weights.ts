// Sampling weights say how the rows were drawn, and nothing of their errors. No remedy here drops them.
import { isSampled, type Model } from "../model/model";
import { AitkenError } from "../problems";
import { standardErrorsKindOf } from "../standard-errors/registry";

const CLASHES = {
  variance: ["a variance function", "Remove the variance function"],
  correlation: [
    "a correlation; for rows that were drawn together, use clustered standard errors",
    "Remove the correlation",
  ],
  compare: ["a comparison, which supposes a true error model", "Remove the comparison"],
  simulate: ["a simulation, which supposes a true error model", "Remove the simulation"],
  scale: ["a known scale", "Estimate the scale"],
  standardErrors: ["model-based standard errors", "Use robust ones"],
} as const;

export function checkSamplingWeights(model: Model): void {
  if (model.compare?.some(isSampled) && !isSampled(model))
    throw new AitkenError(
      "bad-model",
      "A rival cannot have sampling weights: the comparison supposes that the rows were drawn from the fitted model. Give them to the model itself.",
      { field: "compare" },
    );
  if (!isSampled(model)) return;
  const has = {
    variance: model.variance !== undefined,
    correlation: model.correlation !== undefined,
    compare: Boolean(model.compare?.length),
    simulate: model.simulate !== undefined,
    scale: model.scale === "known",
    standardErrors: model.standardErrors !== undefined && !standardErrorsKindOf(model.standardErrors).isRobust,
  };
  const field = (Object.keys(CLASHES) as (keyof typeof CLASHES)[]).find((name) => has[name]);
  if (!field) return;
  const [what, label] = CLASHES[field];
  throw new AitkenError("bad-model", `Sampling weights give no model of the errors, so they do not go with ${what}.`, {
    field,
    remedies: [{ label, patch: { [field]: null } }],
  });
}
