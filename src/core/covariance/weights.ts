import type { Layout } from "../design/layout";
import type { ErrorModel } from "../model/model";
import { indicesWhere, total } from "../numeric/vectors";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";

/** The known part of D. */
export interface Weights {
  /** What each row is multiplied by; absent for none. */
  readonly inverseSds?: Float64Array;
  /** Its share of log|Ω|. */
  readonly logDeterminant: number;
  /** For frequency weights: how many observations each row stands for. */
  readonly counts?: Float64Array;
  readonly observations: number;
}

const RULES = {
  "inverse-variance": { precision: Math.sqrt, rule: "A weight cannot be negative" },
  variance: { precision: (variance: number) => 1 / Math.sqrt(variance), rule: "A variance must be positive" },
  sd: { precision: (sd: number) => 1 / sd, rule: "A standard deviation must be positive" },
  probability: { precision: Math.sqrt, rule: "A sampling weight cannot be negative" },
  frequency: { precision: Math.sqrt, rule: "A frequency must be a whole number, and not negative" },
};

/** The model's own, times any working weights that the layout has. */
export function weightsOf(errors: ErrorModel, layout: Layout): Weights {
  const own = ownWeights(errors, layout);
  const { precisions, idleCount = 0 } = layout;
  if (!precisions) return own;
  const inverseSds = new Float64Array(precisions.length);
  for (let i = 0; i < precisions.length; i++) inverseSds[i] = Math.sqrt(precisions[i]) * (own.inverseSds?.[i] ?? 1);
  // Their share of log|Ω| is the same for all fits of one working response, and no others can be compared.
  return { ...own, inverseSds, observations: own.observations - idleCount };
}

function ownWeights({ weights }: ErrorModel, layout: Layout): Weights {
  if (!weights) return { logDeterminant: 0, observations: layout.count };
  const { column, as } = weights;
  const values = layout.numbers(column, "weights");
  const faulty = indicesWhere(
    layout.count,
    (i) => layout.isObserved(i) && !(values[i] > 0 && (as !== "frequency" || Number.isInteger(values[i]))),
  );
  if (faulty.length > 0) {
    const { lines, phrase } = layout.linesOf(faulty);
    const areShares = faulty.every((i) => values[i] > 0);
    const found = faulty.length === 1 ? String(values[faulty[0]]) : areShares ? "not whole" : "not positive";
    const advice = areShares
      ? "If these are precisions, use them as inverse variances."
      : "Correct the file, or leave such rows out with a filter.";
    const remedies = areShares
      ? [{ label: "Use as inverse variances", patch: { weights: { column, as: "inverse-variance" as const } } }]
      : undefined;
    throw new AitkenError(
      "bad-weights",
      `${RULES[as].rule}, but ${quoted(column)} is ${found} on ${phrase}. ${advice}`,
      { field: "weights", column, lines, remedies },
    );
  }
  const inverseSds = values.map((value) => RULES[as].precision(value));
  if (as === "frequency") return { inverseSds, logDeterminant: 0, counts: values, observations: total(values) };
  return { inverseSds, logDeterminant: -2 * total(inverseSds.map(Math.log)), observations: layout.count };
}
