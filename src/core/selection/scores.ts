// Whether the rows of a class push an estimate the same way. It takes one pass over the rows, and no further fit.
import { sumsBy } from "../fit/classes";
import { coefficientDirections, type Fit } from "../fit/fit";
import { chiSquareTail } from "../numeric/distributions";
import type { Partition } from "../numeric/partition";
import { backSolve } from "../numeric/qr";
import { combination, dot, picked, product, remembered } from "../numeric/vectors";

/** Each row's share in the error of one estimate: its weight in that estimate, times its whitened residual. */
export interface Scores {
  readonly column: number;
  readonly weights: Float64Array;
  readonly values: Float64Array;
}

/** Of all the fit's rows, or of those at these places. */
export function scoresOf(fit: Fit, columns: readonly number[], places?: Int32Array): Scores[] {
  const { residuals, span } = fit.regression();
  const { x, rFactor } = span();
  const pick = (column: Float64Array) => (places ? picked(column, places) : column);
  const [directions, own] = [coefficientDirections(fit), x.map(pick)];
  return columns.map((column) => {
    const weights = combination(own, backSolve(rFactor, directions[column], x.length));
    return { column, weights, values: product(weights, pick(residuals)) };
  });
}

export interface Excess {
  readonly column: number;
  /** Of the standard errors that the classes give, and that the base gives. */
  readonly ratio: number;
  readonly p: number;
}

/** MacKinnon, Nielsen and Webb's comparison of two levels of clustering. `finer` is the rows, unless it is given. */
export function excessIn({ column, values }: Scores, classes: Partition, finer?: Partition): Excess {
  const parts = finer ? sumsBy(finer, values) : values;
  const holder = new Int32Array(parts.length);
  classes.codes.forEach((code, i) => (holder[finer ? finer.codes[i] : i] = code));
  const outer = { codes: holder, count: classes.count };
  const [sums, squares] = [sumsBy(outer, parts), product(parts, parts)];
  const [base, shares] = [dot(parts, parts), sumsBy(outer, squares)];
  const variance = 2 * (dot(shares, shares) - dot(squares, squares));
  const ratio = dot(sums, sums) / base;
  // The χ² with the mean and the variance that the ratio has when the parts' signs are random.
  const df = (2 * base ** 2) / variance;
  return { column, ratio: Math.sqrt(ratio), p: variance > 0 ? chiSquareTail(df * ratio, df) : 1 };
}

const known = new WeakMap<Fit, Scores[]>();

/** The coefficient whose standard error these classes would raise most surely. */
export function scoreTest(fit: Fit, columns: readonly number[], classes: Partition): Excess {
  const all = remembered(known, fit, () => scoresOf(fit, columns)).map((scores) => excessIn(scores, classes));
  const surest = all.reduce((least, each) => (each.p < least.p ? each : least));
  return { ...surest, p: Math.min(1, surest.p * all.length) };
}
