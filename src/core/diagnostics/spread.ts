// Tests for unequal variance that is left in the whitened residuals.
import { columnOf } from "../design/coding";
import type { Fit } from "../fit/fit";
import { regress, squaresFrom, rFactorFrom } from "../numeric/qr";
import { type Columns, moments } from "../numeric/vectors";
import { counted } from "../phrases";
import type { Diagnostic } from "../result";
import { chiSquareTest, leaveOut } from "./auxiliary";

/** Of White's regression: its columns, and its rows times their square. */
const [MOST_COLUMNS, MOST_OPERATIONS] = [600, 3e10];

/** Writes x·y·roots for some rows, with x and y less their centres. */
function fillProduct(
  factors: readonly { values: Float64Array; centre: number }[],
  roots: Float64Array | undefined,
  from: number,
  to: number,
  block: Float64Array,
  offset: number,
): void {
  if (roots) block.set(roots.subarray(from, to), offset);
  else block.fill(1, offset, offset + to - from);
  for (const { values, centre } of factors)
    for (let i = from, at = offset; i < to; i++) block[at++] *= values[i] - centre;
}

/** Koenker's n·R² of the squared residuals on an intercept and these products of columns. */
export function koenker(
  fit: Fit,
  columns: Columns,
  products: readonly (readonly number[])[],
  convention: string,
): Diagnostic {
  const { residuals, counts, observations } = fit.regression();
  const squares = residuals.map(
    (residual, i) => (counts ? residual ** 2 / counts[i] || 0 : residual ** 2) / (fit.rss / observations),
  );
  const centred = columns.map((values) => ({ values, centre: moments(values).mean }));
  const all = [[], ...products.map((product) => product.map((j) => centred[j])), [{ values: squares, centre: 0 }]];
  const roots = counts?.map(Math.sqrt);
  const { kept, rFactor, residualSquares } = regress(
    rFactorFrom(all.length, squares.length, (j, from, to, block, offset) =>
      fillProduct(all[j], roots, from, to, block, offset),
    ),
  );
  if (kept.length === 1) leaveOut("there is no regressor for the variance to follow");
  if (kept.length >= observations) leaveOut(`its ${counted(kept.length, "term")} need more rows`);
  const variation = squaresFrom(rFactor[kept.length], 1);
  if (variation < 1e-20 * observations) leaveOut("all residuals have the same size");
  return chiSquareTest(observations * (1 - residualSquares / variation), kept.length - 1, convention);
}

/** As they are, and not less their absorbed effects: the spread follows a regressor's own size. */
function regressorsOf({ design: { x, y, intercept, encoder }, absorber }: Fit): Columns {
  if (!absorber) return x.slice(+intercept);
  const read = encoder.readFitted();
  return encoder.recipes.map(({ parts }) => columnOf(parts, read, y.length));
}

export function breuschPagan(fit: Fit): Diagnostic {
  const columns = regressorsOf(fit);
  return koenker(
    fit,
    columns,
    columns.map((_, j) => [j]),
    "Koenker's studentised form, on the regressors",
  );
}

export function white(fit: Fit): Diagnostic {
  const columns = regressorsOf(fit);
  const count = (columns.length * (columns.length + 3)) / 2;
  if (count > MOST_COLUMNS || count ** 2 * fit.design.y.length > MOST_OPERATIONS)
    leaveOut(`its ${counted(count, "term")} are too many; Breusch-Pagan needs fewer`);
  const products = columns.flatMap((_, j) => [[j], ...columns.slice(0, j + 1).map((_, k) => [j, k])]);
  return koenker(fit, columns, products, "on the regressors, their squares and their products");
}
