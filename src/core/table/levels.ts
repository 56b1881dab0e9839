import { indicesWhere } from "../numeric/vectors";
import type { Levels } from "./table";

export type Range = readonly [least: number, most: number];

export function joinedRange(one: Range, other: Range): Range {
  return [Math.min(one[0], other[0]), Math.max(one[1], other[1])];
}

/** JavaScript compares UTF-16 units, which puts characters beyond U+FFFF too early. These keys sort by code point. */
const sortKey = (text: string) => (/[\ue000-\uffff]/.test(text) ? text.replace(/[\ue000-\uffff]/g, "\ud7ff$&") : text);

export function sortByCodePoint(texts: string[]): string[] {
  if (texts.every((text) => sortKey(text) === text)) return texts.sort();
  return texts.sort((a, b) => (sortKey(a) < sortKey(b) ? -1 : 1));
}

/** `labels` has, for each code, its level's name, or undefined for a missing cell. They may be more than a Map can hold. */
export function levelsOfTexts(codes: Int32Array, labels: readonly (string | undefined)[]): Levels {
  const keys = labels.map((label) => sortKey(label ?? ""));
  // A plain array, whose sort takes one pass where the labels are in order already.
  const order = Array.from(indicesWhere(labels.length, (code) => labels[code] !== undefined));
  order.sort((a, b) => (keys[a] < keys[b] ? -1 : +(keys[a] !== keys[b])));
  const names: string[] = [];
  const places = new Int32Array(labels.length).fill(-1);
  for (const code of order) {
    if (labels[code] !== names.at(-1)) names.push(labels[code] as string);
    places[code] = names.length - 1;
  }
  return { names, codes: recoded(codes, places) };
}

function recoded(codes: Int32Array, places: Int32Array): Int32Array {
  const result = new Int32Array(codes.length);
  for (let row = 0; row < codes.length; row++) result[row] = codes[row] < 0 ? -1 : places[codes[row]];
  return result;
}

export function levelsOfValues(values: Float64Array, range: Range, format: (value: number) => string): Levels {
  const { distinct, codes } = denseCodes(values, range) ?? sparseCodes(values);
  return { names: distinct.map(format), codes };
}

/** Adds the rows that keep their spelling: identifiers among the numbers, by value, and stray texts after them. */
export function levelsWithSpellings(
  values: Float64Array,
  format: (value: number) => string,
  spellingOf: (row: number) => string | undefined,
): Levels {
  const found = new Map<string, { value: number; code: number }>();
  const codes = new Int32Array(values.length).map((_, row) => {
    const value = values[row];
    const name = spellingOf(row) ?? (Number.isNaN(value) ? undefined : format(value));
    if (name === undefined) return -1;
    if (!found.has(name)) found.set(name, { value: Number.isNaN(value) ? Infinity : value, code: found.size });
    return found.get(name)?.code ?? -1;
  });
  const valueOf = (name: string) => found.get(name)?.value ?? 0;
  const names = sortByCodePoint([...found.keys()]).sort((a, b) => valueOf(a) - valueOf(b) || 0);
  const places = new Int32Array(names.length);
  for (const [at, name] of names.entries()) places[found.get(name)?.code ?? 0] = at;
  return { names, codes: recoded(codes, places) };
}

/** The least and the greatest of the values that are not NaN and, if there is a test, pass it. */
export function rangeOf(values: ArrayLike<number>, isCounted: (value: number) => boolean = () => true): Range {
  let least = Infinity;
  let most = -Infinity;
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value < least && isCounted(value)) least = value;
    if (value > most && isCounted(value)) most = value;
  }
  return [least, most];
}

/** Whole numbers in a narrow range, as most identifiers are, need no hashing and no sorting. */
function denseCodes(values: Float64Array, [least, most]: Range): { distinct: number[]; codes: Int32Array } | undefined {
  if (!(most - least >= 0 && most - least < 4 * values.length && Number.isInteger(least))) return undefined;
  const places = new Int32Array(most - least + 1);
  const codes = new Int32Array(values.length);
  if (!markWhole(values, least, places, codes)) return undefined;
  const distinct: number[] = [];
  for (let at = 0; at < places.length; at++) if (places[at]) places[at] = distinct.push(least + at) - 1;
  return { distinct, codes: distinct.length === places.length ? codes : recoded(codes, places) };
}

function markWhole(values: Float64Array, least: number, seen: Int32Array, codes: Int32Array): boolean {
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    const place = (value - least) | 0;
    if (place + least === value) seen[(codes[row] = place)] = 1;
    else if (Number.isNaN(value)) codes[row] = -1;
    else return false;
  }
  return true;
}

function sparseCodes(values: Float64Array): { distinct: number[]; codes: Int32Array } {
  const seen = new Map<number, number>();
  const codes = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    codes[row] = Number.isNaN(value) ? -1 : (seen.get(value) ?? seen.set(value, seen.size).size - 1);
  }
  const distinct = Array.from(Float64Array.from(seen.keys()).sort());
  const places = new Int32Array(distinct.length);
  for (const [at, value] of distinct.entries()) places[seen.get(value) ?? 0] = at;
  return { distinct, codes: recoded(codes, places) };
}
