// What the user asked to be written, and where.
import { extname } from "node:path";
import { BYTE_ORDER_MARK } from "../core/phrases";
import { DEFAULT_DIGITS, MOST_DIGITS } from "../report/figures";
import type { Format } from "../report/formats";
import { type Arguments, type Flags } from "./arguments";
import { writeFile } from "./files";
import { print } from "./terminal";
import { oneOf, UsageError } from "./usage";

export interface Output {
  readonly format: Format | "json" | "r" | "report";
  /** The tables' ids as typed; undefined for the usual ones. */
  readonly tables?: readonly string[];
  readonly digits: number;
  readonly path?: string;
}

const FORMAT_NAMES = ["text", "markdown", "latex", "html", "csv", "r", "report", "json"] as const;

const BY_EXTENSION = new Map<string, Output["format"]>([
  [".md", "markdown"],
  [".tex", "latex"],
  [".html", "html"],
  [".csv", "csv"],
  [".r", "r"],
  [".json", "json"],
]);

function formatOf(command: Arguments["command"], flags: Flags): Output["format"] {
  const chosen = flags.parsed("format", (text, what) => oneOf(text, FORMAT_NAMES, what));
  if (flags.has("json") && chosen && chosen !== "json") throw new UsageError("Give --json or --format, not both.");
  if (flags.has("json") || chosen) return chosen ?? "json";
  const suggested = BY_EXTENSION.get(extname(flags.text("output") ?? "").toLowerCase()) ?? "text";
  return suggested === "html" && command === "fit" && !flags.has("table") ? "report" : suggested;
}

export function outputOf(command: Arguments["command"], flags: Flags): Output {
  const format = formatOf(command, flags);
  const tables = flags.all("table")?.flatMap((names) => names.split(",").map((name) => name.trim()));
  const digits = flags.number("digits") ?? DEFAULT_DIGITS;
  const refusals: [boolean, string][] = [
    [
      !Number.isInteger(digits) || digits < 1 || digits > MOST_DIGITS,
      `--digits takes a whole number from 1 to ${MOST_DIGITS}.`,
    ],
    [!!tables && !isTableFormat(format), `--table does not go with the format ${format}.`],
    [format === "csv" && !!tables && tables.length > 1, "A CSV file holds one table. Name one with --table."],
    [command === "fit" && flags.has("quick"), "--quick goes with aitken check."],
    [command === "check" && ["r", "report"].includes(format), `The format ${format} goes with aitken fit.`],
    [command === "check" && flags.has("save-data"), "--save-data goes with aitken fit."],
  ];
  const refusal = refusals.find(([applies]) => applies);
  if (refusal) throw new UsageError(refusal[1]);
  return { format, tables, digits, path: flags.text("output") };
}

export function isTableFormat(format: Output["format"]): format is Format {
  return format !== "json" && format !== "r" && format !== "report";
}

export function deliver(text: string, { path, format }: Output): void {
  if (path === undefined) print(text);
  else writeFile(path, format === "csv" ? [BYTE_ORDER_MARK, text] : [text]);
}

/** Indented for a person who looks at it, unless it is too long for anyone to. */
export function jsonText(value: unknown): string {
  const compact = JSON.stringify(value);
  return `${compact.length < 100_000 ? JSON.stringify(value, null, 2) : compact}\n`;
}
