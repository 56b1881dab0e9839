import { indicesWhere, picked, total } from "../numeric/vectors";
import { type Range, rangeOf } from "../table/levels";
import type { Call, Sample } from "./function";

/** The values that a transform learns from, each standing for as many observations as its count. */
export class Observations {
  readonly values: Float64Array;
  readonly counts: Float64Array;
  readonly size: number;

  constructor(column: Float64Array, { rows, counts }: Sample) {
    const places = indicesWhere(
      rows.length,
      (i) => Number.isFinite(column[rows[i]]) && (!counts || counts[rows[i]] > 0),
    );
    const known = places.map((i) => rows[i]);
    this.values = picked(column, known);
    this.counts = counts ? picked(counts, known) : new Float64Array(known.length).fill(1);
    this.size = total(this.counts);
  }

  /** Of the argument x. */
  static of(call: Call, sample: Sample): Observations {
    return new Observations(call.argument("x").numbers(), sample);
  }

  sum(term: (value: number, index: number) => number): number {
    const { values, counts } = this;
    let sum = 0;
    for (let i = 0; i < values.length; i++) sum += counts[i] * term(values[i], i);
    return sum;
  }

  mean(): number {
    const rough = this.sum((value) => value) / this.size;
    return rough + this.sum((value) => value - rough) / this.size;
  }

  /** With n − 1 in the divisor. */
  spreadAbout(centre: number): number {
    return Math.sqrt(this.sum((value) => (value - centre) ** 2) / (this.size - 1));
  }

  range(): Range {
    return rangeOf(this.values);
  }

  /** By linear interpolation between the ordered observations, which is R's default. */
  quantiles(shares: readonly number[]): number[] {
    const ranked = this.ranking();
    return shares.map((share) => {
      const rank = share * (this.size - 1);
      const [below, above] = [ranked(Math.floor(rank)), ranked(Math.ceil(rank))];
      return below + (rank % 1) * (above - below);
    });
  }

  /** The observation of each rank, from 0. */
  private ranking(): (rank: number) => number {
    const { values, counts } = this;
    if (counts.every((count) => count === 1)) {
      const sorted = values.slice().sort();
      return (rank) => sorted[rank];
    }
    const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
    return (rank) => {
      let passed = 0;
      return values[order.find((index) => (passed += counts[index]) > rank) ?? order[order.length - 1]];
    };
  }
}
