import { rounded } from "../phrases";

/** Rows sorted by group and then by time; group g is `order[starts[g]]` up to `order[starts[g + 1]]`. */
export interface Sequence {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

export interface Steps {
  /** Per row of the table, whole steps since the first of its group. */
  readonly values: Float64Array;
  readonly label: string;
  /** Per row of the table, its time in some unit, of which a step has `size`. */
  readonly ticks: Float64Array;
  readonly size: number;
}

/** Two successive rows that are no whole number of steps apart. */
export interface Irregularity {
  readonly rows: readonly [number, number];
  readonly step: number;
}

export function forEachPair({ order, starts }: Sequence, visit: (earlier: number, later: number) => void): void {
  for (let group = 0; group + 1 < starts.length; group++)
    for (let i = starts[group] + 1; i < starts[group + 1]; i++) visit(order[i - 1], order[i]);
}

/** The greatest common divisor of the differences within groups; 1 if there are none. */
export function commonDivisor(ticks: Float64Array, sequence: Sequence): number {
  let divisor = 0;
  forEachPair(sequence, (earlier, later) => {
    if (divisor === 1) return;
    for (let rest = ticks[later] - ticks[earlier]; rest > 0;) [divisor, rest] = [rest, divisor % rest];
  });
  return divisor || 1;
}

export function countedIn(size: number, ticks: Float64Array, sequence: Sequence, label: string): Steps {
  const values = new Float64Array(ticks.length);
  forEachPair(sequence, (earlier, later) => {
    values[later] = values[earlier] + Math.round((ticks[later] - ticks[earlier]) / size);
  });
  return { values, label, ticks, size };
}

export function allOf(values: Float64Array, rows: Int32Array, holds: (value: number) => boolean): boolean {
  for (let i = 0; i < rows.length; i++) if (!holds(values[rows[i]])) return false;
  return true;
}

const ROUNDING = 0.1;

/**
 * Gives the rows that hold no value their steps, counted from the nearest row that does. Those that fall between two
 * steps, or on one that is taken, get NaN.
 */
export function placeEmptyRows(
  { values, ticks, size }: Steps,
  { order, starts }: Sequence,
  hasValue: Uint8Array,
): void {
  for (let group = 0; group + 1 < starts.length; group++) {
    const rows = order.subarray(starts[group], starts[group + 1]);
    if (rows.every((row) => hasValue[row])) continue;
    const valued = rows.filter((row) => hasValue[row]);
    const taken = new Set(Array.from(valued, (row) => values[row]));
    let anchor = valued[0] ?? rows[0];
    for (const row of rows) {
      if (hasValue[row]) {
        anchor = row;
        continue;
      }
      const steps = values[anchor] + (ticks[row] - ticks[anchor]) / size;
      const step = Math.round(steps);
      values[row] = Math.abs(steps - step) <= ROUNDING && !taken.has(step) ? step : NaN;
      taken.add(values[row]);
    }
  }
}

export function numberSteps(times: Float64Array, sequence: Sequence): Steps | Irregularity {
  if (allOf(times, sequence.order, Number.isInteger)) {
    const step = commonDivisor(times, sequence);
    return countedIn(step, times, sequence, String(step));
  }
  const differences: number[] = [];
  forEachPair(sequence, (earlier, later) => void differences.push(times[later] - times[earlier]));
  const smallest = differences.reduce(
    (least, difference) => (difference > 0 ? Math.min(least, difference) : least),
    Infinity,
  );
  if (smallest === Infinity) return countedIn(1, times, sequence, "1");
  // Rounded times make the smallest difference a little short, which adds up over a long gap.
  const single = differences.filter((difference) => Math.abs(difference / smallest - 1) <= ROUNDING);
  const mean = single.reduce((sum, difference) => sum + difference) / single.length;
  let rows: [number, number] | undefined;
  for (const step of [mean, smallest]) {
    rows = undefined;
    forEachPair(sequence, (earlier, later) => {
      const steps = (times[later] - times[earlier]) / step;
      if (Math.abs(steps - Math.round(steps)) > ROUNDING || steps > 1e9) rows ??= [earlier, later];
    });
    if (!rows) return countedIn(step, times, sequence, rounded(step, 4));
  }
  return { rows: rows ?? [0, 0], step: smallest };
}
