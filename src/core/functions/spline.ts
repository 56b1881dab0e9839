// Natural cubic splines: the combinations of cubic B-splines that have no curvature at the two boundary knots.
import { addScaled, dot } from "../numeric/vectors";
import { numberedBasis } from "./values";
import type { Call, FormulaFunction, Sample } from "./function";
import { Observations } from "./sample";
import { numberList, wholeNumber } from "./settings";

const ORDER = 4;
const MOST_COLUMNS = 100;

/** Each cubic B-spline on these knots, or a derivative of it, at a point between the boundary knots. By Cox and de Boor's recursion. */
function bSplines(knots: readonly number[], x: number, derivative: number): Float64Array {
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

/** Between two knots each column is a cubic, and beyond the boundary a line. */
interface Piece {
  /** Where it begins to hold. */
  readonly from: number;
  readonly origin: number;
  /** Per power of x − origin from 0 to 3, each column's coefficient. */
  readonly coefficients: readonly Float64Array[];
}

function piecesOf(knots: readonly number[]): Piece[] {
  const mirrors = mirrorsOf(knots);
  const taylor = (origin: number, degree: number) =>
    [1, 1, 2, 6].map((factorial, power) => {
      const derivatives = mirrors.reduce(reflect, bSplines(knots, origin, power)).slice(2);
      return derivatives.map((derivative) => (power > degree ? 0 : derivative / factorial));
    });
  const starts = [...new Set(knots)];
  return [
    { from: -Infinity, origin: starts[0], coefficients: taylor(starts[0], 1) },
    ...starts.map((origin, k) => ({
      from: origin,
      origin,
      coefficients: taylor(origin, k + 1 < starts.length ? 3 : 1),
    })),
  ];
}

function evaluated(pieces: readonly Piece[], x: Float64Array): Float64Array[] {
  const columns = Array.from(pieces[0].coefficients[0], () => new Float64Array(x.length));
  for (let row = 0; row < x.length; row++) {
    let k = 0;
    while (k + 1 < pieces.length && pieces[k + 1].from <= x[row]) k++;
    const { origin, coefficients: c } = pieces[k];
    const h = x[row] - origin;
    for (let j = 0; j < columns.length; j++) columns[j][row] = c[0][j] + h * (c[1][j] + h * (c[2][j] + h * c[3][j]));
  }
  return columns;
}

function knotsOf(call: Call, sample: Sample): number[] {
  const x = Observations.of(call, sample);
  const df = wholeNumber(call, "df", 1, MOST_COLUMNS) ?? 1;
  const given = numberList(call, "Boundary.knots");
  const ends = given?.sort((a, b) => a - b) ?? x.range();
  const [least, greatest] = ends;
  const inside = (value: number) => (value < least || value > greatest ? NaN : value);
  const within = given ? new Observations(call.argument("x").numbers().map(inside), sample) : x;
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
    return numberedBasis(call.label, evaluated(piecesOf(knots), x));
  },
  r: (call) => `splines::${call.asWritten}`,
};
