// A Markov series that is seen through noise. Kalman's filter gives its Cholesky factor in time linear in the rows.
import { type Factor, factorOf } from "../factor";

/** Per row: how much of the last filtered state it carries, the filter's gain, and its innovation's standard deviation. */
interface Filter {
  readonly carried: Float64Array;
  readonly gains: Float64Array;
  readonly sds: Float64Array;
}

function whiten(x: Float64Array, { carried, gains, sds }: Filter): void {
  let state = 0;
  for (let i = 0; i < x.length; i++) {
    const forecast = carried[i] * state;
    const innovation = x[i] - forecast;
    state = forecast + gains[i] * innovation;
    x[i] = innovation / sds[i];
  }
}

function colour(x: Float64Array, { carried, gains, sds }: Filter): void {
  let state = 0;
  for (let i = 0; i < x.length; i++) {
    const forecast = carried[i] * state;
    const innovation = x[i] * sds[i];
    state = forecast + gains[i] * innovation;
    x[i] = forecast + innovation;
  }
}

function whitenTransposed(x: Float64Array, { carried, gains, sds }: Filter): void {
  let later = 0;
  for (let i = x.length - 1; i >= 0; i--) {
    x[i] = x[i] / sds[i] + gains[i] * later;
    later = carried[i] * (later - x[i]);
  }
}

function colourTransposed(x: Float64Array, { carried, gains, sds }: Filter): void {
  let later = 0;
  for (let i = x.length - 1; i >= 0; i--) {
    const own = x[i];
    x[i] = sds[i] * (own + gains[i] * later);
    later = carried[i] * (own + later);
  }
}

/** The series has the variance `weight`. `links` gives, per kind of gap, what is carried across it and the shock's spread. */
export function noisyMarkovFactor(
  kinds: Int32Array,
  links: { readonly carried: Float64Array; readonly spreads: Float64Array },
  weight: number,
  noise: Float64Array,
): Factor | undefined {
  const [carried, gains, sds] = [0, 1, 2].map(() => new Float64Array(kinds.length));
  let stateVariance = 0;
  let logDeterminant = 0;
  for (let i = 0; i < kinds.length; i++) {
    carried[i] = links.carried[kinds[i]];
    const forecastVariance = carried[i] ** 2 * stateVariance + weight * links.spreads[kinds[i]] ** 2;
    const variance = forecastVariance + noise[i];
    gains[i] = forecastVariance / variance;
    sds[i] = Math.sqrt(variance);
    stateVariance = gains[i] * noise[i];
    logDeterminant += Math.log(variance);
  }
  if (!Number.isFinite(logDeterminant)) return undefined;
  const filter = { carried, gains, sds };
  return factorOf(logDeterminant, {
    solve: (x) => whiten(x, filter),
    multiply: (x) => colour(x, filter),
    solveTransposed: (x) => whitenTransposed(x, filter),
    multiplyTransposed: (x) => colourTransposed(x, filter),
  });
}
