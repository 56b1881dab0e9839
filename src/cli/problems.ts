import { inFlagWords } from "../core/model/controls";
import type { Model } from "../core/model/model";
import { listed } from "../core/phrases";
import { type Problem, unlessRefused } from "../core/problems";
import type { Table } from "../core/table/table";
import { tableOf } from "../library/inputs";
import { readingNotes } from "../report/builders/fit";
import { oneLine, widthOf, wrapped } from "../report/formats/text";
import { readSource } from "./files";
import { patchFlags } from "./model-flags";

const INDENT = "  ";
const MOST_COLUMNS = 30;

/** The formula or filter, with the place at fault marked under it. */
function marked({ field, span }: Problem, model?: Model): string[] {
  const text = field === "formula" || field === "filter" ? model?.[field] : undefined;
  if (!text || !span) return [];
  const [before, within] = [text.slice(0, span[0]), text.slice(...span)].map((part) => widthOf(oneLine(part)));
  return [INDENT + oneLine(text), INDENT + " ".repeat(before) + "^".repeat(Math.max(1, within))];
}

/** Each way out, with the flags that take it. */
export function remedyLines({ remedies = [] }: Problem, model?: Model): string[] {
  return remedies.map(({ label, patch }) => [label, patchFlags(patch, model)].filter(Boolean).join(":  "));
}

export function problemText(kind: "Error" | "Warning", problem: Problem, model?: Model): string {
  const remedies = remedyLines(problem, model).map((line) => `${INDENT}→ ${oneLine(line)}`);
  return `${[wrapped(inFlagWords(problem.message), `${kind}: `), ...marked(problem, model), ...remedies].join("\n")}\n`;
}

/** How the table was read, which is the likeliest reason that a column is not there. */
function readingText({ report }: Table, model?: Model): string {
  const { wide } = report;
  const notes = `${wrapped(readingNotes({ read: report }).join(" "))}\n`;
  if (!wide) return notes;
  const flags = patchFlags({ read: { unpivot: wide } }, model);
  return `${notes}The table looks wide. To make it long:  ${oneLine(flags)}\n`;
}

export function errorText(problem: Problem, model?: Model): string {
  const table = model && problem.code === "unknown-column" && unlessRefused(() => tableOf(model, readSource));
  return problemText("Error", problem, model) + (table ? readingText(table, model) : "");
}

export function noFormulaText(table: Table): string {
  const columns = table.names.slice(0, MOST_COLUMNS).map((name) => `${name} (${table.typeOf(name)})`);
  const list = wrapped(`The columns are ${listed(columns, MOST_COLUMNS, table.names.length)}.`);
  return `Give a formula, such as --formula 'y ~ x'.\n${list}\n${readingText(table).trimEnd()}`;
}
