import { namesIn } from "../formula/expression";
import type { Problem } from "../problems";
import { MOST_LINES } from "../table/column-warnings";
import type { Column } from "../table/table";
import type { Inputs } from "./inputs";
import type { Layout } from "./layout";

/** The reader's doubts about the columns that a model uses. */
export function columnWarnings({ frame, rows }: Layout, inputs: Inputs): Problem[] {
  const computed = [inputs.response, ...[...inputs.variables, ...inputs.numbers].map(({ expression }) => expression)];
  const names = new Set(computed.flatMap(namesIn));
  const isIdentifier = (name: string) => !names.has(name) && inputs.categories.some(({ column }) => column === name);
  const isFitted = (line: number) => rows.some((row) => frame.table.lines[row] === line);
  // A warning lists only its first lines. A dash was taken as missing, so its row is unfitted because of it.
  const isIdle = ({ code, lines = [] }: Problem, column: Column) =>
    code === "suspect-missing" && lines.length < MOST_LINES && column.missing.length === 0 && !lines.some(isFitted);
  // A subject called 999, in rows that are only to be predicted, changes no figure.
  const warnings = [...frame.used].flatMap((column) =>
    column.warnings.filter((warning) => !(isIdentifier(column.name) && isIdle(warning, column))),
  );
  // A file-wide guess is attached to each column that it affects.
  return [...new Map(warnings.map((warning) => [warning.message, warning])).values()];
}
