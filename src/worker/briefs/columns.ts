import { quoteName } from "../../core/formula/expression";
import type { Model } from "../../core/model/model";
import { counted, quoted, suggestion } from "../../core/phrases";
import { AitkenError } from "../../core/problems";
import type { Progress } from "../../core/progress";
import { formatDate } from "../../core/table/dates";
import { findColumn } from "../../core/table/names";
import type { Column, Table } from "../../core/table/table";
import { readingNotes } from "../../report/tables";
import { commonestLevels, histogram } from "../sheet-profile";
import { summarise } from "../summary";
import type { Brief } from "./parts";
import { suggestedStudy } from "./study";

const MOST_COLUMNS = 40;

function valuesOf(column: Column): string {
  if (column.isIdentifier) return "differs in every row";
  if (column.type === "category") return commonestLevels(column.levels()).summary;
  if (column.type === "date") return histogram(column.values, formatDate).summary;
  return `${histogram(column.values).summary}, ${counted(column.levels().names.length, "distinct value")}`;
}

function named(table: Table, asked: string): string {
  const name = findColumn(table, asked);
  if (name !== undefined) return name;
  throw new AitkenError("unknown-column", `There is no column ${quoted(asked)}.${suggestion(asked, table.names)}`);
}

/** Of the `wanted` columns, or of the first ones. */
export function describeBriefly(table: Table, model: Model, wanted: readonly string[], progress: Progress): Brief {
  const names = wanted.length > 0 ? wanted.map((name) => named(table, name)) : table.names;
  table.load(table.names, progress);
  const summary = summarise(table, model);
  const columns = names.slice(0, MOST_COLUMNS).map((name) => table.column(name));
  const shown = summary.columns.filter(({ name }) => columns.some((column) => column.name === name));
  const { wide } = table.report;
  const answer = {
    table: `${counted(table.rowCount, "row")} and ${counted(table.names.length, "column")}`,
    reading: readingNotes({ read: table.report }),
    columns: columns.map((column) => ({
      name: quoteName(column.name),
      type: column.type,
      missing: column.missing.reduce((sum, { count }) => sum + count, 0),
      values: valuesOf(column),
    })),
    otherColumns: names.length > MOST_COLUMNS ? names.slice(MOST_COLUMNS) : undefined,
    study:
      suggestedStudy({ ...model, formula: model.formula || "RESPONSE ~ REGRESSORS" }, summary) ??
      "The columns suggest no further relation between the rows.",
    suggestedLayout: summary.proposed,
    looksWide: wide && { toMakeItLong: { read: { ...model.read, unpivot: wide } } },
  };
  const warnings = [
    ...table.warnings,
    ...shown.flatMap(({ strays }) => strays ?? []),
    ...columns.flatMap((column) => column.warnings),
  ];
  return { answer, warnings, model };
}
