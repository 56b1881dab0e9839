import { LIMITS } from "../limits";
import { counted, onLines, quoted, whole } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { MOST_LINES } from "./column-remedies";
import type { Head } from "./header";
import { FLAGS } from "./kernel";
import { nameColumns } from "./names";
import type { Records } from "./records";
import { isValue, lineAt } from "./shape";
import { commonest } from "./text";

/** Names the columns, and holds every row against them. */
export function fitRowsToHeader(
  records: Records,
  head: Head,
  rows: Int32Array,
): { names: string[]; warnings: Problem[] } {
  const written = head.header?.cells ?? [];
  const usual = commonest(head.sample.map((line) => line.cells.length)) ?? written.length;
  const isOneShort = usual === written.length + 1;
  // Where only some rows have a further cell, it is a remark at their end, and no name at their start.
  const hasRemarks = () => records.separator === " " && rows.some((row) => records.widths[row] === written.length);
  const header = isOneShort && !hasRemarks() && hasRowNames(records, head) ? ["", ...written] : written;
  const width = head.header ? header.length : usual;
  if (width > LIMITS.columns) {
    const message = `The table has ${whole(width)} columns, and the limit is ${whole(LIMITS.columns)}. Save only those you need.`;
    throw new AitkenError("too-large", message);
  }
  if (head.header && records.hasOpenQuote(head.header.record)) throw openQuote(records, head.header.record);
  const { irregular, mostUsed, leastUsed } = survey(records, rows, width);
  const named = header.findLastIndex((cell) => cell !== "") + 1;
  const columns = Math.max(named, Math.min(mostUsed, width));
  const short: number[] = [];
  const swallowing: number[] = [];
  const remarked: number[] = [];
  for (const record of irregular) {
    const cells = records.widths[record];
    if (records.hasOpenQuote(record) || (records.flags[record] & FLAGS.malformed && cells < columns))
      throw openQuote(records, record);
    if (cells > width && endsInRemark(records, record, width, head)) {
      remarked.push(record);
      continue;
    }
    // An empty cell too many is harmless, unless it could be a row's own last cell, pushed along.
    const isPushed = cells > Math.max(width, usual) && leastUsed < width;
    if (records.used[record] > width || isPushed) throw wrongWidth(records, record, width, head);
    if (cells < columns && records.separator === " " && cells > 1) throw wrongWidth(records, record, width, head);
    if (cells < columns) short.push(records.lines[record]);
    if (records.flags[record] & FLAGS.multiline && holdsRows(records, record, width))
      swallowing.push(records.lines[record]);
  }
  const warnings = [
    ...(short.length > 0 ? [shortRows(short)] : []),
    ...(remarked.length > 0 ? [remarksLeftOut(records, remarked, width)] : []),
    ...(swallowing.length > 0 ? [swallowedRows(swallowing)] : []),
  ];
  return { names: nameColumns(header, columns), warnings };
}

function survey({ widths, used, flags, runs }: Records, rows: Int32Array, width: number) {
  const irregular: number[] = [];
  let [mostUsed, leastUsed] = [0, width];
  for (let run = 1, row = 0; row < rows.length; run++) {
    const record = rows[row];
    if (record >= runs[run]) continue;
    mostUsed = Math.max(mostUsed, used[record]);
    leastUsed = Math.min(leastUsed, used[record]);
    const isIrregular = widths[record] !== width || flags[record] > FLAGS.comment;
    const wholeRun = runs[run] - record;
    if (!isIrregular && rows[row + wholeRun - 1] === runs[run] - 1) row += wholeRun;
    for (; rows[row] < runs[run]; row++) if (isIrregular) irregular.push(rows[row]);
  }
  return { irregular, mostUsed, leastUsed };
}

/** R leaves its row names unnamed. Unquoted decimal commas also make rows one cell longer, and must not pass for that. */
function hasRowNames(records: Records, { sample, profile }: Head): boolean {
  const labels = sample.map((line) => line.cells[0]);
  if (profile.at(-1) === "empty" || new Set(labels).size < labels.length) return false;
  if (records.separator !== "," || records.text(sample[0].record).startsWith('"')) return true;
  const mayBeSplit = sample.every(({ cells }) =>
    cells.some(
      (cell, at) =>
        at > 0 && /^\d+(?:\.\d+)?$/.test(cell) && /^-?\d+$/.test(cells[at - 1]) && (at > 1 || labels[0] !== "1"),
    ),
  );
  return !mayBeSplit && (profile[0] === "text" || labels.every((label) => /^\d+$/.test(label)));
}

/** Between spaces: a whole row, each figure in its place, and then words such as "Provisional". */
function endsInRemark(records: Records, record: number, width: number, { profile }: Head): boolean {
  if (records.separator !== " " || !isValue(profile[width - 1])) return false;
  const { kinds } = lineAt(records, record);
  const isInPlace = kinds.slice(0, width).every((kind, column) => kind !== "text" || !isValue(profile[column]));
  return isInPlace && kinds[width] === "text";
}

function remarksLeftOut(records: Records, remarked: readonly number[], width: number): Problem {
  const lines = remarked.map((record) => records.lines[record]);
  const remark = records.cells(remarked[0]).slice(width).join(" ");
  const message = `A remark such as ${quoted(remark)} follows the last column on ${onLines(lines)}. The rows were used, and the remarks were not.`;
  return { code: "guessed-format", message, lines: lines.slice(0, MOST_LINES) };
}

function holdsRows(records: Records, record: number, width: number): boolean {
  if (width < 2 || records.separator === " ") return false;
  const isRow = (line: string) => line.split(records.separator).length === width && /\d/.test(line);
  return records
    .text(record)
    .split(/\r\n?|\n/)
    .every(isRow);
}

function openQuote(records: Records, record: number): AitkenError {
  const line = records.lines[record];
  const message = `A quote on line ${line} never closes: ${quoted(records.text(record))}. Close it or remove it; a quote inside a quoted cell is written twice.`;
  return new AitkenError("bad-file", message, { lines: [line] });
}

function wrongWidth(records: Records, record: number, width: number, head: Head): AitkenError {
  const line = records.lines[record];
  const against = head.header ? `the header on line ${records.lines[head.header.record]} has` : "the other rows have";
  const wayOut =
    records.separator === " "
      ? "Where spaces separate the cells, put a text with spaces in quotes, and write NA for an empty cell."
      : `Put a cell that holds ${quoted(records.separator)} in quotes, or set the separator or the header line.`;
  const message = `Line ${line} has ${counted(records.widths[record], "cell")}, but ${against} ${width}: ${quoted(records.text(record))}. ${wayOut}`;
  return new AitkenError("bad-file", message, { lines: [line] });
}

function shortRows(lines: number[]): Problem {
  const message = `There are fewer cells than columns on ${onLines(lines)}. The last columns were taken as empty there; check that no cell was skipped.`;
  return { code: "short-rows", message, lines: lines.slice(0, MOST_LINES) };
}

function swallowedRows(lines: number[]): Problem {
  const message = `A quoted cell that starts on ${onLines(lines)} runs over lines that look like rows. If they are rows, remove the quotes.`;
  return { code: "lines-left-out", message, lines: lines.slice(0, MOST_LINES) };
}
