// Headers of several lines.
import { isValue, type Line, type Profile } from "./shape";

/** Any other word in that place is the heading of a section. */
const INDEX_NAME = /^\S*(?:date|time|timestamp|datum|year|quarter|month|day|period|index|id)$/i;

/**
 * pandas writes a line for each level of its columns, then one with the first column's name: "Price,Close,Close",
 * "Ticker,AAA,BBB" and "Date,,". `above` holds the lines above the rows.
 */
export function stackedHeader(above: readonly Line[], profile: Profile) {
  const last = above.at(-1);
  if (!last || !isValue(profile[0]) || last.filled !== 1 || !INDEX_NAME.test(last.cells[0])) return undefined;
  const isLevel = (line: Line, at: number) =>
    line.record === last.record - (above.length - 1 - at) &&
    line.cells.length === last.cells.length &&
    line.cells.slice(1).every((cell) => cell !== "");
  const levels = above.slice(above.findLastIndex((line, at) => line !== last && !isLevel(line, at)) + 1, -1);
  if (levels.length < 2 || last.cells.length < 2) return undefined;
  const distinct = levels.find(({ cells }) => new Set(cells.slice(1)).size === cells.length - 1);
  const named = distinct ? [distinct] : levels;
  const cells = last.cells.map((cell, column) => cell || named.map((line) => line.cells[column]).join("_"));
  return { ...named[0], cells, filled: cells.length } satisfies Line;
}

/**
 * Questions over their options, as SurveyMonkey writes them: neither line names every column, and each fills the other's
 * gaps. An option takes its question too where another has the same name.
 */
export function interlockedHeader(above: readonly Line[]): Line | undefined {
  const [upper, lower] = above.slice(-2);
  if (!lower || lower.record !== upper.record + 1 || lower.cells.length !== upper.cells.length) return undefined;
  const [questions, options] = [upper.cells, lower.cells];
  const isSpanned = (at: number) => questions[at] === "" || questions[at + 1] === "";
  const isRepeated = (name: string) => options.indexOf(name) < options.lastIndexOf(name);
  const needsUpper = options.some((name, at) => !isSpanned(at) && (name === "" || isRepeated(name)));
  const isCovered = options.every((name, at) => (isSpanned(at) ? name !== "" : questions[at] !== ""));
  if (upper.filled < 2 || questions[0] === "" || !questions.includes("") || !needsUpper || !isCovered) return undefined;
  const cells = options.map((name, at) => {
    if (!isSpanned(at)) return questions[at];
    return isRepeated(name) ? `${questions.slice(0, at + 1).findLast(Boolean)}_${name}` : name;
  });
  return { ...upper, cells, filled: cells.length };
}

/** A survey's export has its names, then its questions, then an identifier in JSON for each. */
export function surveyHeader(above: readonly Line[]): Line | undefined {
  const isIdentifiers = above.at(-1)?.cells.every((cell) => /^\{.*\}$/s.test(cell));
  return isIdentifiers ? above.slice(-3).find((line) => line.filled === above.at(-1)?.filled) : undefined;
}
