// Columns that are lined up with spaces may hold texts with single spaces, such as "New York" or "3 May 2024".
import { looksLikeNumber } from "./numbers";
import type { Records } from "./records";
import { kindOf } from "./shape";
import { enquote } from "./split";
import { commonest, decodeUtf8 } from "./text";

const JUDGED_RECORDS = 1000;
/** Far above any table that is lined up for reading. */
const MOST_BYTES = 50_000_000;
const GAP = /[ \t]{2,}|\t/;

const piecesOf = (line: string) => line.trim().split(GAP);

/** "Aby 2.5" may be two cells that ran together. So may 1 234, where R has left the first column without a name. */
function isOneCell(piece: string, isFirstNamed: boolean): boolean {
  if (looksLikeNumber(piece)) return isFirstNamed || !piece.includes(" ");
  return !piece.includes(" ") || kindOf(piece) === "date" || !looksLikeNumber(piece.slice(piece.lastIndexOf(" ") + 1));
}

/** The file with such texts in quotes, where wider gaps make its lines alike and single spaces do not. */
export function withAlignedTextsQuoted(records: Records): Uint8Array | undefined {
  if (records.separator !== " " || records.bytes.length > MOST_BYTES) return undefined;
  const judged = records.filled(0, JUDGED_RECORDS).filter((record) => !records.isComment(record));
  const split = judged.map((record) => {
    const text = records.text(record);
    return { text, cells: records.widths[record], pieces: piecesOf(text) };
  });
  const width = commonest(split.map(({ pieces }) => pieces.length)) ?? 0;
  const first = split.findIndex(({ pieces }) => pieces.length === width);
  const lines = split.slice(first, split.findLastIndex(({ pieces }) => pieces.length === width) + 1);
  if (width < 2 || lines.some(({ pieces }) => pieces.length !== width && pieces.length > 1)) return undefined;
  if (lines.every(({ cells }) => cells === lines[0].cells)) return undefined;
  const [top, next] = lines.map(({ text, pieces }) => {
    const end = text.indexOf(pieces[0]) + pieces[0].length;
    return { end, second: text.indexOf(pieces[1], end) };
  });
  const sound = lines.filter(({ pieces }) => pieces.every((piece) => isOneCell(piece, top.end < next.second)));
  if (sound.length < lines.length / 2) return undefined;
  const quoted = decodeUtf8(records.bytes).replace(/[^\r\n]+/g, (line) => {
    const pieces = piecesOf(line);
    if (pieces.length !== width || /^#|"/.test(line)) return line;
    return pieces.map((piece) => (piece.includes(" ") ? enquote(piece) : piece)).join(" ");
  });
  return new TextEncoder().encode(quoted);
}
