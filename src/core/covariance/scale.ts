// σ as a parameter like any other, for a sum with known variances, which no one factor multiplies.
import type { Layout } from "../design/layout";
import type { CovarianceSpec } from "../model/model";
import { indicesWhere } from "../numeric/vectors";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import { varianceScale } from "./random/balanced";
import type { Parametric } from "./structure";

/** `unit` is a σ that would just matter beside the rest of the covariance. */
export function searchedScale(unit: number): Parametric {
  const none = {
    meaning: "the rows differ no more than their known variances explain. The tests take that as known",
    isClosed: true,
  };
  const all = { meaning: "the known variances are negligible beside it. Check their units", isArbitrary: true };
  return { parameters: [{ name: "sigma", ...varianceScale(unit, [0.1, 0.7, 2, 4, 7, 11]), boundaries: [none, all] }] };
}

/** V's diagonal. */
export function knownVariancesOf({ knownVariance }: CovarianceSpec, layout: Layout): Float64Array | undefined {
  if (!knownVariance) return undefined;
  const { column, as } = knownVariance;
  const values = layout.numbers(column, "knownVariance");
  const faulty = indicesWhere(layout.count, (i) => layout.isObserved(i) && !(values[i] > 0));
  if (faulty.length === 0) return as === "sd" ? values.map((sd) => sd * sd) : values;
  const { lines, phrase } = layout.linesOf(faulty);
  const what = as === "sd" ? "standard error" : "sampling variance";
  throw new AitkenError(
    "bad-weights",
    `A known ${what} must be positive, but ${quoted(column)} is ${faulty.length === 1 ? values[faulty[0]] : "not"} on ${phrase}. Check that it is the column of ${what}s and not of effects; then correct the file, or leave such rows out with a filter.`,
    { field: "knownVariance", column, lines },
  );
}
