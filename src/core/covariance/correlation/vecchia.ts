// Vecchia's approximation: in max-min order, each row's error depends on the earlier ones only through its nearest few.
// Those regressions define a covariance of their own, and they are the rows of its inverse factor.
import type { Conditionals, Neighbourhoods } from "../../numeric/conditionals";
import { type Columns, dot, picked, product } from "../../numeric/vectors";
import type { Factor } from "../factor";
import type { GivenNeighbours } from "../structure";
import type { NearestPlaces } from "./nearest-places";

/** Undefined where a point's neighbours leave nothing of its variance but rounding error. */
function deviationsOf({ points, left }: Conditionals, variances: Float64Array): Float64Array | undefined {
  const sds = new Float64Array(left.length);
  for (let k = 0; k < sds.length; k++) {
    if (!(left[k] > 1e-13 * variances[points[k]])) return undefined;
    sds[k] = Math.sqrt(left[k]);
  }
  return sds;
}

/** By compensated summation, since the search takes differences of a sum of very many terms. */
function sumOfLogs(values: Float64Array): number {
  let sum = 0;
  let lost = 0;
  for (let i = 0; i < values.length; i++) {
    const term = Math.log(values[i]) - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}

/** Reading the weights takes longer than using them, so each pass serves four columns, kept side by side by point. */
const WIDTH = 4;

/** Sets a point's entries of `into` to own·x + shared·Σ weight·x over its neighbours. */
function combine(
  { count, neighbours, weights }: Conditionals,
  point: number,
  own: number,
  shared: number,
  x: Float64Array,
  into: Float64Array,
): void {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let k = point * count; k < (point + 1) * count; k++) {
    const from = WIDTH * neighbours[k];
    const weight = weights[k];
    first += weight * x[from];
    second += weight * x[from + 1];
    third += weight * x[from + 2];
    fourth += weight * x[from + 3];
  }
  const at = WIDTH * point;
  into[at] = own * x[at] + shared * first;
  into[at + 1] = own * x[at + 1] + shared * second;
  into[at + 2] = own * x[at + 2] + shared * third;
  into[at + 3] = own * x[at + 3] + shared * fourth;
}

/** The transpose of `combine`: adds shared·weight·x at the point to each neighbour's entries of `into`. */
function scatter(
  { count, neighbours, weights }: Conditionals,
  point: number,
  shared: number,
  x: Float64Array,
  into: Float64Array,
): void {
  const first = shared * x[WIDTH * point];
  const second = shared * x[WIDTH * point + 1];
  const third = shared * x[WIDTH * point + 2];
  const fourth = shared * x[WIDTH * point + 3];
  for (let k = point * count; k < (point + 1) * count; k++) {
    const to = WIDTH * neighbours[k];
    const weight = weights[k];
    into[to] += weight * first;
    into[to + 1] += weight * second;
    into[to + 2] += weight * third;
    into[to + 3] += weight * fourth;
  }
}

function gather(column: Float64Array, rowOf: Int32Array, x: Float64Array, lane: number): void {
  for (let point = 0; point < rowOf.length; point++) x[WIDTH * point + lane] = column[rowOf[point]];
}

function putBack(column: Float64Array, rowOf: Int32Array, x: Float64Array, lane: number): void {
  for (let point = 0; point < rowOf.length; point++) column[rowOf[point]] = x[WIDTH * point + lane];
}

/** `conditionals` has a regression for every point, in turn. Products by L itself must follow the max-min order. */
export function vecchiaFactor(
  conditionals: Conditionals,
  variances: Float64Array,
  points: NearestPlaces,
): Factor | undefined {
  const { rowOf, ranked } = points;
  const sds = deviationsOf(conditionals, variances);
  if (!sds) return undefined;
  const inFours = (work: (x: Float64Array, into: Float64Array) => Float64Array) => (columns: Columns) => {
    const [x, spare] = points.scratch(WIDTH);
    for (let from = 0; from < columns.length; from += WIDTH) {
      const some = columns.slice(from, from + WIDTH);
      if (some.length < WIDTH) x.fill(0);
      some.forEach((column, lane) => gather(column, rowOf, x, lane));
      const result = work(x, spare);
      some.forEach((column, lane) => putBack(column, rowOf, result, lane));
    }
  };
  return {
    logDeterminant: sumOfLogs(conditionals.left),
    solve: inFours((x, into) => {
      sds.forEach((sd, point) => combine(conditionals, point, 1 / sd, -1 / sd, x, into));
      return into;
    }),
    solveTransposed: inFours((x, into) => {
      for (let at = 0; at < x.length; at++) into[at] = x[at] / sds[Math.floor(at / WIDTH)];
      sds.forEach((sd, point) => scatter(conditionals, point, -1 / sd, x, into));
      return into;
    }),
    multiply: inFours((x) => {
      for (const point of ranked) combine(conditionals, point, sds[point], 1, x, x);
      return x;
    }),
    multiplyTransposed: inFours((x) => {
      for (let rank = ranked.length - 1; rank >= 0; rank--) scatter(conditionals, ranked[rank], 1, x, x);
      for (let at = 0; at < x.length; at++) x[at] *= sds[Math.floor(at / WIDTH)];
      return x;
    }),
  };
}

/** Some of the regressions, and how many rows each stands for. */
export interface Sample extends Neighbourhoods {
  readonly standsFor: Float64Array;
  /** Per regression, its own row. */
  readonly rows: Int32Array;
  /** All their neighbours, in the order of the rows so that a column is read from end to end. `places` are among the weights. */
  readonly terms: { readonly places: Int32Array; readonly rows: Int32Array; readonly regressions: Int32Array };
}

function subtractTerms(from: Float64Array, { terms }: Sample, weights: Float64Array, column: Float64Array): void {
  const { rows, regressions } = terms;
  for (let k = 0; k < weights.length; k++) from[regressions[k]] -= weights[k] * column[rows[k]];
}

/** The likelihood is a sum over the rows, so a sample of its terms, each standing for several, estimates it. */
export function sampledFactor(
  conditionals: Conditionals,
  variances: Float64Array,
  sample: Sample,
): Pick<Factor, "solve" | "logDeterminant"> | undefined {
  const { standsFor, rows, terms } = sample;
  const scales = deviationsOf(conditionals, variances)?.map((sd, k) => Math.sqrt(standsFor[k]) / sd);
  if (!scales) return undefined;
  const weights = picked(conditionals.weights, terms.places);
  const solve = (column: Float64Array) => {
    const left = picked(column, rows);
    subtractTerms(left, sample, weights, column);
    column.fill(0).set(product(left, scales));
  };
  return {
    solve: (columns) => columns.forEach(solve),
    logDeterminant: dot(standsFor, conditionals.left.map(Math.log)),
  };
}

export function byRow(
  { points, count, neighbours, weights, left }: Conditionals,
  { rowOf }: NearestPlaces,
): GivenNeighbours[] {
  return Array.from(points, (point, k) => {
    const real = neighbours.subarray(k * count, (k + 1) * count).filter((other) => other !== point);
    return {
      row: rowOf[point],
      neighbours: real.map((other) => rowOf[other]),
      weights: weights.subarray(k * count, k * count + real.length),
      variance: left[k],
    };
  });
}
