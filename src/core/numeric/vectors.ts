export type Columns = readonly Float64Array[];

export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const { length } = x;
  // Four terms a step, because a sum waits on itself. The odd ones go first: V8 compiles a long loop while it runs, and
  // any arithmetic after it, being not yet seen, would throw thousands of later calls back to the interpreter.
  const first = length % 4;
  let sum = 0;
  for (let i = 0; i < first; i++) sum += x[i] * y[i];
  for (let i = first; i < length; i += 4)
    sum += x[i] * y[i] + x[i + 1] * y[i + 1] + (x[i + 2] * y[i + 2] + x[i + 3] * y[i + 3]);
  return sum;
}

export function areEqual(x: Float64Array, y: Float64Array): boolean {
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return x.length === y.length;
}

export function total(x: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < x.length; i++) sum += x[i];
  return sum;
}

export const largestSize = (x: Float64Array) => x.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);

/** y += scale·x */
export function addScaled(y: Float64Array, scale: number, x: ArrayLike<number>): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += scale * x[i];
  return y;
}

/** One after another, in an array of this kind. */
export function joined<Whole extends Float64Array | Uint8Array>(
  parts: readonly Whole[],
  Kind: new (length: number) => Whole,
): Whole {
  const whole = new Kind(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** x − y */
export const less = (x: Float64Array, y: Float64Array) => addScaled(x.slice(), -1, y);

/** Σ weights[j]·columns[j], added to `onto`. */
export function combination(
  columns: Columns,
  weights: ArrayLike<number>,
  onto: Float64Array = new Float64Array(columns[0].length),
): Float64Array {
  for (let j = 0; j < columns.length; j++) {
    if (weights[j] === 0) continue;
    if (j + 3 < columns.length && weights[j + 1] !== 0 && weights[j + 2] !== 0 && weights[j + 3] !== 0) {
      addFour(onto, columns, weights, j);
      j += 3;
    } else addScaled(onto, weights[j], columns[j]);
  }
  return onto;
}

/** One pass over y for the four columns from j, since the passes cost more than the arithmetic. */
function addFour(y: Float64Array, columns: Columns, weights: ArrayLike<number>, j: number): void {
  const a = columns[j];
  const b = columns[j + 1];
  const c = columns[j + 2];
  const d = columns[j + 3];
  const ofA = weights[j];
  const ofB = weights[j + 1];
  const ofC = weights[j + 2];
  const ofD = weights[j + 3];
  for (let i = 0; i < y.length; i++) y[i] = y[i] + ofA * a[i] + ofB * b[i] + ofC * c[i] + ofD * d[i];
}

export function setProduct(into: Float64Array, x: Float64Array, y: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = x[i] * y[i];
  return into;
}

export const product = (x: Float64Array, y: Float64Array) => setProduct(new Float64Array(x.length), x, y);

export function copies(columns: Columns): Float64Array[] {
  return columns.map((column) => column.slice());
}

export function unit(length: number, index: number): Float64Array {
  return new Float64Array(length).fill(1, index, index + 1);
}

export function picked(values: ArrayLike<number>, indices: Int32Array): Float64Array {
  const result = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = values[indices[i]];
  return result;
}

/** The reverse of `picked`. */
export function putBack(values: Float64Array, indices: Int32Array, into: Float64Array): void {
  for (let i = 0; i < indices.length; i++) into[indices[i]] = values[i];
}

export function rowOf(columns: Columns, row: number): Float64Array {
  const entries = new Float64Array(columns.length);
  for (let j = 0; j < entries.length; j++) entries[j] = columns[j][row];
  return entries;
}

/** `picked`, for whole numbers. */
export function lookedUp(table: Int32Array, indices: Int32Array): Int32Array {
  const result = new Int32Array(indices.length);
  for (let i = 0; i < indices.length; i++) result[i] = table[indices[i]];
  return result;
}

export function indicesWhere(length: number, holds: (index: number) => boolean): Int32Array {
  const indices = new Int32Array(length);
  let count = 0;
  for (let i = 0; i < length; i++) if (holds(i)) indices[count++] = i;
  return indices.subarray(0, count);
}

/** Sorts indices, by default all, by their codes, stably: `starts[c]` is where code c begins in `order`. */
export function bucketed(
  codes: Int32Array,
  codeCount: number,
  indices?: Int32Array,
): { order: Int32Array; starts: Int32Array } {
  const starts = new Int32Array(codeCount + 1);
  const order = new Int32Array((indices ?? codes).length);
  // A function with several long loops is compiled anew for each, so they stand apart.
  countCodes(codes, indices, order.length, starts);
  for (let code = 0; code < codeCount; code++) starts[code + 1] += starts[code];
  placeByCode(codes, indices, starts.slice(), order);
  return { order, starts };
}

function countCodes(codes: Int32Array, indices: Int32Array | undefined, length: number, starts: Int32Array): void {
  for (let i = 0; i < length; i++) starts[codes[indices ? indices[i] : i] + 1]++;
}

function placeByCode(codes: Int32Array, indices: Int32Array | undefined, next: Int32Array, order: Int32Array): void {
  for (let i = 0; i < order.length; i++) {
    const index = indices ? indices[i] : i;
    order[next[codes[index]]++] = index;
  }
}

/** Mean and standard deviation of the finite entries. */
export function moments(values: Float64Array): { mean: number; spread: number } {
  let count = 0;
  let sum = 0;
  let squares = 0;
  const origin = values.find(Number.isFinite) ?? 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - origin;
    if (deviation - deviation !== 0) continue;
    count++;
    sum += deviation;
    squares += deviation * deviation;
  }
  return { mean: origin + sum / count, spread: Math.sqrt(Math.max(0, squares / count - (sum / count) ** 2)) };
}

export function median(values: ArrayLike<number>): number {
  return Float64Array.from(values).sort()[values.length >> 1];
}

/** `count` points from `first` to `last`, evenly. */
export function evenly(first: number, last: number, count: number): number[] {
  return Array.from({ length: count }, (_, index) => first + ((last - first) * index) / (count - 1));
}

/** Computes on first use. */
export function once<T>(compute: () => T): () => T {
  let kept: { value: T } | undefined;
  return () => (kept ??= { value: compute() }).value;
}

interface Store<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** What a map has under this key, computed if it has nothing yet. */
export function remembered<Key, Value>(known: Store<Key, Value>, key: Key, compute: () => Value): Value {
  if (!known.has(key)) known.set(key, compute());
  return known.get(key) as Value;
}

/** Computes on first use of each key. */
export function onceEach<Key, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new Map<Key, Value>();
  return (key) => remembered(known, key, () => compute(key));
}
