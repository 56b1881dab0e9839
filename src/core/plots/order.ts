/** The rows in order of their keys. Ties keep the file's order, and rows with no key (NaN) come last either way. */
export function sortedRows(keys: Float64Array, descending: boolean): Int32Array {
  // The native sort of numbers is several times as fast as any sort that calls back; rows then find their places in it.
  const sorted = keys.map((key) => (descending ? -key : key)).sort();
  let keyed = sorted.length;
  while (keyed > 0 && Number.isNaN(sorted[keyed - 1])) keyed--;

  const order = new Int32Array(keys.length);
  const taken = new Int32Array(keys.length + 1);
  for (let row = 0; row < keys.length; row++) {
    const key = descending ? -keys[row] : keys[row];
    const first = Number.isNaN(key) ? keyed : firstAtLeast(sorted, keyed, key);
    order[first + taken[first]++] = row;
  }
  return order;
}

function firstAtLeast(sorted: Float64Array, end: number, key: number): number {
  let low = 0;
  for (let high = end; low < high;) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < key) low = middle + 1;
    else high = middle;
  }
  return low;
}
