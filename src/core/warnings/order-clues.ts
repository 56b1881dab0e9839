// What the other columns say of the order that the rows are in.
import { compactDates } from "../design/calendar";
import { pairedLevels } from "../functions/values";
import type { Design } from "../design/design";
import { Frame } from "../design/frame";
import type { Layout } from "../design/layout";
import { tellsApart, TIME_NAME, timeInParts, UNIT_NAME } from "../design/layout-clues";
import { forEachPair } from "../design/steps";
import { timesOfLevels } from "../design/visits";
import { namesIn } from "../formula/expression";
import { type Model } from "../model/model";
import type { Column, Levels } from "../table/table";

/** Columns further right than this are rarely identifiers, and typing them all would take long. */
const MOST_COLUMNS = 30;
/** An identifier has at least this many rows to a level. */
const LEAST_ROWS_PER_UNIT = 1.5;

export interface TimeClue {
  readonly time: NonNullable<Model["time"]>;
  readonly column: Column;
  readonly values: Float64Array;
  readonly isDate: boolean;
}

const isWhole = ({ values }: Column) => values.every((value) => Number.isNaN(value) || Number.isInteger(value));

function otherColumns({ layout, response }: Design): string[] {
  const measured = namesIn(response);
  return layout.frame.table.names.slice(0, MOST_COLUMNS).filter((name) => !measured.includes(name));
}

/** The columns that could be the time. Where there are dates, a mere counter of rows says nothing against them. */
export function timeClues(design: Design): TimeClue[] {
  const { table, model } = design.layout.frame;
  const named = otherColumns(design).filter((name) => table.typeOf(name) === "date" || TIME_NAME.test(name));
  const parts = timeInParts(table);
  const clues = [...(parts ? [parts] : []), ...named].flatMap((time): TimeClue[] => {
    const column = new Frame(table, { ...model, time }).time() as Column;
    if (column.type === "category") {
      const times = timesOfLevels(design.layout.frame, column, new Uint8Array(table.rowCount).fill(1));
      const values = times && Float64Array.from(column.levels().codes, (code) => times[code] ?? NaN);
      return values ? [{ time, column, values, isDate: false }] : [];
    }
    const isDate = column.type === "date" || compactDates(column.values) !== undefined;
    // Dates that do not tell the day from the month may rise under the other reading.
    const isUsable = isDate ? !column.ambiguousDate : isWhole(column);
    return isUsable ? [{ time, column, values: column.values, isDate }] : [];
  });
  return clues.some(({ isDate }) => isDate) ? clues.filter(({ isDate }) => isDate) : clues;
}

/** The columns that could tell units apart, the likeliest first. */
export function unitClues(design: Design): Column[] {
  const { table } = design.layout.frame;
  const others = otherColumns(design).filter((name) => !TIME_NAME.test(name) && table.typeOf(name) !== "date");
  const names = [
    ...others.filter((name) => UNIT_NAME.test(name)),
    ...others.filter((name, at) => table.typeOf(name) === "category" || at < 2),
  ];
  return [...new Set(names)]
    .map((name) => table.column(name))
    .filter((column) => !column.isIdentifier && isWhole(column));
}

export function hasRepeats({ names, codes }: Levels): boolean {
  return names.length >= 2 && names.length <= codes.length / LEAST_ROWS_PER_UNIT;
}

/** The pairs of neighbouring rows, within the model's groups, of which something holds. */
export function pairsWhere(layout: Layout, holds: (earlier: number, later: number) => boolean) {
  let first: readonly [number, number] | undefined;
  let count = 0;
  forEachPair({ order: layout.rows, starts: layout.groupStarts }, (earlier, later) => {
    if (!holds(earlier, later)) return;
    first ??= [earlier, later];
    count++;
  });
  return { first, count };
}

export const changesOf = (layout: Layout, { codes }: Levels) =>
  pairsWhere(layout, (earlier, later) => codes[earlier] !== codes[later] && codes[earlier] >= 0 && codes[later] >= 0);

/** The Group under which no time comes twice: the model's own, another column, or the two together. */
export function separatingGroup(design: Design, time: Column, candidates: readonly Column[]) {
  const { layout, hasLags } = design;
  const { group, groups } = layout.clock;
  // Lags along a time also see the rows that the filter leaves out.
  const rows = hasLags ? Int32Array.from(layout.frame.table.lines.keys()) : layout.rows;
  for (const column of candidates) {
    const levels = groups ? pairedLevels(column.levels(), groups) : column.levels();
    if (!hasRepeats(levels) || !tellsApart(rows, time.levels(), levels)) continue;
    const isNested = levels.names.length === column.levels().names.length;
    return { column, group: isNested || !group ? column.name : `${column.name}:${group.name}` };
  }
  return undefined;
}
