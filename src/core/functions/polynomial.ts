import { addScaled } from "../numeric/vectors";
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
  const [last, before] = [known[k], known[k - 1]];
  const column = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) column[i] = (x[i] - centre - shifts[k]) * last[i];
  return k > 0 ? addScaled(column, -lengths[k], before) : column;
}

function divided(column: Float64Array, length: number): Float64Array {
  for (let i = 0; i < column.length; i++) column[i] /= length;
  return column;
}

/** Counts no further than `enough`. */
function distinctIn(values: Float64Array, enough: number): number {
  const seen = new Set<number>();
  for (let i = 0; i < values.length && seen.size < enough; i++) seen.add(values[i]);
  return seen.size;
}

/** Stieltjes's procedure. */
function learn(call: Call, degree: number, sample: Sample): Recurrence {
  const x = Observations.of(call, sample);
  const distinct = distinctIn(x.values, degree + 1);
  if (distinct <= degree)
    throw call.error(
      `${call.label} needs more distinct values than its degree, and the rows used have ${counted(distinct, "value")}.`,
    );
  const recurrence: Recurrence = { centre: x.mean(), shifts: [], lengths: [Math.sqrt(x.size)] };
  const known: Float64Array[] = [x.values.slice().fill(1 / recurrence.lengths[0])];
  for (let k = 0; k < degree; k++) {
    recurrence.shifts.push(x.sum((value, i) => (value - recurrence.centre) * known[k][i] ** 2));
    const column = next(x.values, known, recurrence);
    const length = Math.sqrt(x.sum((_, i) => column[i] ** 2));
    recurrence.lengths.push(length);
    known.push(divided(column, length));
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
    const third = call.optional("raw")?.node;
    if (third?.kind === "name" && !third.isConstant && !/^[TF]$/i.test(third.name))
      throw call.error("poly() takes one column. For a surface in two, write poly(a, 2) * poly(b, 2).");
    const degree = wholeNumber(call, "degree", 1, HIGHEST_DEGREE) ?? 1;
    if (flag(call, "raw", false))
      return numberedBasis(
        call.label,
        Array.from({ length: degree }, (_, k) => x.map((value) => value ** (k + 1))),
      );
    const recurrence = call.learn((sample) => learn(call, degree, sample));
    const known: Float64Array[] = [x.slice().fill(1 / recurrence.lengths[0])];
    for (const length of recurrence.lengths.slice(1)) known.push(divided(next(x, known, recurrence), length));
    return numberedBasis(call.label, known.slice(1));
  },
};
