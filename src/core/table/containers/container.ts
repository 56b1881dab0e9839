// A file that is no plain text, once its tables have been written out as text for the one reader.
import { LIMITS } from "../../limits";
import type { ReadOptions } from "../../model/model";
import { listed, quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import { formatDate } from "../dates";
import { DAY } from "../../model/days";

export interface Unpacked {
  /** "workbook", "Parquet" or "gzip". */
  readonly format: string;
  /** Only a workbook's have names. */
  readonly sheets: readonly { readonly name?: string; readonly text: Uint8Array }[];
  /** What need not be detected. */
  readonly read?: ReadOptions;
}

export const AS_WRITTEN = { encoding: "utf-8", separator: ",", decimal: "." } as const;

export function assertUnpackable(bytes: number, most: number = LIMITS.fileBytes): void {
  if (bytes <= most) return;
  const message = `This file unpacks to more than the limit of ${whole(most / 1e6)} MB. Save only the rows and columns that you need.`;
  throw new AitkenError("too-large", message);
}

function cellText(cell: unknown): string {
  if (cell === null || cell === undefined) return "";
  if (cell instanceof Date) return formatDate(cell.getTime() / DAY);
  if (typeof cell === "boolean") return cell ? "TRUE" : "FALSE";
  if (typeof cell === "number" || typeof cell === "bigint") return String(cell);
  const text =
    typeof cell === "string"
      ? cell
      : JSON.stringify(cell, (_, part) => (typeof part === "bigint" ? String(part) : part));
  // On one line, so that a message's lines are the sheet's rows.
  return `"${text.replaceAll('"', '""').replace(/[\r\n]+/g, " ")}"`;
}

export const asCsv = (rows: readonly (readonly unknown[])[]) =>
  new TextEncoder().encode(rows.map((cells) => `${cells.map(cellText).join(",")}\n`).join(""));

/** The first, unless one is named. */
export function sheetOf({ sheets }: Unpacked, name?: string): Unpacked["sheets"][number] {
  const sheet = name === undefined ? sheets[0] : sheets.find((own) => own.name === name);
  if (sheet) return sheet;
  const names = sheets.flatMap((own) => (own.name === undefined ? [] : quoted(own.name)));
  const way = names.length > 0 ? `Its sheets are ${listed(names, 12)}.` : "Only a workbook has sheets, so name none.";
  throw new AitkenError("bad-file", `The file has no sheet ${quoted(name ?? "")}. ${way}`, { field: "read" });
}
