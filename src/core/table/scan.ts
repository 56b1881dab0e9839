import type { Progress } from "../progress";
import { CHUNK_BYTES, ENTRY_WORDS, FLAGS, type Kernel, MODES, withKernel } from "./kernel";
import type { Range } from "./levels";
import type { Records } from "./records";
import { enquote } from "./split";
import type { ColumnType } from "./table";
import { decodeUtf8, tidy } from "./text";

/** `count` neighbouring columns, to be read row by row as one: a column, a wide table's values, or a matrix. */
export interface Target {
  readonly first: number;
  readonly count: number;
  /** The plain cells of this type are converted at once. */
  readonly expected: ColumnType;
  /** For a category: longer cells than this, in bytes, are passed over, and get neither a value nor a code. */
  readonly longest?: number;
}

/** A target's cells: the plain ones as values, and every other one as a code into the distinct texts. */
export interface Scanned {
  /** NaN where `codes` holds the cell. */
  readonly values: Float64Array;
  /** From 1, and 0 where `values` holds the cell. Absent when it holds them all. */
  codes?: Int32Array;
  readonly texts: string[];
  /** The least and the greatest of the values, or an empty range. */
  range: Range;
}

const NO_RANGE = [Infinity, -Infinity] as const;
const CELLS_PER_CHUNK = 1 << 15;
const LEAST_ROWS_PER_CHUNK = 16;

/** The fast path: one pass over the bytes of `rows`, which are records in order. Targets must not overlap. */
export function scan(
  records: Records,
  rows: Int32Array,
  decimal: string,
  targets: readonly Target[],
  progress: Progress,
): Scanned[] {
  const results = targets.map(({ count }): Scanned => ({
    values: new Float64Array(rows.length * count),
    texts: [],
    range: NO_RANGE,
  }));
  withKernel(records.separator, decimal, (kernel, feed) => {
    const pass = new Pass(kernel, targets, results);
    for (let row = 0; row < rows.length;) {
      progress({ task: "Reading the columns", done: row, total: rows.length });
      const offsets = new Uint32Array(kernel.memory.buffer, pass.offsets, pass.mostRows);
      const { chunk, count } = nextChunk(records, rows, row, offsets);
      const first = offsets[0];
      pass.convert(feed(chunk) - first, row, count);
      row += count;
    }
    pass.finish();
  });
  return results;
}

/** The bytes of the next rows, and their offsets in the file. A row with a quote out of place comes alone, rewritten. */
function nextChunk(records: Records, rows: Int32Array, from: number, offsets: Uint32Array) {
  const { starts, flags } = records;
  const first = rows[from];
  if (flags[first] & FLAGS.malformed) {
    const text = records.cells(first).map(enquote).join(records.separator);
    return { chunk: new TextEncoder().encode(text), count: 1 };
  }
  let count = Math.min(offsets.length, rows.length - from);
  const end = () => starts[rows[from + count - 1] + 1];
  while (count > LEAST_ROWS_PER_CHUNK && end() - starts[first] > 2 * CHUNK_BYTES) count >>= 1;
  if (!records.hasMalformed && rows[from + count - 1] === first + count - 1) {
    offsets.set(starts.subarray(first, first + count));
  } else {
    for (let at = 0; at < count; at++) {
      if (flags[rows[from + at]] & FLAGS.malformed) count = at;
      else offsets[at] = starts[rows[from + at]];
    }
  }
  return { chunk: records.bytes.subarray(starts[first], end()), count };
}

/** The kernel's buffers for one scan, by their addresses. */
class Pass {
  readonly mostRows: number;
  readonly offsets: number;
  private readonly columns: number;
  private readonly plan: number;
  private readonly codeCounts: number;
  private readonly ranges: number;
  private readonly values: number;
  private readonly codes: number;
  /** Per target, its first place in `values` and `codes`. */
  private readonly places: number[] = [];
  private entriesTaken = 0;

