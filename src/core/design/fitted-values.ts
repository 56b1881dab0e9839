import { addScaled, type Columns, combination } from "../numeric/vectors";
import type { Design } from "./design";

/** The response as it was observed: of trials, the share that succeeded. */
export function observedResponse({ y, offset, outcome }: Design): Float64Array {
  return outcome?.y ?? (offset ? addScaled(y.slice(), 1, offset) : y);
}

/** Xβ and the offset: the mean of the response itself, for a design or for rows that were encoded. */
export function fittedValues(
  { x, offset }: { readonly x: Columns; readonly offset?: Float64Array },
  coefficients: ArrayLike<number>,
): Float64Array {
  return combination(x, coefficients, offset?.slice());
}
