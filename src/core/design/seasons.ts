import type { Season } from "../model/study";
import { AitkenError, attempt } from "../problems";
import type { Clock } from "./clock";

/** By the step of a series: the function that gives a date's season, and how many steps a whole cycle takes. */
const CYCLES: Readonly<Record<string, { season: Season; length: number }>> = {
  "1 month": { season: "month", length: 12 },
  "1 quarter": { season: "quarter", length: 4 },
  "1 day": { season: "weekday", length: 7 },
  "1 weekday": { season: "weekday", length: 5 },
  "1 hour": { season: "hour", length: 24 },
};
/** In fewer, a season's effect cannot be told from what happened to fall in it. */
const FEWEST_CYCLES = 3;

/** The seasons of a dated series of this many rows, if it runs through them often enough. */
export function seasonOf(clock: Clock, rows: number): Season | undefined {
  const steps = clock.isCalendar ? attempt(clock.steps) : undefined;
  const cycle = steps && !(steps instanceof AitkenError) ? CYCLES[steps.label] : undefined;
  return cycle && rows >= FEWEST_CYCLES * cycle.length ? cycle.season : undefined;
}
