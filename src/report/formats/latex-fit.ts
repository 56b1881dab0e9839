// Fits a table to the page of LaTeX's article class, whose text is narrower than most journals'.
// TeX would let a wide table run into the margin, so the widths are estimated here, in ems of Computer Modern.
import type { ShownCell, ShownTable } from "../layout";
import { tailOf } from "../figures";

/** The narrowest of the class's three sizes: 360 pt at 11 pt, less a little for the estimates' error. */
const TEXT_WIDTH = 32.5;
/** Names are not wrapped to less than this. */
const NARROWEST_NAMES = 9;
/** The widest line that has one cell, such as a section's heading. */
export const FULL_LINE = 31;
/** Of the later lines of a name, and of the rows under a section's heading. */
export const INDENT = 1;

/**
 * Largest first. `scale` is the font's width against the body's, and `gap` is LaTeX's \tabcolsep, in points. A float
 * cannot break across pages, and a page holds about `lines` of a table's.
 */
export const SIZES = [
  { command: "", scale: 1, gap: 6, lines: 34 },
  { command: "\\small", scale: 0.94, gap: 4, lines: 39 },
  { command: "\\footnotesize", scale: 0.85, gap: 3, lines: 43 },
  { command: "\\scriptsize", scale: 0.8, gap: 2, lines: 51 },
];
export type Size = (typeof SIZES)[number];

const SIGN_WIDTHS: readonly [RegExp, number][] = [
  [/[ilj.,:;'![\]|]/, 0.3],
  [/[ frstI()-]/, 0.39],
  [/[acegovxyz\d/*"^$]/, 0.51],
  [/[a-ln-v]/, 0.56],
  [/[MW—]/, 1.03],
  [/[ -ɏ]/, 0.8],
];

export function widthOf(text: string): number {
  const signWidth = (sign: string) => SIGN_WIDTHS.find(([signs]) => signs.test(sign))?.[1] ?? 1;
  return [...text].reduce((sum, sign) => sum + signWidth(sign), 0);
}

/** As mathematics, a minus is wider than a hyphen, and "e" becomes "×10". */
function figureWidth({ text, padding, indent }: ShownCell): number {
  const signs = (text.startsWith("-") ? 0.39 : 0) + (tailOf(text).includes("e") ? 1.35 : 0);
  return widthOf(text) + signs + (indent + padding) / 2;
}

/** Breaks at spaces and after a formula's operators, and inside a word only if it is longer than a line. */
export function linesOf(text: string, width: number, indent = 0): string[] {
  if (widthOf(text) <= width) return [text];
  const words = text.split(/(?<=[ :*/,+_])(?! )/);
  const pieces = words.flatMap((word) => (widthOf(word.trimEnd()) > width - indent ? [...word] : [word]));
  const lines = [""];
  for (const piece of pieces) {
    const last = lines.length - 1;
    const room = last === 0 ? width : width - indent;
    if (lines[last] === "" || widthOf((lines[last] + piece).trimEnd()) <= room) lines[last] += piece;
    else lines.push(piece);
  }
  return lines.map((line) => line.trim());
}

/** A column's width with nothing wrapped, and with all wrapped that may be. */
interface Need {
  readonly column: number;
  readonly most: number;
  readonly least: number;
}

function needsOf({ columns, sections }: ShownTable): Need[] {
  return columns.map(({ heading, subheadings = [] }, column) => {
    const headings = [heading, ...subheadings];
    let [figures, texts] = [0, Math.max(...headings.map(widthOf))];
    for (const section of sections) {
      for (const { cells } of section.rows) {
        const cell = cells[column];
        const indent = section.heading && column === 0 ? INDENT : 0;
        if (cell.isFigure) figures = Math.max(figures, indent + figureWidth(cell));
        else texts = Math.max(texts, indent + widthOf(cell.text));
      }
    }
    const longestWord = Math.max(...headings.join(" ").split(" ").map(widthOf));
    const wrapped = figures > 0 ? Math.min(longestWord, NARROWEST_NAMES) : Math.min(texts, NARROWEST_NAMES);
    return { column, most: Math.max(figures, texts), least: Math.max(figures, wrapped) };
  });
}

/** The columns of one tabular, each with the width that its texts are wrapped to. */
export type Panel = readonly { readonly column: number; readonly width: number }[];

const total = (needs: readonly Need[], which: "most" | "least") => needs.reduce((sum, need) => sum + need[which], 0);
const roomFor = (needs: readonly Need[], { scale, gap }: Size) => (TEXT_WIDTH - 0.2 * gap * needs.length) / scale;
const fits = (needs: readonly Need[], size: Size, which: "most" | "least") =>
  total(needs, which) <= roomFor(needs, size);

/** Room to spare goes to the columns in their order, so the rows' names are the last to be wrapped. */
function panelOf(needs: readonly Need[], size: Size): Panel {
  let spare = Math.max(0, roomFor(needs, size) - total(needs, "least"));
  return needs.map(({ column, most, least }) => {
    const width = Math.min(most, least + spare);
    spare -= width - least;
    return { column, width: width + 1e-9 };
  });
}

/** Into as few panels as will fit, about equally full, each with the rows' names. */
function split([names, ...others]: readonly Need[], size: Size): Need[][] {
  for (let count = 2; ; count++) {
    const each = Math.ceil(others.length / count);
    const panels = Array.from({ length: Math.ceil(others.length / each) }, (_, panel) => [
      names,
      ...others.slice(panel * each, (panel + 1) * each),
    ]);
    if (each === 1 || panels.every((panel) => fits(panel, size, "least"))) return panels;
  }
}

/** A table is first set smaller, then has its names and headings wrapped, and at last is split by columns. */
export function fitToPage(table: ShownTable, largest: Size): { size: Size; panels: Panel[] } {
  const needs = needsOf(table);
  const sizes = SIZES.slice(SIZES.indexOf(largest));
  const smallest = SIZES[SIZES.length - 1];
  const size =
    sizes.find((each) => fits(needs, each, "most")) ??
    sizes.find((each) => each !== SIZES[0] && fits(needs, each, "least"));
  if (size) return { size, panels: [panelOf(needs, size)] };
  return { size: smallest, panels: split(needs, smallest).map((panel) => panelOf(panel, smallest)) };
}
