import { BLOCK_ROWS, type Fill, fillFrom, loadBlock, overQuotient, RESERVED, roundedUp, transposed } from "./blocks";
import { workspace } from "./kernel";
import { type Columns, dot } from "./vectors";

/** The R of a QR factorisation, by columns. It stands in for the matrix in every least-squares problem. */
export type RFactor = Columns;

/** A column whose residual on the earlier ones is under this share of its norm adds nothing. */
const ALIASED = 1e-11;
/** Under this share, a residual is also held against the sizes of the columns that make up the rest. */
const SUSPECT = 1e-2;
/** What a file's 15 digits, and the factorisation, leave in doubt of a column, as a share of its norm. */
const ROUNDING = 1e-14;
/** Fewer do not repay laying R out for the kernel. */
const FEW_SOLVES = 16;

/** Householder QR of a matrix that need never exist as a whole. Only the first `pivots` rows of R are computed. */
export function rFactorFrom(width: number, rowCount: number, fill: Fill, pivots = width): RFactor {
  const start = RESERVED + roundedUp(width * width, 8);
  const [kernel, memory] = workspace(start + width * BLOCK_ROWS);
  memory.fill(0, RESERVED, start);
  for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
    const stride = loadBlock(memory, start, width, width, from, Math.min(rowCount, from + BLOCK_ROWS), fill);
    kernel.absorbBlock(8 * RESERVED, 8 * start, width, 8 * stride, pivots, 0);
  }
  const entries = new Float64Array(width * width);
  const rFactor: Float64Array[] = [];
  for (let j = 0; j < width; j++) {
    for (let i = 0; i <= j; i++) entries[j * width + i] = memory[RESERVED + i * width + j];
    rFactor.push(entries.subarray(j * width, (j + 1) * width));
  }
  return rFactor;
}

export function rFactorOf(columns: Columns, pivots?: number): RFactor {
  return rFactorFrom(columns.length, columns[0].length, fillFrom(columns), pivots);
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
  let first = 0;
  while (first < right.length && right[first] === 0) first++;
  for (let j = first; j < solution.length; j++) {
    const column = rFactor[j];
    let rest = right[j];
    let i = first;
    for (; i + 1 < j; i += 2) rest -= column[i] * solution[i] + column[i + 1] * solution[i + 1];
    solution[j] = (i < j ? rest - column[i] * solution[i] : rest) / column[j];
  }
  return solution;
}

/** `forwardSolve` of each, which for many is several times as quick. */
export function forwardSolveAll(rFactor: RFactor, rights: Columns): Columns {
  if (rights.length < FEW_SOLVES) return rights.map((right) => forwardSolve(rFactor, right));
  return transposed(divideByRFactor(transposed(rights), rFactor));
}

/** The same of `count` right sides that are too many to hold at once. Each is solved with those that follow it. */
export function forwardSolveInTurn(
  rFactor: RFactor,
  count: number,
  rightAt: (index: number) => Float64Array,
): (index: number) => Float64Array {
  let first = 0;
  let solved: Columns = [];
  return (index) => {
    if (index < first || index >= first + solved.length) {
      first = index;
      const rights = Array.from({ length: Math.min(BLOCK_ROWS, count - index) }, (_, k) => rightAt(index + k));
      solved = forwardSolveAll(rFactor, rights);
    }
    return solved[index - first];
  };
}

/** Turns columns X into X·R⁻¹ in place: an orthonormal basis, when R is their R factor. */
export function divideByRFactor(columns: Columns, rFactor: RFactor): Columns {
  overQuotient(columns, rFactor, (j, from, part) => columns[j].set(part, from));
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
