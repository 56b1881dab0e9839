// An ARMA process as a state a: εₜ = aₜ[0], and aₜ = T·aₜ₋₁ + (1, ma…)·uₜ, where T has the ar's as its first column
// and ones above its diagonal. Matrices are flat, by rows.
import { addScaled, once } from "../../numeric/vectors";
import { correlationsFromPartials, partialsFromCoefficients } from "./partials";

/** Zeros of `a` cost nothing, and a few steps of a seasonal process leave most of its entries so. */
function times(a: Float64Array, b: Float64Array, size: number): Float64Array {
  const product = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++) {
      const entry = a[i * size + k];
      if (entry !== 0) for (let j = 0; j < size; j++) product[i * size + j] += entry * b[k * size + j];
    }
  return product;
}

function transposed(matrix: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j < size; j++) result[j * size + i] = matrix[i * size + j];
  return result;
}

/** Some steps of the process: the state is multiplied by `transition`, and gains the covariance `noise`. */
export interface Leap {
  readonly transition: Float64Array;
  readonly noise: Float64Array;
}

/** Past this variance of the autoregression alone, its recursions lose digits that summing the shocks keeps. */
const WELL_CONDITIONED = 1e4;
/** Summing the shocks takes the cube of the state's size, so a larger state does without. */
const LARGEST_SUMMED = 30;
/** Autocorrelations are kept up to this lag. */
const MOST_KEPT = 2 ** 20;

/** Continues autocovariances, or anything else that follows the autoregression, up to this lag. */
function continued(known: number[], ar: Float64Array, lag: number): number[] {
  for (let next = known.length; next <= lag; next++) {
    let sum = 0;
    for (let k = 0; k < ar.length; k++) sum += ar[k] * known[Math.abs(next - 1 - k)];
    known.push(sum);
  }
  return known;
}

export class StateSpace {
  readonly size: number;
  /** Padded with zeros to the state's size, as is `shock`. */
  readonly ar: Float64Array;
  readonly shock: Float64Array;
  readonly isWellConditioned: boolean;
  /** In the long run, the covariance of the error with each entry of the state. The first is the error's variance. */
  readonly covariances: Float64Array;
  /** Leaps of 1, 2, 4 … steps, as far as they have been needed. */
  private readonly doublings: Leap[] = [];
  private readonly leaps = new Map<number, Leap>();

  constructor(ar: Float64Array, ma: Float64Array) {
    const size = (this.size = Math.max(ar.length, ma.length + 1));
    this.ar = new Float64Array(size);
    this.ar.set(ar);
    this.shock = new Float64Array(size).fill(1, 0, 1);
    this.shock.set(ma, 1);
    const partials = partialsFromCoefficients(ar);
    const variance = partials.reduce((product, partial) => product / (1 - partial ** 2), 1);
    this.isWellConditioned = variance < WELL_CONDITIONED;
    const autoregression = [1, ...correlationsFromPartials(partials)].map((correlation) => correlation * variance);
    this.covariances = this.isSummed
      ? this.stationary().slice(0, size)
      : this.covariancesFrom(continued(autoregression, ar, 2 * size));
  }

  /** The state's covariance in the long run. */
  readonly stationary = once((): Float64Array => {
    if (this.isSummed) return this.leap(Infinity).noise;
    // P = T·P·T' + shock·shock' gives each entry from the first row and the entry below and to the right of it.
    const { size, ar, shock } = this;
    const first = Float64Array.of(...this.covariances, 0);
    const matrix = new Float64Array(size * size);
    for (let i = size - 1; i >= 0; i--)
      for (let j = size - 1; j >= i; j--) {
        const shifted = j + 1 < size ? matrix[(i + 1) * size + j + 1] : 0;
        const carried = ar[i] * ar[j] * first[0] + ar[i] * first[j + 1] + ar[j] * first[i + 1];
        matrix[i * size + j] = matrix[j * size + i] = i === 0 ? first[j] : shifted + carried + shock[i] * shock[j];
      }
    return matrix;
  });

