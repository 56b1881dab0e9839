// From numbers to the figures of a result, which are null where they are undefined or only say where a search stopped.
import { criticalT, twoSidedP } from "../numeric/distributions";
import type { Figure } from "../result";

export { ARBITRARY } from "../phrases";
export const PERFECT = "the fit is perfect, so there is no error to measure";

/** A figure stands if a step away from where the search stopped moves it by less than this share. */
const STEADY = 0.02;

export const figure = (value: number | null): Figure => (value !== null && Number.isFinite(value) ? value : null);

/** `nearby` is the same figure of `Fit.nearby`, if there is one. `size` is what a change is measured against. */
export function stands(value: Figure, nearby: Figure | undefined, size = Math.abs(value ?? 0)): boolean {
  if (nearby === undefined || value === null) return true;
  return nearby !== null && Math.abs(value - nearby) <= STEADY * size;
}

export function steady(value: Figure, nearby: Figure | undefined, size?: number): Figure {
  return stands(value, nearby, size) ? figure(value) : null;
}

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
