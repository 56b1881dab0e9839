// Cholesky's factor of an ARMA correlation, as the Kalman filter's standardised innovations.
import { type Factor, factorOf } from "../factor";
import type { Gaps } from "./markov";
import type { StateSpace } from "./state-space";

/**
 * The filter's gains do not depend on the data, and they settle, so rows share them. A stage is the innovation's
 * standard deviation, its reciprocal, and then the gain.
 */
interface Filter {
  readonly process: StateSpace;
  readonly gaps: Gaps;
  readonly stages: Float64Array;
  /** Per row, where its stage starts. */
  readonly stageAt: Int32Array;
}

/** One step of the covariance, after a row is seen: P ← T·(P − P₀P₀'/P₀₀)·T' + shock·shock'. Returns the change. */
function stepCovariance(covariance: Float64Array, gain: Float64Array, at: number, { size, shock }: StateSpace): number {
  const variance = covariance[0];
  let change = 0;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) {
      const left =
        i + 1 < size && j + 1 < size
          ? covariance[(i + 1) * size + j + 1] - gain[at + i + 1] * gain[at + j + 1] * variance
          : 0;
      const next = left + shock[i] * shock[j];
      change += Math.abs(next - covariance[i * size + j]);
      covariance[i * size + j] = next;
    }
  return change;
}

function filterFor(process: StateSpace, gaps: Gaps): { filter: Filter; logDeterminant: number } | undefined {
  const { size, stationary } = process;
  const { kinds, lengths } = gaps;
  const stageAt = new Int32Array(kinds.length);
  let stages = new Float64Array(64 * (size + 2));
  let covariance = stationary;
  let [at, end, logSpread, logDeterminant, isSettled] = [0, 0, 0, 0, false];
  for (let i = 0; i < kinds.length; i++) {
    const length = lengths[kinds[i]];
    if (length !== 1 || !isSettled) {
      if (length === 1) isSettled = stepCovariance(covariance, stages, at + 2, process) < 1e-15;
      else {
        isSettled = false;
        const [gain, variance] = [stages.subarray(at + 2), covariance[0]];
        const seen = (entry: number, k: number) => entry - gain[Math.floor(k / size)] * gain[k % size] * variance;
        covariance = kinds[i] === 0 ? stationary.slice() : process.advanced(covariance.map(seen), process.leap(length));
      }
      // No prediction can beat the shock's own variance of 1; one that seems to is rounding error.
      if (!(covariance[0] > 1 - 1e-4 && covariance[0] < 1e14)) return undefined;
      [at, end] = [end, end + size + 2];
      if (end > stages.length) {
        const full = stages;
        (stages = new Float64Array(4 * end)).set(full);
      }
      stages[at] = Math.sqrt(covariance[0] / stationary[0]);
      stages[at + 1] = 1 / stages[at];
      for (let k = 0; k < size; k++) stages[at + 2 + k] = covariance[k] / covariance[0];
      logSpread = Math.log(stages[at]);
    }
    stageAt[i] = at;
    logDeterminant += 2 * logSpread;
  }
  return { filter: { process, gaps, stages, stageAt }, logDeterminant };
}

/** Carries a state, or with `back` its adjoint, across a gap of several steps or into another series. */
function cross(state: Float64Array, process: StateSpace, length: number, back: boolean): void {
  if (length === Infinity) return void state.fill(0);
  const { size } = process;
  const { transition } = process.leap(length);
  const before = state.slice();
  state.fill(0);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++) state[i] += transition[back ? k * size + i : i * size + k] * before[k];
}

/** Turns errors into innovations, or the reverse. */
function forward(
  x: Float64Array,
  { process, gaps: { kinds, lengths }, stages, stageAt }: Filter,
  whitens: boolean,
): void {
  const { size, ar } = process;
  const single = lengths.indexOf(1);
  const state = new Float64Array(size + 1);
  for (let i = 0; i < x.length; i++) {
    const at = stageAt[i];
    const innovation = whitens ? x[i] - state[0] : x[i] * stages[at];
    const error = whitens ? x[i] : state[0] + innovation;
    x[i] = whitens ? innovation * stages[at + 1] : error;
    if (i + 1 === x.length) break;
    if (kinds[i + 1] === single) {
      for (let k = 1; k < size; k++) state[k - 1] = ar[k - 1] * error + state[k] + stages[at + 2 + k] * innovation;
      state[size - 1] = ar[size - 1] * error;
    } else {
      for (let k = 0; k < size; k++) state[k] += stages[at + 2 + k] * innovation;
      cross(state, process, lengths[kinds[i + 1]], false);
    }
  }
}

/** The transpose of `forward`. */
function backward(
  x: Float64Array,
  { process, gaps: { kinds, lengths }, stages, stageAt }: Filter,
  whitens: boolean,
): void {
  const { size, ar } = process;
  const adjoint = new Float64Array(size);
  for (let i = x.length - 1; i >= 0; i--) {
    const at = stageAt[i];
    let innovation = whitens ? x[i] * stages[at + 1] : x[i];
    for (let k = 0; k < size; k++) innovation += stages[at + 2 + k] * adjoint[k];
    adjoint[0] += whitens ? -innovation : x[i];
    x[i] = whitens ? innovation : innovation * stages[at];
    if (lengths[kinds[i]] !== 1) {
      cross(adjoint, process, lengths[kinds[i]], true);
      continue;
    }
    let first = ar[0] * adjoint[0];
    for (let k = size - 1; k > 0; k--) {
      first += ar[k] * adjoint[k];
      adjoint[k] = adjoint[k - 1];
    }
    adjoint[0] = first;
  }
}

export function kalmanFactor(process: StateSpace, gaps: Gaps): Factor | undefined {
  const run = filterFor(process, gaps);
  return (
    run &&
    factorOf(run.logDeterminant, {
      solve: (x) => forward(x, run.filter, true),
      multiply: (x) => forward(x, run.filter, false),
      solveTransposed: (x) => backward(x, run.filter, true),
      multiplyTransposed: (x) => backward(x, run.filter, false),
    })
  );
}
