// Natural cubic splines: the combinations of cubic B-splines that have no curvature at the two boundary knots.
import { addScaled, dot } from "../numeric/vectors";
import { numberedBasis } from "./values";
import type { Call, FormulaFunction, Sample } from "./function";
import { Observations } from "./sample";
import { numberList, wholeNumber } from "./settings";

const ORDER = 4;
const MOST_COLUMNS = 100;

/** Each cubic B-spline on these knots, or a derivative of it, at a point between the boundary knots. By Cox and de Boor's recursion. */
function bSplines(knots: readonly number[], x: number, derivative = 0): Float64Array {
  let span = ORDER - 1;
  while (span < knots.length - ORDER - 1 && knots[span + 1] <= x) span++;
  const values = new Float64Array(knots.length - ORDER + 1);
  values[span] = 1;
  for (let degree = 1; degree < ORDER; degree++) {
    const isDifferenced = degree >= ORDER - derivative;
    for (let j = span - degree; j <= span; j++) {
      const rising = values[j] && values[j] / (knots[j + degree] - knots[j]);
      const falling = values[j + 1] && values[j + 1] / (knots[j + degree + 1] - knots[j + 1]);
      values[j] = isDifferenced
        ? degree * (rising - falling)
        : (x - knots[j]) * rising + (knots[j + degree + 1] - x) * falling;
    }
  }
  // The first is left out, since the intercept stands for it.
  return values.subarray(1, -1);
}

function reflect(vector: Float64Array, mirror: Float64Array): Float64Array {
  return addScaled(vector, (-2 * dot(mirror, vector)) / dot(mirror, mirror), mirror);
}

/** Two Householder reflections that turn the curvatures at the boundary into the first two coordinates. */
function mirrorsOf(knots: readonly number[]): Float64Array[] {
  const mirrors: Float64Array[] = [];
  for (const end of [knots[0], knots[knots.length - 1]]) {
    const at = mirrors.length;
    const mirror = mirrors.reduce(reflect, bSplines(knots, end, 2)).fill(0, 0, at);
    mirror[at] += Math.hypot(...mirror) * (mirror[at] < 0 ? -1 : 1);
    mirrors.push(mirror);
  }
  return mirrors;
}

function knotsOf(call: Call, sample: Sample): number[] {
  const x = Observations.of(call, sample);
  const df = wholeNumber(call, "df", 1, MOST_COLUMNS) ?? 1;
  const ends = numberList(call, "Boundary.knots")?.sort((a, b) => a - b) ?? x.range();
  const [least, greatest] = ends;
  const within = new Observations(
    call
      .argument("x")
      .numbers()
      .map((value) => (value < least || value > greatest ? NaN : value)),
    sample,
  );
  const shares = Array.from({ length: df - 1 }, (_, k) => (k + 1) / df);
  const inner = numberList(call, "knots")?.sort((a, b) => a - b) ?? within.quantiles(shares);
  if (ends.length !== 2 || !(least < greatest) || !Number.isFinite(greatest - least))
    throw call.error(`${call.label} needs values that vary, between two boundary knots.`);
  if (inner.length >= MOST_COLUMNS || !inner.every((knot) => knot > least && knot < greatest))
    throw call.error(
      `The knots of ${call.label} must lie strictly between ${least} and ${greatest}, and they are ${inner.slice(0, 8).join(", ")}. Lower df, or choose them: knots = c(…).`,
    );
  return [...Array<number>(ORDER).fill(least), ...inner, ...Array<number>(ORDER).fill(greatest)];
}

export const ns: FormulaFunction = {
  name: "ns",
  parameters: ["x", "df?", "knots?", "Boundary.knots?"],
  example: "ns(x, df = 4)",
  help: "A natural cubic spline, with knots at quantiles or at knots = c(…). It is straight beyond the data.",
  isBasis: true,
  evaluate(call) {
    const x = call.argument("x").numbers();
    const knots = call.learn((sample) => knotsOf(call, sample));
    const mirrors = mirrorsOf(knots);
    const columns = Array.from({ length: knots.length - ORDER - 3 }, () => new Float64Array(x.length).fill(NaN));
    x.forEach((value, row) => {
      if (!Number.isFinite(value)) return;
      const nearest = Math.min(Math.max(value, knots[0]), knots[knots.length - 1]);
      const splines = bSplines(knots, nearest);
      if (nearest !== value) addScaled(splines, value - nearest, bSplines(knots, nearest, 1));
      const natural = mirrors.reduce(reflect, splines);
      columns.forEach((column, j) => (column[row] = natural[j + 2]));
    });
    return numberedBasis(call.label, columns);
  },
  r: (call) => `splines::${call.asWritten}`,
};
