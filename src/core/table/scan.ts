import { beside, isShared, sharedBuffer, type Task } from "../numeric/tasks";
import { lookedUp } from "../numeric/vectors";
import { type Progress, silent } from "../progress";
import { CHUNK_BYTES, ENTRY_WORDS, FLAGS, type Kernel, MODES, withKernel } from "./kernel";
import { joinedRange, type Range } from "./levels";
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

/** Some rows to scan, and where their values go: one array for each target. */
interface Part {
  readonly lines: Pick<Records, "bytes" | "starts" | "separator">;
  readonly rows: Int32Array;
  readonly decimal: string;
  readonly targets: readonly Target[];
  readonly values: readonly Float64Array[];
}

/** `records` are given where some are malformed. */
function scanPart({ lines, rows, decimal, targets, values }: Part, progress: Progress, records?: Records): Scanned[] {
  const results = values.map((own): Scanned => ({ values: own, texts: [], range: NO_RANGE }));
  withKernel(lines.separator, decimal, (kernel, feed) => {
    const pass = new Pass(kernel, targets, results);
    for (let row = 0; row < rows.length;) {
      progress({ task: "Reading the columns", done: row, total: rows.length });
      const offsets = new Uint32Array(kernel.memory.buffer, pass.offsets, pass.mostRows);
      const { chunk, count } = nextChunk(lines, rows, row, offsets, records);
      const first = offsets[0];
      pass.convert(feed(chunk) - first, row, count);
      row += count;
    }
    pass.finish();
  });
  return results;
}

export const scanTask: Task<Part, Scanned[]> = { name: "scan", run: (part) => scanPart(part, silent) };

/**
 * The fast path: one pass over the bytes of `rows`, which are records in order. Targets must not overlap. Where the
 * file is in shared memory, the later half of the rows goes to the second core.
 */
export function scan(
  records: Records,
  rows: Int32Array,
  decimal: string,
  targets: readonly Target[],
  progress: Progress,
): Scanned[] {
  const { bytes, starts, separator, hasMalformed } = records;
  const isSplit = isShared(bytes) && !hasMalformed;
  const bufferOf = (size: number) => (isSplit ? sharedBuffer(size) : new ArrayBuffer(size));
  const values = targets.map(({ count }) => new Float64Array(bufferOf(8 * rows.length * count)));
  const partOf = (from: number, to: number): Part => ({
    ...{ lines: { bytes, starts, separator }, rows: rows.subarray(from, to), decimal, targets },
    values: values.map((own, k) => own.subarray(from * targets[k].count, to * targets[k].count)),
  });
  if (!isSplit) return scanPart(partOf(0, rows.length), progress, hasMalformed ? records : undefined);
  const half = rows.length >> 1;
  const later = beside(scanTask, partOf(half, rows.length));
  const earlier = scanPart(partOf(0, half), progress);
  return later().map((second, k) => joinedScans(values[k], earlier[k], second));
}

/** The two halves' values are in `values` already. The second's texts are given the codes that one pass would give. */
function joinedScans(values: Float64Array, first: Scanned, second: Scanned): Scanned {
  const range = joinedRange(first.range, second.range);
  const { texts } = first;
  if (!first.codes && !second.codes) return { values, texts, range };
  const known = new Map(texts.map((text, at) => [text, at + 1]));
  const renumbered = Int32Array.from([undefined, ...second.texts], (text) =>
    text === undefined ? 0 : (known.get(text) ?? texts.push(text)),
  );
  const codes = new Int32Array(values.length);
  if (first.codes) codes.set(first.codes);
  if (second.codes) codes.set(lookedUp(renumbered, second.codes), first.values.length);
  return { values, codes, texts, range };
}

/** The bytes of the next rows, and their offsets in the file. A row with a quote out of place comes alone, rewritten. */
function nextChunk(
  { bytes, starts }: Part["lines"],
  rows: Int32Array,
  from: number,
  offsets: Uint32Array,
  records?: Records,
) {
  const isMalformed = (record: number) => records !== undefined && (records.flags[record] & FLAGS.malformed) !== 0;
  const first = rows[from];
  if (records && isMalformed(first)) {
    const text = records.cells(first).map(enquote).join(records.separator);
    return { chunk: new TextEncoder().encode(text), count: 1 };
  }
  let count = Math.min(offsets.length, rows.length - from);
  const end = () => starts[rows[from + count - 1] + 1];
  while (count > LEAST_ROWS_PER_CHUNK && end() - starts[first] > 2 * CHUNK_BYTES) count >>= 1;
  if (!records && rows[from + count - 1] === first + count - 1) {
    offsets.set(starts.subarray(first, first + count));
  } else {
    for (let at = 0; at < count; at++) {
      if (isMalformed(rows[from + at])) count = at;
      else offsets[at] = starts[rows[from + at]];
    }
  }
  return { chunk: bytes.subarray(starts[first], end()), count };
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
