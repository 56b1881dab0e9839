// How wide a column must be for its header and its cells, in the fonts that sheet.css gives them.
import type { ColumnProfile } from "../../src/worker/sheet-queries";
import type { HeaderDetails, SheetColumn } from "./columns";
import { clamp } from "./geometry";

/** Pixels besides the text: a cell's padding, the menu's arrow with a sort's, and the gap after a detail. */
const [PADDING, ARROWS, GAP] = [16, 28, 6];
const BADGE = 8;

const measured = new Map<string, number>();
let canvas: CanvasRenderingContext2D | null | undefined;

function textWidth(text: string, style: string, family = "--vscode-font-family"): number {
  const key = `${style} ${family} ${text}`;
  let width = measured.get(key);
  if (width === undefined && (canvas ??= document.createElement("canvas").getContext("2d"))) {
    canvas.font = `${style} ${document.documentElement.style.getPropertyValue(family) || "sans-serif"}`;
    measured.set(key, (width = canvas.measureText(text).width));
  }
  return width ?? 0;
}

/** Pixels between a figure and its cell's outer edge. */
export const CELL_PADDING = PADDING / 2;

/** Of each character of a figure. */
export function characterWidth(): number {
  return textWidth("0", "12px", "--vscode-editor-font-family");
}

/** A header or a cell that is still too long ends in an ellipsis. */
export function naturalWidth(column: SheetColumn, details: HeaderDetails, digits: number, profile?: ColumnProfile) {
  const characters = profile?.lengths ? profile.lengths.whole + profile.lengths.fraction : digits + 5;
  const character = column.type === "category" ? textWidth("n", "13px") : characterWidth();
  const words = Object.values(details).filter(Boolean);
  const widest = Math.max(
    textWidth(column.name, "600 13px") + ARROWS,
    words.reduce((sum: number, text: string) => sum + textWidth(text, "11px") + GAP, details.roles ? BADGE : 0) - GAP,
    characters * character + (column.type === "category" ? character : 0),
  );
  return clamp(Math.ceil(widest) + PADDING, 76, 280);
}
