// Upper tails are computed directly, so a p of 1e-40 is not 0. Null degrees of freedom mean a known scale.
import incompleteBeta from "@stdlib/math-base-special-betainc";
import inverseErfc from "@stdlib/math-base-special-erfcinv";
import incompleteGamma from "@stdlib/math-base-special-gammainc";

export function chiSquareTail(statistic: number, df: number): number {
  if (statistic === Infinity) return 0;
  return statistic <= 0 ? 1 : incompleteGamma(statistic / 2, df / 2, true, true);
}

export function fTail(f: number, df1: number, df2: number | null): number {
  if (df2 === null) return chiSquareTail(f * df1, df1);
  if (f <= 0) return 1;
  const ratio = (df1 * f) / df2;
  // Of x and 1 − x, pass the smaller, which has lost no digits.
  return ratio < 1
    ? incompleteBeta(ratio / (1 + ratio), df1 / 2, df2 / 2, true, true)
    : incompleteBeta(1 / (1 + ratio), df2 / 2, df1 / 2, true, false);
}

export function twoSidedP(t: number, df: number | null): number {
  return fTail(t * t, 1, df);
}

export function normalTail(z: number): number {
  const half = twoSidedP(z, null) / 2;
  return z > 0 ? half : 1 - half;
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * inverseErfc(2 * probability);
}

/** The t that a two-sided interval of this level reaches. */
export function criticalT(level: number, df: number | null): number {
  const z = -normalQuantile((1 - level) / 2);
  if (df === null) return z;
  // The log of the tail is concave and nearly straight in log t, so the secant method converges quickly.
  const miss = (logT: number) => Math.log(twoSidedP(Math.exp(logT), df) / (1 - level));
  let before = Math.log(z);
  let missBefore = miss(before);
  let now = before + Math.log1p((z * z + 1) / (4 * df));
  for (let round = 0; round < 50 && Math.abs(now - before) > 1e-14; round++) {
    const missNow = miss(now);
    if (missNow === missBefore) break;
    [before, missBefore, now] = [now, missNow, now - (missNow * (now - before)) / (missNow - missBefore)];
  }
  return Math.exp(now);
}
