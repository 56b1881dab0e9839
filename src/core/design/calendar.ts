import { dateOf, DAY } from "../model/days";
import { counted } from "../phrases";
import { dayNumber } from "../table/dates";
import { allOf, commonDivisor, countedIn, forEachPair, type Sequence, type Steps } from "./steps";

/** In days: how far a daily reading may stray from its usual hour. */
const ROUGHLY_DAILY = 0.1;
/** Monday is 0. */
const weekday = (day: number) => (((day + 3) % 7) + 7) % 7;

function compactDate(value: number, hasDay: boolean): number {
  const digits = hasDay ? value : 100 * value + 1;
  const [year, month, day] = [Math.floor(digits / 10_000), Math.floor(digits / 100) % 100, digits % 100];
  return Number.isInteger(value) && year >= 1500 && year <= 2500 ? dayNumber(year, month, day) : NaN;
}

/** Days since 1970 for a column that is all like 199007 or all like 20140101. */
export function compactDates(values: Float64Array): Float64Array | undefined {
  const hasDay = (values.find(Number.isFinite) ?? 0) > 1e7;
  if (values.some((value) => !Number.isNaN(value) && Number.isNaN(compactDate(value, hasDay)))) return undefined;
  return values.map((value) => compactDate(value, hasDay));
}

/** Month numbers, if the dates keep to one place in the month, give or take a long weekend. */
function monthTicks(days: Float64Array, sequence: Sequence): Float64Array | undefined {
  let shortest = Infinity;
  forEachPair(sequence, (earlier, later) => {
    if (days[later] > days[earlier]) shortest = Math.min(shortest, days[later] - days[earlier]);
  });
  if (shortest < 24) return undefined;
  const months = days.map((day) => 12 * dateOf(day).getUTCFullYear() + dateOf(day).getUTCMonth());
  const { order, starts } = sequence;
  let isExact = true;
  for (let group = 0; group + 1 < starts.length; group++) {
    const [fromStart, fromEnd] = [new Set<number>(), new Set<number>()];
    for (const row of order.subarray(starts[group], starts[group + 1])) {
      const date = dateOf(days[row]);
      fromStart.add(date.getUTCDate());
      fromEnd.add(Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + 1, 1) / DAY - Math.floor(days[row]));
    }
    if ([fromStart, fromEnd].every((places) => Math.max(...places) - Math.min(...places) > 6)) return undefined;
    isExact &&= fromStart.size === 1 || fromEnd.size === 1;
  }
  // Every fourth week drifts through the month; the first Friday of each does not.
  return isExact || commonDivisor(days.map(Math.floor), sequence) < 14 ? months : undefined;
}

/** Weekday numbers, if the dates span a weekend and never fall on one. */
function weekdayTicks(days: Float64Array, sequence: Sequence): Float64Array | undefined {
  if (!allOf(days, sequence.order, (day) => weekday(day) < 5)) return undefined;
  let adjacent = false;
  forEachPair(sequence, (earlier, later) => void (adjacent ||= days[later] - days[earlier] === 1));
  return adjacent ? days.map((day) => 5 * Math.floor((day + 3) / 7) + weekday(day)) : undefined;
}

type Units = readonly (readonly [name: string, ticks: number])[];

function inUnits(ticks: Float64Array, sequence: Sequence, units: Units): Steps {
  const step = commonDivisor(ticks, sequence);
  const [name, size] = units.find(([, size]) => step % size === 0) ?? units[0];
  return countedIn(step, ticks, sequence, counted(step / size, name));
}

/** The calendar step that dates keep. */
export function calendarSteps(days: Float64Array, sequence: Sequence): Steps {
  const months = monthTicks(days, sequence);
  if (months)
    return inUnits(months, sequence, [
      ["year", 12],
      ["quarter", 3],
      ["month", 1],
    ]);
  // One reading a day is daily whatever its hour, which daylight saving time moves.
  const wholeDays = days.map((day) => Math.floor(day + 0.5 / DAY));
  let isDaily = true;
  forEachPair(sequence, (earlier, later) => {
    const [elapsed, apart] = [days[later] - days[earlier], wholeDays[later] - wholeDays[earlier]];
    if (elapsed > 0 && (apart === 0 || Math.abs(elapsed - apart) > ROUGHLY_DAILY)) isDaily = false;
  });
  if (isDaily) {
    const weekdays = weekdayTicks(wholeDays, sequence);
    return weekdays
      ? inUnits(weekdays, sequence, [["weekday", 1]])
      : inUnits(wholeDays, sequence, [
          ["week", 7],
          ["day", 1],
        ]);
  }
  const units = [
    ["day", DAY],
    ["hour", 3_600_000],
    ["minute", 60_000],
    ["second", 1000],
    ["millisecond", 1],
  ] as const;
  return inUnits(
    days.map((day) => Math.round(day * DAY)),
    sequence,
    units,
  );
}
