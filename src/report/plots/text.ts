// Text is measured by counting letters, since outside a browser nothing can measure it.
import { filled } from "../formats/text";

export const FONT_SIZE = 11;
export const LINE_HEIGHT = 16;
const LETTER = 0.58 * FONT_SIZE;
const NARROW = 0.34 * FONT_SIZE;

function letterWidth(letter: string): number {
  if (letter >= "\u2e80" || /[mwMW%@…]/.test(letter)) return FONT_SIZE;
  if (/[ fijlrtI.,:;'()[\]]/.test(letter)) return NARROW;
  return /[\p{Lu}−=]/u.test(letter) ? 0.72 * FONT_SIZE : LETTER;
}

export function widthOf(text: string): number {
  return [...text].reduce((width, letter) => width + letterWidth(letter), 0);
}

/** One line within `width`, without the control characters that XML forbids. */
export function fitted(text: string, width: number): string {
  const letters = [...text.replace(/[\p{Cc}\ufffe\uffff]/gu, " ")].slice(0, Math.ceil(width / NARROW) + 1);
  if (widthOf(letters.join("")) <= width) return letters.join("");
  while (letters.length > 1 && widthOf(letters.join("")) + FONT_SIZE > width) letters.pop();
  return `${letters.join("")}…`;
}

/** A word that is wider than a line goes on in the next. */
function broken(line: string, width: number): string[] {
  return filled([...line], "", (part) => widthOf(part) <= width);
}

/** Nothing is cut, short of `most` lines. */
export function wrapped(text: string, width: number, most = Infinity): string[] {
  const lines = filled(text.split(" "), " ", (line) => widthOf(line) <= width).flatMap((line) => broken(line, width));
  const kept = lines.length > most ? [...lines.slice(0, most - 1), lines.slice(most - 1).join(" ")] : lines;
  return kept.map((line) => fitted(line, width));
}
