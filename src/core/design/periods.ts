// A date in a condition stands for all of its period: "1988" is the whole year.
import type { Expression } from "../formula/expression";
import { DAY } from "../model/days";
import { quoted } from "../phrases";
import { dayNumber, parseDate, parseDigitDate, type WrittenDate } from "../table/dates";
import { rangeOf } from "../table/levels";
import type { Column } from "../table/table";
import { compactDates } from "./calendar";
import type { Frame } from "./frame";

/** In days since 1970, from `start` up to but not including `end`. An instant has them equal. */
export interface Period {
  readonly start: number;
  readonly end: number;
}

/** What a cell leaves open, and its column settles. */
interface Convention {
  readonly isMonthFirst: boolean;
  readonly hasQuarters: boolean;
  readonly isLocal: boolean;
}

const CONVENTIONS: readonly Convention[] = [false, true].flatMap((isMonthFirst) =>
  [false, true].flatMap((hasQuarters) => [false, true].map((isLocal) => ({ isMonthFirst, hasQuarters, isLocal }))),
);
const MONTHS_IN = { month: 1, quarter: 3, "half-year": 6, year: 12 };
const CELLS_TRIED = 200;

function written(text: string): WrittenDate | undefined {
  const digits = parseDigitDate(text);
  if (!digits) return parseDate(text);
  return { ...digits, period: text.length === 4 ? "year" : text.length === 6 ? "month" : "day" };
}

/** A two-digit year is the one nearest to the day `near`. */
function periodUnder(date: WrittenDate, { isMonthFirst, hasQuarters, isLocal }: Convention, near: number): Period {
  const quarter = hasQuarters ? date.quarter : undefined;
  const period = quarter ? "quarter" : date.period;
  const isSwapped = isMonthFirst && date.isUnordered;
  const month = quarter ? 3 * quarter.part - 2 : isSwapped ? date.day : date.month;
  const day = quarter ? 1 : isSwapped ? date.month : date.day;
  const short = quarter?.year ?? date.year;
  const year = short >= 100 ? short : short + 100 * Math.round((1970 + near / 365.25 - short) / 100);
  const start = dayNumber(year, month, day, date.seconds - (isLocal ? 0 : date.offset));
  if (period === "day" || period === "week") return { start, end: start + (period === "day" ? 1 : 7) };
  return { start, end: Date.UTC(year, month - 1 + MONTHS_IN[period]) / DAY };
}

/** The conventions under which a spread of the column's own cells give the days that the reader found. */
function conventionsOf(frame: Frame, column: Column, days: Float64Array): Convention[] {
  let conventions = [...CONVENTIONS];
  for (let row = 0; row < days.length; row += Math.ceil(days.length / CELLS_TRIED)) {
    const date = Number.isNaN(days[row]) ? undefined : written(frame.cell(column, row));
    const agreeing =
      date && conventions.filter((each) => Math.abs(periodUnder(date, each, days[row]).start - days[row]) < 1e-8);
    if (agreeing?.length) conventions = agreeing;
  }
  const order = frame.model.read?.dateOrder;
  const plainest = (key: keyof Convention, value: boolean) => {
    if (conventions.some((each) => each[key] === value))
      conventions = conventions.filter((each) => each[key] === value);
  };
  plainest("hasQuarters", false);
  plainest("isLocal", false);
  if (order) plainest("isMonthFirst", order === "mdy");
  return conventions;
}

/** The period that some text names, as the column would write it or as year-month-day. Otherwise, what is wrong with it. */
export function periodOf(frame: Frame, column: Column, text: string): Period | string {
  const date = written(text.trim());
  const days = frame.daysOf(column) ?? column.values;
  const [earliest, latest] = rangeOf(days, Number.isFinite);
  const middle = (earliest + latest) / 2;
  const periods = (
    date ? conventionsOf(frame, column, days).map((each) => periodUnder(date, each, middle)) : []
  ).filter(({ start }) => Number.isFinite(start));
  const advice = 'Write it as the file does, or as year-month-day: "2020-01-31", "2020-01" or "2020".';
  if (periods.length === 0)
    return `${quoted(text)} is compared with the dates in ${quoted(column.name)}, but is not one. ${advice}`;
  const [{ start, end }] = periods;
  if (periods.some((other) => other.start !== start))
    return `${quoted(text)} does not tell the day from the month. ${advice}`;
  const hasClock = date?.period === "day" && (date.seconds > 0 || /\d:\d\d|\d ?[ap]\.?m/i.test(text));
  return { start, end: hasClock ? start : end };
}

/** In day - 20221120, where such a time counts in days: the day that the number stands for. */
export function originIn(frame: Frame, { operator, left, right }: Expression & { kind: "binary" }): number | undefined {
  if (operator !== "-" || left.kind !== "name" || left.isAsWritten || right.kind !== "number") return undefined;
  const column = frame.columnIn(left);
  return column?.type === "number" && frame.daysOf(column)
    ? compactDates(Float64Array.of(right.value))?.[0]
    : undefined;
}
