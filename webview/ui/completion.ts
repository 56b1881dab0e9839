import { quoteName } from "../../src/core/formula/expression";
import type { FunctionDescription } from "../../src/core/model/description";

/** A column or a function that the word at the caret may become. */
export interface Completion {
  readonly label: string;
  readonly detail: string;
  readonly help?: string;
  /** The whole text once it is chosen, and where the caret then stands. */
  readonly text: string;
  readonly caret: number;
}

export interface Vocabulary {
  readonly columns: readonly { readonly name: string; readonly type: string }[];
  readonly functions: readonly FunctionDescription[];
}

const MOST_OFFERED = 50;
const TOKEN = /"[^"]*"?|'[^']*'?|`[^`]*`?|%\w*%?|[\p{L}\p{M}\p{N}_.]+/gu;

/** Unless `isAskedFor`, nothing is offered before a word is begun, or once it is a column's whole name. */
export function completionsAt(
  text: string,
  caret: number,
  { columns, functions }: Vocabulary,
  isAskedFor = false,
): Completion[] {
  const token = [...text.matchAll(TOKEN)].find(({ 0: found, index }) => index < caret && caret <= index + found.length);
  const start = token?.index ?? caret;
  const typed = text.slice(start, caret);
  if (/^["'%\d.]|^`.*`$/.test(typed)) return [];
  if (!isAskedFor && (typed === "" || columns.some(({ name }) => name === typed))) return [];
  // A backtick that is not yet closed would take in all the rest.
  const end = !token || typed.startsWith("`") ? caret + Number(text[caret] === "`") : start + token[0].length;
  const word = typed.replace("`", "").toLowerCase();
  const inserting = (insert: string, back = 0) => ({
    text: text.slice(0, start) + insert + text.slice(end),
    caret: start + insert.length - back,
  });
  const starting = ({ name }: { name: string }) => name.toLowerCase().startsWith(word);
  const within = (column: { name: string }) =>
    word.length > 1 && !starting(column) && column.name.toLowerCase().includes(word);
  const asColumn = ({ name, type }: Vocabulary["columns"][number]) => ({
    label: name,
    detail: type,
    ...inserting(quoteName(name)),
  });
  const asFunction = ({ name, example, help }: FunctionDescription) => ({
    label: example,
    detail: "function",
    help,
    ...(text[end] === "(" ? inserting(name, -1) : inserting(`${name}()`, 1)),
  });
  return [
    ...columns.filter(starting).slice(0, MOST_OFFERED).map(asColumn),
    ...(typed.startsWith("`") ? [] : functions.filter(starting).map(asFunction)),
    ...columns.filter(within).slice(0, MOST_OFFERED).map(asColumn),
  ];
}
