import Papa from "papaparse";

const QUOTED = '"[^"]*(?:""[^"]*)*"';
const SPACED_CELL = new RegExp(`${QUOTED}(?![^ \\t])|[^ \\t]+`, "g");

/** A record's cells as the file spells them; undefined if a quote never closes. */
export type Splitter = (record: string) => string[] | undefined;

/** The general parser. It takes any one record, where the kernel takes only those whose quotes are in order. */
export function splitter(separator: string): Splitter {
  const config = { delimiter: separator, newline: "\n" as const };
  const [doubling, escaping] = [new Papa.Parser(config), new Papa.Parser({ ...config, escapeChar: "\\" })];
  const parse = (parser: Papa.Parser, text: string) => parser.parse(text, 0, false) as Papa.ParseResult<string[]>;
  const regular = regulariser(separator);
  return (record) => {
    let parsed = parse(doubling, regular(record));
    if (parsed.errors.length > 0 && record.includes('\\"')) parsed = parse(escaping, record.trim());
    return parsed.errors.some((error) => error.code === "MissingQuotes") ? undefined : (parsed.data[0] ?? []);
  };
}

/** Rewrites what papaparse would misread: runs of spaces, padding round quotes, and a cell such as `"Big" Jim`. */
function regulariser(separator: string): (record: string) => string {
  if (separator === " ") return (record) => record.match(SPACED_CELL)?.join(" ") ?? "";
  const mark = `\\x${separator.charCodeAt(0).toString(16).padStart(2, "0")}`;
  const padding = separator === "\t" ? " *" : "[ \\t]*";
  const cell = new RegExp(
    `(^|${mark})${padding}(?:(${QUOTED})${padding}|("[^"${mark}]*"[^"${mark}]+))(?=${mark}|$)`,
    "g",
  );
  const rewrite = (_: string, before: string, quoted: string | undefined, partly: string) =>
    before + (quoted ?? enquote(partly));
  return (record) => (record.includes('"') ? record.replace(cell, rewrite) : record);
}

export function enquote(cell: string): string {
  return `"${cell.replaceAll('"', '""')}"`;
}
