// Each mean or slope as weights on the columns of X. A term is averaged over its own columns alone, so the whole
// reference grid, which is the product of all categories, is never made.
import { columnOf, type Part } from "../design/coding";
import { referenceGrid } from "../design/grid";
import type { Fit } from "../fit/fit";
import { deparse, type Expression } from "../formula/expression";
import type { MeansRequest } from "../model/means";
import { addScaled, moments, total } from "../numeric/vectors";
import { listed, quoted } from "../phrases";
import { type Axis, type Grid, meansError } from "./axes";
import { cellAt, cellCount, countsIn, placesIn } from "./cells";
import { factorOf, type Nest, nestsOf } from "./nesting";

/** Weights on all columns of X, the aliased ones too, and then the offset. NaN where the formula has no value. */
export type Combination = Float64Array;

type Weights = MeansRequest["weights"];

/** The columns of a combination that one term, or one offset, gives. */
interface Block {
  readonly expressions: readonly Expression[];
  readonly columns: readonly { readonly place: number; readonly parts: readonly Part[] }[];
}

/** The step of a derivative, as a share of the column's spread. */
const STEP = 1e-3;

function blocksOf({ design: { encoder } }: Fit): Block[] {
  const columns = encoder.fullRecipes.map(({ term, parts }, place) => ({ term, parts, place }));
  const terms = [...new Set(columns.map(({ term }) => term))].map((term) => ({
    expressions: term?.variables ?? [],
    columns: columns.filter((column) => column.term === term),
  }));
  const offsets = encoder.offsets.map((expression) => {
    const variable = { label: deparse(expression), expression, names: [] };
    return { expressions: [expression], columns: [{ place: columns.length, parts: [{ variable, index: 0 }] }] };
  });
  return [...terms, ...offsets];
}

/** The share of each combination of `averaged`: equal, or that of the rows whose levels are all in the grid. */
function sharesOf(fit: Fit, grid: Grid, averaged: readonly Axis[], weights: Weights): Float64Array {
  const shares = new Float64Array(cellCount(averaged));
  const categories = averaged.filter(({ isCategory }) => isCategory);
  if (weights !== "proportional" || categories.length === 0) return shares.fill(1 / shares.length);
  const all = [...grid.of, ...grid.by, ...grid.others].filter(({ isCategory }) => isCategory);
  const counts = countsIn(fit, categories, all);
  if (total(counts) === 0)
    throw meansError(
      "No row of the fit has the chosen levels together, so there are no counts to average by. Use equal weights.",
    );
  const whole = (total(counts) * shares.length) / counts.length;
  return shares.map((_, cell) => {
    const places = placesIn(averaged, cell);
    return counts[cellAt(categories, (axis) => places[averaged.indexOf(axis)])] / whole;
  });
}

/** The shares for one combination of the other axes, over the levels that the rows have together. NaN if none do. */
function withinNests(shares: Float64Array, nests: readonly Nest[], averaged: readonly Axis[], weights: Weights) {
  const factors = nests.map((nest) => factorOf(nest, averaged, weights));
  return (placeOf: (axis: Axis) => number) => {
    if (nests.length === 0) return shares;
    const own = shares.map((share, cell) => {
      const places = placesIn(averaged, cell);
      const anyPlace = (axis: Axis) => places[averaged.indexOf(axis)] ?? placeOf(axis);
      return factors.reduce((product, factor) => product * factor(anyPlace), share);
    });
    const whole = total(own);
    return own.map((share) => share / whole);
  };
}

/** Small beside the column's spread, and, where it is all positive, beside the value, which may be under a logarithm. */
function stepsOf({ design }: Fit, { name }: Axis): (value: number) => number {
  const numbers = design.encoder.numbers(name);
  const spread = moments(numbers).spread || 1;
  const isPositive = !numbers.some((value) => value < 0);
  // A power of two is added without rounding.
  return (value) => 2 ** Math.floor(Math.log2(STEP * (isPositive && value > 0 ? Math.min(value, spread) : spread)));
}

