import { bucketed } from "./vectors";

/** Rows sorted into classes: the blocks of a covariance that are independent of each other, or clusters. */
export interface Partition {
  /** Per row, its class, from 0. */
  readonly codes: Int32Array;
  readonly count: number;
}

export function singleRows(count: number): Partition {
  return { codes: new Int32Array(count).map((_, row) => row), count };
}

/** Class c is the rows from `starts[c]` up to `starts[c + 1]`. */
export function runsOfRows(starts: Int32Array): Partition {
  const count = starts.length - 1;
  const codes = new Int32Array(starts[count]);
  for (let run = 0; run < count; run++) codes.fill(run, starts[run], starts[run + 1]);
  return { codes, count };
}

export function sizesOf({ codes, count }: Partition): Int32Array {
  const sizes = new Int32Array(count);
  for (let row = 0; row < codes.length; row++) sizes[codes[row]]++;
  return sizes;
}

export function withoutMeans(values: Float64Array, classes: Partition): Float64Array {
  const sizes = sizesOf(classes);
  const means = new Float64Array(classes.count);
  classes.codes.forEach((code, i) => (means[code] += values[i] / sizes[code]));
  return values.map((value, i) => value - means[classes.codes[i]]);
}

/** The combinations of two partitions' classes that occur. */
export function crossed(first: Partition, second: Partition): Partition {
  const { order } = bucketed(first.codes, first.count, bucketed(second.codes, second.count).order);
  const codes = new Int32Array(order.length);
  let count = 0;
  order.forEach((row, place) => {
    const before = order[place - 1];
    if (place === 0 || first.codes[row] !== first.codes[before] || second.codes[row] !== second.codes[before]) count++;
    codes[row] = count - 1;
  });
  return { codes, count };
}

/** Per row, how many rows of its class come before it; and the size of the largest class. */
export function placesIn({ codes, count }: Partition): { places: Int32Array; largest: number } {
  const sizes = new Int32Array(count);
  const places = codes.map((code) => sizes[code]++);
  return { places, largest: sizes.reduce((most, size) => Math.max(most, size), 0) };
}

/** Two rows of one class of `inner` that have different `codes`; undefined if it is nested in them. */
export function straddlingRows(inner: Partition, codes: Int32Array): [number, number] | undefined {
  if (inner.codes === codes) return undefined;
  const lastRow = new Int32Array(inner.count).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const earlier = lastRow[inner.codes[row]];
    if (earlier >= 0 && codes[earlier] !== codes[row]) return [earlier, row];
    lastRow[inner.codes[row]] = row;
  }
  return undefined;
}

function rootOf(parents: Int32Array, start: number): number {
  let node = start;
  while (parents[node] !== node) {
    parents[node] = parents[parents[node]];
    node = parents[node];
  }
  return node;
}

function largestCode(codes: Int32Array): number {
  let largest = 0;
  for (let row = 0; row < codes.length; row++) if (codes[row] > largest) largest = codes[row];
  return largest;
}

/** Joins the classes of `base` that share one of these codes. */
function join(parents: Int32Array, base: Int32Array, codes: Int32Array): void {
  const firstClass = new Int32Array(largestCode(codes) + 1).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const code = codes[row];
    if (code < 0) continue;
    if (firstClass[code] < 0) firstClass[code] = base[row];
    else parents[rootOf(parents, base[row])] = rootOf(parents, firstClass[code]);
  }
}

/**
 * The finest partition in which rows that share a code, in any of these, are together. In all but the first, the code
 * -1 joins no rows.
 */
export function connected([base, ...others]: readonly Int32Array[]): Partition {
  const parents = new Int32Array(largestCode(base) + 1).map((_, code) => code);
  for (const codes of others) join(parents, base, codes);
  const numbers = new Int32Array(parents.length).fill(-1);
  const codes = new Int32Array(base.length);
  if (base.length > 0 && parents.every((_, code) => rootOf(parents, code) === rootOf(parents, 0)))
    return { codes, count: 1 };
  let count = 0;
  for (let row = 0; row < codes.length; row++) {
    const root = rootOf(parents, base[row]);
    if (numbers[root] < 0) numbers[root] = count++;
    codes[row] = numbers[root];
  }
  return { codes, count };
}

/** A missing value agrees with any. */
export function isConstantWithin({ codes, count }: Partition, column: Float64Array): boolean {
  const seen = new Float64Array(count).fill(NaN);
  return column.every((value, row) => {
    if (Number.isNaN(seen[codes[row]])) seen[codes[row]] = value;
    return seen[codes[row]] === value || Number.isNaN(value);
  });
}
