// A spreadsheet that expects another separator takes each line into one cell, and saves it so: "1,2,3" or 1,2,3;;
import { FLAGS } from "./kernel";
import { Records } from "./records";
import { findSeparator } from "./separator";
import { kindOf } from "./shape";
import { splitter } from "./split";

const JUDGED_RECORDS = 20;
/** A spreadsheet holds no more. */
const MOST_RECORDS = 1 << 20;

/** The table inside, line for line, where a file's only column is itself a table. */
export function unwrapped(records: Records): Records | undefined {
  const { count, runs, used, flags } = records;
  const isOneCell = (record: number) => record === count || (used[record] < 2 && !(flags[record] & FLAGS.multiline));
  if (count > MOST_RECORDS || !runs.every(isOneCell)) return undefined;
  const judged = records.filled(0, JUDGED_RECORDS).map((record) => records.cells(record)[0]);
  // The names split too, which those over a column of "1,5" or "Smith, Ann" do not.
  if (kindOf(judged[0] ?? "") !== "text" || !judged.every((cell) => /[,;\t]/.test(cell))) return undefined;
  const split = splitter(records.separator);
  const lines = Array.from({ length: count }, (_, record) => split(records.text(record))?.[0] ?? records.text(record));
  const bytes = new TextEncoder().encode(lines.join("\n"));
  const inner = new Records(bytes, findSeparator(bytes).separator);
  const widths = new Set(inner.filled(0, JUDGED_RECORDS).map((record) => inner.widths[record]));
  return inner.separator !== " " && widths.size === 1 && !widths.has(1) ? inner : undefined;
}
