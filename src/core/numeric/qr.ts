import { workspace } from "./kernel";
import { type Columns, dot } from "./vectors";

/** The R of a QR factorisation, by columns. It stands in for the matrix in every least-squares problem. */
export type RFactor = Columns;

/** Writes rows `from` to `to` of a column into `block`, starting at `offset`. */
export type Fill = (column: number, from: number, to: number, block: Float64Array, offset: number) => void;

/** A column whose residual on the earlier ones is under this share of its norm adds nothing. */
const ALIASED = 1e-11;
/** Under this share, a residual is also held against the sizes of the columns that make up the rest. */
const SUSPECT = 1e-2;
/** What a file's 15 digits, and the factorisation, leave in doubt of a column, as a share of its norm. */
const ROUNDING = 1e-14;
/** Rows to a block, so that a block stays in the cache. */
const BLOCK_ROWS = 256;

/** Householder QR of a matrix that need never exist as a whole. */
export function rFactorFrom(width: number, rowCount: number, fill: Fill): RFactor {
  const blockStart = 8 * Math.ceil((width * width) / 8);
  const [kernel, memory] = workspace(blockStart + width * BLOCK_ROWS);
  memory.fill(0, 0, blockStart);
  for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, rowCount - from);
    const stride = 8 * Math.ceil(rows / 8);
    for (let j = 0, offset = blockStart; j < width; j++, offset += stride) {
      fill(j, from, from + rows, memory, offset);
      for (let i = rows; i < stride; i++) memory[offset + i] = 0;
    }
    kernel.absorbBlock(0, 8 * blockStart, width, 8 * stride);
  }
  const entries = new Float64Array(width * width);
  const rFactor: Float64Array[] = [];
  for (let j = 0; j < width; j++) {
    for (let i = 0; i <= j; i++) entries[j * width + i] = memory[i * width + j];
    rFactor.push(entries.subarray(j * width, (j + 1) * width));
  }
  return rFactor;
}

export function rFactorOf(columns: Columns): RFactor {
  const rowCount = columns[0].length;
  return rFactorFrom(columns.length, rowCount, (j, from, to, block, offset) =>
    block.set(rowCount <= BLOCK_ROWS ? columns[j] : columns[j].subarray(from, to), offset),
  );
}

/** Sum of squares of a column's entries from `from` on: in a R factor, its residual's on the `from` columns before. */
export function squaresFrom(column: Float64Array, from: number): number {
  let sum = 0;
  for (let i = from; i < column.length; i++) sum += column[i] * column[i];
  return sum;
}

export function isAliased(column: Float64Array, earlier: number): boolean {
  return !(squaresFrom(column, earlier) > ALIASED ** 2 * squaresFrom(column, 0));
}

/** Whether what the kept columns leave of one is only the rounding of those that cancel in it, as in end − start. */
function isRoundingError(column: Float64Array, work: Columns, kept: readonly number[]): boolean {
  const left = squaresFrom(column, kept.length);
  if (left > SUSPECT ** 2 * squaresFrom(column, 0)) return false;
  const earlier = kept.map((j) => work[j]);
  const weights = backSolve(earlier, column, kept.length);
  const cancelling = earlier.reduce((sum, other, k) => sum + weights[k] ** 2 * squaresFrom(other, 0), 0);
  return left <= ROUNDING ** 2 * cancelling;
}

/** Leaves out each of the first `candidates` columns that the ones before it explain; later columns all stay. */
export function withoutAliased(rFactor: RFactor, candidates: number): { rFactor: RFactor; kept: number[] } {
  const work = rFactor.map((column) => column.slice());
  const kept: number[] = [];
  for (let j = 0; j < candidates; j++) {
    if (isAliased(work[j], kept.length) || isRoundingError(work[j], work, kept)) continue;
    // Each column left out lets the later ones reach one row further below the diagonal.
    if (j > kept.length) reflectAway(work, j, kept.length);
    kept.push(j);
  }
  if (kept.length === candidates) return { rFactor, kept };
  return { rFactor: rFactorOf([...kept.map((j) => work[j]), ...work.slice(candidates)]), kept };
}

/** A Householder reflection of rows `top` to j, which leaves column j with nothing below `top`. */
function reflectAway(columns: Columns, j: number, top: number): void {
  const mirror = columns[j].slice(top, j + 1);
  const length = Math.sqrt(dot(mirror, mirror)) * (mirror[0] < 0 ? -1 : 1);
  mirror[0] += length;
  for (let k = j + 1; k < columns.length; k++) {
    const column = columns[k];
    let sum = 0;
    for (let i = 0; i < mirror.length; i++) sum += mirror[i] * column[top + i];
    const weight = sum / length / mirror[0];
    if (weight !== 0) for (let i = 0; i < mirror.length; i++) column[top + i] -= weight * mirror[i];
  }
  columns[j].fill(0, top, j + 1)[top] = -length;
}

/** Solves R·b = right in the R factor's first `size` columns. */
export function backSolve(rFactor: RFactor, right: ArrayLike<number>, size: number): Float64Array {
  const solution = new Float64Array(size);
  for (let i = 0; i < size; i++) solution[i] = right[i];
  for (let j = size - 1; j >= 0; j--) {
    const column = rFactor[j];
    const value = (solution[j] /= column[j]);
    if (value !== 0) for (let i = 0; i < j; i++) solution[i] -= column[i] * value;
  }
  return solution;
}

/** Solves R'·b = right, in as many columns as `right` is long. */
export function forwardSolve(rFactor: RFactor, right: ArrayLike<number>): Float64Array {
  const solution = new Float64Array(right.length);
  for (let j = 0; j < solution.length; j++) {
    const column = rFactor[j];
    let rest = right[j];
    for (let i = 0; i < j; i++) rest -= column[i] * solution[i];
    solution[j] = rest / column[j];
  }
  return solution;
}

/** Turns columns X into X·R⁻¹ in place: an orthonormal basis, when R is their R factor. */
export function divideByRFactor(columns: Columns, rFactor: RFactor): Columns {
  const rowCount = columns[0]?.length ?? 0;
  for (let from = 0; from < rowCount; from += 8 * BLOCK_ROWS) {
    const to = Math.min(rowCount, from + 8 * BLOCK_ROWS);
    for (let j = 0; j < columns.length; j++) {
      const column = columns[j];
      for (let k = 0; k < j; k++) {
        const earlier = columns[k];
        const weight = rFactor[j][k];
        for (let i = from; i < to; i++) column[i] -= weight * earlier[i];
      }
      const scale = 1 / rFactor[j][j];
      for (let i = from; i < to; i++) column[i] *= scale;
    }
  }
  return columns;
}

/** Least squares of the last column on the others, whatever their rank. */
export function regress(full: RFactor): {
  kept: number[];
  coefficients: Float64Array;
  rFactor: RFactor;
  residualSquares: number;
} {
  const { rFactor, kept } = withoutAliased(full, full.length - 1);
  const response = rFactor[kept.length];
  return {
    kept,
    rFactor,
    coefficients: backSolve(rFactor, response, kept.length),
    residualSquares: squaresFrom(response, kept.length),
  };
}
