import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import { notATable } from "./encoding";
import { Records } from "./records";
import { isValue, kindOf, lineAt } from "./shape";
import { commonest, decodeUtf8 } from "./text";

/** Each separator with its head start: the rarer it is in text, the more its presence means. */
const CANDIDATES = new Map([
  [",", 1],
  ["\t", 1.1],
  [";", 1.05],
  ["|", 1],
  [" ", 0.8],
]);
const SAMPLE_BYTES = 1 << 16;
const JUDGED_RECORDS = 30;
const JUDGED_CELLS = 40;

/** The separator, and whether the first line is Excel's `sep=;`. */
export function findSeparator(bytes: Uint8Array, chosen?: string): { separator: string; isDeclared: boolean } {
  const head = decodeUtf8(bytes.subarray(0, 200));
  if (/^\s*<(?:\?xml|!doctype|html|table)\b/i.test(head)) throw notATable("a web page or XML");
  if (/^\s*(?:\[\s*)?\{\s*"[^"]*"\s*:/.test(head)) throw notATable("JSON");
  const declared = /^"?sep=([\t -~])"?[,;\t]*[\r\n]/i.exec(head)?.[1];
  const usable = declared !== undefined && isUsable(declared) ? declared : undefined;
  const separator = chosen === undefined ? (usable ?? detect(bytes)) : checked(chosen);
  return { separator, isDeclared: declared !== undefined };
}

function isUsable(separator: string): boolean {
  return separator.length === 1 && separator < "\x7f" && separator > "\0" && !/[\w"\r\n.+-]/.test(separator);
}

function checked(chosen: string): string {
  const names = new Map(Object.entries({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", bar: "|", space: " " }));
  const separator = names.get(chosen) ?? chosen;
  if (isUsable(separator)) return separator;
  const message = `${quoted(chosen)} cannot be the separator. Give one sign, such as a comma, semicolon, tab, bar or space.`;
  throw new AitkenError("bad-model", message, { field: "read" });
}

function detect(bytes: Uint8Array): string {
  const sample = sampleOf(bytes);
  let [best, bestScore] = [",", 0];
  for (const [separator, weight] of CANDIDATES) {
    if (!sample.includes(separator.charCodeAt(0)) && !(separator === " " && sample.includes(9))) continue;
    const score = weight * scoreOf(new Records(sample, separator));
    if (score > bestScore) [best, bestScore] = [separator, score];
  }
  // With one column, a separator that does not occur leaves "1,5" whole.
  return bestScore === 0 && /^[^"]*\d,\d/.test(decodeUtf8(sample.subarray(0, 2000))) ? ";" : best;
}

/** Up to `end`, or on to the end of a later line if that falls inside a quoted cell. A stray quote may never close. */
function withQuotesClosed(bytes: Uint8Array, end: number): Uint8Array {
  let isOpen = false;
  for (let at = 0; at < Math.min(bytes.length, end + 16 * SAMPLE_BYTES); at++) {
    if (bytes[at] === 34) isOpen = !isOpen;
    const endsLine = at === end || (at > end && (bytes[at] === 10 || bytes[at] === 13));
    if (endsLine && !isOpen) return bytes.subarray(0, at);
  }
  return !isOpen && bytes.length <= end + 16 * SAMPLE_BYTES ? bytes : bytes.subarray(0, end);
}

/** Whole lines from the first that is not a comment; more of them where they are long. */
function sampleOf(bytes: Uint8Array): Uint8Array {
  let start = 0;
  while (bytes[start] === 35 && bytes.indexOf(10, start) > 0) start = bytes.indexOf(10, start) + 1;
  if (bytes.length - start < 200 && start < SAMPLE_BYTES / 2) start = 0;
  for (let size = SAMPLE_BYTES; start + size < bytes.length; size *= 4) {
    const sample = bytes.subarray(start, start + size);
    const end = Math.max(sample.lastIndexOf(10), sample.lastIndexOf(13));
    if (end > size / 2 || size > 64 * SAMPLE_BYTES)
      return withQuotesClosed(bytes.subarray(start), end > 0 ? end : size);
  }
  return bytes.subarray(start);
}

/** The share of the lines that split into the same number of cells, times how clean those cells are. */
function scoreOf(records: Records): number {
  const filled = records.filled(0, 1000);
  const uncommented = filled.filter((record) => !records.isComment(record));
  const all = uncommented.length > 1 ? uncommented : filled;
  const split = all.filter((record) => records.widths[record] > 1);
  const width = commonest(split.map((record) => records.widths[record]).reverse());
  const regular = split.filter((record) => records.widths[record] === width);
  if (regular.length === 0 || isOneColumn(records, all, split)) return 0;
  const step = Math.ceil(regular.length / JUDGED_RECORDS);
  const judged = regular.filter((_, at) => at % step === 0);
  const cells = judged.flatMap((record) => records.cells(record).slice(0, JUDGED_CELLS));
  const scores = cells.map(cleanliness);
  if (records.separator === " " && !scores.includes(1) && regular.length < all.length) return 0;
  const ragged = records.separator === " " ? 0 : (split.length - regular.length) / 2;
  const clean = scores.reduce((sum, score) => sum + score) / cells.length;
  return ((regular.length + ragged) / all.length) * clean * (missesHeader(records, all, split[0]) ? 0.6 : 1);
}

/** A decimal comma splits the rows as well as the real separator does, but not the names above them. */
function missesHeader(records: Records, all: readonly number[], firstSplit: number): boolean {
  return firstSplit !== all[0] && lineAt(records, firstSplit).values > 0;
}

function cleanliness(cell: string): number {
  if (cell.includes("\t")) return 0.01;
  if (isValue(kindOf(cell))) return 1;
  if (/[;|"]|\d,|,\d|^[\d.-]+ +[\d.-]+(?: |$)/.test(cell)) return 0.1;
  return cell.includes(",") ? 0.4 : 0.7;
}

/** One name over lines that are each one value, such as 1,5 or 3 May 2024. */
function isOneColumn(records: Records, all: readonly number[], split: readonly number[]): boolean {
  const isWhole = (record: number) => kindOf(records.text(record).trim()) !== "text";
  const body = all.slice(1, JUDGED_RECORDS);
  const isHeaderSplit = split[0] === all[0];
  if (isHeaderSplit && (records.separator !== " " || split.length > 1)) return false;
  if (body.length === 0 || body.filter(isWhole).length < 0.9 * body.length) return false;
  return isHeaderSplit || split.slice(0, JUDGED_RECORDS).every(isWhole);
}
