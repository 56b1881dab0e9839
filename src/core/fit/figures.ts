// From numbers to the figures of a result, which are null where they are undefined.
import { criticalT, twoSidedP } from "../numeric/distributions";
import type { Figure } from "../result";

export const PERFECT = "the fit is perfect, so there is no error to measure";

export const figure = (value: number | null): Figure => (value !== null && Number.isFinite(value) ? value : null);

/** Intervals of one level. The critical value is kept, since most estimates share their degrees of freedom. */
export function criticalValues(level: number): (df: number | null) => number {
  let last: { df: number | null; value: number } | undefined;
  return (df) => (last = last?.df === df ? last : { df, value: Number.isNaN(df) ? NaN : criticalT(level, df) }).value;
}

export function tTest(estimate: number, se: number, df: number | null, critical: number) {
  const t = estimate / se;
  return {
    estimate: figure(estimate),
    se: figure(se),
    t: figure(t),
    df: figure(df),
    p: Number.isFinite(t) ? twoSidedP(t, df) : null,
    lower: figure(estimate - critical * se),
    upper: figure(estimate + critical * se),
  };
}
