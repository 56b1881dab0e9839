// 640K and 1.38M. Only the whole column tells them from labels such as 3M or 2B.
import { type DecimalMark, parseNumber, type WrittenNumber } from "./numbers";

// prettier-ignore
export const MAGNITUDES = new Map(Object.entries({
  k: 1e3, K: 1e3, m: 1e6, M: 1e6, mn: 1e6, Mio: 1e6, B: 1e9, bn: 1e9, Mrd: 1e9, T: 1e12, tn: 1e12,
  万: 1e4, 萬: 1e4, 亿: 1e8, 億: 1e8,
}));
const SCALED = new RegExp(`^(.*\\d) ?(${[...MAGNITUDES.keys()].join("|")})\\.?$`);
/** Fewer different cells than this may well be a few treatments, such as 0.5M and 1M. */
const MANY = 10;

function scaled(text: string, decimal: DecimalMark): WrittenNumber | undefined {
  const [, figure, magnitude] = SCALED.exec(text) ?? [];
  const number = figure === undefined ? undefined : parseNumber(figure, decimal);
  if (!number) return undefined;
  return { ...number, magnitude, value: Number((number.value * (MAGNITUDES.get(magnitude) ?? 1)).toPrecision(15)) };
}

export function magnitudesIn(numbers: readonly (WrittenNumber | undefined)[]): Set<string> {
  return new Set(numbers.flatMap((number) => number?.magnitude ?? []));
}

/**
 * `numbers`, with the `others` read too if the column is one of abbreviated numbers. `others` holds the places of the
 * texts that are neither numbers nor missing, and `isOfNumbers` says that the column is known to hold numbers.
 */
export function withMagnitudes(
  texts: readonly string[],
  numbers: (WrittenNumber | undefined)[],
  others: readonly number[],
  decimal: DecimalMark,
  isOfNumbers: boolean,
): (WrittenNumber | undefined)[] {
  const found = new Map(others.map((at) => [at, scaled(texts[at], decimal)]));
  const read = [...found].filter(([, number]) => number).map(([at]) => texts[at]);
  const magnitudes = magnitudesIn([...found.values()]);
  // On its own, m is metres or months far more often than millions.
  if (read.length <= 0.8 * others.length || [...magnitudes].every((magnitude) => magnitude === "m")) return numbers;
  const hasFraction = read.some((text) => text.includes(decimal));
  const isMixed = magnitudes.size > 1 || isOfNumbers || numbers.some(Boolean);
  const isThousands = magnitudes.has("K") || magnitudes.has("k");
  const isLikely = hasFraction ? isMixed || read.length >= MANY : isThousands && (isOfNumbers || read.length >= MANY);
  return isLikely ? texts.map((_, at) => numbers[at] ?? found.get(at)) : numbers;
}