  leap(steps: number): Leap {
    let leap = this.leaps.get(steps);
    if (leap) return leap;
    const last = this.doubledTowards(steps);
    for (let rest = Math.min(steps, 2 ** last), bit = 0; rest > 0; rest = Math.floor(rest / 2), bit++)
      if (rest % 2 === 1) leap = leap ? this.inTurn(leap, this.doublings[bit]) : this.doublings[bit];
    leap ??= this.doublings[0];
    if (this.leaps.size * this.size ** 2 < 2e6) this.leaps.set(steps, leap);
    return leap;
  }

  /** The state's covariance after a leap. */
  advanced(covariance: Float64Array, { transition, noise }: Leap): Float64Array {
    const { size } = this;
    const next = times(transition, transposed(times(transition, covariance, size), size), size);
    for (let i = 0; i < next.length; i++) next[i] += noise[i];
    return next;
  }

  /** The sum over all numbers of steps k of (Tᵏ)'·matrix·Tᵏ, for a symmetric matrix. */
  summedBack(matrix: Float64Array): Float64Array {
    const { size } = this;
    const sum = matrix.slice();
    this.doubledTowards(Infinity);
    for (const { transition } of this.doublings)
      addScaled(sum, 1, times(transposed(transition, size), times(sum, transition, size), size));
    return sum;
  }

  autocorrelation(lag: number): number {
    const { size, ar, covariances } = this;
    if (lag < MOST_KEPT) return continued(this.autocovariances(), ar, lag)[lag] / covariances[0];
    const { transition } = this.leap(lag);
    let covariance = 0;
    for (let k = 0; k < size; k++) covariance += transition[k] * covariances[k];
    return covariance / covariances[0];
  }

  private get isSummed(): boolean {
    return !this.isWellConditioned && this.size <= LARGEST_SUMMED;
  }

  /** At first, those of the lags that the moving average reaches. */
  private readonly autocovariances = once(() => {
    const known: number[] = [];
    for (const covariance of this.covariances)
      known.push(known.reduceRight((sum, earlier, lag) => sum + this.ar[known.length - 1 - lag] * earlier, covariance));
    return known;
  });

  /** The errors are a moving average of the autoregression that has these autocovariances. */
  private covariancesFrom(autoregression: readonly number[]): Float64Array {
    const { size, ar, shock } = this;
    const overlaps = new Float64Array(size);
    for (let lag = 0; lag < size; lag++) for (let k = lag; k < size; k++) overlaps[lag] += shock[k] * shock[k - lag];
    const own = new Float64Array(size);
    for (let lag = 0; lag < size; lag++)
      for (let k = 1 - size; k < size; k++) own[lag] += overlaps[Math.abs(k)] * autoregression[Math.abs(lag + k)];
    // The state's entry k is the part of the error k steps on that the errors in between do not carry.
    const covariances = own.slice();
    for (let lag = 1; lag < size; lag++) for (let k = 0; k < lag; k++) covariances[lag] -= ar[k] * own[lag - 1 - k];
    return covariances;
  }

  private oneStep(): Leap {
    const { size, ar, shock } = this;
    const leap = { transition: new Float64Array(size * size), noise: new Float64Array(size * size) };
    for (let i = 0; i < size; i++) {
      leap.transition[i * size] = ar[i];
      if (i + 1 < size) leap.transition[i * size + i + 1] = 1;
      for (let j = 0; j < size; j++) leap.noise[i * size + j] = shock[i] * shock[j];
    }
    return leap;
  }

  /** Doubles until a leap is this long, or forgets the state. Returns the last doubling's index. */
  private doubledTowards(steps: number): number {
    const { doublings } = this;
    if (doublings.length === 0) doublings.push(this.oneStep());
    let leap = doublings[doublings.length - 1];
    while (
      doublings.length < 60 &&
      2 ** (doublings.length - 1) < steps &&
      leap.transition.some((entry) => Math.abs(entry) > 1e-17)
    ) {
      leap = this.inTurn(leap, leap);
      doublings.push(leap);
    }
    return doublings.length - 1;
  }

  private inTurn(first: Leap, second: Leap): Leap {
    return {
      transition: times(second.transition, first.transition, this.size),
      noise: this.advanced(first.noise, second),
    };
  }
}
