import { correlationOf, varianceOf } from "../covariance/registry";
import { type Errors, hasRandomTerms, isOrdinary, randomTermsIn } from "../formula/error-model";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import { type StructureSpec, varianceFunctions } from "../model/model";
import { rounded } from "../phrases";
import { modelBased } from "../standard-errors/model-based";
import { standardErrorsKindOf } from "../standard-errors/registry";

const WEIGHTS = {
  "inverse-variance": "weights",
  variance: "variances",
  sd: "SDs",
  frequency: "frequencies",
  probability: "sampling weights",
};

function withFixed(name: string, { fixed }: StructureSpec): string {
  const values = Object.entries(fixed ?? {}).map(([parameter, value]) => `${parameter} = ${rounded(value, 6)}`);
  return values.length > 0 ? `${name} (${values.join(", ")})` : name;
}

/** The parts of Ω, in words; none for independent errors of equal variance. */
export function structureNames(errors: Errors, group?: string): string[] {
  const { weights, variance, correlation, knownVariance } = errors;
  const terms = randomTermsIn(errors.formula);
  return [
    ...(hasRandomTerms(errors) ? [`random ${terms.join(" + ") || "terms"}`] : []),
    ...(correlation
      ? [
          withFixed(correlationOf(correlation).name(correlation), correlation) +
            (group === undefined ? "" : ` within ${group}`),
        ]
      : []),
    ...(variance
      ? [
          varianceFunctions(errors)
            .map((spec) => withFixed(varianceOf(spec).name(spec), spec))
            .join(" × "),
        ]
      : []),
    ...(weights ? [`${WEIGHTS[weights.as]} from ${weights.column}`] : []),
    ...(knownVariance ? [`sampling ${WEIGHTS[knownVariance.as]} from ${knownVariance.column} added`] : []),
  ];
}

/** A short name for an analysis: "OLS with HC3", "AR(1), SD by visit". */
export function describeErrors(errors: Errors): string {
  const { method, standardErrors } = errors;
  const name = structureNames(errors).join(", ") || "OLS";
  const how = method && !isOrdinary({ ...errors, weights: undefined }) ? ` by ${labelOf(METHOD_CHOICES, method)}` : "";
  const kind = standardErrors && standardErrorsKindOf(standardErrors);
  return name + how + (!kind || kind === modelBased ? "" : ` with ${kind.label}`);
}
