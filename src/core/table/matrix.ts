import { LIMITS } from "../limits";
import { counted, quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { silent } from "../progress";
import { type Decimal, findDecimal, sampleRows } from "./decimal";
import { type DecimalMark, looksLikeNumber, parseNumber } from "./numbers";
import { openRecords } from "./open";
import type { Records } from "./records";
import { scan } from "./scan";
import { commonest } from "./text";

export interface Matrix {
  readonly size: number;
  /** Row by row. */
  readonly values: Float64Array;
  readonly rowNames?: string[];
  readonly columnNames?: string[];
}

/** A square table of numbers, with names along either edge, both or neither. */
export function readMatrix(file: Uint8Array): Matrix {
  const { records, first } = openRecords(file, {});
  const { lines, width } = matrixLines(records, first);
  const { hasHeader, hasLabels } = edges(records, lines, width);
  const rows = Int32Array.from(lines.slice(hasHeader ? 1 : 0));
  const skipped = hasLabels ? 1 : 0;
  const size = width - skipped;
  if (size > LIMITS.denseRows) {
    throw new AitkenError(
      "too-large",
      `The matrix has ${whole(size)} columns, and the limit is ${whole(LIMITS.denseRows)}.`,
    );
  }
  for (const record of rows) checkRow(records, record, width);
  if (rows.length !== size || size === 0) {
    const message = `The matrix has ${counted(rows.length, "row")} and ${counted(size, "column")} of numbers. It must be square.`;
    throw new AitkenError("matrix-mismatch", message);
  }
  // A few cells settle the decimal mark, and a row may have thousands.
  const sample = sampleRows(records, rows, Infinity).map((cells) => cells.slice(skipped, 200));
  const mark = settledMark(findDecimal(records, rows, sample));
  const labels = hasLabels ? [{ first: 0, count: 1, expected: "category" as const }] : [];
  const [cells, names] = scan(
    records,
    rows,
    mark,
    [{ first: skipped, count: size, expected: "number" }, ...labels],
    silent,
  );
  const { values, codes, texts } = cells;
  const numbers = Float64Array.from(texts, (text) => parseNumber(text, mark)?.value ?? NaN);
  for (let at = 0; codes && at < codes.length; at++) {
    if (codes[at] === 0) continue;
    values[at] = numbers[codes[at] - 1];
    if (!Number.isFinite(values[at]))
      throw notANumber(texts[codes[at] - 1], records.lines[rows[Math.floor(at / size)]], (at % size) + skipped + 1);
  }
  return {
    size,
    values,
    ...(names?.codes && { rowNames: Array.from(names.codes, (code) => names.texts[code - 1]) }),
    ...(hasHeader && { columnNames: records.cells(lines[0]).slice(0, records.used[lines[0]]).slice(-size) }),
  };
}

/** A matrix has no `read` to settle a guess, so thousands marks are taken only where the file proves them. */
function settledMark({ mark, doubts }: Decimal): DecimalMark {
  const cell = [...doubts.values()].find((doubt) => !doubt.includes(mark));
  if (cell === undefined) return mark;
  const message = `The matrix has ${quoted(cell)}, and no cell tells whether that is a decimal mark or a thousands mark. Write it with decimal points, commas between the cells and no thousands marks.`;
  throw new AitkenError("bad-file", message);
}

/** The records between any titles and notes. */
function matrixLines(records: Records, first: number): { lines: number[]; width: number } {
  const all = records.filled(first, Infinity).filter((record) => !records.isComment(record));
  const width = commonest(all.map((record) => records.used[record]).sort((a, b) => b - a)) ?? 0;
  const isInside = (record: number) =>
    records.used[record] >= Math.max(width - 1, Math.min(width, 2)) || records.cells(record).some(looksLikeNumber);
  const isTitle = (record: number) =>
    records.used[record + 1] === 0 && records.used[record + 3] > 0 && !records.cells(record).some(looksLikeNumber);
  const top = all.findIndex((record) => isInside(record) && !isTitle(record));
  return { lines: all.slice(top, all.findLastIndex(isInside) + 1), width };
}

/** Names may be numbers, such as years: then the corner, or one line or column too many, gives them away. */
function edges(records: Records, lines: readonly number[], width: number): { hasHeader: boolean; hasLabels: boolean } {
  if (lines.length === 0) return { hasHeader: false, hasLabels: false };
  const top = records.cells(lines[0]).slice(0, records.used[lines[0]]);
  const side = lines.slice(1, 6).map((record) => records.cells(record)[0]);
  const areTexts = (cells: readonly string[]) => cells.length > 0 && !cells.some(looksLikeNumber);
  const areCounts = (cells: readonly string[]) =>
    cells.every((cell) => /^\d+$/.test(cell)) && new Set(cells).size === cells.length;
  const isSquare = lines.length === width;
  // A mistyped first cell is no corner: names that are numbers are the same along both edges.
  const areNames = areTexts(side) || (new Set(top).size === top.length && side.every((name) => top.includes(name)));
  const hasCorner = !looksLikeNumber(top[0]) && (areNames || areTexts(top));
  if (top[0] === "" || (isSquare && (top.length === width - 1 || hasCorner))) {
    return { hasHeader: true, hasLabels: true };
  }
  return {
    hasHeader: areTexts(top) || (lines.length === width + 1 && areCounts(top)),
    hasLabels: areTexts(side) || (lines.length === width - 1 && areCounts([top[0], ...side])),
  };
}

function checkRow(records: Records, record: number, width: number): void {
  if (records.used[record] === width) return;
  const line = records.lines[record];
  const message = `Line ${line} of the matrix has ${counted(records.used[record], "cell")}, but others have ${width}. Write the whole matrix, with both triangles.`;
  throw new AitkenError("bad-file", message);
}

function notANumber(text: string, line: number, column: number): AitkenError {
  const message = `Line ${line} of the matrix has ${text ? quoted(text) : "nothing"} in column ${column}. Every cell must be a number.`;
  return new AitkenError("bad-file", message);
}
