// R for the columns that a model makes of several others.
import { numberInLabel, type TimePart, type TimeUnit } from "../../core/design/time-parts";
import type { Column } from "../../core/table/table";
import type { Script } from "./script";
import { call, string } from "./syntax";

/** R that gives each of a column's cells the number of its level. */
export function lookedUp(cells: string, column: Column, numbers: readonly number[]): string {
  const entries = column
    .levels()
    .names.flatMap((name, code) => (Number.isNaN(numbers[code]) ? [] : `${string(name)} = ${numbers[code]}`));
  return `unname(${call("c", entries)}[as.character(${cells})])`;
}

function joinedTime({ names }: Script, parts: readonly TimePart[]): string {
  const numbers = (wanted: TimeUnit) => {
    const column = parts.find(({ unit }) => unit === wanted)?.column;
    if (!column) return undefined;
    const cells = `data$${names.of(column.name)}`;
    if (column.type === "date") return cells;
    if (wanted === "date") return `as.numeric(as.Date(sprintf("%.0f", ${cells}), "%Y%m%d"))`;
    if (column.type === "number") return cells;
    const ofLevels = column.levels().names.map((name) => numberInLabel(name, wanted));
    return lookedUp(cells, column, ofLevels);
  };
  const [quarter, hour, minute] = [numbers("quarter"), numbers("hour"), numbers("minute")];
  const month = quarter ? `3 * ${quarter} - 2` : numbers("month");
  const days = numbers("date") ?? `as.numeric(as.Date(ISOdate(${numbers("year")}, ${month}, ${numbers("day") ?? 1})))`;
  return [days, ...(hour ? [`${hour} / 24`] : []), ...(minute ? [`${minute} / 1440`] : [])].join(" + ");
}

export function derivedCode(script: Script): string[] {
  const { names } = script;
  return Array.from(script.design.layout.frame.derived.values(), ({ column, sources, parts }) => {
    const cells = sources.map(({ name }) => `data$${names.of(name)}`);
    const code = parts
      ? `${joinedTime(script, parts)}  # days since 1970`
      : `interaction(${cells.join(", ")}, sep = ":", drop = TRUE, lex.order = TRUE)`;
    return `data$${names.of(column.name)} <- ${code}`;
  });
}
