// R that reads the user's own file as the reader did.
import { partsOf } from "../../core/formula/expression";
import { categoricalArguments } from "../../core/functions/registry";
import type { Model } from "../../core/model/model";
import { findColumn } from "../../core/table/names";
import { isIdentifier } from "../../core/table/numbers";
import { apart } from "../../core/table/spellings";
import type { Column, Table } from "../../core/table/table";
import { AS_DAYS, daysFrom } from "./dates";
import { asNumberFunction, hasMagnitudes, MAGNITUDE, isPlainNumber, numbersFrom } from "./numbers";
import type { Script } from "./script";
import { call, comment, string, vector } from "./syntax";

/** A file, as the model names it and as it was read. */
interface Source {
  readonly table: Table;
  readonly model: Pick<Model, "data" | "read">;
}

/** Cells looked at for odd spellings. A script checks its count of rows and its figures, in case another differs. */
const MOST_INSPECTED = 500_000;

/** WHATWG's names where iconv's differ, or mean a smaller set. */
const ENCODINGS = new Map(
  Object.entries({ "utf-8": "UTF-8-BOM", gbk: "GB18030", shift_jis: "CP932", "euc-kr": "CP949", big5: "CP950" }),
);

const TIDY = String.raw`unseen <- "\u001b\\[[0-9;]*m|[\u0001-\u0008\u000b-\u001f\u007f-\u009f\u061c\u200b\u200e\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff]"
cells <- list2DF(lapply(cells, function(x) trimws(gsub(unseen, "", x, perl = TRUE), whitespace = "[\\h\\v]")))`;

const COMPOSE = `# An accented letter has two spellings in Unicode. Aitken joins them, which base R cannot do.
if (requireNamespace("stringi", quietly = TRUE)) lines <- stringi::stri_trans_nfc(lines)`;

const WITHOUT = "without <- function(x, marks) replace(x, x %in% marks, NA)";

/** Per column of the table, each distinct cell with the first row that has it. */
function inspect(table: Table, columns: readonly string[]) {
  const places = columns.map((name) => table.names.indexOf(name));
  const spellings = new Map(columns.map((name) => [name, new Map<string, number>()]));
  const ordered = [...spellings.values()];
  let hasQuotes = false;
  const stride = Math.ceil((table.rowCount * table.names.length) / MOST_INSPECTED);
  for (let row = 0; row < table.rowCount; row += stride) {
    const cells = table.cells(row, 0, table.names.length);
    hasQuotes ||= cells.some((cell) => cell.includes('"'));
    places.forEach((place, index) => ordered[index].set(cells[place].trim(), row));
  }
  return { spellings, hasQuotes };
}

function linesCode({ table, model }: Source, hasQuotes: boolean): string[] {
  const { encoding, separator, leftOut } = table.report;
  const first = table.lines[0];
  const below = leftOut.filter(({ from }) => from > first);
  const ranges = [...(first > 1 ? [{ from: 1, to: first - 1 }] : []), ...below];
  const reasons = [...(table.report.headerLine > 0 ? ["names"] : []), ...leftOut.map(({ reason }) => reason)];
  const start = `(?:^|\\n|${separator === " " ? " " : `\\Q${separator}\\E`}) *`;
  return [
    `connection <- file(${string(model.data)}, encoding = ${string(ENCODINGS.get(encoding) ?? encoding.toUpperCase())})`,
    "lines <- readLines(connection, warn = FALSE)",
    "close(connection)",
    ...(model.read?.unpivot ? [`heading <- lines[${table.report.headerLine}]`] : []),
    ...(ranges.length > 0
      ? [
          `lines <- lines[-${vector(
            ranges.map(({ from, to }) => (from === to ? String(from) : `(${from}:${to})`)),
          )}]  ${comment([...new Set(reasons)].join(", ") || "empty")}`,
        ]
      : []),
    ...(hasQuotes && separator !== " "
      ? [
          "# R would take a quotation mark inside a cell to open a quotation.",
          `lines <- gsub(${string(`${start}"(?:[^"]|"")*"(*SKIP)(*F)|"`)}, '""""',`,
          '  paste(lines, collapse = "\\n"), perl = TRUE)',
        ]
      : []),
  ];
}

/** By `scan`, since read.table may take a first column for row names, and so shift the others. */
function splitCode({ report }: Table, columns: number): string {
  const width = columns - (report.unpacked?.length ?? 0);
  const read = call("scan", [
    "text = lines",
    `what = rep(list(""), ${width})`,
    `sep = ${string(report.separator.replace(" ", ""))}`,
    `quote = '"'`,
    "na.strings = character()",
    "fill = TRUE",
    "flush = TRUE",
    "quiet = TRUE",
  ]);
  return `cells <- ${read}\n${TIDY}`;
}

