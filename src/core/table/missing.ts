import { narrow } from "./text";

const MARKS = /^(?:[.…‥·]+|[-–—―−]+|\*+|:(?: ?(?:[a-z]{1,3}|@C))?|\/|\[[a-z]\]|\(NA\)|<NA>|\.[a-z]|\\N)$/;
const WORDS = /^(?:n\/?a|n\. ?a\.?|-?nan|nat|null|<null>|\(null\)|-?1\.#(?:QNAN|IND)0*|н\/д)$/i;
const SPREADSHEET_ERROR =
  /^(?:#[\p{L}¡¿][\p{L}\d/_. ]*[!?]|#(?:N\/?[ADVB]|N\/A .+|Н\/Д|I\/T|YOK|BRAK|DIV\/0|NENÍ_K_DISPOZICI|Error)|#{3,}|Err:\d{3})$/u;

/** Whether a cell among numbers or dates says that there is no value. "ND", "none" or "x" may mean zero, so they do not. */
export function isMissingMark(cell: string): boolean {
  if (cell === "") return true;
  if (/^-?\d[^#]*$/.test(cell)) return false;
  const text = narrow(cell);
  return MARKS.test(text) || isDash(text) || WORDS.test(text) || SPREADSHEET_ERROR.test(text);
}

/** SAS's .A and ._, and Stata's codes as exported with their labels: ".i: Inapplicable". They are missing in any column. */
export function isMissingCode(cell: string): boolean {
  return /^\.(?:[A-Z_]|[a-zA-Z]: +\S.*)$/.test(cell);
}

/** Many offices write a dash for zero, as does a spreadsheet's accounting format. */
export function isDash(cell: string): boolean {
  return /^(?:\p{Sc}\s*)?[-–—―−－](?:\s*\p{Sc})?$/u.test(cell);
}

/** Among two-letter codes, NA is Namibia or North America. */
export function isNaACode(texts: readonly string[]): boolean {
  const others = texts.filter((text) => text !== "" && text !== "NA");
  return others.length > 0 && others.filter((text) => /^[A-Z]{2}$/.test(text)).length >= 0.8 * others.length;
}
