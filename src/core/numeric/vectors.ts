export type Columns = readonly Float64Array[];

export function dot(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const { length } = x;
  // Two running sums, because one would wait on itself.
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i + 1 < length; i += 2) {
    even += x[i] * y[i];
    odd += x[i + 1] * y[i + 1];
  }
  return even + odd + (i < length ? x[i] * y[i] : 0);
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

/** y += scale·x */
export function addScaled(y: Float64Array, scale: number, x: ArrayLike<number>): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += scale * x[i];
  return y;
}

/** Σ weights[j]·columns[j], added to `onto`. */
export function combination(
  columns: Columns,
  weights: ArrayLike<number>,
  onto: Float64Array = new Float64Array(columns[0].length),
): Float64Array {
  for (let j = 0; j < columns.length; j++) if (weights[j] !== 0) addScaled(onto, weights[j], columns[j]);
  return onto;
}

export function product(x: Float64Array, y: Float64Array): Float64Array {
  const result = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) result[i] = x[i] * y[i];
  return result;
}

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
  let [count, sum, squares] = [0, 0, 0];
  const origin = values.find(Number.isFinite) ?? 0;
  for (let i = 0; i < values.length; i++) {
    const deviation = values[i] - origin;
    if (!Number.isFinite(deviation)) continue;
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
