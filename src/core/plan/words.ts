// A plan in words, for headings, names and the methods paragraph.
import { isOrdinary } from "../formula/error-model";
import { uncapitalised } from "../phrases";
import type { Plan } from "./plan";

/** The parts of Ω; empty for independent errors of equal variance. `group` is told where it cuts a correlation. */
export function errorsInWords(plan: Plan, group?: string): string {
  const told = plan.parts.filter(({ short }) => short !== undefined);
  const words = told.map(({ field, short }, k) => {
    const within = field === "correlation" && group !== undefined ? ` within ${group}` : "";
    const joint = field === "variance" && told[k - 1]?.field === field ? " × " : ", ";
    return `${k === 0 ? "" : joint}${short}${within}`;
  });
  return words.join("");
}

const LEAST_SQUARES = {
  ordinary: { short: "OLS", long: "ordinary least squares" },
  weighted: { short: "WLS", long: "weighted least squares" },
  generalized: { short: "GLS", long: "generalized least squares" },
};

/** Of an estimator that is no plain least squares. */
export function ownNameOf({
  procedure,
  link,
  has,
}: Plan): { readonly short: string; readonly long: string } | undefined {
  if (procedure.name || !link) return procedure.name;
  const { short, long } = link.name;
  if (has("random terms"))
    return { short: `Mixed ${short.replace(/^(?!Poisson)./, uncapitalised)}`, long: `mixed ${long}` };
  return has("correlation") ? { short: `${short} GEE`, long: `${long} by GEE` } : link.name;
}

export function estimatorOf(plan: Plan): { readonly short: string; readonly long: string } {
  const tiesRows = plan.has("correlation") || plan.has("random terms");
  return ownNameOf(plan) ?? LEAST_SQUARES[plan.isOrdinary ? "ordinary" : tiesRows ? "generalized" : "weighted"];
}

/** A short name for an analysis: "OLS with HC3", "2SLS with Newey-West", "AR(1), SD by visit". */
export function nameOf(plan: Plan): string {
  const { model, method, standardErrors } = plan;
  const name = [ownNameOf(plan)?.short, errorsInWords(plan)].filter(Boolean).join(", ") || estimatorOf(plan).short;
  const how = model.method && !isOrdinary({ ...model, weights: undefined }) ? ` by ${method.label}` : "";
  return name + how + (!standardErrors || standardErrors.isPlain ? "" : ` with ${standardErrors.label}`);
}
