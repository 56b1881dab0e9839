// Cholesky's factor of an ARMA correlation, as the Kalman filter's standardised innovations.
import { indicesWhere } from "../../numeric/vectors";
import { type Factor, factorOf } from "../factor";
import { FirstRowCovariance, FullCovariance } from "./forecast-covariance";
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
  /** Stage s serves the rows from `firsts[s]` up to `firsts[s + 1]`, which are one step apart. */
  readonly firsts: readonly number[];
}

/** The rows that are not one step after the row before, and then the number of rows. */
function breaksIn({ kinds, lengths }: Gaps): Int32Array {
  const single = lengths.indexOf(1);
  return indicesWhere(kinds.length + 1, (i) => i === kinds.length || kinds[i] !== single);
}

function grown(stages: Float64Array) {
  const larger = new Float64Array(4 * stages.length);
  larger.set(stages);
  return larger;
}

function filterFor(
  process: StateSpace,
  gaps: Gaps,
  breaks: Int32Array,
): { filter: Filter; logDeterminant: number } | undefined {
  const { size, covariances } = process;
  const { kinds, lengths } = gaps;
  const firsts: number[] = [];
  let stages = new Float64Array(Math.min(kinds.length, 512) * (size + 2));
  let full: FullCovariance | undefined;
  let logDeterminant = 0;
  for (let run = 0; run + 1 < breaks.length; run++) {
    const [start, end] = [breaks[run], breaks[run + 1]];
    const endsSeries = end === kinds.length || kinds[end] === 0;
    // The quicker recursion never forgets the rounding error that it starts with.
    if (kinds[start] === 0) full = endsSeries && process.isWellConditioned ? undefined : new FullCovariance(process);
    else full?.leap(lengths[kinds[start]]);
    const covariance = full ?? new FirstRowCovariance(process);
    const { entries } = covariance;
    let isSettled = false;
    for (let i = start; i < end && !isSettled; i++) {
      isSettled = i > start && covariance.step() < 2e-15 * entries[0];
      // No prediction can beat the shock's own variance of 1; one that seems to is rounding error.
      if (!(entries[0] > 1 - 1e-4 && entries[0] < 1e14)) return undefined;
      const at = firsts.length * (size + 2);
      if (at === stages.length) stages = grown(stages);
      const inverseVariance = 1 / entries[0];
      stages[at] = Math.sqrt(entries[0] / covariances[0]);
      stages[at + 1] = 1 / stages[at];
      for (let k = 0; k < size; k++) stages[at + 2 + k] = entries[k] * inverseVariance;
      logDeterminant += 2 * (isSettled ? end - i : 1) * Math.log(stages[at]);
      firsts.push(i);
    }
  }
  firsts.push(kinds.length);
  return { filter: { process, gaps, stages, firsts }, logDeterminant };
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

/** `forward` for a run of one stage and a state of up to three entries, which then stays in registers. */
function whitenRun(
  x: Float64Array,
  from: number,
  to: number,
  ar: Float64Array,
  stage: Float64Array,
  state: Float64Array,
): void {
  const size = ar.length;
  const precision = stage[1];
  const [ar0, ar1, ar2] = [ar[0], size > 1 ? ar[1] : 0, size > 2 ? ar[2] : 0];
  const [gain1, gain2] = [size > 1 ? stage[3] : 0, size > 2 ? stage[4] : 0];
  let first = state[0];
  let second = state[1];
  let third = size > 2 ? state[2] : 0;
  for (let i = from; i < to; i++) {
    const error = x[i];
    const innovation = error - first;
    x[i] = innovation * precision;
    first = ar0 * error + second + gain1 * innovation;
    second = ar1 * error + third + gain2 * innovation;
    third = ar2 * error;
  }
  state.set([first, second, third].slice(0, size));
}

/** Turns errors into innovations, or the reverse. */
function forward(
  x: Float64Array,
  { process, gaps: { kinds, lengths }, stages, firsts }: Filter,
  whitens: boolean,
): void {
  const { size, ar } = process;
  const single = lengths.indexOf(1);
  const state = new Float64Array(size + 1);
  for (let i = 0, stage = 0; i < x.length; i++) {
    if (i === firsts[stage + 1]) stage++;
    const at = stage * (size + 2);
    const last = firsts[stage + 1] - 1;
    if (whitens && size <= 3 && last - i > 32) {
      whitenRun(x, i, last, ar, stages.subarray(at), state);
      i = last;
    }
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
  { process, gaps: { kinds, lengths }, stages, firsts }: Filter,
  whitens: boolean,
): void {
  const { size, ar } = process;
  const adjoint = new Float64Array(size);
  for (let i = x.length - 1, stage = firsts.length - 2; i >= 0; i--) {
    if (i < firsts[stage]) stage--;
    const at = stage * (size + 2);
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

/** The factor of any process, for rows with these gaps. */
export function kalmanFactors(gaps: Gaps): (process: StateSpace) => Factor | undefined {
  const breaks = breaksIn(gaps);
  return (process) => {
    const run = filterFor(process, gaps, breaks);
    return (
      run &&
      factorOf(run.logDeterminant, {
        solve: (x) => forward(x, run.filter, true),
        multiply: (x) => forward(x, run.filter, false),
        solveTransposed: (x) => backward(x, run.filter, true),
        multiplyTransposed: (x) => backward(x, run.filter, false),
      })
    );
  };
}
