// Products of tall matrices, a block of rows at a time, by the WebAssembly kernels.
import { workspace } from "./kernel";
import type { Columns } from "./vectors";

/** Rows to a block, so that a block stays in the cache. Columns a power of 2 apart would share its places. */
export const BLOCK_ROWS = 248;
/** Doubles at the start of the memory, which the kernels use for themselves. */
export const RESERVED = 32;

/** Writes rows `from` to `to` of a column into `block`, starting at `offset`. */
export type Fill = (column: number, from: number, to: number, block: Float64Array, offset: number) => void;

export const roundedUp = (count: number, multiple: number) => multiple * Math.ceil(count / multiple);

export function fillFrom(columns: Columns): Fill {
  return (j, from, to, block, offset) =>
    block.set(to - from === columns[j].length ? columns[j] : columns[j].subarray(from, to), offset);
}

/** Lays some rows of `width` columns at `start`, with zeros up to `paddedWidth`. Returns the distance between columns. */
export function loadBlock(
  memory: Float64Array,
  start: number,
  width: number,
  paddedWidth: number,
  from: number,
  to: number,
  fill: Fill,
): number {
  const stride = roundedUp(to - from, 8);
  for (let j = 0, offset = start; j < width; j++, offset += stride) {
    fill(j, from, to, memory, offset);
    for (let i = to - from; i < stride; i++) memory[offset + i] = 0;
  }
  if (paddedWidth > width) memory.fill(0, start + width * stride, start + paddedWidth * stride);
  return stride;
}

/** The kernels' memory with a square of zeros after what is reserved, and from `start` on room for one block. */
function roomFor(columns: Columns) {
  const width = columns.length;
  const rowCount = columns[0]?.length ?? 0;
  const padded = roundedUp(width, 4);
  const start = RESERVED + padded * padded;
  const [kernel, memory] = workspace(start + padded * BLOCK_ROWS);
  memory.fill(0, RESERVED, start);
  return { width, rowCount, padded, start, kernel, memory };
}

/** Gives `take` each block of rows of X·R⁻¹, a column at a time. It must not call a kernel. */
export function overQuotient(
  columns: Columns,
  rFactor: Columns,
  take: (column: number, from: number, part: Float64Array) => void,
): void {
  const { width, rowCount, padded, start, kernel, memory } = roomFor(columns);
  for (let j = 0; j < padded; j++) {
    const at = RESERVED + j * padded;
    if (j >= width) memory[at + j] = 1;
    else for (let i = 0; i <= j; i++) memory[at + i] = rFactor[j][i];
  }
  const fill = fillFrom(columns);
  for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
    const to = Math.min(rowCount, from + BLOCK_ROWS);
    const stride = loadBlock(memory, start, width, padded, from, to, fill);
    kernel.divideBlock(8 * RESERVED, 8 * start, padded, 8 * stride);
    for (let j = 0, at = start; j < width; j++, at += stride) take(j, from, memory.subarray(at, at + to - from));
  }
}

/** X'X. */
export function crossProducts(columns: Columns): Columns {
  const { width, rowCount, padded, start, kernel, memory } = roomFor(columns);
  const fill = fillFrom(columns);
  for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
    const stride = loadBlock(memory, start, width, padded, from, Math.min(rowCount, from + BLOCK_ROWS), fill);
    kernel.addCrossProducts(8 * RESERVED, 8 * start, padded, 8 * stride, 0);
  }
  const sums = zeroColumns(width, width);
  for (let j = 0; j < width; j++)
    for (let i = 0; i <= j; i++) sums[j][i] = sums[i][j] = memory[RESERVED + j * padded + i];
  return sums;
}

/** X·W: for each column of `weights`, that combination of `columns`. */
export function combinations(columns: Columns, weights: Columns): Columns {
  const [width, count, rowCount] = [columns.length, weights.length, columns[0].length];
  const [padded, paddedCount] = [roundedUp(width, 4), roundedUp(count, 2)];
  const start = RESERVED + padded * paddedCount;
  const target = start + padded * BLOCK_ROWS;
  const [kernel, memory] = workspace(target + paddedCount * BLOCK_ROWS);
  memory.fill(0, RESERVED, start);
  // The kernel subtracts.
  for (let k = 0; k < count; k++) for (let j = 0; j < width; j++) memory[RESERVED + k * padded + j] = -weights[k][j];
  const results = zeroColumns(count, rowCount);
  const fill = fillFrom(columns);
  for (let from = 0; from < rowCount; from += BLOCK_ROWS) {
    const to = Math.min(rowCount, from + BLOCK_ROWS);
    const stride = loadBlock(memory, start, width, padded, from, to, fill);
    memory.fill(0, target, target + paddedCount * stride);
    kernel.subtractProduct(8 * target, 8 * start, 8 * RESERVED, padded, paddedCount, 8 * stride);
    for (let k = 0, at = target; k < count; k++, at += stride)
      results[k].set(memory.subarray(at, at + to - from), from);
  }
  return results;
}

/** They share one buffer, which is much quicker to make than one each. */
export function zeroColumns(count: number, length: number): Float64Array[] {
  const entries = new Float64Array(count * length);
  return Array.from({ length: count }, (_, j) => entries.subarray(j * length, (j + 1) * length));
}

export function transposed(columns: Columns): Float64Array[] {
  const rows = zeroColumns(columns[0]?.length ?? 0, columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < rows.length; i++) rows[i][j] = column[i];
  });
  return rows;
}
