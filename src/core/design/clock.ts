import { bucketed, indicesWhere, once, onceEach } from "../numeric/vectors";
import { quoted, rounded } from "../phrases";
import { AitkenError, attempt } from "../problems";
import type { Column, Levels } from "../table/table";
import { calendarSteps } from "./calendar";
import type { Frame } from "./frame";
import { oneSeriesRemedies } from "./stacked-series";
import { forEachPair, numberSteps, placeEmptyRows, type Sequence, type Steps } from "./steps";
import { timesOfLevels, unorderedTime } from "./visits";

export const COUNT_THE_TIMES = { label: "Count the times as 1, 2, 3 …", patch: { spacing: "consecutive" } } as const;

function ranks(values: Float64Array): Float64Array {
  const sorted = [...new Set(values.filter(Number.isFinite))].sort((a, b) => a - b);
  const rank = new Map(sorted.map((value, index) => [value, index + 1]));
  return values.map((value) => rank.get(value) ?? NaN);
}

function isAscending(rows: Int32Array, keys: Float64Array, from: number, to: number): boolean {
  for (let i = from + 1; i < to; i++) if (keys[rows[i]] < keys[rows[i - 1]]) return false;
  return true;
}

/** Puts the table's rows in order, by group and time, and counts the steps between them. */
export class Clock {
  readonly time?: Column;
  readonly group?: Column;
  readonly groups?: Levels;
  /** Per row of the table, what it sorts by within its group. */
  readonly keys?: Float64Array;
  readonly isCalendar: boolean = false;
  /** For a category that is a time, each level's. */
  readonly levelTimes?: readonly number[];

  /**
   * `kept` marks the rows that pass the filter; lags that `lookPastFilter` also see the others. The step comes from the
   * rows that have a value in any of the `measured` columns.
   */
  constructor(
    readonly frame: Frame,
    private readonly kept: Uint8Array,
    private readonly lookPastFilter: boolean,
    private readonly measured: readonly string[] = [],
  ) {
    const { group, spacing } = frame.model;
    this.group = group === undefined ? undefined : frame.column(group, "group");
    this.groups = this.group?.levels();
    const column = (this.time = frame.time());
    if (!column) return;
    if (column.type === "category") {
      const times = (this.levelTimes = timesOfLevels(frame, column, kept));
      const keys = Float64Array.from(column.levels().codes, (code) => (code < 0 ? NaN : (times?.[code] ?? code)));
      this.keys = spacing ? ranks(keys) : keys;
      return;
    }
    frame.assertNumeric(column, "time", kept);
    const dates = spacing ? undefined : frame.daysOf(column);
    this.isCalendar = dates !== undefined;
    this.keys = dates ?? (spacing ? ranks(column.values) : column.values);
  }

  /** The rows have times that can be subtracted, which names alone are not. */
  get hasTimes(): boolean {
    return this.time !== undefined && (this.time.type !== "category" || this.levelTimes !== undefined);
  }

  sorted(rows: Int32Array): Sequence {
    const { groups, keys } = this;
    const { order, starts } = groups
      ? bucketed(groups.codes, groups.names.length, rows)
      : { order: rows.slice(), starts: Int32Array.of(0, rows.length) };
    for (let group = 0; keys && group + 1 < starts.length; group++)
      if (!isAscending(order, keys, starts[group], starts[group + 1]))
        order.subarray(starts[group], starts[group + 1]).sort((a, b) => keys[a] - keys[b] || a - b);
    return { order, starts: starts.filter((start, group) => group === 0 || start > starts[group - 1]) };
  }

  /** The rows that have a place in a series, whether or not their values are missing. */
  private readonly series = once(() => this.placed(this.looksPastFilter()));

  private placed(isWhole: boolean): Sequence {
    const { kept, keys } = this;
    const codes = this.groups?.codes;
    return this.sorted(
      indicesWhere(
        kept.length,
        (row) => (isWhole || kept[row] === 1) && (!codes || codes[row] >= 0) && (!keys || Number.isFinite(keys[row])),
      ),
    );
  }