/** From the values at −2, −1, 0, 1 and 2 steps. At a jump or a corner, doubling the step does not quadruple the bend. */
function derivative([farLeft, left, centre, right, farRight]: readonly number[], step: number): number {
  const bend = Math.abs(left - 2 * centre + right);
  const rounding = 1e-11 * Math.abs(centre) + 1e-6 * Math.abs(right - left);
  if (bend > rounding && bend > 0.4 * Math.abs(farLeft - 2 * centre + farRight)) return NaN;
  return (8 * (right - left) - (farRight - farLeft)) / (12 * step);
}

/** A block's columns, or their derivatives, in every combination of `axes`. */
function valuesOf(fit: Fit, { columns }: Block, axes: readonly Axis[], slope?: Axis): Float64Array[] {
  const { encoder, layout } = fit.design;
  const valuesWith = (moved?: readonly number[]) => {
    const values = new Map(axes.map((axis) => [axis.name, (axis === slope && moved) || axis.values]));
    const table = referenceGrid(layout.frame.table, values);
    const read = encoder.read(table, { isGrid: true });
    const readings = [...new Set(columns.flatMap(({ parts }) => parts.map(({ variable }) => variable)))].map(read);
    const isUnseen = (row: number) => readings.some((reading) => "codes" in reading && reading.codes[row] < 0);
    return columns.map(({ parts }) => columnOf(parts, read, table.rowCount).map((x, row) => (isUnseen(row) ? NaN : x)));
  };
  if (!slope) return valuesWith();
  const centres = slope.values.map(Number);
  const steps = centres.map(stepsOf(fit, slope));
  const around = [-2, -1, 0, 1, 2].map((count) => valuesWith(centres.map((centre, k) => centre + count * steps[k])));
  const stepAt = (row: number) => steps[placesIn(axes, row)[axes.indexOf(slope)]];
  return around[0].map((column, j) =>
    column.map((_, row) =>
      derivative(
        around.map((shifted) => shifted[j][row]),
        stepAt(row),
      ),
    ),
  );
}

/** One per combination of the grid's `of` and `by`. */
export function combinationsOf(fit: Fit, grid: Grid, weights: Weights): Combination[] {
  const { encoder } = fit.design;
  const shown = [...grid.of, ...grid.by];
  const width = encoder.fullRecipes.length + 1;
  const combinations = Array.from({ length: cellCount(shown) }, () => new Float64Array(width));
  const nests = nestsOf(fit, grid);
  // A nested level brings its parents, and where it is shown it also decides them.
  const nestsAt = (names: readonly string[]) =>
    nests.filter(
      ({ child, parents }) =>
        names.includes(child.name) || (shown.includes(child) && parents.some(({ name }) => names.includes(name))),
    );
  for (const block of blocksOf(fit)) {
    const used = encoder.predictors([...block.expressions]).map(({ name }) => name);
    if (grid.slope && !used.includes(grid.slope.name)) continue;
    const related = nestsAt(used).flatMap(({ child, parents }) => [child, ...parents]);
    const isUsed = (axis: Axis) => used.includes(axis.name) || related.includes(axis);
    const [averaged, own] = [grid.others.filter(isUsed), shown.filter(isUsed)];
    const applying = nests.filter(({ child, parents }) => [child, ...parents].every(isUsed));
    const sharesAt = withinNests(sharesOf(fit, grid, averaged, weights), applying, averaged, weights);
    const columns = valuesOf(fit, block, [...averaged, ...own], grid.slope);
    combinations.forEach((weightsOfCell, cell) => {
      const places = placesIn(shown, cell);
      const placeOf = (axis: Axis) => places[shown.indexOf(axis)];
      const shares = sharesAt(placeOf);
      const first = shares.length * cellAt(own, placeOf);
      block.columns.forEach(({ place }, j) => {
        for (let k = 0; k < shares.length; k++)
          if (shares[k] !== 0) weightsOfCell[place] += shares[k] * columns[j][first + k];
      });
    });
  }
  if (grid.slope && combinations.every((weightsOfCell) => weightsOfCell.every((weight) => weight === 0))) {
    const name = quoted(grid.slope.name);
    const values = listed(grid.slope.shown.map((value) => (typeof value === "number" ? +value.toPrecision(4) : value)));
    throw meansError(
      `The formula does not change with a small, lasting change in ${name} at ${values}, so it has no slope there. Compare means at two values of ${name} instead.`,
    );
  }
  return combinations;
}

export function difference(later: Combination, earlier: Combination): Combination {
  return addScaled(later.slice(), -1, earlier);
}
