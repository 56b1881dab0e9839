import { LIMITS } from "../limits";
import { quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { withKernel } from "./kernel";
import { decoderFor } from "./korean";
import { guessEncoding } from "./legacy-encoding";
import { decodeUtf8 } from "./text";

const BYTE_ORDER_MARKS = [
  ["\xef\xbb\xbf", "utf-8"],
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

const OTHER_FORMATS = [
  ["PK\x03\x04", "a workbook or a zip archive"],
  ["\xd0\xcf\x11\xe0", "an Excel workbook"],
  ["\x1f\x8b", "compressed"],
  ["%PDF-", "a PDF document"],
  ["PAR1\x15", "a Parquet file"],
  ["SQLite format", "a database"],
  ["$FL2", "an SPSS file"],
  ["<stata_dta>", "a Stata file"],
  ["{\\rtf", "rich text"],
];

const HEAD_BYTES = 4096;
const PIECE_BYTES = 1 << 16;

export function notATable(what: string): AitkenError {
  return new AitkenError("bad-file", `This file is ${what}, not a table of plain text. Open it and save it as CSV.`);
}

/** Any text file as UTF-8 with no byte-order mark. A file that is UTF-8 already is not copied. */
export function toUtf8(file: Uint8Array, chosen?: string): { bytes: Uint8Array; encoding: string } {
  if (file.length > LIMITS.fileBytes) {
    const [size, limit] = [file.length, LIMITS.fileBytes].map((bytes) => whole(bytes / 1e6));
    throw new AitkenError("too-large", `The file has ${size} MB, and the limit is ${limit} MB. Save fewer columns.`);
  }
  const head = String.fromCharCode(...file.subarray(0, HEAD_BYTES));
  const format = OTHER_FORMATS.find(([start]) => head.startsWith(start));
  if (format) throw notATable(format[1]);
  const [mark, marked] = BYTE_ORDER_MARKS.find(([start]) => head.startsWith(start)) ?? [""];
  const body = new Uint8Array(file.buffer, file.byteOffset + mark.length, file.length - mark.length);
  const encoding = chosen === undefined ? (marked ?? detect(body, head)) : canonical(chosen, marked);
  const bytes = encoding === "utf-8" ? body : transcode(body, encoding);
  const controls = bytes.subarray(0, HEAD_BYTES).filter((byte) => byte > 0 && byte < 26 && (byte < 9 || byte > 13));
  if (new Set(controls).size > 4) throw notATable("binary");
  return { bytes, encoding };
}

/** A text file in whichever encoding it has. */
export function decodeText(file: Uint8Array): string {
  return decodeUtf8(toUtf8(file).bytes);
}

function detect(bytes: Uint8Array, head: string): string {
  // In UTF-16 every other byte of a digit is zero.
  const zeros = [0, 0];
  for (let at = head.indexOf("\0"); at >= 0; at = head.indexOf("\0", at + 1)) zeros[at % 2]++;
  if (zeros[1] > head.length / 6 + 4 * zeros[0]) return "utf-16le";
  if (zeros[0] > head.length / 6 + 4 * zeros[1]) return "utf-16be";
  const invalid = firstInvalidPiece(bytes);
  return invalid === undefined ? "utf-8" : guessEncoding(bytes.subarray(invalid));
}

function firstInvalidPiece(bytes: Uint8Array): number | undefined {
  const decoder = new TextDecoder("utf-8", { fatal: true });
  return withKernel(",", ".", (kernel, feed) => {
    for (let start = 0, end; start < bytes.length; start = end) {
      end = start + PIECE_BYTES;
      for (let more = 0; more < 3 && (bytes[end] & 0xc0) === 0x80; more++) end++;
      const piece = bytes.subarray(start, end);
      if (piece.length === PIECE_BYTES && kernel.isAscii(feed(piece), PIECE_BYTES)) continue;
      try {
        decoder.decode(piece);
      } catch {
        return start;
      }
    }
    return undefined;
  });
}

const ALIASES = new Map([
  ["cp932", "shift_jis"],
  ["cp936", "gbk"],
  ["cp949", "euc-kr"],
  ["cp950", "big5"],
  ["latin-1", "windows-1252"],
  ["macroman", "macintosh"],
  ["utf-8-sig", "utf-8"],
]);

function canonical(label: string, marked: string | undefined): string {
  const name = label.trim().toLowerCase();
  if (marked?.startsWith(name)) return marked;
  if (/^utf-32[bl]e$/.test(name)) return name;
  try {
    return new TextDecoder(ALIASES.get(name) ?? name.replace(/[ -]jis$/, "_jis")).encoding;
  } catch {
    const message = `${quoted(label)} is not a known encoding. Try utf-8, utf-16le, windows-1252, gbk or shift_jis.`;
    throw new AitkenError("bad-model", message, { field: "read" });
  }
}

/** Piece by piece, since a string cannot be as long as a file can. */
function transcode(bytes: Uint8Array, encoding: string): Uint8Array {
  const encoder = new TextEncoder();
  const pieces = Array.from(decodeAs(bytes, encoding), (text) => encoder.encode(text));
  const result = new Uint8Array(pieces.reduce((size, piece) => size + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    result.set(piece, offset);
    offset += piece.length;
  }
  return result;
}

function* decodeAs(bytes: Uint8Array, encoding: string): Generator<string> {
  const decoder = encoding.startsWith("utf-32") ? undefined : decoderFor(encoding);
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    const piece = bytes.subarray(start, start + PIECE_BYTES);
    yield decoder ? decoder.decode(piece, { stream: true }) : decodeUtf32(piece, encoding === "utf-32le");
  }
}

function decodeUtf32(bytes: Uint8Array, isLittleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const points = Array.from({ length: bytes.length >> 2 }, (_, at) => view.getUint32(4 * at, isLittleEndian));
  return String.fromCodePoint(...points.map((point) => (point > 0x10ffff ? 0xfffd : point)));
}
