// The combinations of some axes' values, and which of them a row is in.
import type { Fit } from "../fit/fit";
import { recoded } from "../functions/values";
import type { Axis } from "./axes";

export const cellCount = (axes: readonly Axis[]) => axes.reduce((count, { values }) => count * values.length, 1);

/** Which value each axis has in one of their combinations, the first axis running fastest. */
export function placesIn(axes: readonly Axis[], cell: number): number[] {
  return axes.map(({ values }, k) => Math.floor(cell / cellCount(axes.slice(0, k))) % values.length);
}

export function cellAt(axes: readonly Axis[], placeOf: (axis: Axis) => number): number {
  return axes.reduceRight((cell, axis) => cell * axis.values.length + placeOf(axis), 0);
}

/** The fit's rows in each combination of `axes`, among those that have one of the values of every axis of `within`. */
export function countsIn(fit: Fit, axes: readonly Axis[], within: readonly Axis[] = axes): Float64Array {
  const places = within.map((axis) => placeOn(fit, axis));
  const counts = new Float64Array(cellCount(axes));
  fit.design.layout.rows.forEach((row, i) => {
    if (places.some((place) => place(row) < 0)) return;
    counts[cellAt(axes, (axis) => places[within.indexOf(axis)](row))] += fit.covariance.weights.counts?.[i] ?? 1;
  });
  return counts;
}

/** For a row of the table, which of the axis's values it has, or -1. */
export function placeOn({ design: { layout } }: Fit, { name, values, isCategory }: Axis): (row: number) => number {
  const column = layout.frame.column(name, "means");
  if (!isCategory) {
    const numbers = layout.frame.daysOf(column) ?? column.values;
    return (row) => values.indexOf(numbers[row]);
  }
  const { codes } = recoded(column.levels(), values.map(String));
  return (row) => codes[row];
}
