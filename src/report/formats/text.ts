import { type Alignment, layOut, monospaced, type ShownCell } from "../layout";
import { type ReportTable, subheadingRows } from "../table";

const LINE_WIDTH = 100;
const GAP = "  ";
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]|\p{Emoji_Presentation}/gu;

/** A name on one line, with nothing in it that a terminal would obey. */
export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]+/gu, " ");
}

/** The columns that a terminal gives the text. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/[\p{Mn}\p{Cf}]/gu, "")].length + (text.match(WIDE)?.length ?? 0);
}

export function aligned(text: string, width: number, align: Alignment): string {
  const space = " ".repeat(Math.max(0, width - widthOf(text)));
  if (align === "center") return space.slice(0, space.length / 2) + text + space.slice(space.length / 2);
  return align === "left" ? text + space : space + text;
}

export function columnWidths(rows: readonly (readonly string[])[]): number[] {
  return rows[0].map((_, column) => rows.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
}

/** Joins the pieces into lines, each as long as `fits` allows. */
export function filled(pieces: readonly string[], joint: string, fits: (line: string) => boolean): string[] {
  const lines: string[] = [];
  for (const piece of pieces) {
    const longer = `${lines.at(-1)}${joint}${piece}`;
    if (lines.length > 0 && fits(longer)) lines[lines.length - 1] = longer;
    else lines.push(piece);
  }
  return lines;
}

/** Lines after the first are indented to stand under the text that follows `prefix`. */
export function wrapped(text: string, prefix = "", width = LINE_WIDTH): string {
  const lines = filled(oneLine(text).split(" "), " ", (line) => prefix.length + widthOf(line) <= width);
  return prefix + lines.join(`\n${" ".repeat(prefix.length)}`);
}

function padded({ text, padding, indent }: ShownCell): string {
  return " ".repeat(indent) + oneLine(text) + " ".repeat(padding);
}

export function textTable(table: ReportTable, digits: number): string {
  const { title, lead, columns, sections, notes } = layOut(table, digits, monospaced);
  const headings = [columns.map(({ heading }) => heading), ...subheadingRows(columns)].map((row) => row.map(oneLine));
  const bodies = sections.map(({ heading, rows }) =>
    rows.map(({ cells }) => cells.map((cell, column) => (heading && column === 0 ? GAP : "") + padded(cell))),
  );
  const widths = columnWidths([...headings, ...bodies.flat()]);
  const line = (cells: readonly string[]) =>
    cells
      .map((cell, column) => aligned(cell, widths[column], columns[column].align))
      .join(GAP)
      .trimEnd();
  const rule = line(widths.map((width) => "-".repeat(width)));
  const body = sections.flatMap(({ heading }, index) => [
    ...(heading ? [oneLine(heading)] : index > 0 ? [rule] : []),
    ...bodies[index].map(line),
  ]);
  const lines = [
    oneLine(title),
    ...(lead ? [wrapped(lead), ""] : []),
    ...(body.length > 0 ? [...headings.map(line), rule] : []),
    ...body,
    ...notes.map((note) => wrapped(note, GAP)),
  ];
  return `${lines.join("\n")}\n`;
}
