// The file's columns and the computed ones, behind one face.
import type { Analysis } from "../core/analysis/analysis";
import { rowFigures } from "../core/analysis/row-figures";
import { once } from "../core/numeric/vectors";
import { spread } from "../core/plots/reduce";
import type { RowFigures } from "../core/result";
import type { Levels, Table } from "../core/table/table";
import { commonestLevels, countMissing, histogram, lengthsOf, SAMPLED_ROWS, sizesOf } from "./sheet-profile";
import type { ColumnProfile, ComputedColumn } from "./sheet-queries";

export interface SheetColumn {
  readonly name: string;
  /** What it sorts by; NaN where a cell is missing. */
  keys(): Float64Array;
  profile(): ColumnProfile;
}

export interface DataColumn extends SheetColumn {
  stateOf(row: number): "value" | "missing" | "stray";
}

export interface FitColumn extends SheetColumn, ComputedColumn {
  cell(row: number): string | number | null;
}

const keysOf = ({ codes }: Levels) => new Float64Array(codes).map((code) => (code < 0 ? NaN : code));

export function dataColumn(table: Table, index: number): DataColumn {
  const column = table.column(table.names[index]);
  const { name, type, values, strays } = column;
  const textAt = (row: number) => table.cells(row, index, index + 1)[0];
  const sample = () => spread(table.rowCount, SAMPLED_ROWS).map(textAt);

  if (column.isIdentifier) {
    return {
      name,
      keys: () => keysOf(column.levels()),
      stateOf: (row) => (column.missing.some(({ text }) => text === textAt(row)) ? "missing" : "value"),
      profile: once(() => ({
        bars: [],
        summary: "a different text in each row sampled",
        missing: column.missing.reduce((cells, { count }) => cells + count, 0),
        strays: 0,
        lengths: lengthsOf(sample()),
      })),
    };
  }

  if (type === "category") {
    const levels = column.levels();
    const missing = () => levels.codes.reduce((count, code) => count + Number(code < 0), 0);
    return {
      name,
      keys: () => keysOf(levels),
      stateOf: (row) => (levels.codes[row] < 0 ? "missing" : "value"),
      profile: once(() => ({
        ...commonestLevels(levels),
        missing: missing(),
        strays: 0,
        lengths: lengthsOf(sample()),
      })),
    };
  }

  const strayRows = new Set(strays.map(({ row }) => row));
  return {
    name,
    // Stray texts sort as the largest of all, so that one sort gathers them.
    keys: () => values.map((value, row) => (Number.isNaN(value) && strayRows.has(row) ? Infinity : value)),
    stateOf: (row) => (!Number.isNaN(values[row]) ? "value" : strayRows.has(row) ? "stray" : "missing"),
    profile: once(() => ({
      ...histogram(values, (value) => textAt(values.indexOf(value))),
      missing: countMissing(values) - strays.length,
      strays: strays.length,
      firstStray: strays[0]?.row,
      lengths: lengthsOf(sample(), type === "number" ? table.report.decimal : undefined),
    })),
  };
}

function figureColumn({ name, help, values }: { name: string; help: string; values: Float64Array }): FitColumn {
  return {
    name,
    help,
    type: "number",
    keys: () => values,
    cell: (row) => (Number.isFinite(values[row]) ? values[row] : null),
    profile: once(() => ({ ...histogram(values), missing: 0, strays: 0, sizes: sizesOf(values) })),
  };
}

function reasonColumn({ status, reasons }: RowFigures): FitColumn {
  const levels = () => ({ names: reasons, codes: new Int32Array(status).map((code) => code - 1) });
  return {
    name: "Left out because",
    help: "Why the fit does not use a row. Sort by it to gather those rows.",
    type: "category",
    keys: () => keysOf(levels()),
    cell: (row) => reasons[status[row] - 1] ?? null,
    profile: once(() => ({ ...commonestLevels(levels()), missing: 0, strays: 0, lengths: lengthsOf(reasons) })),
  };
}

export function fitColumns(analysis: Analysis) {
  const figures = rowFigures(analysis);
  const reasons = figures.status.some((code) => code > 0) ? [reasonColumn(figures)] : [];
  const help = "After whitening. Ordinary least squares on these columns gives the model's coefficients.";
  return {
    reasonOf: (row: number): string | undefined => figures.reasons[figures.status[row] - 1],
    figures: once(() => [...figures.columns.map(figureColumn), ...reasons]),
    whitened: once(() => figures.whitened().map((column) => figureColumn({ ...column, help }))),
  };
}

export type FitColumns = ReturnType<typeof fitColumns>;
