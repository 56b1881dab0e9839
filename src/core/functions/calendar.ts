import { numeric } from "./values";
import type { FormulaFunction } from "./function";

/** `inR` reads the same from the fields of R's POSIXlt. */
function partOfDate(name: string, help: string, of: (date: Date) => number, inR: string): FormulaFunction {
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
          .map((days) => of(new Date(Math.round(days * 86_400_000)))),
      ),
    r: (call) => `with(as.POSIXlt(.POSIXct(round(86400 * (${call.code("x")}), 3), "UTC")), ${inR})`,
  };
}

export const CALENDAR_FUNCTIONS = [
  partOfDate("year", "A date's year.", (date) => date.getUTCFullYear(), "year + 1900"),
  partOfDate(
    "quarter",
    "A date's quarter, from 1 to 4.",
    (date) => Math.floor(date.getUTCMonth() / 3) + 1,
    "mon %/% 3 + 1",
  ),
  partOfDate("month", "A date's month, from 1 to 12.", (date) => date.getUTCMonth() + 1, "mon + 1"),
  partOfDate(
    "weekday",
    "A date's day of the week, from 1 for Monday to 7 for Sunday.",
    (date) => date.getUTCDay() || 7,
    "(wday + 6) %% 7 + 1",
  ),
  partOfDate("hour", "The hour of the day, from 0 to 23.", (date) => date.getUTCHours(), "hour"),
];
