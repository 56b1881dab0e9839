// The covariance P of an ARMA state, given the rows of its series so far. The filter needs only P's first row.
import type { StateSpace } from "./state-space";

export interface ForecastCovariance {
  /** Begins with P's first row. */
  readonly entries: Float64Array;
  /** After a row is seen, moves one step on. Returns a measure of the change. */
  step(): number;
}

export class FullCovariance implements ForecastCovariance {
  entries: Float64Array;
  private readonly gain: Float64Array;

  constructor(private readonly process: StateSpace) {
    this.entries = process.stationary().slice();
    this.gain = new Float64Array(process.size);
  }

  /** P ← T·(P − P₀P₀'/P₀₀)·T' + shock·shock'. */
  step(): number {
    const { entries, process } = this;
    const { size, shock } = process;
    const variance = entries[0];
    const gain = this.gains();
    let change = 0;
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) {
        const left =
          i + 1 < size && j + 1 < size ? entries[(i + 1) * size + j + 1] - gain[i + 1] * gain[j + 1] * variance : 0;
        const next = left + shock[i] * shock[j];
        change += Math.abs(next - entries[i * size + j]);
        entries[i * size + j] = next;
      }
    return change;
  }

  /** After a row is seen, moves across a gap. */
  leap(steps: number): void {
    const { entries, process } = this;
    const { size } = process;
    const gain = this.gains();
    const seen = new Float64Array(size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++) seen[i * size + j] = entries[i * size + j] - gain[i] * gain[j] * entries[0];
    this.entries = process.advanced(seen, process.leap(steps));
  }

  private gains(): Float64Array {
    const { entries, gain } = this;
    for (let k = 0; k < gain.length; k++) gain[k] = entries[k] / entries[0];
    return gain;
  }
}

/**
 * Chandrasekhar's recursion. From the start of a series until its first gap, each step changes P by a matrix of rank
 * one, weight·direction·direction', so a step takes the state's size and not its square.
 */
export class FirstRowCovariance implements ForecastCovariance {
  readonly entries: Float64Array;
  private readonly direction: Float64Array;
  private weight: number;

  constructor(private readonly process: StateSpace) {
    const { size, ar, covariances } = process;
    this.entries = covariances.slice();
    this.direction = ar.map((coefficient, k) => coefficient * covariances[0] + (k + 1 < size ? covariances[k + 1] : 0));
    this.weight = -1 / covariances[0];
  }

  step(): number {
    const { entries, direction, weight } = this;
    const { size } = this.process;
    const variance = entries[0];
    const seen = direction[0] / variance;
    const moved = weight * direction[0];
    let length = 0;
    for (let k = 0; k < size; k++) {
      length += Math.abs(direction[k]);
      entries[k] += moved * direction[k];
      direction[k] = k + 1 < size ? direction[k + 1] - seen * entries[k + 1] : 0;
    }
    this.weight *= variance / entries[0];
    return -weight * length * length;
  }
}
