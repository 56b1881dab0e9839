// Vecchia's approximation: in max-min order, each row's error depends on the earlier ones only through its nearest few.
// Those regressions define a covariance of their own, and they are the rows of its inverse factor.
import type { Conditionals } from "../../numeric/conditionals";
import { dot } from "../../numeric/vectors";
import { type Factor, factorOf } from "../factor";
import type { GivenNeighbours } from "../structure";

/** The rows as points, which are numbered for the cache's sake. */
export interface Points {
  readonly rowOf: Int32Array;
  /** The observed points, group by group in max-min order. */
  readonly ranked: Int32Array;
}

/** Σ weight·x over the neighbours in one of the regressions. */
function explained({ count, neighbours, weights }: Conditionals, regression: number, x: Float64Array): number {
  const end = (regression + 1) * count;
  // Two running sums, because one would wait on itself.
  let even = 0;
  let odd = 0;
  let at = regression * count;
  for (; at + 1 < end; at += 2) {
    even += weights[at] * x[neighbours[at]];
    odd += weights[at + 1] * x[neighbours[at + 1]];
  }
  return even + odd + (at < end ? weights[at] * x[neighbours[at]] : 0);
}

function addToNeighbours({ count, neighbours, weights }: Conditionals, point: number, x: Float64Array, value: number) {
  for (let at = point * count; at < (point + 1) * count; at++) x[neighbours[at]] += weights[at] * value;
}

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

function byPoint(column: Float64Array, rowOf: Int32Array, into: Float64Array): Float64Array {
  for (let point = 0; point < into.length; point++) into[point] = column[rowOf[point]];
  return into;
}

/** `conditionals` has a regression for every point, in turn. Products by L itself must follow the max-min order. */
export function vecchiaFactor(
  conditionals: Conditionals,
  variances: Float64Array,
  { rowOf, ranked }: Points,
): Factor | undefined {
  const sds = deviationsOf(conditionals, variances);
  if (!sds) return undefined;
  const x = new Float64Array(sds.length);
  return factorOf(sumOfLogs(conditionals.left), {
    solve(column) {
      byPoint(column, rowOf, x);
      for (let point = 0; point < x.length; point++)
        column[rowOf[point]] = (x[point] - explained(conditionals, point, x)) / sds[point];
    },
    solveTransposed(column) {
      x.fill(0);
      for (let point = 0; point < x.length; point++) {
        const value = column[rowOf[point]] / sds[point];
        x[point] += value;
        addToNeighbours(conditionals, point, x, -value);
      }
      for (let point = 0; point < x.length; point++) column[rowOf[point]] = x[point];
    },
    multiply(column) {
      byPoint(column, rowOf, x);
      for (let rank = 0; rank < x.length; rank++) {
        const point = ranked[rank];
        column[rowOf[point]] = x[point] = x[point] * sds[point] + explained(conditionals, point, x);
      }
    },
    multiplyTransposed(column) {
      byPoint(column, rowOf, x);
      for (let rank = x.length - 1; rank >= 0; rank--) {
        const point = ranked[rank];
        addToNeighbours(conditionals, point, x, x[point]);
        column[rowOf[point]] = x[point] * sds[point];
      }
    },
  });
}

/** The likelihood is a sum over the rows, so a sample of its terms, each standing for several, estimates it. */
export function sampledFactor(
  sample: Conditionals,
  standsFor: Float64Array,
  variances: Float64Array,
  { rowOf }: Points,
): Pick<Factor, "solve" | "logDeterminant"> | undefined {
  const sds = deviationsOf(sample, variances);
  if (!sds) return undefined;
  const x = new Float64Array(rowOf.length);
  const solve = (column: Float64Array) => {
    byPoint(column, rowOf, x);
    column.fill(0);
    for (let k = 0; k < sds.length; k++)
      column[k] = ((x[sample.points[k]] - explained(sample, k, x)) * Math.sqrt(standsFor[k])) / sds[k];
  };
  return { solve: (columns) => columns.forEach(solve), logDeterminant: dot(standsFor, sample.left.map(Math.log)) };
}

export function byRow(
  { points, count, neighbours, weights, left }: Conditionals,
  { rowOf }: Points,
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
