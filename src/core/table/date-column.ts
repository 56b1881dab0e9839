import { dayNumber, parseDate, type WrittenDate } from "./dates";

export interface SettledDates {
  /** NaN for a cell that is no date, or none in the column's order. */
  readonly days: number[];
  readonly isAmbiguous: boolean;
}

type Dates = readonly (WrittenDate | undefined)[];

/** Two-digit years that all lie below this are of the 2000s. */
const LATEST_SHORT_YEAR = 40;

/** One order of day and month for the whole column: the chosen one, else the one that more cells allow. */
export function settleDates(dates: Dates, order?: "dmy" | "mdy"): SettledDates {
  const fullYear = centuryRule(dates);
  const isLocal = keepsLocalHour(dates);
  const reading = (swap: boolean) =>
    dates.map((date) => {
      if (!date) return NaN;
      const { year, month, day } = date;
      const seconds = date.seconds - (isLocal ? 0 : date.offset);
      return swap && date.isUnordered
        ? dayNumber(fullYear(year), day, month, seconds)
        : dayNumber(fullYear(year), month, day, seconds);
    });
  if (order || !dates.some((date) => date?.isUnordered)) return { days: reading(order === "mdy"), isAmbiguous: false };
  const [dayFirst, monthFirst] = [reading(false), reading(true)];
  const [allowDay, allowMonth] = [dayFirst, monthFirst].map((days) => days.filter(Number.isFinite).length);
  const days = allowMonth > allowDay ? monthFirst : dayFirst;
  const isUntold = allowDay === allowMonth && dayFirst.some((day, at) => !Object.is(day, monthFirst[at]));
  return { days, isAmbiguous: isUntold || mayStartWithYear(dates, days) };
}

/** Readings at one hour of the local clock are whole days apart, though daylight saving time changes their offset. */
function keepsLocalHour(dates: Dates): boolean {
  const first = dates.find((date) => date !== undefined);
  if (!first || dates.some((date) => date && date.seconds !== first.seconds)) return false;
  return first.seconds === 0 || dates.some((date) => date && Math.abs(date.offset - first.offset) === 3600);
}

/** 1960:1 … 1960:4, 1961:1 are quarters, not the first months or weeks of each year. */
export function withQuarters(dates: Dates): Dates {
  if (!dates.some((date) => date?.quarter)) return dates;
  const quarters = dates.flatMap((date) => (date ? [date.quarter ?? { year: NaN, part: NaN }] : []));
  const isOneYear = quarters.every(({ year }) => year === quarters[0].year);
  if (isOneYear || !quarters.every(({ part }) => part <= 4) || !quarters.some(({ part }) => part === 4)) {
    // Among months, 2020.1 could be January, or October without its zero.
    return dates.map((date) => (date?.quarter && date.period === "quarter" ? undefined : date));
  }
  return dates.map(
    (date) =>
      date?.quarter && {
        ...date,
        year: date.quarter.year,
        month: 3 * date.quarter.part - 2,
        day: 1,
        period: "quarter",
      },
  );
}

/** 01.2020 and 10.2020 are months, though each is also a number. */
export function areDottedMonths(texts: readonly string[]): boolean {
  if (!texts.every((text) => /^(?:0?[1-9]|1[0-2])\.(?:1[89]|20)\d\d$/.test(text))) return false;
  return texts.some((text) => text.startsWith("0")) || new Set(texts.map((text) => parseInt(text))).size >= 4;
}

/** Two-digit years are placed so that they span the least time: 55 … 99, 00 … 20 runs from 1955 to 2020. */
function centuryRule(dates: Dates): (year: number) => number {
  const years = [...new Set(dates.map((date) => date?.year ?? 100))].filter((year) => year < 100).sort((a, b) => a - b);
  const last = years.at(-1) ?? 0;
  let [widestGap, firstOf1900s] = [years[0] + 100 - last, last < LATEST_SHORT_YEAR ? 100 : 0];
  for (let at = 1; at < years.length; at++) {
    const gap = years[at] - years[at - 1];
    if (gap > widestGap) [widestGap, firstOf1900s] = [gap, years[at]];
  }
  return (year) => (year >= 100 ? year : year + (year >= firstOf1900s ? 1900 : 2000));
}

/** 23/01/05, 23/01/06 … are more likely days of 2023 than one day in each of many years. */
function mayStartWithYear(dates: Dates, days: readonly number[]): boolean {
  const written = dates.filter((date) => date !== undefined);
  if (!written.every((date) => date.isUnordered && date.year < 100)) return false;
  const yearFirst = written.map((date) => dayNumber(2000 + date.day, date.month, date.year));
  return yearFirst.every(Number.isFinite) && span(yearFirst) < span(days.filter(Number.isFinite)) / 2;
}

function span(days: readonly number[]): number {
  return days.reduce((a, b) => Math.max(a, b), -Infinity) - days.reduce((a, b) => Math.min(a, b), Infinity);
}

/**
 * S1.2.3 and T1-1-12 number items or plots, though each could be a day of a Japanese era. Dates as a whole reach late
 * months or days, and are all valid; and nobody writes the two oldest eras with hyphens.
 */
export function areOutlineNumbers(texts: readonly string[]): boolean {
  const fields = texts.map((text) => /^([A-Z])[1-9]\d?([.-])([1-9]\d?)\2([1-9]\d?)$/.exec(text));
  if (texts.length === 0 || fields.includes(null)) return false;
  const isEarly = fields.every(
    (own) => Number(own?.[3]) <= 6 && Number(own?.[4]) <= 12 && /^.\d\D/.test(own?.[0] ?? ""),
  );
  return isEarly || texts.some((text) => /^[MT].*-/.test(text) || !parseDate(text));
}

/** 2010/11, 2011/12, 2012/13 are seasons, though the first two could be months. */
export function areSeasons(texts: readonly string[]): boolean {
  const isSeason = (text: string) =>
    /^\d{4}[-–/](?:\d\d){1,2}$/.test(text) && (Number(text.slice(2, 4)) + 1) % 100 === Number(text.slice(-2));
  return texts.length > 1 && texts.every(isSeason);
}
