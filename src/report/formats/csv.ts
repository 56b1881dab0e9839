import { type Cell, type ReportRow, type ReportTable, subheadingRows } from "../table";

/** A spreadsheet would run text that starts like a formula. A signed number, or a lone dash, is not one. */
const FORMULA = /^\s*[=+\-@]/;
const SIGNED_NUMBER = /^\s*[+-]+(?:[\d\s.,'’%\p{Sc}]*(?:e[+-]?\d+)?|inf|infinity|nan)\s*$/iu;

export function inertText(text: string): string {
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
}

export function csvText(text: string): string {
  const inert = inertText(text);
  // Any usual separator is quoted, since a spreadsheet splits at the one that its own locale expects.
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

function cellText(cell: Cell): string {
  return typeof cell === "string" ? csvText(cell) : String(cell.value ?? "");
}

function remarks({ cells }: ReportRow): string {
  const all = cells.flatMap((cell) => {
    if (typeof cell === "string") return [];
    return cell.reason ?? (cell.mark?.symbol.startsWith("*") ? [] : (cell.mark?.meaning ?? []));
  });
  return [...new Set(all)].join("; ");
}

/** One rectangle, with every figure as the shortest text that reads back to it. Shares are fractions of 1. */
export function csvTable({ columns, rows, sectionHeading, warnings = [] }: ReportTable): string {
  const notes = rows.map(remarks);
  const hasNotes = warnings.length > 0 || notes.some((note) => note !== "");
  const line = (section: string | undefined, cells: readonly Cell[], note: string) =>
    [...(sectionHeading ? [section ?? ""] : []), ...cells, ...(hasNotes ? [note] : [])].map(cellText).join(",");
  const lines = [
    line(
      sectionHeading,
      columns.map(({ heading, fullName }) => fullName ?? heading),
      "Note",
    ),
    ...subheadingRows(columns).map((cells) => line("", cells, "")),
    ...rows.map(({ section, fullName, cells }, row) =>
      line(section, [fullName ?? cells[0], ...cells.slice(1)], notes[row]),
    ),
    ...warnings.map((warning) =>
      line(
        "",
        columns.map(() => ""),
        warning,
      ),
    ),
  ];
  return `${lines.join("\n")}\n`;
}
