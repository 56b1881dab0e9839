// A time that is spread over several columns: year, month, day, hour and minute, or a date and its time of day.
import { onLines, quoted } from "../phrases";
import { AitkenError } from "../problems";
import { dayNumber, formatDate } from "../table/dates";
import { levelsOfValues, rangeOf } from "../table/levels";
import { monthNumber, plainLetters } from "../table/months";
import type { Column } from "../table/table";
import { once } from "../numeric/vectors";
import { compactDates } from "./calendar";

export type TimeUnit = "date" | "year" | "quarter" | "month" | "day" | "hour" | "minute";

export interface TimePart {
  readonly column: Column;
  readonly unit: TimeUnit;
  /** Per row, in that unit; days since 1970 for a date. NaN where the cell is missing or no such thing. */
  readonly values: Float64Array;
}

const QUARTER_NAME = /^(?:q|qtr|quarter|quartal|trimestre)s?$/i;
/** Counts within a year that would pass for months as long as they stay below 13. */
const NOT_MONTHS = /^(?:week|wk|day|doy|yday|half|semester|season|wave)/i;
const LIMITS: Record<TimeUnit, readonly [least: number, most: number]> = {
  date: [-Infinity, Infinity],
  year: [1000, 2999],
  quarter: [1, 4],
  month: [1, 12],
  day: [1, 31],
  hour: [0, 24],
  minute: [0, 59],
};

/** "Jan" and "M01" as 1, "Q3" as 3, and "13:30" as 13.5 hours. */
export function numberInLabel(label: string, unit: TimeUnit): number {
  const text = plainLetters(label);
  if (/^\d+$/.test(text)) return Number(text);
  if (unit === "quarter") return Number(/^q(\d)$/.exec(text)?.[1]);
  if (unit === "month") return monthNumber(text.replace(/\.$/, "")) || Number(/^m?(\d\d?)[月월]?$/.exec(text)?.[1]);
  const [, hours, minutes, seconds = "0"] = /^(\d\d?):([0-5]\d)(?::([0-5]\d))?$/.exec(text) ?? [];
  return unit === "hour" ? Number(hours) + Number(minutes) / 60 + Number(seconds) / 3600 : NaN;
}

function unitsOf([first, second]: readonly Column[]): TimeUnit[] {
  if (first.type === "date" || (rangeOf(first.values)[0] > 1e7 && compactDates(first.values)))
    return ["date", "hour", "minute"];
  const isQuarter = QUARTER_NAME.test(second.name) || /^q\d$/i.test(second.levels().names[0] ?? "");
  return isQuarter ? ["year", "quarter"] : ["year", "month", "day", "hour", "minute"];
}

function partOf(column: Column, unit: TimeUnit): TimePart {
  if (unit === "date") return { column, unit, values: compactDates(column.values) ?? column.values };
  const { names, codes } = column.levels();
  const [least, most] = LIMITS[unit];
  const numbers = names.map((name) => numberInLabel(name, unit)).map((n) => (n >= least && n <= most ? n : NaN));
  return { column, unit, values: Float64Array.from(codes, (code) => numbers[code] ?? NaN) };
}

/** What each column counts, which follows from its place in the list. */
export function timeParts(columns: readonly Column[]): TimePart[] {
  const units = unitsOf(columns);
  const misplaced = columns.find(
    ({ name }, at) => at >= units.length || (units[at] === "month" && NOT_MONTHS.test(name)),
  );
  if (!misplaced) return columns.map((column, at) => partOf(column, units[at]));
  const message = `${quoted(misplaced.name)} has no place in this time. In several columns, a time is a year, month, day, hour and minute, or the first few of them; a year and a quarter; or a date and its time of day.`;
  throw new AitkenError("bad-model", message, { field: "time", column: misplaced.name });
}

/** The parts as one column of dates. A row whose parts are all there and make no date is a stray. */
export function joinedTime(name: string, parts: readonly TimePart[]): Column {
  const part = (unit: TimeUnit) => parts.find((each) => each.unit === unit)?.values;
  const [date, year, quarter, month, day, hour, minute] = (Object.keys(LIMITS) as TimeUnit[]).map(part);
  const values = parts[0].values.map((_, row) => {
    const seconds = Math.round(3600 * (hour?.[row] ?? 0) + 60 * (minute?.[row] ?? 0));
    if (date) return (86_400 * date[row] + seconds) / 86_400;
    const firstMonth = quarter ? 3 * quarter[row] - 2 : (month?.[row] ?? 1);
    return dayNumber(year?.[row] ?? NaN, firstMonth, day?.[row] ?? 1, seconds);
  });
  const strays = [];
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) continue;
    const labels = parts.map(({ column }) => column.levels().names[column.levels().codes[row]]);
    if (labels.every((label) => label !== undefined)) strays.push({ row, text: labels.join(" ") });
  }
  const levels = once(() => levelsOfValues(values, rangeOf(values), formatDate));
  return { name, type: "date", values, levels, strays, ambiguousDate: false, warnings: [], missing: [] };
}

/** For the rows of a joined time that are no date. */
export function noSuchDate(parts: readonly TimePart[], text: string, lines: readonly number[]): AitkenError {
  const roles = parts.map(({ column, unit }) => `${quoted(column.name)} as the ${unit}`).join(", ");
  const message = `With ${roles}, there is no such time as ${quoted(text)} (${onLines(lines)}). Give the columns in that order, correct the cells, or leave those rows out with a filter.`;
  return new AitkenError("not-numeric", message, { field: "time", lines: lines.slice(0, 20) });
}
