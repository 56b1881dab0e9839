// A table rounded and lined up, ready for the panel or for any format that people read.
import { listed, unquoted } from "../core/phrases";
import { figureText, NO_FIGURE, sharedDecimals, tailOf } from "./figures";
import type { Cell, ReportColumn, ReportRow, ReportTable } from "./table";

export type Alignment = "left" | "right" | "center";

export interface ShownCell {
  readonly text: string;
  readonly isFigure: boolean;
  /** Right-aligned and followed by this many digit widths of space, a column's decimal points are in line. */
  readonly padding: number;
  /** In a centred column, the space before it that makes all figures equally wide. */
  readonly indent: number;
  /** Why there is no figure, or what its mark means. */
  readonly help?: string;
}

export interface ShownRow extends Omit<ReportRow, "cells" | "section"> {
  readonly cells: readonly ShownCell[];
}

export interface ShownTable extends Pick<ReportTable, "id" | "title" | "lead"> {
  readonly columns: readonly (ReportColumn & { readonly align: Alignment })[];
  /** A heading may be empty. */
  readonly sections: readonly { readonly heading: string; readonly rows: readonly ShownRow[] }[];
  /** The table's own notes, then the reason for each figure that is missing, then the warnings. */
  readonly notes: readonly string[];
}

/** The width of a figure's tail, in digits. */
export type Measure = (tail: string) => number;

/** For a font whose digits are alike in width but whose punctuation is narrow. */
export const proportional: Measure = (tail) => {
  const count = (pattern: RegExp) => tail.match(pattern)?.length ?? 0;
  return tail.length - 0.5 * count(/[.,()]/g) - 0.25 * count(/[*-]/g) + 0.5 * count(/%/g);
};

export const monospaced: Measure = (tail) => tail.length;

function rowName({ cells: [first], fullName }: ReportRow): string {
  return fullName ?? (typeof first === "string" ? first : `line ${first.value}`);
}

function reasonNotes(rows: readonly ReportRow[]): string[] {
  const reasonsOf = ({ cells }: ReportRow) =>
    cells.flatMap((cell) => (typeof cell === "string" ? [] : cell.reason || []));
  return [...new Set(rows.flatMap(reasonsOf))].map((reason) => {
    const has = (row: ReportRow) => reasonsOf(row).includes(reason);
    const partial = new Set(rows.filter((row) => !has(row)).map(({ section }) => section));
    const names = rows.filter(has).map((row) => {
      if (!row.section) return rowName(row);
      return partial.has(row.section) ? `${rowName(row)} under ${row.section}` : row.section;
    });
    return `Not shown for ${listed([...new Set(names)], 4)}: ${sentence(reason)}`;
  });
}

export function sentence(text: string): string {
  return /[.?!]$/.test(text) ? text : `${text}.`;
}

function showColumn(cells: readonly Cell[], digits: number, measure: Measure, isCentred = false): ShownCell[] {
  const decimals = sharedDecimals(
    cells.filter((cell) => typeof cell !== "string"),
    digits,
  );
  const texts = cells.map((cell) => (typeof cell === "string" ? cell : figureText(cell, digits, decimals)));
  const tails = cells.map((cell, row) => (typeof cell === "string" ? 0 : measure(tailOf(texts[row]))));
  const longest = tails.reduce((most, tail) => Math.max(most, tail), 0);
  const heads = cells.map((cell, row) =>
    isCentred && typeof cell !== "string" ? measure(texts[row]) - tails[row] : 0,
  );
  const widest = heads.reduce((most, head) => Math.max(most, head), 0);
  return cells.map((cell, row) => {
    const text = texts[row];
    if (typeof cell === "string") return { text, isFigure: false, padding: 0, indent: 0 };
    const help = text === NO_FIGURE ? cell.reason : cell.mark?.meaning;
    return { text, isFigure: true, padding: longest - tails[row], indent: widest - heads[row], help };
  });
}

export function layOut(table: ReportTable, digits: number, measure = proportional): ShownTable {
  const shown = table.columns.map(({ isCentred }, column) =>
    showColumn(
      table.rows.map((row) => row.cells[column]),
      digits,
      measure,
      isCentred,
    ),
  );
  const sections: { heading: string; rows: ShownRow[] }[] = [];
  table.rows.forEach(({ section, ...row }, index) => {
    if (index === 0 || row.startsSection || section !== table.rows[index - 1].section)
      sections.push({ heading: unquoted(section ?? ""), rows: [] });
    sections[sections.length - 1].rows.push({ ...row, cells: shown.map((column) => column[index]) });
  });
  return {
    id: table.id,
    title: unquoted(table.title),
    lead: table.lead,
    columns: table.columns.map((column, index) => ({
      ...column,
      heading: unquoted(column.heading),
      ...(column.subheadings && { subheadings: column.subheadings.map(unquoted) }),
      align: column.isCentred ? "center" : shown[index].some((cell) => cell.isFigure) ? "right" : "left",
    })),
    sections,
    notes: [...table.notes, ...reasonNotes(table.rows), ...(table.warnings ?? [])],
  };
}
