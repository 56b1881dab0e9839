// How a question is put to a fit: by weights on its coefficients. Whoever asks knows nothing of the standard errors.
import type { Fit } from "../fit/fit";
import { type Columns, dot, unit } from "../numeric/vectors";
import type { Coefficient, Test } from "../result";

export type Figures = Omit<Coefficient, "term">;

/** Some functions of the coefficients, as one fit has them. */
export interface Linear {
  readonly values: ArrayLike<number>;
  /** One function's weights on the coefficients: its gradient, where it is not linear. */
  weightsOf(index: number): Float64Array;
  /** Where each is one coefficient, which spares some work. */
  readonly columns?: readonly number[];
}

/** A function of the fit, since an inference may put the same question to several. */
export type Quantities = (fit: Fit) => Linear;

export interface Inference {
  readonly fit: Fit;
  /** Its p and its intervals come from resampling. */
  readonly isResampled: boolean;
  /** Each quantity's test against 0 and its interval, quickest in their order. `byStudent` takes t, whatever the test. */
  estimates(quantities: Quantities, level: number, byStudent?: boolean): (index: number) => Figures;
  /** That all are 0, for quantities that are independent of each other. With a `level`, the one's interval too. */
  test(hypothesis: string, quantities: Quantities, level?: number): Test;
  /** The lower triangle. */
  covariances(quantities: Quantities): ArrayLike<ArrayLike<number>>;
  /** The row or cluster that alone decides this coefficient, if one does: "a row of leverage 1". */
  soleWitnessOf(column: number): string | undefined;
}

export const coefficientsAt =
  (columns: readonly number[]): Quantities =>
  ({ coefficients }) => ({
    values: columns.map((j) => coefficients[j]),
    weightsOf: (k) => unit(coefficients.length, columns[k]),
    columns,
  });

/** Each is a weighted sum of the coefficients, plus its constant. */
export const combinations =
  (weights: Columns, constants: readonly number[] = []): Quantities =>
  ({ coefficients }) => ({
    values: weights.map((each, k) => dot(each, coefficients) + (constants[k] ?? 0)),
    weightsOf: (k) => weights[k],
  });

export const NO_FIGURES = { estimate: null, se: null, t: null, df: null, p: null, lower: null, upper: null };

export function noTest(hypothesis: string, df1: number, reason: string): Test {
  return { hypothesis, f: null, df1, df2: null, p: null, reason };
}
