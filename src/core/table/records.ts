import { type Progress, silent } from "../progress";
import { CHUNK_BYTES, FLAGS, withKernel } from "./kernel";
import { type Splitter, splitter } from "./split";
import { decodeUtf8, tidy } from "./text";

const RECORDS_PER_CHUNK = 1 << 13;

/** Where every record of a UTF-8 file lies. A record is a line, or several where a quoted cell holds line breaks. */
export class Records {
  readonly count: number;
  /** Offsets into `bytes`, and one more for the end. */
  readonly starts: Uint32Array;
  /** From 1, and one more for the end. */
  readonly lines: Int32Array;
  readonly widths: Int32Array;
  /** The width up to the last cell that holds anything; 0 for an empty record. */
  readonly used: Int32Array;
  readonly flags: Uint8Array;
  private readonly split: Splitter;

  constructor(
    readonly bytes: Uint8Array,
    readonly separator: string,
    progress: Progress = silent,
  ) {
    const { count, fields } = indexRecords(bytes, separator, progress);
    this.count = count;
    [this.starts, this.lines, this.widths, this.used, this.flags] = fields;
    this.split = splitter(separator);
    for (let record = 0; record < count; record++) {
      if (!(this.flags[record] & FLAGS.malformed)) continue;
      const cells = this.cells(record);
      this.widths[record] = cells.length;
      this.used[record] = cells.findLastIndex((cell) => cell !== "") + 1;
    }
  }

  text(record: number): string {
    const { bytes } = this;
    const start = this.starts[record];
    let end = this.starts[record + 1];
    while (end > start && (bytes[end - 1] === 10 || bytes[end - 1] === 13)) end--;
    return decodeUtf8(bytes.subarray(start, end));
  }

  cells(record: number): string[] {
    const text = this.text(record);
    return (this.split(text) ?? text.split(this.separator)).map(tidy);
  }

  hasOpenQuote(record: number): boolean {
    return (this.flags[record] & FLAGS.malformed) !== 0 && this.split(this.text(record)) === undefined;
  }

  isComment(record: number): boolean {
    return (this.flags[record] & FLAGS.comment) !== 0;
  }

  /** Up to `most` records from `from` on that hold anything. */
  filled(from: number, most: number): number[] {
    const found: number[] = [];
    for (let record = from; record < this.count && found.length < most; record++) {
      if (this.used[record] > 0) found.push(record);
    }
    return found;
  }
}

type Fields = [starts: Uint32Array, lines: Int32Array, widths: Int32Array, used: Int32Array, flags: Uint8Array];

function resized(size: number, old?: Fields): Fields {
  const whole = () => new Int32Array(size);
  const fields: Fields = [new Uint32Array(size), whole(), whole(), whole(), new Uint8Array(size)];
  old?.forEach((field, at) => fields[at].set(field));
  return fields;
}

function indexRecords(bytes: Uint8Array, separator: string, progress: Progress): { count: number; fields: Fields } {
  return withKernel(separator, ".", (kernel, feed) => {
    const out = kernel.allocate(5 * 4 * RECORDS_PER_CHUNK);
    let fields = resized(1);
    let [count, offset, line, size] = [0, 0, 1, CHUNK_BYTES];
    while (offset < bytes.length) {
      progress({ task: "Finding the rows", done: offset, total: bytes.length });
      const chunk = bytes.subarray(offset, offset + size);
      const isLast = offset + size >= bytes.length;
      const found = kernel.index(feed(chunk), chunk.length, isLast, offset, line, out, RECORDS_PER_CHUNK);
      size = found === 0 ? size * 4 : CHUNK_BYTES;
      offset += kernel.consumed.value;
      line = kernel.nextLine.value;
      if (count + found >= fields[0].length) {
        const expected = Math.ceil((1.1 * (count + found) * bytes.length) / offset);
        fields = resized(Math.min(expected, 256 * (count + found)) + 1, fields);
      }
      for (const [at, field] of fields.entries()) {
        field.set(new Int32Array(kernel.memory.buffer, out + 4 * at * RECORDS_PER_CHUNK, found), count);
      }
      count += found;
    }
    fields[0][count] = bytes.length;
    fields[1][count] = line;
    return { count, fields };
  });
}
