// The model's columns as Aitken read them, in a CSV that any program reads alike.
import { partsOf } from "../../core/formula/expression";
import { categoricalArguments } from "../../core/functions/registry";
import { fileName } from "../../core/phrases";
import { formatDate } from "../../core/table/dates";
import { isIdentifier } from "../../core/table/numbers";
import { apart } from "../../core/table/spellings";
import type { Column, Table } from "../../core/table/table";
import type { Script } from "./script";
import { number } from "./syntax";

export interface CleanColumn {
  /** As the model spells it. */
  readonly name: string;
  readonly column: Column;
  readonly kind: "text" | "identifier" | "number" | "days" | "times";
  /** Some text starts like a spreadsheet's formula, so each that could is written after an apostrophe. */
  readonly isGuarded?: boolean;
  /** Empty where the cell is missing. */
  textAt(row: number): string;
}

export interface CleanTable {
  readonly name: string;
  /** In pieces, to be written one after another. */
  text(): Iterable<string>;
}

const ROWS_PER_PIECE = 5000;
const NEEDS_GUARD = /^['=+\-@]/;

/** The columns that the model takes only as categories, whatever they hold. */
function onlyCategories({ inputs, frame }: Script): Set<string> {
  const expressions = [
    inputs.response,
    inputs.filter ?? [],
    ...[...inputs.variables, ...inputs.numbers].map(({ expression }) => expression),
  ];
  const parts = expressions.flat().flatMap((expression) => partsOf(expression));
  const inFactor = new Set(parts.flatMap(categoricalArguments));
  const numeric = parts.flatMap((part) => (part.kind === "name" && !inFactor.has(part) ? [part.name] : []));
  numeric.push(...frame.timeNames());
  return new Set(inputs.columns.filter((name) => !numeric.includes(name)));
}

export function cleanColumnOf(script: Script, name: string, column: Column): CleanColumn {
  const { type, values } = column;
  const isOnlyCategory = type !== "category" && onlyCategories(script).has(name);
  if (
    type === "category" ||
    (isOnlyCategory && (column.strays.length > 0 || column.levels().names.some(isIdentifier)))
  ) {
    const { names, codes } = apart(column).levels();
    const levels = names.map((text) => script.frame.levelNamed(name, text));
    const isGuarded = levels.some((level) => NEEDS_GUARD.test(level));
    const kind = type === "category" ? "text" : "identifier";
    return { name, column, kind, isGuarded, textAt: (row) => levels[codes[row]] ?? "" };
  }
  const kind = type === "number" ? type : values.every((days) => !(Math.abs(days % 1) > 0)) ? "days" : "times";
  const written = {
    number,
    days: formatDate,
    times: (days: number) => formatDate(days).replace(/^\S+$/, "$& 00:00:00"),
  }[kind];
  return { name, column, kind, textAt: (row) => (Number.isNaN(values[row]) ? "" : written(values[row])) };
}

function textCell(text: string): string {
  return `"${text.replace(NEEDS_GUARD, "'$&").replaceAll('"', '""')}"`;
}

/** Its name ends in a digest of what it holds, so that it replaces no file of the user's, nor another model's table. */
export function cleanTableOf(table: Table, path: string, columns: readonly CleanColumn[]): CleanTable {
  const cellsAt = (row: number) =>
    columns.map(({ kind, textAt }) => (kind === "text" || kind === "identifier" ? textCell(textAt(row)) : textAt(row)));
  function* text() {
    yield `${["line", ...columns.map(({ name }) => name)].map(textCell).join(",")}\n`;
    for (let first = 0; first < table.rowCount; first += ROWS_PER_PIECE) {
      const lines = Array.from(table.lines.subarray(first, first + ROWS_PER_PIECE));
      yield lines.map((line, k) => `${[line, ...cellsAt(first + k)].join(",")}\n`).join("");
    }
  }
  let digest = 0;
  for (const piece of text())
    for (let at = 0; at < piece.length; at++) digest = (31 * digest + piece.charCodeAt(at)) >>> 0;
  return { name: `${fileName(path).replace(/\.[^.]*$/, "")}-clean-${digest.toString(36)}.csv`, text };
}