  /** Not where the filter picks one of several series that share their times, as in a long file of indicators. */
  readonly looksPastFilter = once((): boolean => {
    const { kept, keys } = this;
    if (!this.lookPastFilter || !keys) return false;
    if (!kept.includes(0)) return true;
    const [{ order, starts }, hasValue] = [this.placed(true), this.hasValue()];
    return starts.subarray(1).every((end, group) => {
      const rows = order.subarray(starts[group], end).filter((row) => hasValue?.[row] !== 0);
      return !rows.some((row) => kept[row]) || rows.every((row, i) => i === 0 || keys[row] !== keys[rows[i - 1]]);
    });
  });

  /** Per row of the table, 1 if it has any of the model's values, as a logger's note of an event has not. */
  private readonly hasValue = once((): Uint8Array | undefined => {
    const { frame, time, group } = this;
    const placing = [time, group].flatMap((column) => (column ? frame.sourcesOf(column.name) : []));
    const columns = this.measured.filter((name) => !placing.includes(name)).map((name) => frame.table.column(name));
    if (!time || columns.length === 0 || columns.some(({ missing }) => missing.length === 0)) return undefined;
    const has = (column: Column, row: number) =>
      column.type === "category" ? column.levels().codes[row] >= 0 : !Number.isNaN(column.values[row]);
    const marks = this.kept.map((_, row) => Number(columns.some((column) => has(column, row))));
    return marks.includes(0) ? marks : undefined;
  });

  /** The rows that hold no value and have no step of their own. */
  readonly rowsOutOfStep = once((): Int32Array => {
    if (!this.hasValue()) return new Int32Array(0);
    const { values } = this.steps();
    return this.series().order.filter((row) => Number.isNaN(values[row]));
  });

  /** Per row of the table, a real time: days for dates. */
  times(): Float64Array {
    if (!this.time || !this.keys) return this.steps().values;
    if (!this.hasTimes) throw unorderedTime(this.frame, this.time, this.kept);
    this.frame.assertUnambiguous(this.time, "time");
    return this.keys;
  }

  readonly steps = once((): Steps => {
    const series = this.series();
    if (!this.time) {
      const values = new Float64Array(this.kept.length);
      forEachPair(series, (earlier, later) => void (values[later] = values[earlier] + 1));
      return { values, label: "1 row", ticks: values, size: 1 };
    }
    const times = this.times();
    if (this.frame.model.spacing) return { values: times, label: "1 distinct time", ticks: times, size: 1 };
    const hasValue = this.hasValue();
    const valued = hasValue ? this.sorted(series.order.filter((row) => hasValue[row])) : series;
    const steps = (this.isCalendar ? calendarSteps : numberSteps)(times, valued);
    if ("values" in steps) {
      if (hasValue) placeEmptyRows(steps, series, hasValue);
      return steps;
    }
    const lines = steps.rows.map((row) => this.frame.table.lines[row]);
    const [from, to] = steps.rows.map((row) => this.timeOf(row));
    const message =
      `${quoted(this.time.name)} does not move in whole steps: its smallest is ${rounded(steps.step)}, but lines ${lines.join(" and ")} go from ${from} to ${to}. ` +
      `For such times use continuous-time AR(1) (car1), or count the distinct times as 1, 2, 3 … (spacing: consecutive).`;
    throw new AitkenError("irregular-time", message, {
      field: "time",
      column: this.time.name,
      lines,
      remedies: [
        {
          label: "Use continuous-time AR(1)",
          patch: { correlation: { type: "car1" }, method: this.frame.model.method === "ml" ? "ml" : null },
        },
        COUNT_THE_TIMES,
      ],
    });
  });

