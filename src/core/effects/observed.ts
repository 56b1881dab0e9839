// The response as it was observed in each cell of a table of means.
import type { Fit } from "../fit/fit";
import { figure } from "../fit/figures";
import type { Observed } from "../result";
import type { Grid } from "./axes";
import { cellAt, cellCount, placeOn } from "./cells";

/** One per combination of the grid's `of` and `by`. Undefined where the grid's numbers are seldom those of any row. */
export function observedIn(fit: Fit, { of, by, others, slope }: Grid): Observed[] | undefined {
  const { design, covariance } = fit;
  const shown = [...of, ...by];
  if (slope || shown.some(({ name, isAtMean }) => isAtMean || design.encoder.isAtBaseline(name))) return undefined;
  const offsets = design.outcome ? undefined : design.givenOffset;
  const chosen = others.filter(({ isCategory, isGiven }) => isCategory && isGiven);
  const places = new Map([...shown, ...chosen].map((axis) => [axis, placeOn(fit, axis)]));
  const tests = [...places.values()];
  const cellOf = (row: number) =>
    tests.every((place) => place(row) >= 0) ? cellAt(shown, (axis) => places.get(axis)?.(row) ?? 0) : -1;
  const counts = covariance.weights.counts && design.layout.evaluate(design.model.weights?.column ?? "", "weights");
  const values = new Float64Array(design.mask.status.length);
  design.layout.rows.forEach((row, i) => (values[row] = design.observed[i] + (offsets?.[i] ?? 0)));
  const cells = Array.from({ length: cellCount(shown) }, () => ({ n: 0, missing: 0, mean: 0, squares: 0 }));
  design.mask.status.forEach((status, row) => {
    const cell = status === 0 || design.lacksResponse(row) ? cells[cellOf(row)] : undefined;
    const count = counts?.[row] ?? 1;
    if (!cell || !(count > 0)) return;
    if (status > 0) return void (cell.missing += count);
    const step = values[row] - cell.mean;
    cell.n += count;
    cell.mean += (count * step) / cell.n;
    cell.squares += count * step * (values[row] - cell.mean);
  });
  const isSparse = cells.filter(({ n }) => n > 1).length < cells.length / 2;
  if (isSparse && shown.some(({ isCategory }) => !isCategory)) return undefined;
  return cells.map(({ n, missing, mean, squares }) => ({
    ...{ n, missing },
    mean: n > 0 ? mean : null,
    sd: n > 1 ? figure(Math.sqrt(squares / (n - 1))) : null,
  }));
}
