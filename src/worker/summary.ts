import { Frame } from "../core/design/frame";
import { filteredRows } from "../core/design/selection";
import { kindOfNumbers } from "../core/families/kinds";
import { inNumberedOrder } from "../core/model/numbered";
import { Factors } from "../core/selection/factors";
import { proposeLayout } from "../core/selection/layout-columns";
import { studyClues } from "../core/selection/study-clues";
import { listed, onLines, quoted } from "../core/phrases";
import { type Problem, unlessRefused } from "../core/problems";
import type { Column, Table } from "../core/table/table";
import type { Source } from "../protocol";
import type { ColumnSummary, Filtered, TableSummary } from "./queries";

const FIRST_FEW = 6;

function strayTexts(table: Table, { name, type, strays }: Column, { read }: Source): Problem | undefined {
  if (strays.length === 0) return undefined;
  const texts = [...new Set(strays.map(({ text }) => text))];
  const lines = strays.slice(0, FIRST_FEW).map(({ row }) => table.lines[row]);
  const found = `${listed(texts.slice(0, 3).map(quoted), 3, texts.length)} on ${onLines(lines, strays.length)}`;
  const missing = [...(read?.missing ?? []), ...texts];
  return {
    code: "not-numeric",
    message: `${quoted(name)} holds ${type}s, but also ${found}.`,
    column: name,
    lines,
    remedies: [{ label: "Treat as missing", patch: { read: { ...read, missing } } }],
  };
}

/** More numbered labels than this name units, whose order means nothing. */
const MOST_ORDERED = 60;

function numberedOrder(column: Column): string[] | undefined {
  if (column.type !== "category" || column.isIdentifier) return undefined;
  const { names } = column.levels();
  const order = names.length <= MOST_ORDERED ? inNumberedOrder(names) : undefined;
  return order?.some((level, place) => level !== names[place]) ? order : undefined;
}

function asResponse(column: Column): Pick<ColumnSummary, "holds" | "labels"> {
  if (column.type === "number") return { holds: kindOfNumbers(column.values) };
  const labels = column.type === "category" && !column.isIdentifier ? column.levels().names : [];
  return labels.length === 2 ? { holds: "two labels", labels } : {};
}

/** The design is that of the rows that pass the filter. The fit reports a filter that is at fault. */
function rowsOf(table: Table, { data, read, filter }: Filtered): Int32Array | undefined {
  const rows = unlessRefused(() => filteredRows(new Frame(table, { version: 1, formula: "", data, read, filter })));
  return rows?.length ? rows : undefined;
}

export function summarise(table: Table, source: Filtered): TableSummary {
  table.load(table.names);
  const columns = table.names.map((name) => table.column(name));
  const factors = new Factors(table, { rows: rowsOf(table, source) });
  const proposed = proposeLayout(factors);
  return {
    rowCount: table.rowCount,
    report: table.report,
    warnings: table.warnings,
    columns: columns.map((column) => ({
      name: column.name,
      type: column.type,
      missing: column.missing.map((spelling) => ({ ...spelling, lines: spelling.lines.slice(0, FIRST_FEW) })),
      order: numberedOrder(column),
      ...asResponse(column),
      strays: strayTexts(table, column, source),
    })),
    proposed,
    clues: studyClues(factors, proposed),
  };
}
