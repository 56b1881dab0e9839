import { narrow } from "./text";

const MARKS = /^(?:[.…‥·]+|[-–—―−]+|\*+|:(?: ?[a-z]{1,3})?|\?|\/|\[[a-z]\]|\(NA\)|<NA>|\.[a-z]|\\N)$/;
const WORDS = /^(?:n\/?a|n\. ?a\.?|-?nan|nat|null)$/i;
const SPREADSHEET_ERROR = /^(?:#[\p{Lu}¡¿][\p{Lu}\d/_. ]*[!?]|#N\/?[ADVB]|#Н\/Д|#{3,}|Err:\d{3})$/u;
const DOUBTFUL = /^(?:x|none|n[./]? ?d\.?|k\. ?a\.|s\. ?o\.)$/i;

/** Whether a cell among numbers or dates says that there is no value. */
export function isMissingMark(cell: string): boolean {
  if (cell === "") return true;
  const text = narrow(cell);
  return MARKS.test(text) || isDash(text) || WORDS.test(text) || SPREADSHEET_ERROR.test(text) || DOUBTFUL.test(text);
}

/** Marks that some offices use for a withheld figure, and that elsewhere are words. */
export function isDoubtfulMark(cell: string): boolean {
  return DOUBTFUL.test(narrow(cell));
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
