import { layOut, monospaced, type ShownCell } from "../layout";
import { type ReportTable, subheadingRows } from "../table";
import { aligned, columnWidths, oneLine } from "./text";

/** Unlike a plain space it survives rendering, and it is as wide as a digit. */
const FIGURE_SPACE = "\u2007";

export function markdownText(text: string): string {
  return oneLine(text)
    .trim()
    .replace(/[\\`*_[\]<>|~$&^@]/g, "\\$&")
    .replace(/^[#+=-]/, "\\$&")
    .replace(/^(\d+)([.)] )/, "$1\\$2");
}

function cellText({ text, isFigure, padding, indent }: ShownCell): string {
  return isFigure
    ? FIGURE_SPACE.repeat(indent) + text.replaceAll("*", "\\*") + FIGURE_SPACE.repeat(padding)
    : markdownText(text);
}

export function markdownTable(table: ReportTable, digits: number): string {
  const { title, lead, columns, sections, notes } = layOut(table, digits, monospaced);
  const rows = [
    columns.map(({ heading }) => markdownText(heading)),
    ...subheadingRows(columns).map((row) => row.map((text) => text && `**${markdownText(text)}**`)),
    ...sections.flatMap(({ heading, rows }) => [
      ...(heading ? [columns.map((_, column) => (column === 0 ? `**${markdownText(heading)}**` : ""))] : []),
      ...rows.map(({ cells }) => cells.map(cellText)),
    ]),
  ];
  const widths = columnWidths(rows).map((width) => Math.max(width, 3));
  const rule = columns.map(({ align }, column) => {
    const dashes = "-".repeat(widths[column] - 1);
    if (align === "center") return `:${dashes.slice(1)}:`;
    return align === "left" ? `:${dashes}` : `${dashes}:`;
  });
  const lines = [rows[0], rule, ...rows.slice(1)].map(
    (cells) => `| ${cells.map((cell, column) => aligned(cell, widths[column], columns[column].align)).join(" | ")} |`,
  );
  const blocks = [
    `**${markdownText(title)}**`,
    ...(lead ? [markdownText(lead)] : []),
    ...(sections.length > 0 ? [lines.join("\n")] : []),
    ...notes.map(markdownText),
  ];
  return `${blocks.join("\n\n")}\n`;
}
