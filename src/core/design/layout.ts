import { lookedUp, once, picked } from "../numeric/vectors";
import { counted, onLines, quoted } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Levels } from "../table/table";
import { AbsorbedEffects } from "./absorbed/absorbed";
import type { Clock } from "./clock";
import type { Frame } from "./frame";
import { forEachPair, type Sequence } from "./steps";

/** How the rows of a fit relate. Its arrays are in the fit's order, by group and then time, and are never written to. */
export class Layout {
  readonly count: number;
  /** Each row's place in the table. */
  readonly rows: Int32Array;
  /** Group g is rows `groupStarts[g]` up to `groupStarts[g + 1]`. Without a group, all rows are one. */
  readonly groupStarts: Int32Array;
  readonly frame: Frame;
  private readonly sequence: Sequence;
  readonly isWholeTable: boolean;
  /** A family's working weights. Every covariance on these rows has them, beside the model's own. */
  readonly precisions?: Float64Array;
  /** The observations that those weights leave out, and that so measure no scale. */
  readonly idleCount?: number;

  constructor(
    readonly clock: Clock,
    rows: Int32Array,
    /** A column or an expression, over the whole table. */
    readonly evaluate: (source: string, field: string) => Float64Array,
    /** The columns whose effects are absorbed. */
    private readonly absorbedColumns: readonly string[],
    /** Per row of the table, 1 for those that are here to be predicted and not fitted. */
    private readonly unobserved?: Uint8Array,
  ) {
    this.frame = clock.frame;
    this.sequence = clock.sorted(rows);
    this.rows = this.sequence.order;
    this.groupStarts = this.sequence.starts;
    this.count = rows.length;
    this.isWholeTable = this.count === this.frame.table.rowCount && isIdentity(this.rows);
  }

  /** This layout with further rows, which are to be predicted. */
  extended(rows: Int32Array): Layout {
    const unobserved = new Uint8Array(this.frame.table.rowCount);
    for (const row of rows) unobserved[row] = 1;
    const all = new Int32Array(this.count + rows.length);
    all.set(this.rows);
    all.set(rows, this.count);
    return new Layout(this.clock, all.sort(), this.evaluate, this.absorbedColumns, unobserved);
  }

  /** Some of this layout's rows, in the same order. */
  subset(indices: Int32Array): Layout {
    const rows = lookedUp(this.rows, indices).sort();
    const layout = new Layout(this.clock, rows, this.evaluate, this.absorbedColumns, this.unobserved);
    return this.precisions ? layout.weighted(picked(this.precisions, indices)) : layout;
  }

  /** The same rows with other working weights, or none. What has been worked out for the one serves the other. */
  weighted(precisions?: Float64Array, idleCount = 0): Layout {
    return Object.assign(Object.create(Layout.prototype) as Layout, this, { precisions, idleCount });
  }

  get groupCount(): number {
    return this.groupStarts.length - 1;
  }

  readonly largestGroup = once(() =>
    this.groupStarts.reduce((most, start, group, starts) => Math.max(most, start - (starts[group - 1] ?? 0)), 0),
  );

  isObserved(index: number): boolean {
    return !this.unobserved?.[this.rows[index]];
  }

  line(index: number): number {
    return this.frame.table.lines[this.rows[index]];
  }

  /** The first lines, ascending, of these rows, and the phrase that names them. */
  linesOf(indices: ArrayLike<number>): { lines: number[]; phrase: string } {
    const lines = [...new Set(Array.from(indices, (index) => this.line(index)))].sort((a, b) => a - b);
    return { lines: lines.slice(0, 20), phrase: onLines(lines) };
  }

  /** Takes this layout's rows from a column of the table. */
  readonly pick = (values: Float64Array): Float64Array => (this.isWholeTable ? values : picked(values, this.rows));

  numbers(source: string, field: string): Float64Array {
    return this.pick(this.evaluate(source, field));
  }

