// Any text file as UTF-8. chardet tells its encoding, and iconv-lite decodes it.
import { analyse } from "chardet";
import iconv from "iconv-lite/web";
import { LIMITS } from "../limits";
import { ENCODINGS } from "../model/choices";
import { joined } from "../numeric/vectors";
import { quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { withKernel } from "./kernel";
import { looksLikeNumber } from "./numbers";
import { decodeUtf8 } from "./text";

const UNPACKED =
  "Only the model's data can be in that format, and the library takes it through unpack(). For any other use, save it as CSV.";
const FROM_STATA = "In Stata, run: export delimited using data.csv";
const FROM_SPSS = "In SPSS, run: SAVE TRANSLATE /OUTFILE='data.csv' /TYPE=CSV /FIELDNAMES /CELLS=LABELS.";
const FROM_SAS = "In SAS, run: proc export data=yours outfile='data.csv' dbms=csv; run;";

const OTHER_FORMATS: readonly (readonly [start: string, what: string, way?: string])[] = [
  ["PK\x03\x04", "a workbook or a zip archive", UNPACKED],
  ["\xd0\xcf\x11\xe0", "an old or a locked Excel workbook", "Open it and save it as .xlsx or CSV, with no password."],
  ["\x1f\x8b", "compressed", UNPACKED],
  ["%PDF-", "a PDF document"],
  ["PAR1\x15", "a Parquet file", UNPACKED],
  ["SQLite format", "a database"],
  ...["$FL2", "$FL3"].map((start) => [start, "an SPSS file", FROM_SPSS] as const),
  ...["<stata_dta>", "q\x02\x01\0", "r\x02\x01\0", "s\x02\x01\0"].map(
    (start) => [start, "a Stata file", FROM_STATA] as const,
  ),
  [`${"\0".repeat(12)}\xc2\xea\x81\x60`, "a SAS file", FROM_SAS],
  ["HEADER RECORD*******LIB", "a SAS transport file", FROM_SAS],
  ["{\\rtf", "rich text"],
];

const UTF8_MARK = "\xef\xbb\xbf";
const HEAD_BYTES = 4096;
const PIECE_BYTES = 1 << 16;
/** chardet's confidence in an encoding that the bytes merely do not rule out. */
const NO_EVIDENCE = 10;

export function notATable(what: string, way = "Open it and save it as CSV."): AitkenError {
  return new AitkenError("bad-file", `This file is ${what}, not a table of plain text. ${way}`);
}

/** Where the first piece that is not UTF-8 starts. All of the file is looked at, however late its first accent comes. */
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

/** The stretch of a file that shows its encoding; undefined for UTF-8. A zero byte is valid there, but is UTF-16's mark. */
export function tellingPiece(file: Uint8Array): Uint8Array | undefined {
  const start = file.subarray(0, 2).includes(0) ? 0 : firstInvalidPiece(file);
  return start === undefined ? undefined : file.subarray(start, start + 2 * PIECE_BYTES);
}

export const LEGACY = Object.keys(ENCODINGS).filter((encoding) => !encoding.startsWith("utf"));

/** A few lines, from the first that has a byte beyond ASCII. */
export function firstAccents(file: Uint8Array): Uint8Array {
  const start = file.findIndex((byte) => byte > 0x7f);
  return start < 0 ? file.subarray(0, 0) : file.subarray(file.lastIndexOf(0x0a, start) + 1, start + 2048);
}

/** A guess may garble letters, but it must lose no byte and spoil no figure, as it would ▲12 or €18. */
function harmless(guesses: readonly string[], piece: Uint8Array): string {
  const lines = piece.subarray(0, piece.lastIndexOf(0x0a) + 1 || undefined);
  const isWhole = (guess: string) => !/[\u0080-\u009f\ufffd]/.test(decodeAs(lines, guess));
  const spellsFigures = (guess: string) => {
    const cells = decodeAs(firstAccents(lines), guess).split(/[,;\t\r\n"]/);
    const marked = cells.slice(0, -1).filter((cell) => /^(?=.*\d)(?!.*[a-z]).*\P{ASCII}/iu.test(cell));
    return marked.length > 0 && marked.every(looksLikeNumber);
  };
  return guesses.find((guess) => spellsFigures(guess) && isWhole(guess)) ?? guesses.find(isWhole) ?? guesses[0];
}

function detected(file: Uint8Array): string {
  const piece = tellingPiece(file);
  if (!piece) return "utf-8";
  const names = analyse(piece).flatMap(({ name, confidence }) =>
    name !== "ASCII" && confidence > NO_EVIDENCE ? name : [],
  );
  // Bytes are all but never nearly UTF-8 by chance, so such a file has only had a character cut short.
  if (names.includes("UTF-8")) return "utf-8";
  return names[0]?.startsWith("UTF") ? names[0] : harmless([...names.slice(0, 1), ...LEGACY].map(canonical), piece);
}

/** The web's name for an encoding, where it has one: Latin-1 is then Windows-1252, as in every browser. */
function canonical(label: string): string {
  const name = label.trim().toLowerCase().replace(/-sig$/, "");
  try {
    return new TextDecoder(name.replace("latin-1", "latin1")).encoding;
  } catch {
    if (iconv.encodingExists(name)) return name;
    const message = `${quoted(label)} is not a known encoding. Try utf-8, utf-16le, windows-1252, gbk or shift_jis.`;
    throw new AitkenError("bad-model", message, { field: "read" });
  }
}

export const decodeAs = (bytes: Uint8Array, encoding: string): string => iconv.decode(bytes, encoding);

/** Piece by piece, since a string cannot be as long as a file can. */
function transcoded(bytes: Uint8Array, encoding: string): Uint8Array {
  const [decoder, encoder] = [iconv.getDecoder(encoding), new TextEncoder()];
  const pieces = Array.from({ length: Math.ceil(bytes.length / PIECE_BYTES) }, (_, k) =>
    encoder.encode(decoder.write(bytes.subarray(k * PIECE_BYTES, (k + 1) * PIECE_BYTES))),
  );
  return joined(pieces, Uint8Array);
}

/** Any text file as UTF-8 with no byte-order mark. A file that is UTF-8 already is not copied. */
export function toUtf8(file: Uint8Array, chosen?: string): { bytes: Uint8Array; encoding: string } {
  if (file.length > LIMITS.fileBytes) {
    const [size, limit] = [file.length, LIMITS.fileBytes].map((bytes) => whole(bytes / 1e6));
    throw new AitkenError("too-large", `The file has ${size} MB, and the limit is ${limit} MB. Save fewer columns.`);
  }
  const head = String.fromCharCode(...file.subarray(0, HEAD_BYTES));
  const format = OTHER_FORMATS.find(([start]) => head.startsWith(start));
  if (format) throw notATable(format[1], format[2]);
  const mark = head.startsWith(UTF8_MARK) ? UTF8_MARK.length : 0;
  // "utf-16" and "utf-32" leave the order of the bytes to be found.
  const named = /^utf-?(16|32)$/i.test(chosen ?? "") ? undefined : chosen;
  const body = new Uint8Array(file.buffer, file.byteOffset + mark, file.length - mark);
  const encoding = canonical(named ?? detected(body));
  const bytes = encoding === "utf-8" ? body : transcoded(body, encoding);
  const controls = bytes.subarray(0, HEAD_BYTES).filter((byte) => byte > 0 && byte < 26 && (byte < 9 || byte > 13));
  if (new Set(controls).size > 4) throw notATable("binary");
  return { bytes, encoding };
}

/** A text file in whichever encoding it has. */
export function decodeText(file: Uint8Array): string {
  return decodeUtf8(toUtf8(file).bytes);
}
