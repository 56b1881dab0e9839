// Numbers that stand for no value.
import { median } from "../numeric/vectors";
import { type Range, rangeOf } from "./levels";

/** -99, 999, -999.9, -9999.99, 8888 and the like, and the fill values of climate models. */
export function isSentinel(value: number): boolean {
  const repeated = /^(?:-9(?:\.9+)?|-?9{2,}(?:\.9+)?|-?9{2,}[78]|-?8{3,}|-7{3,}|-([1-6])\1{5,}|-32768)$/;
  return repeated.test(String(value)) || /^-?(?:10{20}|(?:1|9\.9\d*|3\.4\d*)e\+3[0-8])$/.test(String(value));
}

/** What surveys write for "refused" or "not asked", and what a real loss may be too. */
const SMALL_CODE = /^-(?:[1-9]|0\.99+|9\.9+|66|77|88|9[6-9]|100)$/;
const LEAST_REPEATS = 3;
const MOST_DISTINCT = 1000;
/** In usual gaps between neighbouring values: how far a small code lies below them all. */
const APART = 5;

const isLarge = (value: number) => Math.abs(value) >= 99 && isSentinel(value);

/** The large codes of a column, such as -999 and -9999, that lie beyond all its other values, and the range of those. */
function beyondTheRest(values: Float64Array, range: Range): { codes: number[]; others: Range } {
  if (!range.some(isSentinel)) return { codes: [], others: range };
  const known = new Map<number, boolean>();
  const isCode = (value: number) => {
    // Most values are settled without being spelled out.
    if (!(Math.abs(value) >= 9) || (value > 0 && value < 99)) return false;
    if (!known.has(value)) known.set(value, range.includes(value) ? isSentinel(value) : isLarge(value));
    return known.get(value);
  };
  const others = rangeOf(values, (value) => !isCode(value));
  const [least, most] = others;
  const codes = [...known.keys()].filter(
    (value) => known.get(value) && least <= most && (value < least || value > most),
  );
  return { codes, others };
}

function isFar(code: number, [least, most]: Range): boolean {
  const gap = Math.max(least - code, code - most);
  return gap > (Math.abs(code) < 100 ? 3 : 1) * (most - least) && gap > Math.abs(code) / 2;
}

/** The codes that are nearly certain. A positive one may be a price or a count, unless it is a program's fill value. */
export function certainCodes(values: Float64Array, range: Range): number[] {
  const { codes, others } = beyondTheRest(values, range);
  const isOnlyNegative = (code: number) => code <= -999 && others[0] >= 0;
  const isCertain = (code: number) => ((code <= -99 || code >= 1e20) && isFar(code, others)) || isOnlyNegative(code);
  return codes.filter(isCertain);
}

/** A column's negative values, if they are only small codes, which recur and are no steps of its scale. */
function smallCodes(values: Float64Array, [lowest]: Range): number[] {
  if (!SMALL_CODE.test(String(lowest))) return [];
  const [negatives, distinct] = [new Set<number>(), new Set<number>()];
  let [repeats, others] = [0, 0];
  for (const value of values) {
    if (value < 0) {
      repeats++;
      if (!negatives.has(value) && !SMALL_CODE.test(String(value))) return [];
      negatives.add(value);
    } else if (value >= 0 && distinct.size < MOST_DISTINCT) {
      others++;
      distinct.add(value);
    }
  }
  const sorted = Float64Array.from(distinct).sort();
  if (repeats < LEAST_REPEATS * negatives.size || sorted.length < 2) return [];
  const step = median(sorted.subarray(1).map((value, at) => value - sorted[at]));
  const isScale = 2 * sorted.length <= others || (step <= 2 && sorted.every(Number.isInteger));
  const isStep = isScale && sorted[0] - Math.max(...negatives) <= APART * step;
  return isStep ? [] : [...negatives];
}

/** The values that may be codes or may be real, and the range of the others. */
export function doubtfulCodes(values: Float64Array, range: Range): { codes: number[]; others: Range } {
  const large = beyondTheRest(values, range);
  const isSuspect = (code: number) => isFar(code, large.others) || (code <= -99 && large.others[0] >= 0);
  const codes = [...new Set([...large.codes.filter(isSuspect), ...smallCodes(values, range)])].sort((a, b) => a - b);
  return { codes, others: codes.length > 0 ? rangeOf(values, (value) => !codes.includes(value)) : range };
}
