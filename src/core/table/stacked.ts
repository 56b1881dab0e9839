// A second file's rows under a table's, so that a series runs on into them and their levels can be matched.
import type { ReadOptions } from "../model/model";
import { once, onceEach, remembered } from "../numeric/vectors";
import { encodingFor } from "./accents";
import { findColumn } from "./names";
import { readTable } from "./read";
import { isSentinel } from "./sentinels";
import { apart, spelledAs } from "./spellings";
import type { Column, Levels, Table } from "./table";

/** Reads a file whose `shared` columns mean what they do in `like`. Its dialect is its own. */
export function readLike(bytes: Uint8Array, like: Table, shared: readonly string[], read: ReadOptions = {}): Table {
  // A few rows cannot show that -999 is a code, as the data did.
  const missing = shared.flatMap((name) => like.column(name).missing.map(({ text }) => text));
  const codes = missing.filter((text) => isSentinel(Number(text.replace(",", "."))));
  const given = {
    missing: [...(read.missing ?? []), ...codes],
    keep: read.keep,
    capped: read.capped,
    dateOrder: read.dateOrder,
  };
  const usual = readTable(bytes, given);
  const options = { ...given, encoding: encodingFor(shared, usual, bytes) };
  const table = options.encoding ? readTable(bytes, options) : usual;
  const unlike = shared.flatMap((name) => {
    const [own, { type }] = [findColumn(table, name), like.column(name)];
    return own === undefined || table.column(own).type === type ? [] : [[own, type] as const];
  });
  const decimal = table.report.separator === like.report.separator ? read.decimal : undefined;
  if (unlike.length === 0 && !decimal) return table;
  return readTable(bytes, { ...options, decimal, columns: Object.fromEntries(unlike) });
}

/** The first's levels keep their codes. */
function joinedLevels(first: Levels, second: Levels | undefined, rowCount: number, fill?: string): Levels {
  const codeOf = new Map(first.names.map((name, code) => [name, code]));
  const codes = new Int32Array(rowCount).fill(-1);
  codes.set(first.codes);
  for (let row = first.codes.length; row < rowCount; row++) {
    const name = second?.names[second.codes[row - first.codes.length]] ?? fill;
    if (name === undefined) continue;
    codes[row] = remembered(codeOf, name, () => codeOf.size);
  }
  return { names: [...codeOf.keys()], codes };
}

/** Has the first table's columns. Where the second lacks a cell, it is missing, or what `fills` gives for its column. */
export function stacked(first: Table, second: Table, fills: ReadonlyMap<string, string>): Table {
  const start = first.rowCount;
  const rowCount = start + second.rowCount;
  const stack = (name: string, isApart = false): Column => {
    const upper = isApart ? apart(first.column(name)) : first.column(name);
    const [own, fill] = [findColumn(second, name), fills.get(name)];
    const lower = own === undefined ? undefined : second.column(own);
    const values = new Float64Array(rowCount).fill(Number(fill));
    values.set(upper.values);
    if (lower) values.set(lower.values, start);
    return {
      ...upper,
      values,
      levels: once(() => joinedLevels(upper.levels(), lower && spelledAs(upper, lower), rowCount, fill)),
      respelled: upper.respelled && { ...upper.respelled, apart: once(() => stack(name, true)) },
      // The first table's faults are for its own fit to report.
      strays: lower?.strays.map(({ row, text }) => ({ row: start + row, text })) ?? [],
      ambiguousDate: lower?.ambiguousDate ?? false,
      missing: [...upper.missing, ...(lower?.missing ?? [{ text: "", count: second.rowCount, lines: [] }])],
    };
  };
  const lines = new Int32Array(rowCount);
  lines.set(first.lines);
  lines.set(second.lines, start);
  const cellOf = (row: number, name: string) => {
    const index = second.names.indexOf(findColumn(second, name) ?? "");
    return index < 0 ? (fills.get(name) ?? "") : second.cells(row, index, index + 1)[0];
  };
  return {
    names: first.names,
    rowCount,
    lines,
    report: first.report,
    warnings: [],
    load: () => undefined,
    typeOf: (name) => first.typeOf(name),
    column: onceEach(stack),
    cells: (row, from, to) =>
      row < start ? first.cells(row, from, to) : first.names.slice(from, to).map((name) => cellOf(row - start, name)),
  };
}
