// An analysis whose whitener W need not undo the true factor L: its whitened errors are G·u, with G = W·L.
import { coefficientDirections, type Fit, modelVariances, solve } from "../fit/fit";
import { REML } from "../model/procedure";
import { connected, placesIn } from "../numeric/partition";
import { rFactorOf } from "../numeric/qr";
import { Random } from "../numeric/random";
import { areEqual, type Columns, combination, copies, dot, once } from "../numeric/vectors";
import type { Progress } from "../progress";

/** Operations that the trace of G'G may take before it is estimated instead. */
const TRACE_BUDGET = 1.5e9;

function sameEntries(a?: Float64Array, b?: Float64Array): boolean {
  return a === b || (a !== undefined && b !== undefined && areEqual(a, b));
}

/** The model's own variance of each coefficient, with every row whitened and none dropped. */
export function bestVariances(truth: Fit): number[] {
  const { design, covariance, factor, values } = truth;
  const { rFactor } = truth.rowWhitener === factor ? truth : solve(design, covariance, values, REML);
  return modelVariances({ ...truth, rFactor });
}

export class Mismatch {
  /** G is the identity, but for rows that the analysis drops. */
  readonly isSame: boolean;

  constructor(
    readonly truth: Fit,
    readonly rival: Fit,
  ) {
    const [ours, theirs] = [truth, rival].map(({ covariance }) =>
      JSON.stringify([
        { ...covariance.errors.correlation, fixed: undefined },
        covariance.errors.knownVariance,
        !covariance.random,
      ]),
    );
    this.isSame =
      truth.factor === rival.factor ||
      (ours === theirs &&
        sameEntries(truth.values, rival.values) &&
        sameEntries(truth.scaling.inverseSds, rival.scaling.inverseSds));
  }

  private ofTwins?: Mismatch;

  /** Between the twins, where either fit has one. */
  get twin(): Mismatch | undefined {
    const { truth, rival } = this;
    return (this.ofTwins ??= (truth.twin ?? rival.twin) && new Mismatch(truth.twin ?? truth, rival.twin ?? rival));
  }

  /** Frequency weights say how many observations there are, so two analyses that differ in them see different data. */
  get isSameSample(): boolean {
    return sameEntries(this.truth.covariance.weights.counts, this.rival.covariance.weights.counts);
  }

  /** G, in place. */
  colour(columns: Columns): Columns {
    this.truth.factor.multiply(columns);
    this.rival.whitener.solve(columns);
    return columns;
  }

  /** G', in place. */
  colourTransposed(columns: Columns): Columns {
    this.rival.whitener.solveTransposed(columns);
    this.truth.factor.multiplyTransposed(columns);
    return columns;
  }

  readonly directions = once(() => coefficientDirections(this.rival));

  /** Of G'Q. */
  private readonly rFactor = once(() => rFactorOf(this.colourTransposed(copies(this.rival.regression().basis()))));

  /** The diagonal of AΣA'. */
  readonly variances = once(() =>
    this.directions().map((direction) => {
      const spread = this.isSame ? direction : combination(this.rFactor(), direction);
      return this.truth.sigmaSquared * dot(spread, spread);
    }),
  );

  /** The k for which coefficient j's error is σ·k'u. */
  loading(j: number): Float64Array {
    return this.colourTransposed([combination(this.rival.regression().basis(), this.directions()[j])])[0];
  }

  /** The operations in one product with G. */
  get cost(): number {
    const { layout } = this.truth.design;
    return layout.count * (20 + this.truth.covariance.rowWidth + this.rival.covariance.rowWidth);
  }

  /** E[S/(n − p)] of the analysis over the truth's σ². */
  scaleRatio(progress: Progress): { ratio: number; isExact: boolean } {
    const { truth, rival } = this;
    if (this.isSame) return { ratio: 1, isExact: true };
    const { trace, isExact } =
      rival.covariance.tiesRows || rival.absorber
        ? this.probedTrace(progress)
        : { trace: this.diagonalTrace(), isExact: true };
    const fitted = this.rFactor().reduce((sum, column) => sum + dot(column, column), 0);
    return {
      ratio: ((trace - fitted) / rival.df) * Math.exp(2 * (truth.scaling.shift - rival.scaling.shift)),
      isExact,
    };
  }

  private diagonalTrace(): number {
    const { truth, rival } = this;
    const correlation = truth.covariance.correlations(truth.values, truth.scaling);
    const [ours, theirs, counts] = [
      truth.scaling.inverseSds,
      rival.scaling.inverseSds,
      truth.covariance.weights.counts,
    ];
    let trace = 0;
    for (let i = 0; i < truth.design.y.length; i++)
      trace += (counts?.[i] ?? 1) * correlation(i, i) * ((theirs?.[i] ?? 1) / (ours?.[i] ?? 1)) ** 2;
    return trace;
  }

  /**
   * Σ‖G·z‖² over probes z that each hold every `period`-th row of every block, with random signs. That is the trace of
   * G'G once rows a period apart are unrelated, and unbiased before.
   */
  private probedTrace(progress: Progress): { trace: number; isExact: boolean } {
    const ties = [this.truth, this.rival].map(({ covariance }) => covariance.blocks());
    const effects = this.rival.design.layout.absorbed()?.effects ?? [];
    const { places, largest } = placesIn(connected([...ties, ...effects].map(({ codes }) => codes)));
    const random = new Random(1);
    const traceAt = (period: number) => {
      let trace = 0;
      for (let offset = 0; offset < period; offset++) {
        progress({ task: "Comparing the scales", done: offset, total: period });
        const probe = new Float64Array(places.length);
        for (let i = 0; i < probe.length; i++)
          if (places[i] % period === offset) probe[i] = random.uniform() < 0.5 ? -1 : 1;
        this.colour([probe]);
        trace += dot(probe, probe);
      }
      return trace;
    };
    for (let period = 32, before = NaN; ; period *= 4) {
      if (largest <= 4 * period && largest * this.cost < 4 * TRACE_BUDGET)
        return { trace: traceAt(largest), isExact: true };
      const trace = traceAt(Math.min(period, largest));
      const isExact = period >= largest || Math.abs(trace - before) < 1e-9 * trace;
      if (isExact || 4 * period * this.cost > TRACE_BUDGET) return { trace, isExact };
      before = trace;
    }
  }
}
