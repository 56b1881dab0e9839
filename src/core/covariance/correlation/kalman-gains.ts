// The part of an ARMA process's Kalman filter that does not depend on the data.
import { indicesWhere } from "../../numeric/vectors";
import { FirstRowCovariance, type ForecastCovariance, FullCovariance } from "./forecast-covariance";
import type { Gaps } from "./markov";
import type { StateSpace } from "./state-space";

/** A stage of the filter is the innovation's standard deviation, its reciprocal, and then the gain. */
export const GAIN = 2;

/** Rows that are one step apart: run r is those from `starts[r]` up to `starts[r + 1]`. */
export interface Runs {
  readonly starts: Int32Array;
  /** The distance from the row before each run, which is Infinity where a series begins; one more ends the last. */
  readonly leaps: Float64Array;
  /** Of the runs that are a whole series. */
  readonly longestSeries: number;
}

/**
 * The filter's gains do not depend on the data, so whole series share them. They also settle, so a run's last stage
 * serves all its remaining rows.
 */
export interface Filter extends Runs {
  readonly process: StateSpace;
  readonly stages: Float64Array;
  /** Per run, where its first and its last stage begin. */
  readonly firsts: Int32Array;
  readonly lasts: Int32Array;
  readonly logDeterminant: number;
}

const isSeries = (leaps: Float64Array, run: number) => leaps[run] === Infinity && leaps[run + 1] === Infinity;

export function runsOf({ kinds, lengths }: Gaps): Runs {
  const single = lengths.indexOf(1);
  const starts = indicesWhere(kinds.length + 1, (i) => i === kinds.length || kinds[i] !== single);
  const leaps = Float64Array.from(starts, (start) => lengths[kinds[start] ?? 0]);
  let longestSeries = 0;
  for (let run = 0; run + 1 < starts.length; run++)
    if (isSeries(leaps, run)) longestSeries = Math.max(longestSeries, starts[run + 1] - starts[run]);
  return { starts, leaps, longestSeries };
}

class Stages {
  entries: Float64Array;
  /** Of each stage's standard deviation. */
  readonly logs: number[] = [];
  readonly stride: number;

  constructor(
    private readonly process: StateSpace,
    rows: number,
  ) {
    this.stride = GAIN + process.size;
    this.entries = new Float64Array(Math.min(rows, 512) * this.stride);
  }

  /** Adds those of a run of so many rows. False where rounding has spoilt the filter. */
  add(covariance: ForecastCovariance, rows: number): boolean {
    const { size, covariances } = this.process;
    const { entries: row } = covariance;
    let isSettled = false;
    for (let i = 0; i < rows && !isSettled; i++) {
      isSettled = i > 0 && covariance.step() < 2e-15 * row[0];
      // No prediction can beat the shock's own variance of 1; one that seems to is rounding error.
      if (!(row[0] > 1 - 1e-4 && row[0] < 1e14)) return false;
      const at = this.logs.length * this.stride;
      if (at === this.entries.length) this.grow();
      const { entries } = this;
      const inverseVariance = 1 / row[0];
      entries[at] = Math.sqrt(row[0] / covariances[0]);
      entries[at + 1] = 1 / entries[at];
      for (let k = 0; k < size; k++) entries[at + GAIN + k] = row[k] * inverseVariance;
      this.logs.push(Math.log(entries[at]));
    }
    return true;
  }

  private grow(): void {
    const larger = new Float64Array(4 * this.entries.length);
    larger.set(this.entries);
    this.entries = larger;
  }
}

export function filterFor(process: StateSpace, runs: Runs): Filter | undefined {
  const { starts, leaps, longestSeries } = runs;
  const count = starts.length - 1;
  const stages = new Stages(process, count === 1 ? starts[1] : Math.max(longestSeries, 16));
  const { logs, stride } = stages;
  // The quicker recursion never forgets the rounding error that it starts with.
  const Forecast = process.isWellConditioned ? FirstRowCovariance : FullCovariance;
  if (longestSeries > 0 && !stages.add(new Forecast(process), longestSeries)) return undefined;
  const shared = logs.length;
  const [firsts, lasts] = [new Int32Array(count), new Int32Array(count)];
  let full: FullCovariance | undefined;
  let logDeterminant = 0;
  for (let run = 0; run < count; run++) {
    const rows = starts[run + 1] - starts[run];
    let first = 0;
    let last = Math.min(shared, rows) - 1;
    if (!isSeries(leaps, run)) {
      if (full && leaps[run] < Infinity) full.leap(leaps[run]);
      else full = new FullCovariance(process);
      first = logs.length;
      if (!stages.add(full, rows)) return undefined;
      last = logs.length - 1;
    }
    for (let stage = first; stage < last; stage++) logDeterminant += 2 * logs[stage];
    logDeterminant += 2 * (rows - (last - first)) * logs[last];
    firsts[run] = first * stride;
    lasts[run] = last * stride;
  }
  return { starts, leaps, longestSeries, process, stages: stages.entries, firsts, lasts, logDeterminant };
}
