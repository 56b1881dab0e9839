// Borusyak, Jaravel and Spiess's estimator: a treated row's effect is its response less what the untreated rows predict.
import type { Partition } from "../../numeric/partition";
import { bucketed, type Columns, dot, onceEach } from "../../numeric/vectors";
import type { Progress } from "../../progress";
import type { Untreated } from "./untreated";

/** A prediction that moves by more than this with the unknowns' freedom is not determined. */
export const UNDETERMINED = 1e-6;

/** Per figure, how far it moves as each cluster is left out. NaN where it then has no estimate. */
export interface Jackknife {
  readonly slopes: Columns;
  readonly averages: Columns;
  /** The clusters without which some treated rows of others cannot be predicted. */
  readonly decisive: readonly number[];
}

/** The untreated rows' fit, and some averages of the treated rows' effects. */
export class Imputation {
  /** In the regressors' own units. */
  readonly slopes: Float64Array;
  readonly averages: Float64Array;
  private readonly totals: { readonly effects: Float64Array; readonly weights: Float64Array };

  /** `averagesOf` says which of the `count` averages a treated row is in. */
  constructor(
    readonly untreated: Untreated,
    private readonly count: number,
    private readonly averagesOf: (row: number) => readonly number[],
    private readonly progress: Progress,
  ) {
    this.slopes = Float64Array.from(untreated.scales, (scale, j) => untreated.solution[j] / scale);
    this.totals = this.totalsIn(untreated.order);
    this.averages = this.totals.effects.map((sum, k) => sum / this.totals.weights[k]);
  }

  private totalsIn(rows: Int32Array, changes?: Float64Array) {
    const { departures, problem } = this.untreated;
    const [effects, weights] = [new Float64Array(this.count), new Float64Array(this.count)];
    for (const i of rows)
      for (const k of problem.isTreated[i] ? this.averagesOf(i) : []) {
        effects[k] += problem.weights[i] * (departures[i] + (changes ? changes[i] : 0));
        weights[k] += problem.weights[i];
      }
    return { effects, weights };
  }

  private readonly jackknives = onceEach((codes: Int32Array) => this.leftOut(codes));

  jackknife({ codes }: Partition): Jackknife {
    return this.jackknives(codes);
  }

  private leftOut(codes: Int32Array): Jackknife {
    const { untreated, totals, count } = this;
    const clusters = codes.reduce((most, code) => Math.max(most, code + 1), 0);
    const { order, starts } = bucketed(codes, clusters, untreated.order);
    const gradients = untreated.slopesOf(count, this.averagesOf);
    const [slopes, averages] = [this.slopes, this.averages].map((all) =>
      Array.from(all, () => new Float64Array(clusters)),
    );
    const [changes, drifts] = [new Float64Array(codes.length), new Float64Array(codes.length)];
    const decisive: number[] = [];
    for (let cluster = 0; cluster < clusters; cluster++) {
      this.progress({ task: "Leaving out each cluster", done: cluster, total: clusters });
      const own = order.subarray(starts[cluster], starts[cluster + 1]);
      const { change, freedom } = untreated.without(own);
      slopes.forEach((shifts, j) => {
        shifts[cluster] = freedom && Math.abs(freedom[j]) > UNDETERMINED ? NaN : change[j] / untreated.scales[j];
      });
      let gone = own;
      if (freedom && count > 0) {
        untreated.departuresIn(untreated.order, freedom, undefined, drifts);
        gone = untreated.order.filter((i) => codes[i] === cluster || Math.abs(drifts[i]) > UNDETERMINED);
        if (gone.length > own.length) decisive.push(cluster);
      }
      const lost = this.totalsIn(
        gone,
        untreated.departuresIn(gone === own ? own : untreated.order, change, undefined, changes),
      );
      averages.forEach((shifts, k) => {
        const weight = totals.weights[k] - lost.weights[k];
        const effect = totals.effects[k] - dot(gradients[k], change) - lost.effects[k];
        shifts[cluster] = weight > 1e-12 * totals.weights[k] ? effect / weight - this.averages[k] : NaN;
      });
    }
    return { slopes, averages, decisive };
  }
}

/** Deviations whose inner products are the jackknife's covariances. */
export const spreadOf = (shifts: Float64Array) =>
  shifts.map((shift) => shift * Math.sqrt((shifts.length - 1) / shifts.length));
