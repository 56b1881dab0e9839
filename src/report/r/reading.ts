// R that reads the model's columns: from the user's own file where that is plain, and else from a clean table.
import { findColumn } from "../../core/table/names";
import type { Table } from "../../core/table/table";
import { type CleanColumn, cleanColumnOf, cleanTableOf } from "./clean-table";
import type { Script } from "./script";
import { call, comment, string, vector } from "./syntax";

/** Rows looked at for odd spellings. A script checks its count of rows and its figures, in case another differs. */
const MOST_INSPECTED = 50_000;

const WITHOUT = "without <- function(x, marks) replace(x, x %in% marks, NA)";
const AS_IDENTIFIER = `# Identifiers keep their spelling, and sort by value.
as_identifier <- function(x) factor(x, unique(x[order(suppressWarnings(as.numeric(x)), x)]))`;
export const AS_DAYS = `# Dates count as days since 1970-01-01.
as_days <- function(x, format) as.numeric(as.POSIXct(x, format = format, tz = "UTC")) / 86400`;
const PLAIN_NUMBER = /^[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?|inf)$/i;

/** The spellings that stand for a missing cell, if R reads all the others as Aitken did. */
function marksIn(table: Table, { column, kind, textAt }: CleanColumn): string[] | undefined {
  const place = table.names.indexOf(column.name);
  const { decimal } = table.report;
  const strays = kind === "number" || kind === "days" ? column.strays : [];
  const marks = new Set([...column.missing, ...strays].map(({ text }) => text));
  for (let row = 0; row < table.rowCount; row += Math.ceil(table.rowCount / MOST_INSPECTED)) {
    const [cell, clean] = [table.cells(row, place, place + 1)[0].trim(), textAt(row)];
    const figure = decimal === "," ? cell.replace(".", "?").replace(",", ".") : cell;
    // A -999 is also missing where it is spelled -999.0.
    if (clean === "") marks.add(cell);
    else if (kind === "number" ? !PLAIN_NUMBER.test(figure) || Number(figure) !== column.values[row] : cell !== clean)
      return undefined;
  }
  return [...marks];
}

function converted({ functions }: Script, { kind }: CleanColumn, cells: string, marks: string[], decimal: string) {
  const needed = kind === "number" ? marks.filter((mark) => mark !== "" && mark !== "NA") : marks;
  if (needed.length > 0) functions.add(WITHOUT);
  if (kind === "identifier") functions.add(AS_IDENTIFIER);
  if (kind === "days" || kind === "times") functions.add(AS_DAYS);
  const text = needed.length > 0 ? `without(${cells}, ${vector(needed.map(string))})` : cells;
  return {
    text,
    identifier: `as_identifier(${text})`,
    number: `as.numeric(${decimal === "," ? `chartr(",", ".", ${text})` : text})`,
    days: `as_days(${text}, "%F")`,
    times: `as_days(${text}, "%F %H:%M:%OS")`,
  }[kind];
}

function readCsv(path: string, separator: string, skip: number, rows: number): string {
  const read = call("read.csv", [
    string(path),
    separator !== "," && `sep = ${string(separator)}`,
    `header = FALSE, skip = ${skip}, nrows = ${rows}`,
    'colClasses = "character", na.strings = character(), fileEncoding = "UTF-8-BOM"',
  ]);
  return `cells <- lapply(${read}, trimws)`;
}

/** Reads those of the model's columns that the file has into the data frame `variable`. */
export function tableCode(script: Script, table: Table, path: string, variable: string): string[] {
  const columns = script.inputs.columns.flatMap((name) => {
    const own = findColumn(table, name);
    return own === undefined ? [] : [cleanColumnOf(script, name, table.column(own))];
  });
  const marks = table.isPlain?.() ? columns.map((column) => marksIn(table, column)) : [undefined];
  const clean = marks.includes(undefined) ? cleanTableOf(table, path, columns) : undefined;
  if (clean) script.cleanTables.set(clean.name, clean);
  const entries = columns.map((each, k) => {
    const name = script.names.of(each.name);
    const cells = `cells[[${clean ? k + 2 : table.names.indexOf(each.column.name) + 1}]]`;
    const code = clean
      ? converted(script, each, each.isGuarded ? `sub("^'", "", ${cells})` : cells, [""], ".")
      : converted(script, each, cells, marks[k] ?? [], table.report.decimal);
    return `${name === each.name ? "" : `${comment(`${name} is the column "${each.name}".`)}\n`}${name} = ${code}`;
  });
  const reading = clean
    ? [
        comment(
          `R would not read ${path} as Aitken did. ${clean.name} has the model's columns of it, as Aitken read them: aitken fit --format r writes that file, and so does a button in the Code tab.`,
        ),
        readCsv(clean.name, ",", 1, table.rowCount),
      ]
    : [readCsv(path, table.report.separator, table.lines[0] - 1, table.rowCount)];
  return [...reading, `${variable} <- list2DF(${call("list", entries, true)}, ${table.rowCount})`];
}

export const readingCode = (script: Script) => tableCode(script, script.frame.table, script.frame.model.data, "data");
