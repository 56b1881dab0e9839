// R that counts time as the design does.
import { Clock } from "../../core/design/clock";
import type { Column } from "../../core/table/table";
import { lookedUp } from "./derived";
import { AS_DAYS } from "./reading";
import type { Script, Stage } from "./script";
import { comment, vector } from "./syntax";

const COUNT_STEPS = `# Whole steps of this size since the earliest time.
count_steps <- function(time, size) {
  distinct <- sort(unique(time))
  cumsum(c(0, round(diff(distinct) / size)))[match(time, distinct)]
}`;

const months = (days: string) => `with(as.POSIXlt(.Date(${days})), 12 * year + mon)`;
const wholeDays = (days: string) => `floor(${days} + 1e-8)`;

/** Per calendar unit: what is counted, and how many of those it has. */
const UNITS: Record<string, readonly [ticks: (days: string) => string, size: number]> = {
  year: [months, 12],
  quarter: [months, 3],
  month: [months, 1],
  week: [wholeDays, 7],
  weekday: [(days) => `5 * ((${wholeDays(days)} + 3) %/% 7) + (${wholeDays(days)} + 3) %% 7`, 1],
  day: [wholeDays, 1],
  hour: [(days) => `86400 * ${days}`, 3600],
  minute: [(days) => `86400 * ${days}`, 60],
  second: [(days) => `86400 * ${days}`, 1],
  millisecond: [(days) => `86400 * ${days}`, 0.001],
};

/** Given a time, lags also see the rows that the filter leaves out. */
export function lagStage({ design }: Script): Stage {
  return design.layout.clock.looksPastFilter() ? "whole" : "filtered";
}

/** The column of real times: days for dates, also where they are written as 199007. */
export function timesColumn(script: Script): string {
  const { time, isCalendar, levelTimes } = script.design.layout.clock;
  if (!time) return stepsColumn(script);
  const written = script.names.of(time.name);
  const name = levelTimes ? script.column("whole", "time", lookedUp(`data$${written}`, time, levelTimes)) : written;
  if (script.frame.model.spacing)
    return script.column("whole", "rank", `as.numeric(match(data$${name}, sort(unique(data$${name}))))`);
  return !isCalendar || time.type === "date" ? name : daysOfDigits(script, name, time);
}

/** The name of a column with the days that numbers such as 199007 and 20140101 stand for. */
export function daysOfDigits(script: Script, name: string, { values }: Column): string {
  script.functions.add(AS_DAYS);
  const digits = values.some((value) => value > 1e7) ? `data$${name}` : `100 * data$${name} + 1`;
  return script.column("whole", "days", `as_days(sprintf("%.0f", ${digits}), "%Y%m%d")`);
}

function withinGroups({ group }: Partial<Pick<Script, "group">>, values: string, count: string, args = ""): string {
  if (!group) return `${count}(${values}${args})`;
  return `ave(${values}, data$${group}, FUN = ${args ? `function(time) ${count}(time${args})` : count})`;
}

/** Such rows would upset the count, and none of them is in the fit. */
function dropRowsOutOfStep({ statements }: Script, clock: Clock): void {
  const rows = Array.from(clock.rowsOutOfStep(), (row) => String(row + 1));
  const code = `# These rows hold none of the model's values, and fall between its steps.\ndata <- data[-${vector(rows)}, , drop = FALSE]`;
  if (rows.length > 0 && !statements.whole.includes(code)) statements.whole.unshift(code);
}

/** Steps are counted within each group, unless they are `pooled`. */
export function stepsColumn(script: Script, stage = lagStage(script), pooled = false): string {
  const { frame, design } = script;
  const { time, isCalendar } = design.layout.clock;
  if (!time) {
    const note = "# A row's time is its position, counted before rows with missing values go.";
    const positions = script.group
      ? withinGroups(script, "numeric(nrow(data))", "seq_along")
      : "seq_len(nrow(data)) + 0";
    return script.column(stage, "step", positions, note);
  }
  const times = timesColumn(script);
  if (frame.model.spacing) return times;
  // A lag in the filter itself counts steps over all rows.
  const clock =
    stage === lagStage(script)
      ? design.layout.clock
      : new Clock(frame, new Uint8Array(frame.table.rowCount).fill(1), true);
  const { label } = clock.steps();
  const [count, unit = ""] = label.replaceAll(",", "").replace(/s$/, "").split(" ");
  const [ticks, size] = isCalendar ? UNITS[unit] : [(values: string) => values, 1];
  script.functions.add(COUNT_STEPS);
  dropRowsOutOfStep(script, clock);
  const steps = withinGroups(pooled ? {} : script, ticks(`data$${times}`), "count_steps", `, ${size * Number(count)}`);
  return script.column(stage, pooled ? "period" : "step", steps, comment(`One step is ${label}.`));
}

/** R for each row's index `lag` steps earlier in its group, or NA. */
export function earlierRows({ group }: Script, steps: string, lag: string): string {
  const key = (step: string) => (group ? `paste(data$${group}, ${step})` : step);
  return `match(${key(`data$${steps} - ${lag}`)}, ${key(`data$${steps}`)}${group ? "" : ", incomparables = NA"})`;
}

/** R for the index of the row that each row's group has at the earliest time, or NA. */
export function firstRows(script: Script): string {
  const groups = script.group ? `data$${script.group}` : "rep(1, nrow(data))";
  if (!script.design.layout.clock.time) return `match(${groups}, ${groups})`;
  const times = `data$${timesColumn(script)}`;
  return `match(paste(${groups}, min(${times}, na.rm = TRUE)), paste(${groups}, ${times}))`;
}
