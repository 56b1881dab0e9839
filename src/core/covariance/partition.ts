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

/** Per row, how many rows of its class come before it; and the size of the largest class. */
export function placesIn({ codes, count }: Partition): { places: Int32Array; largest: number } {
  const sizes = new Int32Array(count);
  const places = codes.map((code) => sizes[code]++);
  return { places, largest: sizes.reduce((most, size) => Math.max(most, size), 0) };
}

/** Two rows of one class of `inner` that have different `codes`; undefined if it is nested in them. */
export function straddlingRows(inner: Partition, codes: Int32Array): [number, number] | undefined {
  const lastRow = new Int32Array(inner.count).fill(-1);
  for (let row = 0; row < codes.length; row++) {
    const earlier = lastRow[inner.codes[row]];
    if (earlier >= 0 && codes[earlier] !== codes[row]) return [earlier, row];
    lastRow[inner.codes[row]] = row;
  }
  return undefined;
}