  /** Per row of the table, the row that many steps before it in its group, or -1. */
  readonly rowsBefore = onceEach((lag: number): Int32Array => {
    if (lag === Infinity) return this.firstRows();
    const steps = this.steps().values;
    const series = this.series();
    const { order, starts } =
      this.rowsOutOfStep().length > 0 ? this.sorted(series.order.filter((row) => !Number.isNaN(steps[row]))) : series;
    const before = new Int32Array(this.kept.length).fill(-1);
    for (let group = 0; group + 1 < starts.length; group++)
      for (let i = starts[group], back = i; i < starts[group + 1]; i++) {
        const wanted = steps[order[i]] - lag;
        while (steps[order[back]] < wanted) back++;
        if (steps[order[back]] !== wanted) continue;
        if (this.kept[order[i]] && back + 1 < starts[group + 1] && steps[order[back + 1]] === wanted)
          throw this.duplicate(order[back], order[back + 1]);
        before[order[i]] = order[back];
      }
    return before;
  });

  /** Per row of the table, its group's row at the earliest time of any group, or -1. A later visit is no baseline. */
  private firstRows(): Int32Array {
    const times = this.times();
    const { order, starts } = this.series();
    const earliest = order.reduce((least, row) => Math.min(least, times[row]), Infinity);
    if (!this.looksPastFilter() && this.time && this.placed(true).order.some((row) => times[row] < earliest)) {
      const clash = attempt(() => this.assertDistinct(this.placed(true)));
      const message = `A baseline needs the rows at the first ${quoted(this.time.name)}, so it looks past the filter. ${clash instanceof AitkenError ? clash.message : ""} A Group of two columns is written a:b.`;
      throw new AitkenError("duplicate-time", message, { field: "filter", column: this.time.name });
    }
    const first = new Int32Array(this.kept.length).fill(-1);
    for (let group = 0; group + 1 < starts.length; group++) {
      const rows = order.subarray(starts[group], starts[group + 1]);
      if (times[rows[0]] !== earliest) continue;
      if (rows.length > 1 && times[rows[1]] === earliest) throw this.duplicate(rows[0], rows[1]);
      for (const row of rows) first[row] = rows[0];
    }
    return first;
  }

  assertDistinct(sequence: Sequence): void {
    const { keys } = this;
    if (!keys) return;
    forEachPair(sequence, (earlier, later) => {
      if (keys[earlier] === keys[later]) throw this.duplicate(earlier, later);
    });
  }

  /** Refuses rows that must have a step and have none, as one that is to be predicted may. */
  assertInStep(rows: Int32Array): void {
    if (this.rowsOutOfStep().length === 0) return;
    const { values, label } = this.steps();
    const row = rows.find((each) => Number.isNaN(values[each]));
    if (row === undefined) return;
    const line = this.frame.table.lines[row];
    const message = `The rows with values are in steps of ${label}, and ${this.timeOf(row)} on line ${line} has no step of its own: it falls between them, or its group has that time already. Leave such rows out, or use continuous-time AR(1) (car1).`;
    throw new AitkenError("irregular-time", message, { field: "time", column: this.time?.name, lines: [line] });
  }

  timeOf(row: number): string {
    return this.time ? this.frame.cell(this.time, row) : `line ${this.frame.table.lines[row]}`;
  }

  private duplicate(first: number, second: number): AitkenError {
    const lines = [first, second].map((row) => this.frame.table.lines[row]);
    const where = this.group
      ? ` where ${quoted(this.group.name)} is ${quoted(this.frame.cell(this.group, first))}`
      : "";
    const advice = this.group
      ? "Keep one row for each time in a group, or choose a Group that tells these rows apart."
      : "If these are different series, choose the column that tells them apart as Group.";
    const message = `${quoted(this.time?.name ?? "")} has ${this.timeOf(first)} twice${where}, on lines ${lines.join(" and ")}. ${advice}`;
    const remedies = this.keys ? oneSeriesRemedies(this.frame, this.placed(false), this.keys) : [];
    const pointers = { field: "time", column: this.time?.name, lines, ...(remedies.length > 0 && { remedies }) };
    return new AitkenError("duplicate-time", message, pointers);
  }
}
