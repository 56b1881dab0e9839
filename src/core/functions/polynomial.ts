import { counted } from "../phrases";
import { numberedBasis } from "./values";
import type { Call, FormulaFunction, Sample } from "./function";
import { Observations } from "./sample";
import { flag, wholeNumber } from "./settings";

const HIGHEST_DEGREE = 25;

/** Orthonormal polynomials of z = x − centre obey p[k+1]·lengths[k+1] = (z − shifts[k])·p[k] − lengths[k]·p[k−1]. */
interface Recurrence {
  readonly centre: number;
  readonly shifts: number[];
  readonly lengths: number[];
}

/** The next polynomial at the points x, before it is divided by its length. */
function next(x: Float64Array, known: readonly Float64Array[], { centre, shifts, lengths }: Recurrence): Float64Array {
  const k = known.length - 1;
  return x.map((value, i) => (value - centre - shifts[k]) * known[k][i] - (k > 0 ? lengths[k] * known[k - 1][i] : 0));
}

/** Stieltjes's procedure. */
function learn(call: Call, degree: number, sample: Sample): Recurrence {
  const x = Observations.of(call, sample);
  const distinct = new Set(x.values).size;
  if (distinct <= degree)
    throw call.error(
      `${call.label} needs more distinct values than its degree, and the rows used have ${counted(distinct, "value")}.`,
    );
  const recurrence: Recurrence = { centre: x.mean(), shifts: [], lengths: [Math.sqrt(x.size)] };
  const known: Float64Array[] = [x.values.map(() => 1 / recurrence.lengths[0])];
  for (let k = 0; k < degree; k++) {
    recurrence.shifts.push(x.sum((value, i) => (value - recurrence.centre) * known[k][i] ** 2));
    const column = next(x.values, known, recurrence);
    const length = Math.sqrt(x.sum((_, i) => column[i] ** 2));
    recurrence.lengths.push(length);
    known.push(column.map((entry) => entry / length));
  }
  return recurrence;
}

export const poly: FormulaFunction = {
  name: "poly",
  parameters: ["x", "degree?", "raw?"],
  example: "poly(x, 2)",
  help: "Orthogonal polynomials up to a degree. With raw = TRUE, the plain powers.",
  isBasis: true,
  evaluate(call) {
    const x = call.argument("x").numbers();
    const degree = wholeNumber(call, "degree", 1, HIGHEST_DEGREE) ?? 1;
    if (flag(call, "raw", false))
      return numberedBasis(
        call.label,
        Array.from({ length: degree }, (_, k) => x.map((value) => value ** (k + 1))),
      );
    const recurrence = call.learn((sample) => learn(call, degree, sample));
    const known: Float64Array[] = [x.map(() => 1 / recurrence.lengths[0])];
    for (const length of recurrence.lengths.slice(1))
      known.push(next(x, known, recurrence).map((entry) => entry / length));
    return numberedBasis(call.label, known.slice(1));
  },
};
