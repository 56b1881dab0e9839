import { type DecimalMark, parseNumber } from "./numbers";
import type { Records } from "./records";
import { kindOf } from "./shape";

export interface Decimal {
  readonly mark: DecimalMark;
  /** Per column, a cell that the other mark would read as another number, where the file does not settle it. */
  readonly doubts: ReadonlyMap<number, string>;
}

type Sample = readonly (readonly string[])[];

const LEAST_COMMAS = 3;
const SAMPLE_ROWS = 100;
const SAMPLE_CELLS = 20_000;
const LEAST_SAMPLE_ROWS = 8;
const MOST_SEARCHED_ROWS = 2000;

/** The cells of some rows from all over the table; of all rows, where there are few. */
export function sampleRows(records: Records, rows: Int32Array, width: number): string[][] {
  const size = Math.min(rows.length, SAMPLE_ROWS, Math.max(LEAST_SAMPLE_ROWS, Math.floor(SAMPLE_CELLS / width)));
  return Array.from({ length: size }, (_, at) => records.cells(rows[Math.floor((at * rows.length) / size)]));
}

/** One decimal mark for the file: the one that more cells need. */
export function findDecimal(records: Records, rows: Int32Array, sample: Sample, chosen?: DecimalMark): Decimal {
  if (chosen) return { mark: chosen, doubts: new Map() };
  let votes = vote(sample);
  if (votes.point + votes.comma === 0 && sample.length < rows.length)
    votes = vote([...sample, ...markedRows(records, rows)]);
  // The only fractions may be those of 1,38M.
  if (votes.point + votes.comma + votes.doubts.size === 0)
    votes = vote(sample.map((cells) => cells.map((cell) => cell.replace(/(?<=\d)[KMB]$/, ""))));
  const { point, comma, doubts } = votes;
  const mark = comma > point || (comma === point && records.separator === ";") ? "," : ".";
  // One mistyped cell, or one odd column between commas, must not turn every 1.234 into a thousand without a word.
  const isThin = mark === "," && records.separator !== ";" && (comma < LEAST_COMMAS || records.separator === ",");
  if (point > 0 !== comma > 0 && !isThin) return { mark, doubts: new Map() };
  // Between commas or spaces, nobody means 1.234 as a thousand.
  const isPointSafe = mark === "." && [",", " "].includes(records.separator);
  const isDoubtful = (cell: string) => (cell.includes(",") ? point > 0 || comma === 0 : !isPointSafe);
  return { mark, doubts: new Map([...doubts].filter(([, cell]) => isDoubtful(cell))) };
}

function vote(sample: Sample) {
  const votes = { point: 0, comma: 0, doubts: new Map<number, string>() };
  const width = Math.max(0, ...sample.map((cells) => cells.length));
  for (let column = 0; column < width; column++) {
    let [point, comma, numbers, others] = [0, 0, 0, 0];
    for (const { [column]: cell = "" } of sample) {
      if (/^-?(?:0|\d{4,})\.\d+$|^-?\d+\.(?:\d\d?|\d{5,})$/.test(cell)) {
        point++;
        numbers++;
        continue;
      }
      const [withPoint, withComma] = [parseNumber(cell, "."), parseNumber(cell, ",")];
      if (withPoint ?? withComma) numbers++;
      else if (kindOf(cell) === "text") others++;
      // 03.2024 is a month, and "3." an ordinal.
      if (/^[01]\d\.(?:19|20)\d\d$|\.$/.test(cell)) continue;
      if (withPoint && !withComma) point++;
      else if (withComma && !withPoint) comma++;
      else if (withPoint?.value !== withComma?.value && !votes.doubts.get(column)?.includes(","))
        votes.doubts.set(column, cell);
    }
    // Beside "1,2,4", "1,2" is a list too.
    const lists = comma > 0 ? sample.filter((cells) => /^\d+(?:,\d\d?){2,}$/.test(cells[column] ?? "")).length : 0;
    if (others > numbers || lists > numbers / 10) continue;
    votes.point += point;
    votes.comma += comma;
  }
  return votes;
}

/** The first rows that have a point or a comma before a digit, other than as the separator. */
function markedRows(records: Records, rows: Int32Array): string[][] {
  const { bytes, starts } = records;
  const comma = records.separator === "," ? 34 : 44;
  const found: string[][] = [];
  for (
    let row = 0, cells = 0;
    row < rows.length && found.length < MOST_SEARCHED_ROWS && cells < 5 * SAMPLE_CELLS;
    row++
  ) {
    const end = starts[rows[row] + 1];
    let at = starts[rows[row]];
    while (at < end && ((bytes[at] !== 46 && bytes[at] !== comma) || bytes[at + 1] > 57)) at++;
    if (at === end) continue;
    found.push(records.cells(rows[row]));
    cells += records.widths[rows[row]];
  }
  return found;
}
