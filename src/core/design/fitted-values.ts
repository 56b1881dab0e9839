import { type Columns, combination } from "../numeric/vectors";

/** Xβ and the offset: the mean of the response itself, for a design or for rows that were encoded. */
export function fittedValues(
  { x, offset }: { readonly x: Columns; readonly offset?: Float64Array },
  coefficients: ArrayLike<number>,
): Float64Array {
  return combination(x, coefficients, offset?.slice());
}
