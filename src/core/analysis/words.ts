import { correlationOf, varianceOf } from "../covariance/registry";
import { labelOf, METHOD_CHOICES } from "../model/choices";
import type { ErrorModel, StructureSpec } from "../model/model";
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
export function structureNames({ weights, variance, correlation }: ErrorModel, group?: string): string[] {
  return [
    ...(correlation
      ? [
          withFixed(correlationOf(correlation).name(correlation), correlation) +
            (group === undefined ? "" : ` within ${group}`),
        ]
      : []),
    ...(variance ? [withFixed(varianceOf(variance).name(variance), variance)] : []),
    ...(weights ? [`${WEIGHTS[weights.as]} from ${weights.column}`] : []),
  ];
}

/** A short name for an analysis: "OLS with HC3", "AR(1), SD by visit". */
export function describeErrors(errors: ErrorModel): string {
  const { method, standardErrors } = errors;
  const name = structureNames(errors).join(", ") || "OLS";
  const how = method && (errors.variance ?? errors.correlation) ? ` by ${labelOf(METHOD_CHOICES, method)}` : "";
  const kind = standardErrors && standardErrorsKindOf(standardErrors);
  return name + how + (!kind || kind === modelBased ? "" : ` with ${kind.label}`);
}