  /** The levels that observed rows have; a row to be predicted has the code -1 if its level is none of them. */
  levels(column: string, field: string): Levels {
    const levels = this.frame.column(column, field).levels();
    const { names, codes: all } = levels;
    if (this.isWholeTable && !this.unobserved && hasEveryLevel(levels)) return levels;
    const codes = new Int32Array(this.count);
    const renumbered = new Int32Array(names.length).fill(-1);
    for (let i = 0; i < this.count; i++) if (this.isObserved(i)) renumbered[all[this.rows[i]]] = 0;
    const present: string[] = [];
    names.forEach((name, code) => renumbered[code] === 0 && (renumbered[code] = present.push(name) - 1));
    for (let i = 0; i < this.count; i++) codes[i] = renumbered[all[this.rows[i]]];
    return { names: present, codes };
  }

  readonly absorbed = once(() => {
    const effects = this.absorbedColumns.map((label) => {
      const { names, codes } = this.levels(label, "formula");
      return { label, codes, count: names.length };
    });
    return effects.length > 0 ? new AbsorbedEffects(effects) : undefined;
  });

  /** Refuses rows whose order within a group is in doubt. */
  readonly assertOrdered = once(() => {
    if (this.clock.time) this.frame.assertUnambiguous(this.clock.time, "time");
    if (!this.unobserved) this.clock.assertDistinct(this.sequence);
  });

  /** For a structure that lets rows share a time. */
  readonly timesWithTies = once(() => this.pick(this.clock.times()));

  readonly stepsWithTies = once(() => {
    this.clock.assertInStep(this.rows);
    return this.pick(this.clock.steps().values);
  });

  times(): Float64Array {
    const times = this.timesWithTies();
    this.assertOrdered();
    return times;
  }

  steps(): Float64Array {
    if (this.clock.time) this.times();
    return this.stepsWithTies();
  }

  gapWarning(): Problem[] {
    const { values: steps, label } = this.clock.steps();
    const { rows, groupStarts } = this;
    const span = (group: number) => steps[rows[groupStarts[group + 1] - 1]] - steps[rows[groupStarts[group]]];
    // Distinct steps that span no more than their number have no gap, which spares a pass over the rows.
    const isDistinct = () => !(attempt(this.assertOrdered) instanceof AitkenError);
    if (isDistinct() && groupStarts.subarray(1).every((end, group) => span(group) < end - groupStarts[group]))
      return [];
    let first: number[] | undefined;
    let count = 0;
    forEachPair(this.sequence, (earlier, later) => {
      if (steps[later] - steps[earlier] <= 1) return;
      first ??= [earlier, later];
      count++;
    });
    if (!first) return [];
    const { time } = this.clock;
    const [from, to] = first.map((row) => this.clock.timeOf(row));
    const message =
      `${time ? quoted(time.name) : "The series"} has ${counted(count, "gap")}, ${count > 1 ? "the first " : ""}from ${from} to ${to}, counting in steps of ${label}. ` +
      "Rows on either side of a gap are kept their true distance apart.";
    const remedies =
      time && this.clock.isCalendar && /day/.test(label)
        ? [{ label: "Ignore the gaps (trading days)", patch: { spacing: "consecutive" as const } }]
        : undefined;
    return [
      {
        code: "time-gaps",
        message,
        column: time?.name,
        lines: [...new Set(first.map((row) => this.frame.table.lines[row]))],
        remedies,
      },
    ];
  }
}

/** And no missing one. */
function hasEveryLevel({ names, codes }: Levels): boolean {
  const seen = new Uint8Array(names.length + 1);
  for (let i = 0; i < codes.length; i++) seen[codes[i] + 1] = 1;
  return seen[0] === 0 && seen.lastIndexOf(0) === 0;
}

function isIdentity(rows: Int32Array): boolean {
  for (let i = 0; i < rows.length; i++) if (rows[i] !== i) return false;
  return true;
}
