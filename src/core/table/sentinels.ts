// Numbers that stand for no value.
import { median } from "../numeric/vectors";
import { type Range, rangeOf } from "./levels";

/** -99, 999, -999.9, -9999.99, 8888 and the like, and the fill values of climate models. */
export function isSentinel(value: number): boolean {
  const repeated = /^(?:-9(?:\.9+)?|-?9{2,}(?:\.9+)?|-?9{2,}[78]|-?8{3,}|-7{3,}|-([1-6])\1{5,}|-32768)$/;
  return repeated.test(String(value)) || /^-?(?:10{20}|(?:1|9\.9\d*|3\.4\d*)e\+3[0-8])$/.test(String(value));
}

const SMALL_CODE = /^-(?:1|0\.99+|9(?:\.9+)?)$/;
const LEAST_REPEATS = 3;
const MOST_DISTINCT = 1000;
/** In usual gaps between neighbouring values: how far a small code lies below them all. */
const APART = 5;

/** Whether a value such as -0.99 fills part of a column that is otherwise not negative, and is no step of its scale. */
function fillsPart(code: number, values: Float64Array, least: number): boolean {
  if (least < 0 || !SMALL_CODE.test(String(code))) return false;
  const distinct = new Set<number>();
  let repeats = 0;
  for (const value of values) {
    if (value === code) repeats++;
    else if (value >= least && distinct.size < MOST_DISTINCT) distinct.add(value);
  }
  const sorted = Float64Array.from(distinct).sort();
  const gaps = sorted.subarray(1).map((value, at) => value - sorted[at]);
  return repeats >= LEAST_REPEATS && gaps.length > 0 && least - code > APART * median(gaps);
}

/** The ends of a column's range that look like codes, and the range of its other values. */
export function missingCodes(values: Float64Array, range: Range): { codes: number[]; others: Range } {
  const suspects = [...new Set(range)].filter((value) => isSentinel(value) || SMALL_CODE.test(String(value)));
  if (suspects.length === 0) return { codes: [], others: range };
  const others = rangeOf(values, (value) => !suspects.includes(value) && !(Math.abs(value) >= 99 && isSentinel(value)));
  const [least, most] = others;
  const codes = suspects.filter((value) => {
    const gap = Math.max(least - value, value - most);
    if (least > most || gap <= 0) return false;
    if ((value <= -99 && least >= 0) || fillsPart(value, values, least)) return true;
    return isSentinel(value) && gap > (Math.abs(value) < 100 ? 3 : 1) * (most - least) && gap > Math.abs(value) / 2;
  });
  return { codes, others };
}
