import type { ErrorParameter } from "../result";

const twoDigits = (value: number) => Number(value.toPrecision(2));

/**
 * A round value near the estimate at which the parameter may be held. Ranges end at 0, at ±1, or for an exchangeable
 * correlation at a negative fraction, and the ends themselves are often excluded.
 */
export function valueToFix({ estimate, atBoundary }: Pick<ErrorParameter, "estimate" | "atBoundary">): number {
  if (estimate === null || (atBoundary && Math.abs(estimate) < 0.001)) return 0.1;
  const size = Math.abs(estimate);
  if (atBoundary && Math.abs(size - 1) < 0.01) return 0.99 * Math.sign(estimate);
  // Near 1, it is the distance from 1 that matters.
  if (size > 0.99 && size < 1) return Number((Math.sign(estimate) * (1 - twoDigits(1 - size))).toPrecision(14));
  const rounded = twoDigits(estimate);
  const mayPassEnd = (estimate < 0 && rounded <= estimate) || atBoundary;
  return mayPassEnd ? twoDigits(rounded - Math.sign(estimate) * 10 ** (Math.floor(Math.log10(size)) - 1)) : rounded;
}
