// pandas writes columns that have several levels as a line for each level, then a line with the first column's name:
//   Price,Close,Close / Ticker,AAA,BBB / Date,,
import { isValue, type Line, type Profile } from "./shape";

/** The header that such lines make together. `above` holds the lines above the rows. */
export function stackedHeader(above: readonly Line[], profile: Profile, isUnit: (cell: string) => boolean) {
  const last = above.at(-1);
  if (!last || !isValue(profile[0]) || last.filled !== 1 || last.kinds[0] !== "text") return undefined;
  const isLevel = (line: Line, at: number) =>
    line.record === last.record - (above.length - 1 - at) &&
    line.cells.length === last.cells.length &&
    line.cells.slice(1).every((cell) => cell !== "");
  const levels = above.slice(above.findLastIndex((line, at) => line !== last && !isLevel(line, at)) + 1, -1);
  const isUnits = ({ cells }: Line) => cells.some((cell) => cell.length > 1 && isUnit(cell));
  if (levels.length < 2 || last.cells.length < 2 || /\s.*\s/.test(last.cells[0]) || isUnits(levels[1]))
    return undefined;
  const distinct = levels.find(({ cells }) => new Set(cells.slice(1)).size === cells.length - 1);
  const named = distinct ? [distinct] : levels;
  const cells = last.cells.map((cell, column) => cell || named.map((line) => line.cells[column]).join("_"));
  return { ...named[0], cells, filled: cells.length } satisfies Line;
}
