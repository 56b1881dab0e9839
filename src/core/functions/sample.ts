import { dot, total } from "../numeric/vectors";
import type { Call, Sample } from "./function";

/** The values that a transform learns from, each standing for as many observations as its count. */
export class Observations {
  readonly values: Float64Array;
  readonly counts: Float64Array;
  readonly size: number;

  constructor(column: Float64Array, { rows, counts }: Sample) {
    const known = rows.filter((row) => Number.isFinite(column[row]) && (!counts || counts[row] > 0));
    this.values = Float64Array.from(known, (row) => column[row]);
    this.counts = Float64Array.from(known, (row) => counts?.[row] ?? 1);
    this.size = total(this.counts);
  }

  /** Of the argument x. */
  static of(call: Call, sample: Sample): Observations {
    return new Observations(call.argument("x").numbers(), sample);
  }

  sum(term: (value: number, index: number) => number): number {
    return dot(this.counts, this.values.map(term));
  }

  mean(): number {
    const rough = this.sum((value) => value) / this.size;
    return rough + this.sum((value) => value - rough) / this.size;
  }

  /** With n − 1 in the divisor. */
  spreadAbout(centre: number): number {
    return Math.sqrt(this.sum((value) => (value - centre) ** 2) / (this.size - 1));
  }

  range(): [least: number, greatest: number] {
    return [
      this.values.reduce((a, b) => Math.min(a, b), Infinity),
      this.values.reduce((a, b) => Math.max(a, b), -Infinity),
    ];
  }

  /** By linear interpolation between the ordered observations, which is R's default. */
  quantiles(shares: readonly number[]): number[] {
    const { values, counts } = this;
    const order = Int32Array.from(values.keys()).sort((a, b) => values[a] - values[b]);
    const ranked = (rank: number) => {
      let passed = 0;
      return values[order.find((index) => (passed += counts[index]) > rank) ?? order[order.length - 1]];
    };
    return shares.map((share) => {
      const rank = share * (this.size - 1);
      const [below, above] = [ranked(Math.floor(rank)), ranked(Math.ceil(rank))];
      return below + (rank % 1) * (above - below);
    });
  }
}
