// The rows of a panel by their time, whatever their group.
import type { Fit } from "../fit/fit";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import { type Clusters, observedClasses } from "./clusters";

export interface Periods extends Clusters {
  /** For each period, in order, one row of the table that has its time. */
  readonly tableRows: readonly number[];
}

/** `label` names the standard errors that ask. */
export function periodsOf(fit: Fit, label: string): Periods {
  const { clock, rows, pick } = fit.design.layout;
  if (!clock.time || !clock.keys)
    throw new AitkenError("bad-model", `${label} needs a Time column.`, { field: "time" });
  const times = pick(clock.keys);
  const rowAt = new Map<number, number>();
  times.forEach((time, i) => rowAt.set(time, rows[i]));
  const sorted = [...rowAt].sort(([a], [b]) => a - b);
  const codeAt = new Map(sorted.map(([time], code) => [time, code]));
  const all = { codes: Int32Array.from(times, (time) => codeAt.get(time) ?? 0), count: sorted.length };
  const { codes, count, kept } = observedClasses(fit, all);
  const column = clock.time.name;
  if (count < 2)
    throw new AitkenError(
      "bad-model",
      `${quoted(column)} has one value in all these rows, and ${label} standard errors need many periods. Choose other standard errors.`,
      { field: "standardErrors", column },
    );
  const tableRows = kept.map((code) => sorted[code][1]);
  return { codes, count, column, tableRows, names: tableRows.map((row) => clock.timeOf(row)) };
}
