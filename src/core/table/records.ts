import { CHUNK_BYTES, FLAGS, withKernel } from "./kernel";
import { type Splitter, splitter } from "./split";
import { decodeUtf8, tidy } from "./text";

const RECORDS_PER_CHUNK = 1 << 13;
/** No quote to parse and no space to trim. */
const PLAIN_RECORD = /^[!#-~]+$/;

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
  /** The first record of each run that shares its widths, then `count`. A record with a flag is a run of its own. */
  readonly runs: readonly number[];
  readonly hasMalformed: boolean = false;
  /** Each record's first four bytes. */
  private readonly openings: Int32Array;
  private readonly split: Splitter;

  constructor(
    readonly bytes: Uint8Array,
    readonly separator: string,
  ) {
    const { count, fields, runs } = indexRecords(bytes, separator);
    this.count = count;
    [this.starts, this.lines, this.widths, this.used, this.flags, this.openings] = fields;
    this.runs = runs;
    this.split = splitter(separator);
    for (const record of runs) {
      if (!(this.flags[record] & FLAGS.malformed)) continue;
      this.hasMalformed = true;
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
    if (PLAIN_RECORD.test(text) && this.separator !== " ") return text.split(this.separator);
    return (this.split(text) ?? text.split(this.separator)).map(tidy);
  }

  hasOpenQuote(record: number): boolean {
    return (this.flags[record] & FLAGS.malformed) !== 0 && this.split(this.text(record)) === undefined;
  }

  isComment(record: number): boolean {
    return (this.flags[record] & FLAGS.comment) !== 0;
  }

  /** The later records that may be copies of this one. A file that was joined on may bring its byte-order mark. */
  possibleCopies(record: number): number[] {
    const { openings, starts } = this;
    const marked = (openings[record] << 24) | 0xbfbbef;
    const size = (at: number) => starts[at + 1] - starts[at];
    const found: number[] = [];
    for (const opening of [openings[record], marked]) {
      for (
        let at = openings.indexOf(opening, record + 1);
        at >= 0 && at < this.count;
        at = openings.indexOf(opening, at + 1)
      ) {
        if (opening === marked || Math.abs(size(at) - size(record)) < 2) found.push(at);
      }
    }
    return found;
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

/** Room for each record's start, line, width, used width, flags and opening. */
function fieldsFor(size: number) {
  const whole = () => new Int32Array(size);
  return [new Uint32Array(size), whole(), whole(), whole(), new Uint8Array(size), whole()] as const;
}

function indexRecords(bytes: Uint8Array, separator: string) {
  return withKernel(separator, ".", (kernel, feed) => {
    const out = kernel.allocate(7 * 4 * RECORDS_PER_CHUNK);
    const runs: number[] = [];
    let fields = fieldsFor(1);
    let [count, offset, line, size] = [0, 0, 1, CHUNK_BYTES];
    while (offset < bytes.length) {
      const chunk = bytes.subarray(offset, offset + size);
      const isLast = offset + size >= bytes.length;
      const found = kernel.index(feed(chunk), chunk.length, isLast, offset, line, out, RECORDS_PER_CHUNK);
      size = found === 0 ? size * 4 : CHUNK_BYTES;
      offset += kernel.consumed.value;
      line = kernel.nextLine.value;
      if (count + found >= fields[0].length) {
        const expected = Math.ceil((1.1 * (count + found) * bytes.length) / offset);
        const larger = fieldsFor(Math.min(expected, 256 * (count + found)) + 1);
        fields.forEach((field, at) => larger[at].set(field));
        fields = larger;
      }
      const written = (at: number) => new Int32Array(kernel.memory.buffer, out + 4 * at * RECORDS_PER_CHUNK, found);
      for (let at = 0; at < fields.length; at++) fields[at].set(written(at), count);
      const startsRun = written(fields.length);
      for (let at = startsRun.indexOf(1); at >= 0; at = startsRun.indexOf(1, at + 1)) runs.push(count + at);
      count += found;
    }
    fields[0][count] = bytes.length;
    fields[1][count] = line;
    runs.push(count);
    return { count, fields, runs };
  });
}
