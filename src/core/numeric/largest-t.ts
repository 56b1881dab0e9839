// The largest of several |t| statistics that share one estimate of the scale, and Tukey's case of it.
// The libraries' studentised ranges need 2 degrees of freedom or more, and Satterthwaite's and CR2's can be fewer.
import { criticalT, normalTail, twoSidedP } from "./distributions";

export interface LargestT {
  /** How many statistics there are. */
  readonly count: number;
  /** The chance that any of them exceeds t. Null degrees of freedom mean a known scale. */
  tail(t: number, df: number | null): number;
}

/** The spacing of the tabulated values of z, and how many of them an interpolation uses. */
const [SPACING, STENCIL] = [0.1, 6];
/** Beyond this z, a normal tail underflows. */
const FARTHEST = 36;
/** A normal density is negligible this far from its centre. */
export const NORMAL_REACH = 8;

export const normalDensity = (z: number) => Math.exp((-z * z) / 2) / Math.sqrt(2 * Math.PI);

/** A smooth function of z ≥ 0, computed at grid points as they are needed, and between them by Lagrange's formula. */
function tabulated(exact: (z: number) => number): (z: number) => number {
  const values: number[] = [];
  return (z) => {
    const place = Math.min(z, FARTHEST) / SPACING;
    const first = Math.max(0, Math.floor(place) + 1 - STENCIL / 2);
    let sum = 0;
    for (let i = first; i < first + STENCIL; i++) {
      let term = (values[i] ??= exact(i * SPACING));
      for (let j = first; j < first + STENCIL; j++) if (j !== i) term *= (place - j) / (i - j);
      sum += term;
    }
    return sum;
  };
}

/**
 * From the tail under a known scale. That tail is a multiple, between 1 and `count`, of a single statistic's. The
 * multiple is averaged over the estimated scale, given that the single statistic exceeds t, so a small p keeps its digits.
 */
export function studentised(count: number, knownScaleTail: (z: number) => number): LargestT {
  const logMultiple = tabulated((z) => (z === 0 ? 0 : Math.log(knownScaleTail(z) / twoSidedP(z, null))));
  const meanMultiple = (t: number, df: number) => {
    // The trapezoid rule in the logarithm of the scale, outwards from near the integrand's peak.
    const peak = -Math.log1p((t * t) / df) / 2;
    const step = Math.min(0.05, 0.4 / Math.sqrt(df));
    const logWeight = (logScale: number) =>
      Math.log(normalTail(t * Math.exp(logScale))) + df * (logScale - Math.expm1(2 * logScale) / 2);
    const top = logWeight(peak);
    let weights = 0;
    let sum = 0;
    for (const side of [1, -1]) {
      for (let k = side > 0 ? 0 : 1; ; k++) {
        const logScale = peak + side * k * step;
        const weight = Math.exp(logWeight(logScale) - top);
        if (!(weight > 1e-13)) break;
        weights += weight;
        sum += weight * Math.exp(logMultiple(t * Math.exp(logScale)));
      }
    }
    return weights > 0 ? sum / weights : count;
  };
  return {
    count,
    tail(t, df) {
      const single = twoSidedP(t, df);
      if (count === 1 || single === 0) return single;
      return Math.min(1, single * (df === null ? Math.exp(logMultiple(t)) : meanMultiple(t, df)));
    },
  };
}

/** All differences between `means` independent means of equal variance: the studentised range, over √2. */
export function tukey(means: number): LargestT {
  const step = 0.125;
  return studentised((means * (means - 1)) / 2, (z) => {
    const range = Math.SQRT2 * z;
    let sum = 0;
    // The smallest mean is at `least`, and at least one of the others lies more than the range above it.
    for (let least = -range / 2 - NORMAL_REACH; least < NORMAL_REACH - range / 2; least += step) {
      const above = normalTail(least);
      const anyBeyond = -Math.expm1((means - 1) * Math.log1p(-Math.min(1, normalTail(least + range) / above)));
      sum += normalDensity(least) * above ** (means - 1) * anyBeyond;
    }
    return means * step * sum;
  });
}

/** The t that simultaneous intervals of this level reach. It lies between a single interval's and Bonferroni's. */
export function criticalLargestT(largest: LargestT, level: number, df: number | null): number {
  const pointAt = (t: number) => ({ t, miss: Math.log(largest.tail(t, df) / (1 - level)) });
  let before = pointAt(criticalT(level, df));
  let now = pointAt(criticalT(1 - (1 - level) / largest.count, df));
  // Regula falsi in its Illinois form, which keeps the root between the two points.
  for (let round = 0; round < 60 && Math.abs(now.miss) > 1e-10 && now.miss !== before.miss; round++) {
    const next = pointAt(now.t - (now.miss * (now.t - before.t)) / (now.miss - before.miss));
    before = next.miss * now.miss < 0 ? now : { t: before.t, miss: before.miss / 2 };
    now = next;
  }
  return now.t;
}
