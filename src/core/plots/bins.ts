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

/** The means in bins along x that hold about equally many rows. Rows with one x share a bin. */
export function meansAlong(x: Float64Array, y: Float64Array, counts?: Float64Array): Means {
  const bins = Math.max(1, Math.min(20, Math.floor(x.length / 5), Math.round(Math.sqrt(x.length))));
  const sorted = Float64Array.from(spread(x.length, SAMPLE), (i) => x[i]).sort();
  const cuts = Float64Array.from({ length: bins - 1 }, (_, k) => sorted[Math.floor(((k + 1) * sorted.length) / bins)]);
  const binOf = (i: number) => {
    let bin = 0;
    while (bin < cuts.length && x[i] >= cuts[bin]) bin++;
    return bin;
  };
  return meansIn(binOf, bins, x, y, counts);
}
