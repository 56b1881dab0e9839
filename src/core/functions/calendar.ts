import { dateOf } from "../model/days";
import type { Season } from "../model/study";
import { numeric } from "./values";
import type { FormulaFunction, RCall } from "./function";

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

/** In R: the number that format() gives for a code such as %m. */
const formatted = (call: RCall, code: string) =>
  `as.numeric(format(.POSIXct(round(86400 * (${call.code("x")}), 3), "UTC"), "${code}"))`;

function partOfDate(name: string, help: string, of: Part, code: string): FormulaFunction {
  return {
    name,
    parameters: ["x"],
    example: `${name}(date)`,
    help,
    takesDate: true,
    evaluate(call) {
      const days = call.argument("x").days();
      return numeric(days.map((day) => of(dateOf(day))));
    },
    r: (call) => formatted(call, code),
  };
}

export const CALENDAR_FUNCTIONS: readonly FormulaFunction[] = [
  partOfDate("year", "A date's year.", (date) => date.getUTCFullYear(), "%Y"),
  {
    ...partOfDate("quarter", "A date's quarter, from 1 to 4.", SEASONS.quarter, "%m"),
    r: (call) => `ceiling(${formatted(call, "%m")} / 3)`,
  },
  partOfDate("month", "A date's month, from 1 to 12.", SEASONS.month, "%m"),
  partOfDate("weekday", "A date's day of the week, from 1 for Monday to 7 for Sunday.", SEASONS.weekday, "%u"),
  partOfDate("hour", "The hour of the day, from 0 to 23.", SEASONS.hour, "%H"),
];
