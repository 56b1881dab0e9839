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
import type { Model } from "../model/model";
import type { Column, Levels } from "../table/table";

/** Columns further right than this are rarely identifiers, and typing them all would take long. */
export const MOST_COLUMNS = 30;
/** An identifier has at least this many rows to a level. */
const LEAST_ROWS_PER_UNIT = 1.5;

/** Dates that say who a row is of, and not when it was measured. */
export const OF_A_LIFE = /birth|born|death|(^|[ _.])dob($|[ _.])/i;
/** The parts of a day, a week or a year, which come round as the units of a panel do. */
const PART_NAME =
  /(^|[ _.])(hour|hr|minute|second|season|weekday|dow|wday|shift|half|semester|term|mon|qtr)s?($|[ _.])/i;
const PART_LEVEL = /^(mon(day)?|winter|morning|am|jan(uary)?|q1)$/i;
const DAYS_IN_MONTH = 30.436875;

export interface TimeClue {
  readonly time: NonNullable<Model["time"]>;
  readonly column: Column;
  readonly values: Float64Array;
  readonly isDate: boolean;
}

export const isWhole = ({ type, values }: Column) =>
  type !== "number" || values.every((value) => Number.isNaN(value) || Number.isInteger(value));

function otherColumns({ layout, response }: Design): string[] {
  const measured = namesIn(response);
  return layout.frame.table.names.slice(0, MOST_COLUMNS).filter((name) => !measured.includes(name));
}

/** The columns that could be the time. Where there are dates, a mere counter of rows says nothing against them. */
export function timeClues(design: Design): TimeClue[] {
  const { table, model } = design.layout.frame;
  const named = otherColumns(design).filter(
    (name) => (table.typeOf(name) === "date" || TIME_NAME.test(name)) && !OF_A_LIFE.test(name),
  );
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
  // The date of an event that many rows lack would take those rows out of the fit.
  const { rows } = design.layout;
  const known = clues.filter(
    ({ values }) => rows.filter((row) => Number.isNaN(values[row])).length <= rows.length / 10,
  );
  return known.some(({ isDate }) => isDate) ? known.filter(({ isDate }) => isDate) : known;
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

export const fallsOf = (layout: Layout, { values }: TimeClue) =>
  pairsWhere(layout, (earlier, later) => values[later] < values[earlier]);

/** The finer time starts again only where the coarser goes on, as a time of day does at midnight. */
export function runsWithin(layout: Layout, coarse: TimeClue, { values }: TimeClue): boolean {
  const isBack = (a: number, b: number) => values[b] <= values[a] && !(coarse.values[b] > coarse.values[a]);
  return fallsOf(layout, coarse).count === 0 && pairsWhere(layout, isBack).count === 0;
}

/** Each month or quarter follows the last, and only the year's number turns elsewhere than in January. */
export function isInFiscalYears(layout: Layout, { time, column, values }: TimeClue): boolean {
  const months = (a: number, b: number) => Math.round((values[b] - values[a]) / DAYS_IN_MONTH);
  const goesBy = (step: number) =>
    pairsWhere(layout, (a, b) => ![0, 12].includes(Math.abs(months(a, b) - step))).count === 0;
  return Array.isArray(time) && [1, 3].some(goesBy) && tellsApart(layout.rows, column.levels(), layout.clock.groups);
}

export const isPartOfTime = (column: Column) =>
  PART_NAME.test(column.name) || column.levels().names.some((level) => PART_LEVEL.test(level));

/** Whether the response is clearly more like that of the row above than that of its unit's last row. */
export function followsRowAbove({ layout, y }: Design, { codes }: Levels): boolean {
  const last = new Map<number, number>();
  let [above, own] = [0, 0];
  layout.rows.forEach((row, i) => {
    const earlier = last.get(codes[row]);
    last.set(codes[row], i);
    if (earlier === undefined) return;
    above += (y[i] - y[i - 1]) ** 2;
    own += (y[i] - y[earlier]) ** 2;
  });
  return above < 0.8 * own;
}
