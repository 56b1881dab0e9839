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

/** The finest partition in which rows that share a code, in any of these, are together. The code -1 joins no rows. */
export function connected(codings: readonly Int32Array[]): Partition {
  const parents = codings[0].map((_, row) => row);
  const rootOf = (row: number) => {
    while (parents[row] !== row) row = parents[row] = parents[parents[row]];
    return row;
  };
  for (const codes of codings) {
    const firstRow = new Int32Array(codes.reduce((most, code) => Math.max(most, code), 0) + 1).fill(-1);
    codes.forEach((code, row) => {
      if (code < 0) return;
      if (firstRow[code] < 0) firstRow[code] = row;
      else parents[rootOf(row)] = rootOf(firstRow[code]);
    });
  }
  const numbers = new Int32Array(parents.length).fill(-1);
  let count = 0;
  const codes = parents.map((_, row) => {
    const root = rootOf(row);
    if (numbers[root] < 0) numbers[root] = count++;
    return numbers[root];
  });
  return { codes, count };
}
