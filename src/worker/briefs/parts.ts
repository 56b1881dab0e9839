// What the answers to a chat agent are made of: few rows, the panel's own words, and changes that it can apply.
import type { Model, ModelPatch } from "../../core/model/model";
import { counted } from "../../core/phrases";
import type { Problem } from "../../core/problems";
import type { Result } from "../../core/result";
import { fitHeading, readingNotes, rowNotes } from "../../report/builders/fit";
import { layOut, type ReportTable } from "../../report/tables";

const MOST_ROWS = 25;

/** An answer, and the models that its reader may want to see in the panel. */
export interface Brief {
  readonly answer: Readonly<Record<string, unknown>>;
  readonly warnings: readonly Problem[];
  readonly model: Model;
  readonly recommended?: Model;
}

export function briefTable(table: ReportTable, digits: number) {
  const { title, lead, columns, sections, notes } = layOut({ ...table, rows: table.rows.slice(0, MOST_ROWS) }, digits);
  const hasSections = sections.some(({ heading }) => heading !== "");
  const unshown = table.rows.length - MOST_ROWS;
  return {
    title,
    lead,
    columns: [
      ...(hasSections ? [table.sectionHeading ?? ""] : []),
      ...columns.map(({ heading, fullName }) => fullName ?? heading),
    ],
    rows: sections.flatMap(({ heading, rows }) =>
      rows.map(({ cells }) => [...(hasSections ? [heading] : []), ...cells.map(({ text }) => text)]),
    ),
    notes: [...notes, ...(unshown > 0 ? [`The panel has ${counted(unshown, "more row")}.`] : [])],
  };
}

/** Which fit this is, and which rows it lacks. */
export function fitInBrief(result: Result) {
  const dropped = rowNotes(result);
  return {
    fit: fitHeading(result),
    rows: [...(dropped.length > 0 ? dropped : ["No row was dropped."]), ...readingNotes(result)],
  };
}

/** The fields in which `to` differs; null removes one. */
export function changesBetween(from: Model, to: Model): ModelPatch {
  const fields = Object.keys({ ...from, ...to }) as (keyof Model)[];
  const changed = fields.filter((field) => JSON.stringify(from[field]) !== JSON.stringify(to[field]));
  return Object.fromEntries(changed.map((field) => [field, to[field] ?? null]));
}
