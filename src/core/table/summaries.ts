// Lines that sum up the rows above them. Taken for rows, they would be outliers that nobody sees.
import type { Head } from "./header";
import { parseNumber } from "./numbers";
import type { Records } from "./records";
import { isValue, type Line, lineAt } from "./shape";

const TOTAL =
  /^(?:(?:grand |sub)?totals?|sum|summe|gesamt(?:summe|ergebnis)?|insgesamt|zusammen|total g[eé]n[eé]ral|totale|totaal|suma|razem|итого|всего|合计|总计|合計|総計|總計|합계)\s*:?$/i;
const AVERAGE = /^(?:mean|average|avg|median|mittelwert|durchschnitt|moyenne|media|promedio|平均值?)\s*:?$/i;
const SPREAD =
  /^(?:s\.?[de]\.?m?|std?\.? ?(?:dev|err)?\w*\.?|standard ?(?:deviation|error|abweichung)|var|variance)\s*:?$/i;
const OTHER_STATISTIC = /^(?:min(?:imum)?|max(?:imum)?|n|count|range|cv)\.?\s*:?$/i;
/** As a spreadsheet labels the sum of a group. */
const SUBTOTAL = /^(?:(.+) (?:total|ergebnis|汇总|集計)|total (.+)|sub-?total|zwischensumme|小[计計])$/i;

const MOST_COMPARED_ROWS = 500;
const MOST_SUMMARIES = 12;
const MOST_ROWS_APART = 5;
/** Fewer rows than this give another's figures by chance. */
const LEAST_SUMMED_ROWS = 5;
/** Far more than anyone groups by hand. */
const MOST_GROUPED_ROWS = 100_000;

type Rows = readonly (readonly string[])[];

function labelColumn({ kinds }: Line): number {
  const column = kinds.indexOf("text");
  return kinds.slice(0, column).some(isValue) ? -1 : column;
}

/** Beside a figure that is the sum of its column, these words too are a total's. */
export const isTotalLabel = (cell: string) =>
  TOTAL.test(cell) || /^(?:total|all|overall|world|national|alle|ensemble|全国|全體|전국)(?!\p{L})/iu.test(cell);

const isStatistic = (label = "") => [TOTAL, AVERAGE, SPREAD, OTHER_STATISTIC].some((words) => words.test(label));

/** Whether a line at the foot of the table is a total, a mean or one of a block of statistics. */
export function isSummary(line: Line, records: Records, { firstRow, profile }: Head): boolean {
  const column = labelColumn(line);
  const label = line.cells[column];
  const isUnlabelled = !line.kinds.includes("text") && line.cells[0] === "" && profile[0] !== "empty";
  if (line.values === 0 || !(isUnlabelled || isStatistic(label))) return false;
  const from = Math.max(firstRow, line.record - MOST_COMPARED_ROWS);
  const near = records.filled(from, MOST_COMPARED_ROWS + MOST_SUMMARIES);
  const cells = near.map((record) => records.cells(record));
  let [first, end] = [near.indexOf(line.record), near.indexOf(line.record) + 1];
  if (isUnlabelled) {
    const rows = cells.slice(0, first);
    const areLabelled = rows.length >= LEAST_SUMMED_ROWS && rows.every((row) => row[0] !== "");
    return areLabelled && (holds(line, rows, "mean") || holds(line, rows, "sum"));
  }
  while (isStatistic(cells[first - 1]?.[column])) first--;
  while (isStatistic(cells[end]?.[column])) end++;
  const [rows, labels] = [cells.slice(0, first), cells.slice(first, end).map((row) => row[column])];
  // "Total" is a level like any other where rows above have it too, and a table may be all statistics.
  if (rows.length === 0 || rows.some((row) => row[column] === label) || new Set(labels).size < labels.length)
    return false;
  if (TOTAL.test(label) || isValue(profile[column])) return true;
  // "Average" may also be a grade, "SD" a state and "Max" a name.
  const average = near.slice(first, end).find((_, at) => AVERAGE.test(labels[at]));
  if (average === undefined) return false;
  return labels.some((other) => SPREAD.test(other)) || holds(lineAt(records, average), rows, "mean");
}

/** Whether each of a line's figures is that statistic of its column, as far as it is written. */
function holds({ cells, kinds }: Line, rows: Rows, statistic: "mean" | "sum"): boolean {
  return cells.every((cell, column) => {
    if (kinds[column] !== "number") return kinds[column] !== "date";
    return ([".", ","] as const).some((mark) => {
      const values = rows.flatMap((row) => parseNumber(row[column] ?? "", mark)?.value ?? []);
      const figure = values.reduce((sum, value) => sum + value, 0) / (statistic === "mean" ? values.length : 1);
      const places = /\d*/.exec(cell.split(mark)[1] ?? "")?.[0].length ?? 0;
      return Math.abs(figure - (parseNumber(cell, mark)?.value ?? NaN)) <= 0.51 * 10 ** -Math.min(places, 6);
    });
  });
}

/** A few rows under the table's only empty line, which may be results that someone worked out there. */
export function rowsApart(records: Records, rows: Int32Array): number[] {
  let first = rows.length - 1;
  while (first > 0 && rows.length - first < MOST_ROWS_APART && rows[first - 1] === rows[first] - 1) first--;
  const isBlock = first > rows.length - first && rows[first - 1] - rows[0] === first - 1;
  return isBlock && records.used[rows[first] - 1] === 0 ? Array.from(rows.subarray(first)) : [];
}

/** Whether one of those rows has the means or the sums of all the rows above. */
export function areResults(records: Records, rows: Int32Array, apart: readonly number[]): boolean {
  if (apart.length === 0 || rows.length > MOST_GROUPED_ROWS || rows.length - apart.length < LEAST_SUMMED_ROWS)
    return false;
  const above = Array.from(rows.subarray(0, -apart.length), (record) => records.cells(record));
  return apart
    .map((record) => lineAt(records, record))
    .some((line) => line.values > 0 && (holds(line, above, "sum") || (line.values > 1 && holds(line, above, "mean"))));
}

/** The lines such as "North Total" under the rows of North, where the table's rows end with one. */
export function subtotals(records: Records, { firstRow }: Head, end: number): number[] {
  if (end <= firstRow || end - firstRow > MOST_GROUPED_ROWS) return [];
  const last = lineAt(records, end - 1);
  const column = last.cells.findIndex((cell) => SUBTOTAL.test(cell));
  if (column < 0) return [];
  const found: number[] = [];
  const groups = new Set<string>();
  for (let record = firstRow; record < end; record++) {
    const label = records.cells(record)[column] ?? "";
    const [whole, before, after] = SUBTOTAL.exec(label) ?? [];
    const group = before ?? after;
    if (whole === undefined) groups.add(label);
    else if (group === undefined || groups.has(group)) found.push(record);
  }
  return found.length > 1 && found.at(-1) === end - 1 ? found : [];
}
