// What the residual tests share.
import { chiSquareTail, fTail } from "../numeric/distributions";
import { AitkenError } from "../problems";
import type { Diagnostic } from "../result";

/** Ends a test that cannot be computed, with the reason. */
export function leaveOut(reason: string): never {
  throw new AitkenError("bad-model", reason);
}

export function chiSquareTest(statistic: number, df: number, convention: string): Diagnostic {
  return { statistic, p: chiSquareTail(statistic, df), df1: df, convention };
}

/** `gained` is the fall in the sum of squares from `df1` more columns, and `left` what remains. */
export function fTest(gained: number, df1: number, left: number, df2: number, convention: string): Diagnostic {
  const statistic = Math.max(0, gained) / df1 / (left / df2);
  return { statistic, p: Number.isNaN(statistic) ? NaN : fTail(statistic, df1, df2), df1, df2, convention };
}
