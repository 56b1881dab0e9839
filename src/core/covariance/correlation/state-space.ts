// An ARMA process as a state a: εₜ = aₜ[0], and aₜ = T·aₜ₋₁ + (1, ma…)·uₜ, where T has the ar's as its first column
// and ones above its diagonal. Matrices are flat, by rows.

function times(a: Float64Array, b: Float64Array, size: number, transposeB = false): Float64Array {
  const product = new Float64Array(size * size);
  const [down, along] = transposeB ? [1, size] : [size, 1];
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++)
      for (let k = 0; k < size; k++) product[i * size + j] += a[i * size + k] * b[k * down + j * along];
  return product;
}

/** Some steps of the process: the state is multiplied by `transition`, and gains the covariance `noise`. */
export interface Leap {
  readonly transition: Float64Array;
  readonly noise: Float64Array;
}

export class StateSpace {
  readonly size: number;
  /** Padded with zeros to the state's size, as is `shock`. */
  readonly ar: Float64Array;
  readonly shock: Float64Array;
  /** The state's covariance in the long run. */
  readonly stationary: Float64Array;
  /** Leaps of 1, 2, 4 … steps, up to the first that forgets the state. */
  private readonly doublings: Leap[];
  private readonly leaps = new Map<number, Leap>();

  constructor(ar: Float64Array, ma: Float64Array) {
    const size = (this.size = Math.max(ar.length, ma.length + 1));
    this.ar = Float64Array.from({ length: size }, (_, i) => ar[i] ?? 0);
    this.shock = Float64Array.from({ length: size }, (_, i) => (i === 0 ? 1 : (ma[i - 1] ?? 0)));
    let leap: Leap = { transition: new Float64Array(size * size), noise: new Float64Array(size * size) };
    for (let i = 0; i < size; i++) {
      leap.transition[i * size] = this.ar[i];
      if (i + 1 < size) leap.transition[i * size + i + 1] = 1;
      for (let j = 0; j < size; j++) leap.noise[i * size + j] = this.shock[i] * this.shock[j];
    }
    this.doublings = [leap];
    while (this.doublings.length < 60 && leap.transition.some((entry) => Math.abs(entry) > 1e-17))
      this.doublings.push((leap = this.inTurn(leap, leap)));
    this.stationary = leap.noise;
  }

  leap(steps: number): Leap {
    let leap = this.leaps.get(steps);
    if (leap) return leap;
    const last = this.doublings.length - 1;
    for (let rest = Math.min(steps, 2 ** last), bit = 0; rest > 0; rest = Math.floor(rest / 2), bit++)
      if (rest % 2 === 1) leap = leap ? this.inTurn(leap, this.doublings[bit]) : this.doublings[bit];
    leap ??= this.doublings[0];
    if (this.leaps.size < 10_000) this.leaps.set(steps, leap);
    return leap;
  }

  /** The state's covariance after a leap. */
  advanced(covariance: Float64Array, { transition, noise }: Leap): Float64Array {
    const next = times(times(transition, covariance, this.size), transition, this.size, true);
    for (let i = 0; i < next.length; i++) next[i] += noise[i];
    return next;
  }

  autocorrelation(lag: number): number {
    if (lag === 0) return 1;
    const { transition } = this.leap(lag);
    let covariance = 0;
    for (let k = 0; k < this.size; k++) covariance += transition[k] * this.stationary[k];
    return covariance / this.stationary[0];
  }

  private inTurn(first: Leap, second: Leap): Leap {
    return {
      transition: times(second.transition, first.transition, this.size),
      noise: this.advanced(first.noise, second),
    };
  }
}
