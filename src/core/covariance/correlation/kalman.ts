// Cholesky's factor of an ARMA correlation, as the Kalman filter's standardised innovations.
import { type Factor, factorOf } from "../factor";
import { type Filter, filterFor, GAIN, runsOf } from "./kalman-gains";
import type { Gaps } from "./markov";
import type { StateSpace } from "./state-space";

/** Carries a state, or with `back` its adjoint, across a gap of several steps or into another series. */
function cross(state: Float64Array, process: StateSpace, length: number, back: boolean): void {
  const { size } = process;
  if (length === Infinity) {
    // A loop is quicker than a call to fill so few.
    for (let k = 0; k < size; k++) state[k] = 0;
    return;
  }
  const { transition } = process.leap(length);
  const before = state.slice();
  state.fill(0);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++) state[i] += transition[back ? k * size + i : i * size + k] * before[k];
}

/** Whitens rows that each have a next one a step on, from the stage at `at`. Returns where the next row's stage is. */
type Steps = (
  x: Float64Array,
  from: number,
  to: number,
  filter: Filter,
  at: number,
  last: number,
  state: Float64Array,
) => number;

const whitenSteps: Steps = (x, from, to, { process: { size, ar }, stages }, at, last, state) => {
  for (let i = from; i < to; i++) {
    const error = x[i];
    const innovation = error - state[0];
    x[i] = innovation * stages[at + 1];
    for (let k = 1; k < size; k++) state[k - 1] = ar[k - 1] * error + state[k] + stages[at + GAIN + k] * innovation;
    state[size - 1] = ar[size - 1] * error;
    if (at < last) at += GAIN + size;
  }
  return at;
};

const colourSteps: Steps = (x, from, to, { process: { size, ar }, stages }, at, last, state) => {
  for (let i = from; i < to; i++) {
    const innovation = x[i] * stages[at];
    const error = state[0] + innovation;
    x[i] = error;
    for (let k = 1; k < size; k++) state[k - 1] = ar[k - 1] * error + state[k] + stages[at + GAIN + k] * innovation;
    state[size - 1] = ar[size - 1] * error;
    if (at < last) at += GAIN + size;
  }
  return at;
};

/** The search's inner loop: `whitenSteps` for a state of up to three entries, which then stays in registers. */
const whitenShortState: Steps = (x, from, to, { process: { size, ar }, stages }, at, last, state) => {
  const ar0 = ar[0];
  const ar1 = size > 1 ? ar[1] : 0;
  const ar2 = size > 2 ? ar[2] : 0;
  let first = state[0];
  let second = state[1];
  let third = state[2];
  for (let i = from; i < to;) {
    const precision = stages[at + 1];
    const gain1 = size > 1 ? stages[at + GAIN + 1] : 0;
    const gain2 = size > 2 ? stages[at + GAIN + 2] : 0;
    const end = at < last ? i + 1 : to;
    for (; i < end; i++) {
      const error = x[i];
      const innovation = error - first;
      x[i] = innovation * precision;
      first = ar0 * error + second + gain1 * innovation;
      second = ar1 * error + third + gain2 * innovation;
      third = ar2 * error;
    }
    if (at < last) at += GAIN + size;
  }
  state[0] = first;
  state[1] = second;
  state[2] = third;
  return at;
};

/** Turns errors into innovations, or the reverse. */
function forward(x: Float64Array, filter: Filter, whitens: boolean): void {
  const { process, starts, leaps, stages, firsts, lasts } = filter;
  const { size } = process;
  const steps = !whitens ? colourSteps : size <= 3 ? whitenShortState : whitenSteps;
  const state = new Float64Array(Math.max(3, size));
  for (let run = 0; run < firsts.length; run++) {
    const end = starts[run + 1] - 1;
    const at = steps(x, starts[run], end, filter, firsts[run], lasts[run], state);
    const innovation = whitens ? x[end] - state[0] : x[end] * stages[at];
    x[end] = whitens ? innovation * stages[at + 1] : state[0] + innovation;
    for (let k = 0; k < size; k++) state[k] += stages[at + GAIN + k] * innovation;
    cross(state, process, leaps[run + 1], false);
  }
}

/** The transpose of `forward`. */
function backward(x: Float64Array, { process, starts, leaps, stages, firsts, lasts }: Filter, whitens: boolean): void {
  const { size, ar } = process;
  const adjoint = new Float64Array(size);
  for (let run = firsts.length - 1; run >= 0; run--) {
    for (let i = starts[run + 1] - 1; i >= starts[run]; i--) {
      const at = Math.min(lasts[run], firsts[run] + (i - starts[run]) * (GAIN + size));
      let innovation = whitens ? x[i] * stages[at + 1] : x[i];
      for (let k = 0; k < size; k++) innovation += stages[at + GAIN + k] * adjoint[k];
      adjoint[0] += whitens ? -innovation : x[i];
      x[i] = whitens ? innovation : innovation * stages[at];
      if (i === starts[run]) break;
      let first = ar[0] * adjoint[0];
      for (let k = size - 1; k > 0; k--) {
        first += ar[k] * adjoint[k];
        adjoint[k] = adjoint[k - 1];
      }
      adjoint[0] = first;
    }
    cross(adjoint, process, leaps[run], true);
  }
}

/** The factor of any process, for rows with these gaps. */
export function kalmanFactors(gaps: Gaps): (process: StateSpace) => Factor | undefined {
  const runs = runsOf(gaps);
  return (process) => {
    const filter = filterFor(process, runs);
    return (
      filter &&
      factorOf(filter.logDeterminant, {
        solve: (x) => forward(x, filter, true),
        multiply: (x) => forward(x, filter, false),
        solveTransposed: (x) => backward(x, filter, true),
        multiplyTransposed: (x) => backward(x, filter, false),
      })
    );
  };
}
