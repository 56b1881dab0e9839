import { correlationOf, varianceOf } from "../covariance/registry";
import { rounded } from "../phrases";
import { labelOf, METHOD_CHOICES, STANDARD_ERROR_CHOICES } from "../model/choices";
import type { ErrorModel, StructureSpec } from "../model/model";

const WEIGHTS = { "inverse-variance": "weights", variance: "variances", sd: "SDs", frequency: "frequencies" };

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
  const { method, standardErrors: { type } = { type: "model" } } = errors;
  const name = structureNames(errors).join(", ") || "OLS";
  const how = method && (errors.variance ?? errors.correlation) ? ` by ${labelOf(METHOD_CHOICES, method)}` : "";
  return name + how + (type === "model" ? "" : ` with ${labelOf(STANDARD_ERROR_CHOICES, type)}`);
}
