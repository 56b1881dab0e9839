// What a response holds, as far as that decides its family.
import type { ResponseKind } from "../model/family";
import { moments } from "../numeric/vectors";

/** Small counts reach down to 0, have half of their values at or under the first, and are more skewed than the second. */
const [SMALL, SKEWED] = [10, 0.25];

/** A rating from 0 to 10 is whole too, but has no tail to the right. */
function areSmallCounts(values: Float64Array): boolean {
  const { mean, spread } = moments(values);
  let [known, small, cubes] = [0, 0, 0];
  for (const value of values) {
    if (Number.isNaN(value)) continue;
    known++;
    if (value <= SMALL) small++;
    cubes += ((value - mean) / spread) ** 3;
  }
  return values.includes(0) && 2 * small >= known && cubes > SKEWED * known;
}

/** Undefined for numbers that only a Gaussian model fits. Missing values are passed over. */
export function kindOfNumbers(values: Float64Array): ResponseKind | undefined {
  let [largest, isWhole] = [0, true];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (value < 0) return undefined;
    if (value > largest) largest = value;
    if (value > Math.floor(value)) isWhole = false;
  }
  if (largest === 0) return undefined;
  if (!isWhole) return "amounts";
  if (largest === 1) return values.includes(0) ? "zeros and ones" : undefined;
  return areSmallCounts(values) ? "small counts" : "counts";
}