  constructor(
    private readonly kernel: Kernel,
    private readonly targets: readonly Target[],
    private readonly results: readonly Scanned[],
  ) {
    const cells = targets.reduce((sum, { count }) => sum + count, 0);
    this.mostRows = Math.max(LEAST_ROWS_PER_CHUNK, Math.floor(CELLS_PER_CHUNK / cells));
    this.columns = targets.reduce((most, { first, count }) => Math.max(most, first + count), 0);
    this.offsets = kernel.allocate(4 * this.mostRows);
    this.plan = kernel.allocate(16 * this.columns);
    this.codeCounts = kernel.allocate(4 * targets.length);
    this.values = kernel.allocate(8 * cells * this.mostRows);
    this.codes = kernel.allocate(4 * cells * this.mostRows);
    this.ranges = kernel.allocate(16 * targets.length);
    kernel.output(this.values, this.codes);
    new Float64Array(kernel.memory.buffer, this.ranges, 2 * targets.length).set(targets.flatMap(() => NO_RANGE));
    new Int32Array(kernel.memory.buffer, this.codes, cells * this.mostRows).fill(0);
    new Int32Array(kernel.memory.buffer, this.codeCounts, targets.length).fill(0);
    const plan = new Int32Array(kernel.memory.buffer, this.plan, 4 * this.columns).fill(0);
    let place = 0;
    for (const [target, { first, count, expected, longest = 0 }] of targets.entries()) {
      for (let at = 0; at < count; at++) {
        plan.set([MODES[expected] + longest, this.codeCounts + 4 * target, place + at, count], 4 * (first + at));
      }
      this.places.push(place);
      place += count * this.mostRows;
    }
  }

  convert(text: number, firstRow: number, rows: number): void {
    this.kernel.convert(text, this.offsets, rows, this.plan, this.columns);
    const { buffer } = this.kernel.memory;
    this.takeTexts(buffer);
    for (let target = 0; target < this.targets.length; target++) {
      const result = this.results[target];
      const place = this.places[target];
      const { count } = this.targets[target];
      result.values.set(new Float64Array(buffer, this.values + 8 * place, rows * count), firstRow * count);
      this.kernel.widen(this.ranges + 16 * target, this.values + 8 * place, rows * count);
      if (result.texts.length === 0) continue;
      result.codes ??= new Int32Array(result.values.length);
      const codes = new Int32Array(buffer, this.codes + 4 * place, rows * count);
      result.codes.set(codes, firstRow * count);
      codes.fill(0);
    }
  }

  finish(): void {
    const ranges = new Float64Array(this.kernel.memory.buffer, this.ranges, 2 * this.results.length);
    for (const [at, result] of this.results.entries()) result.range = [ranges[2 * at], ranges[2 * at + 1]];
  }

  private takeTexts(buffer: ArrayBuffer): void {
    const count: number = this.kernel.entryCount.value;
    if (count === this.entriesTaken) return;
    const entries = new Uint32Array(buffer, this.kernel.entries.value >>> 0, count * ENTRY_WORDS);
    for (let at = this.entriesTaken * ENTRY_WORDS; at < entries.length; at += ENTRY_WORDS) {
      const text = decodeUtf8(new Uint8Array(buffer, entries[at], entries[at + 1]));
      const unquoted = text.startsWith('"') ? text.slice(1).replaceAll('""', '"') : text;
      this.results[(entries[at + 2] - this.codeCounts) / 4].texts.push(tidy(unquoted));
    }
    this.entriesTaken = count;
  }
}

/** Cells that the general parser has split, in the form that the fast path gives. */
export function scannedFrom(cells: readonly string[]): Scanned {
  const known = new Map<string, number>();
  const codes = Int32Array.from(cells, (cell) => known.get(cell) ?? known.set(cell, known.size + 1).size);
  return { values: new Float64Array(cells.length).fill(NaN), codes, texts: [...known.keys()], range: NO_RANGE };
}
