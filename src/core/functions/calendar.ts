import { dateOf } from "../model/days";
import type { Season } from "../model/study";
import { numeric } from "./values";
import type { FormulaFunction } from "./function";

type Part = (date: Date) => number;

const SEASONS: Record<Season, Part> = {
  quarter: (date) => Math.floor(date.getUTCMonth() / 3) + 1,
  month: (date) => date.getUTCMonth() + 1,
  weekday: (date) => date.getUTCDay() || 7,
  hour: (date) => date.getUTCHours(),
};

/** From days since 1970 to the season, if the function of this name gives one. */
export function seasonFunction(name: string): ((days: number) => number) | undefined {
  return Object.hasOwn(SEASONS, name) ? (days) => SEASONS[name as Season](dateOf(days)) : undefined;
}

/** `inR` makes the same from what R's format() gives for a code such as %m. */
function partOfDate(
  name: string,
  help: string,
  of: Part,
  inR: (formatted: (code: string) => string) => string,
): FormulaFunction {
  return {
    name,
    parameters: ["x"],
    example: `${name}(date)`,
    help,
    takesDate: true,
    evaluate: (call) =>
      numeric(
        call
          .argument("x")
          .days()
          .map((days) => of(dateOf(days))),
      ),
    r: (call) => inR((code) => `as.numeric(format(.POSIXct(round(86400 * (${call.code("x")}), 3), "UTC"), "${code}"))`),
  };
}

export const CALENDAR_FUNCTIONS = [
  partOfDate(
    "year",
    "A date's year.",
    (date) => date.getUTCFullYear(),
    (formatted) => formatted("%Y"),
  ),
  partOfDate(
    "quarter",
    "A date's quarter, from 1 to 4.",
    SEASONS.quarter,
    (formatted) => `ceiling(${formatted("%m")} / 3)`,
  ),
  partOfDate("month", "A date's month, from 1 to 12.", SEASONS.month, (formatted) => formatted("%m")),
  partOfDate("weekday", "A date's day of the week, from 1 for Monday to 7 for Sunday.", SEASONS.weekday, (formatted) =>
    formatted("%u"),
  ),
  partOfDate("hour", "The hour of the day, from 0 to 23.", SEASONS.hour, (formatted) => formatted("%H")),
];
