// A table made in memory, such as the reference grid of marginal means or the points of a curve.
import { onceEach } from "../numeric/vectors";
import { formatDate } from "../table/dates";
import { formatNumber } from "../table/numbers";
import type { Column, Table } from "../table/table";

/** Numbers (days, for dates), or the names of levels. */
export type GridColumn = readonly (number | string)[];

function gridColumn(like: Column, entries: GridColumn): Column {
  const format = like.type === "date" ? formatDate : formatNumber;
  const texts = entries.map((entry) => (typeof entry === "string" ? entry : format(entry)));
  const names = [...new Set(texts)];
  const codeOf = new Map(names.map((name, code) => [name, code]));
  const levels = { names, codes: Int32Array.from(texts, (text) => codeOf.get(text) ?? -1) };
  const numbers = new Map<string, number>();
  if (like.type !== "category" && entries.some((entry) => typeof entry === "string")) {
    const own = like.levels();
    own.codes.forEach((code, row) => code >= 0 && numbers.set(own.names[code], like.values[row]));
  }
  const values = Float64Array.from(entries, (entry) =>
    typeof entry === "string" ? (numbers.get(entry) ?? NaN) : entry,
  );
  const { name, type } = like;
  return { name, type, values, levels: () => levels, strays: [], ambiguousDate: false, warnings: [], missing: [] };
}

/** Columns of equal length, each typed as the column of its name in `like`. */
export function tableOf(like: Table, entries: ReadonlyMap<string, GridColumn>): Table {
  const names = [...entries.keys()];
  const columns = [...entries].map(([name, column]) => gridColumn(like.column(name), column));
  const rowCount = columns[0]?.values.length ?? 1;
  return {
    names,
    rowCount,
    lines: Int32Array.from({ length: rowCount }, (_, row) => row + 1),
    report: like.report,
    warnings: [],
    load: () => undefined,
    typeOf: (name) => like.typeOf(name),
    column: (name) => columns[names.indexOf(name)],
    cells: (row, from, to) =>
      columns.slice(from, to).map((column) => column.levels().names[column.levels().codes[row]]),
  };
}

/** The table with one value in all rows of some columns, or with other numbers in them. */
export function withValues(table: Table, values: ReadonlyMap<string, string | number | Float64Array>): Table {
  const { names, rowCount, lines, report } = table;
  const column = onceEach((name: string): Column => {
    const [like, value] = [table.column(name), values.get(name)];
    if (value === undefined) return like;
    if (typeof value === "object") return { ...gridColumn(like, []), values: value };
    const one = gridColumn(like, [value]);
    const levels = { names: one.levels().names, codes: new Int32Array(rowCount) };
    return { ...one, values: new Float64Array(rowCount).fill(one.values[0]), levels: () => levels };
  });
  return {
    names,
    rowCount,
    lines,
    report,
    warnings: [],
    load: (wanted) => table.load(wanted),
    typeOf: (name) => table.typeOf(name),
    column,
    cells: (row, from, to) => table.cells(row, from, to),
  };
}

/** Every combination of the given values, with the first column running fastest. */
export function referenceGrid(like: Table, values: ReadonlyMap<string, GridColumn>): Table {
  const length = [...values.values()].reduce((count, column) => count * column.length, 1);
  const entries = new Map<string, GridColumn>();
  let run = 1;
  for (const [name, column] of values) {
    const each = run;
    entries.set(
      name,
      Array.from({ length }, (_, row) => column[Math.floor(row / each) % column.length]),
    );
    run *= column.length;
  }
  return tableOf(like, entries);
}
