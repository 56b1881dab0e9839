import { dot, total } from "../numeric/vectors";
import { spread } from "./reduce";

export interface Means {
  readonly x: number[];
  readonly y: number[];
  readonly counts: number[];
}

/** The means of x and y in each bin that holds something. `counts` are frequency weights. */
export function meansIn(
  binOf: (index: number) => number,
  bins: number,
  x: ArrayLike<number>,
  y: Float64Array,
  counts?: Float64Array,
): Means {
  const [xs, ys, totals] = [new Float64Array(bins), new Float64Array(bins), new Float64Array(bins)];
  for (let i = 0; i < y.length; i++) {
    if (!Number.isFinite(x[i] + y[i])) continue;
    const bin = binOf(i);
    const count = counts ? counts[i] : 1;
    xs[bin] += count * x[i];
    ys[bin] += count * y[i];
    totals[bin] += count;
  }
  const held = [...totals.keys()].filter((bin) => totals[bin] > 0);
  return {
    x: held.map((bin) => xs[bin] / totals[bin]),
    y: held.map((bin) => ys[bin] / totals[bin]),
    counts: held.map((bin) => totals[bin]),
  };
}

/** The cuts between bins are quantiles of this many values of x. */
const SAMPLE = 5_000;

/** Where each bin but the first begins. Rows with one x share a bin, so with ties there are fewer. */
function cutsOf(x: Float64Array, bins: number): Float64Array {
  const sorted = Float64Array.from(spread(x.length, SAMPLE), (i) => x[i])
    .filter(Number.isFinite)
    .sort();
  const size = Math.max(1, Math.floor(sorted.length / bins));
  const cuts: number[] = [];
  for (let i = size, start = 0; i <= sorted.length - size / 2; i++)
    if (i - start >= size && sorted[i] > sorted[i - 1]) cuts.push(sorted[(start = i)]);
  return Float64Array.from(cuts);
}

/** Bins along x that hold about equally many rows, and at least `fewest`. Rows whose x is NaN do not count. */
export function binsAlong(x: Float64Array, fewest = 20): { binOf: (index: number) => number; count: number } {
  const rows = x.reduce((count, value) => count + +Number.isFinite(value), 0);
  const cuts = cutsOf(x, Math.max(1, Math.min(24, Math.floor(rows / fewest), Math.round(1.3 * Math.sqrt(rows)))));
  const binOf = (i: number) => {
    let bin = 0;
    while (bin < cuts.length && x[i] >= cuts[bin]) bin++;
    return bin;
  };
  return { binOf, count: cuts.length + 1 };
}

export function meansAlong(x: Float64Array, y: Float64Array, counts?: Float64Array): Means {
  const { binOf, count } = binsAlong(x, 5);
  return meansIn(binOf, count, x, y, counts);
}

/** At each mean's x, the height of a straight line through its neighbours, weighted by tricubes as in lowess. */
export function smoothed({ x, y, counts }: Means): number[] {
  const reach = Math.max(2.5, 0.35 * x.length);
  return x.map((centre, at) => {
    const weights = counts.map((count, k) => count * Math.max(0, 1 - (Math.abs(k - at) / reach) ** 3) ** 3);
    const mean = (values: readonly number[]) => dot(weights, values) / total(weights);
    const middle = mean(x);
    const offsets = x.map((value) => value - middle);
    const slope = mean(offsets.map((offset, k) => offset * y[k])) / mean(offsets.map((offset) => offset ** 2));
    return mean(y) + (slope || 0) * (centre - middle);
  });
}