function cellsCode({ table, model }: Source): string[] {
  const unpivot = model.read?.unpivot;
  const emptyRows = table.report.leftOut.some(({ reason, from }) => reason === "empty rows" && from > table.lines[0])
    ? ['cells <- cells[rowSums(cells != "") > 0, , drop = FALSE]']
    : [];
  if (!unpivot) return [splitCode(table, table.names.length), ...emptyRows];
  const found = table.lines.findIndex((line) => line !== table.lines[0]);
  const count = found < 0 ? table.rowCount : found;
  const wide = Array.from(
    { length: count },
    (_, row) => table.cells(row, table.names.length - 2, table.names.length)[0],
  );
  const separator = string(table.report.separator.replace(" ", ""));
  return [
    splitCode(table, table.names.length - 2 + count),
    ...emptyRows,
    comment(`The columns ${wide[0]} to ${wide.at(-1)} become rows.`),
    `wide <- ${vector(wide.map(string))}`,
    `heading <- trimws(scan(text = heading, what = "", sep = ${separator}, quote = '"', quiet = TRUE))`,
    "at <- match(wide[1], heading) + seq_along(wide) - 1",
    "cells <- cbind(cells[rep(seq_len(nrow(cells)), each = length(at)), -at, drop = FALSE], wide, c(t(cells[at])),",
    "  row.names = NULL)",
  ];
}

function unpackCode({ unpacked }: Table["report"]): string[] {
  if (!unpacked) return [];
  return [
    comment(`The first column holds ${unpacked.join(", ")}.`),
    `pieces <- lapply(1:${unpacked.length}, function(k) trimws(vapply(strsplit(cells[[1]], ","), \`[\`, "", k)))`,
    "cells <- list2DF(c(cells[1], pieces, cells[-1]))",
  ];
}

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

/** `code` gives the cells of a column that is `name` in the fit. */
function respelled({ frame, functions }: Script, name: string, column: Column, code: string): string {
  const pairs = apart(column)
    .levels()
    .names.map((text) => [text, frame.levelNamed(name, text)])
    .filter(([text, level]) => text !== level);
  if (pairs.length === 0) return code;
  functions.add("respelled <- function(x, from, to) ifelse(x %in% from, to[match(x, from)], x)");
  return call("respelled", [code, ...[0, 1].map((side) => vector(pairs.map((pair) => string(pair[side]))))]);
}

function columnCode(
  script: Script,
  { table }: Source,
  name: string,
  column: Column,
  spellings: ReadonlyMap<string, number>,
  isCategory: boolean,
): string {
  const { decimal } = table.report;
  const cells = `cells[[${table.names.indexOf(column.name) + 1}]]`;
  const without = (code: string, marks: readonly string[]) => {
    if (marks.length > 0) script.functions.add(WITHOUT);
    return marks.length > 0 ? `without(${code}, ${vector(marks)})` : code;
  };
  const marks = column.missing.map(({ text }) => text);
  const present = [...spellings]
    .map(([cell, row]) => [cell, column.values[row]] as const)
    .filter(([, value]) => !Number.isNaN(value));
  if (column.type === "category") return respelled(script, name, column, without(cells, marks.map(string)));
  if (isCategory && (column.strays.length > 0 || present.some(([cell]) => isIdentifier(cell)))) {
    script.functions.add(
      "# Identifiers keep their spelling, and sort by value.\nas_identifier <- function(x) factor(x, unique(x[order(suppressWarnings(as.numeric(x)), x)]))",
    );
    return `as_identifier(${without(cells, marks.map(string))})`;
  }
  // A -999 is also missing where it is spelled -999.0.
  const unread = [...spellings].filter(([, row]) => Number.isNaN(column.values[row])).map(([cell]) => cell);
  const all = new Set([...marks, ...unread, ...column.strays.map(({ text }) => text)]);
  const text = without(cells, [...all].filter((mark) => mark !== "" && mark !== "NA").map(string));
  if (column.type === "date") {
    script.functions.add(AS_DAYS);
    return daysFrom(text, new Map(present));
  }
  const odd = new Map(present.filter(([cell]) => !isPlainNumber(cell, decimal)));
  if (odd.size > 0) script.functions.add(asNumberFunction(decimal));
  if (!hasMagnitudes(odd, decimal)) return numbersFrom(text, odd, decimal);
  script.functions.add(MAGNITUDE);
  return `as_number(${text}) * magnitude(${cells})`;
}

/** Reads those of the model's columns that the file has into the data frame `variable`. */
function tableCode(script: Script, source: Source, variable: string): string[] {
  const { inputs, names } = script;
  const { table } = source;
  const present = inputs.columns.flatMap((name) => {
    const own = findColumn(table, name);
    return own === undefined ? [] : [{ name, own }];
  });
  const { spellings, hasQuotes } = inspect(
    table,
    present.map(({ own }) => own),
  );
  const categories = onlyCategories(script);
  const columns = present.map(({ name, own }) => {
    const code = columnCode(
      script,
      source,
      name,
      table.column(own),
      spellings.get(own) ?? new Map(),
      categories.has(name),
    );
    const note = names.of(name) === name ? "" : `${comment(`${names.of(name)} is the column "${name}".`)}\n`;
    return `${note}${names.of(name)} = ${code}`;
  });
  const hasAccents = [...spellings.values()].some((cells) =>
    [...cells.keys()].some((cell) => cell.normalize("NFD") !== cell),
  );
  return [
    ...linesCode(source, hasQuotes),
    ...(hasAccents ? [COMPOSE] : []),
    ...cellsCode(source),
    ...unpackCode(table.report),
    `${variable} <- list2DF(${call("list", columns, true)}${columns.length === 0 ? ", nrow(cells)" : ""})`,
  ];
}

export const readingCode = (script: Script) => tableCode(script, script.frame, "data");

export function secondFileCode(script: Script, table: Table, path: string): string[] {
  const read = { missing: script.frame.model.read?.missing };
  return tableCode(script, { table, model: { data: path, read } }, "second");
}
