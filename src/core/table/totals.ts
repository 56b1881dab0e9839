// A first or last row that is the sum of the others, whatever its label says.
import type { ColumnSource, Facts } from "./column";
import { type DecimalMark, parseNumber } from "./numbers";
import type { Records } from "./records";
import { isSentinel } from "./sentinels";
import { isTotalLabel } from "./summaries";

/** Fewer values than this add up to another by chance. */
const LEAST_ADDED = 5;
/** The share by which a total may miss the sum, where it rests on one column; and where the parts' rounding explains it. */
const [EXACT, ROUNDED] = [1e-4, 5e-3];

/** `unit` is that of the last digit written, where the parts may each have been rounded to it. */
function isSumOfOthers(values: ArrayLike<number>, row: number, unit = 0): boolean {
  const total = values[row];
  const parts: number[] = [];
  let sum = 0;
  for (let at = 0; at < values.length && sum < 2 * total; at++) {
    if (values[at] < 0) return false;
    if (at === row || !(values[at] > 0)) continue;
    parts.push(values[at]);
    sum += values[at];
  }
  const slack = Math.max(EXACT * total, Math.min(ROUNDED * total, unit * Math.sqrt(parts.length)));
  if (parts.length < LEAST_ADDED || !Number.isFinite(total) || Math.abs(sum - total) > slack) return false;
  // Doubling doses add up to nearly their largest.
  return ![2, 4, 8].every((share) => parts.some((part) => Math.abs(part * share - total) <= ROUNDED * total));
}

/** A smaller total is the sum of a few counts by chance. */
const LEAST_LIKELY = 100;

/** A first or last value that is the sum of its column. Where two columns agree, the line has been left out already. */
export function loneTotal({ values, range: [least, most] }: Facts, { options, lines }: ColumnSource) {
  const row = [values.length - 1, 0].find((end) => values[end] === most);
  if (row === undefined || least < 0 || isSentinel(most) || options.keepLines?.includes(lines[row])) return undefined;
  return isSumOfOthers(values, row) ? { row, isLikely: most >= LEAST_LIKELY || !Number.isInteger(most) } : undefined;
}

/** The record among the first and the last of `rows` that is their total, if one is. `sample` has the cells of some. */
export function totalAmong(
  records: Records,
  rows: Int32Array,
  sample: readonly (readonly string[])[],
  mark: DecimalMark,
): number | undefined {
  const numberIn = (cell = "") => parseNumber(cell, mark)?.value ?? NaN;
  const isTotal = (row: number) => {
    const cells = records.cells(rows[row]);
    // Only a column in which this row outweighs the sampled ones together is worth reading whole.
    const outweighs = (cell: string, column: number) => {
      let left = 2.01 * numberIn(cell);
      return left > 0 && sample.every((other) => (left -= Math.abs(numberIn(other[column]) || 0)) >= 0);
    };
    const columns = [...cells.keys()].filter((column) => outweighs(cells[column], column));
    const needed = cells.some(isTotalLabel) ? 1 : 2;
    if (columns.length < needed) return false;
    const all = columns.map(() => new Float64Array(rows.length));
    rows.forEach((record, at) => {
      const others = records.cells(record);
      columns.forEach((column, k) => (all[k][at] = numberIn(others[column])));
    });
    const unitOf = (cell: string) => 10 ** -(/\d*/.exec(cell.split(mark)[1] ?? "")?.[0].length ?? 0);
    const sums = columns.filter((column, k) => isSumOfOthers(all[k], row, unitOf(cells[column])));
    // A column and its copy are one piece of evidence.
    return new Set(sums.map((column) => cells[column])).size >= needed;
  };
  const row = rows.length > LEAST_ADDED ? [rows.length - 1, 0].find(isTotal) : undefined;
  return row === undefined ? undefined : rows[row];
}
