import { workspace } from "./kernel";
import type { Columns } from "./vectors";

/** A pivot under this share of its diagonal entry is rounding error: the matrix is singular. */
const SINGULAR = 1e-13;
/** Panels of four rows that are factored together, so that they stay in the cache. */
const BAND = 16;

/** L with L·L' = A. Each product works in place on the `size` entries of x from `at`. */
export class Cholesky {
  constructor(
    readonly size: number,
    /** Row by row; row i starts at i(i + 1)/2. */
    readonly lower: Float64Array,
    /** Of A. */
    readonly logDeterminant: number,
  ) {}

  /** With `shift`, solves by L + shift·I. */
  solve(x: Float64Array, at = 0, shift = 0): void {
    const { size, lower } = this;
    for (let i = 0, row = 0; i < size; row += ++i) {
      // Two running sums, because one would wait on itself.
      let even = x[at + i];
      let odd = 0;
      let j = 0;
      for (; j + 1 < i; j += 2) {
        even -= lower[row + j] * x[at + j];
        odd -= lower[row + j + 1] * x[at + j + 1];
      }
      if (j < i) even -= lower[row + j] * x[at + j];
      x[at + i] = (even + odd) / (lower[row + i] + shift);
    }
  }

  /** `solve` for four columns in one pass over the factor, which is what takes the time when it is large. */
  solveFour(columns: Columns, at: number): void {
    const a = columns[0];
    const b = columns[1];
    const c = columns[2];
    const d = columns[3];
    const { size, lower } = this;
    for (let i = at, cell = 0; i < at + size; i++, cell++) {
      let first = a[i];
      let second = b[i];
      let third = c[i];
      let fourth = d[i];
      for (let j = at; j < i; j++, cell++) {
        const entry = lower[cell];
        first -= entry * a[j];
        second -= entry * b[j];
        third -= entry * c[j];
        fourth -= entry * d[j];
      }
      a[i] = first / lower[cell];
      b[i] = second / lower[cell];
      c[i] = third / lower[cell];
      d[i] = fourth / lower[cell];
    }
  }

  solveTransposed(x: Float64Array, at = 0, shift = 0): void {
    const { size, lower } = this;
    // Two rows at a time, which halves the passes over x.
    for (let i = size - 1; i > 0; i -= 2) {
      const row = (i * (i + 1)) >> 1;
      const above = row - i;
      const value = (x[at + i] /= lower[row + i] + shift);
      const next = (x[at + i - 1] = (x[at + i - 1] - lower[row + i - 1] * value) / (lower[row - 1] + shift));
      for (let j = 0; j < i - 1; j++) x[at + j] = x[at + j] - lower[row + j] * value - lower[above + j] * next;
    }
    if (size % 2 === 1) x[at] /= lower[0] + shift;
  }

  multiply(x: Float64Array, at = 0): void {
    const { size, lower } = this;
    for (let i = size - 1, row = lower.length - size; i >= 0; row -= i--) {
      let sum = 0;
      for (let j = 0; j <= i; j++) sum += lower[row + j] * x[at + j];
      x[at + i] = sum;
    }
  }

  multiplyTransposed(x: Float64Array, at = 0): void {
    const { size, lower } = this;
    for (let i = 0, row = 0; i < size; row += ++i) {
      const value = x[at + i];
      for (let j = 0; j < i; j++) x[at + j] += lower[row + j] * value;
      x[at + i] = lower[row + i] * value;
    }
  }
}

/** Writes entries 0 to i of row i into `lower`, from `offset`. It may not use the kernels, whose memory is taken. */
export type FillRow = (i: number, lower: Float64Array, offset: number) => void;

/** Where the kernel keeps row i's first entry; the others follow at every fourth place. */
const rowInPanel = (i: number) => 8 * (i >> 2) * ((i >> 2) + 1) + (i & 3);

function spread(from: Float64Array, first: number, count: number, to: Float64Array, at: number): void {
  for (let j = 0; j < count; j++) to[at + 4 * j] = from[first + j];
}

function gather(from: Float64Array, first: number, count: number, to: Float64Array, at: number): void {
  for (let j = 0; j < count; j++) to[at + j] = from[first + 4 * j];
}

/** The factor, or else the first row at which the matrix is not positive definite. */
export function choleskyFrom(size: number, fillRow: FillRow): Cholesky | number {
  const lower = new Float64Array((size * (size + 1)) / 2);
  const panels = Math.ceil(size / 4);
  const [kernel, memory] = workspace(rowInPanel(4 * panels));
  let logDeterminant = 0;
  for (let from = 0; from < panels; from += BAND) {
    const to = Math.min(panels, from + BAND);
    const end = Math.min(size, 4 * to);
    memory.fill(0, rowInPanel(4 * from), rowInPanel(4 * to));
    for (let i = 4 * from; i < end; i++) {
      fillRow(i, lower, (i * (i + 1)) / 2);
      spread(lower, (i * (i + 1)) / 2, i + 1, memory, rowInPanel(i));
    }
    for (let j = 0; j < to; j++) kernel.factorTiles(j, from, to);
    for (let i = 4 * from; i < end; i++) {
      const row = (i * (i + 1)) / 2;
      const pivot = memory[rowInPanel(i) + 4 * i];
      if (!(pivot * pivot > SINGULAR * lower[row + i])) return i;
      logDeterminant += 2 * Math.log(pivot);
      gather(memory, rowInPanel(i), i + 1, lower, row);
    }
  }
  return new Cholesky(size, lower, logDeterminant);
}

export function choleskyOf(size: number, entry: (i: number, j: number) => number): Cholesky | undefined {
  const factor = choleskyFrom(size, (i, lower, offset) => {
    for (let j = 0; j <= i; j++) lower[offset + j] = entry(i, j);
  });
  return factor instanceof Cholesky ? factor : undefined;
}
