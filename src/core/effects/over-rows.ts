// Means and slopes on the response's scale, averaged over the rows of the fit. Each is given as its tangent at the
// estimates, which is the delta method.
import type { Encoded } from "../design/encoder";
import { fittedValues } from "../design/fitted-values";
import { withValues } from "../design/grid";
import type { Fit } from "../fit/fit";
import { predictedEffectsByRow } from "../fit/group-effects";
import { isSampled } from "../model/model";
import { addScaled, dot, indicesWhere, lookedUp, moments, picked, product, total } from "../numeric/vectors";
import { quoted } from "../phrases";
import { type Axis, type Grid, meansError } from "./axes";
import { cellCount, placeOn, placesIn } from "./cells";
import type { Combination } from "./combinations";

type Settings = ReadonlyMap<string, string | number | Float64Array>;

/** The step of a derivative, as a share of the column's spread. */
const STEP = 1e-4;
const IDENTITY = { mean: (predictor: number) => predictor, slope: () => 1 };

/** A `by` of levels splits the rows. Any other column that the request names is set, in every row. */
export const splitsRows = (grid: Grid, axis: Axis) => grid.by.includes(axis) && (axis.isCategory || !axis.isGiven);

class Averager {
  /** What each row counts for: frequencies and sampling weights say how many it stands for. */
  private readonly sizes: Float64Array;
  private readonly effects?: Float64Array;

  constructor(private readonly fit: Fit) {
    const { design, covariance } = fit;
    const { weights } = design.model;
    const isCounted = weights && (weights.as === "frequency" || isSampled({ weights }));
    this.sizes = isCounted ? design.layout.numbers(weights.column, "weights") : design.y.map(() => 1);
    this.effects = design.outcome && covariance.random && predictedEffectsByRow(fit);
  }

  private encoded(places: Int32Array, settings: Settings): Encoded {
    const { encoder, layout } = this.fit.design;
    const rows = lookedUp(layout.rows, places);
    return encoder.encode(withValues(layout.frame.table, settings), { rows, clock: layout.clock });
  }

  /** The tangent of Σ share·μ over the rows at these places. */
  private sum(places: Int32Array, settings: Settings, shares: Float64Array): Combination {
    const { coefficients, design } = this.fit;
    const { mean, slope } = design.outcome?.link ?? IDENTITY;
    const rows = this.encoded(places, settings);
    const predictor = fittedValues(rows, coefficients);
    if (this.effects) addScaled(predictor, 1, picked(this.effects, places));
    const slopes = product(predictor.map(slope), shares);
    const linear = total(rows.x.map((column, j) => coefficients[j] * dot(column, slopes)));
    return Float64Array.of(
      ...rows.full.map((column) => dot(column, slopes)),
      dot(predictor.map(mean), shares) - linear,
    );
  }

  average(places: Int32Array, settings: Settings, sloped?: Axis): Combination {
    const sizes = picked(this.sizes, places);
    const whole = total(sizes);
    const shares = sizes.map((size) => size / whole);
    if (!sloped) return this.sum(places, settings, shares);
    const { encoder, layout } = this.fit.design;
    const column = layout.frame.column(sloped.name, "means");
    const given = settings.get(sloped.name);
    const own = layout.frame.daysOf(column) ?? column.values;
    const centres = given === undefined ? own : own.map(() => Number(given));
    const numbers = encoder.numbers(sloped.name);
    const spread = moments(numbers).spread || 1;
    // A column that is all positive may be under a logarithm.
    const isPositive = numbers.every((value) => value > 0);
    const steps = centres.map((value) => STEP * (isPositive ? Math.min(value, spread) : spread));
    const rates = shares.map((share, k) => share / (2 * steps[layout.rows[places[k]]]));
    const [up, down] = [1, -1].map((sign) =>
      this.sum(places, new Map([...settings, [sloped.name, addScaled(centres.slice(), sign, steps)]]), rates),
    );
    return addScaled(up, -1, down);
  }
}

function hasValue(fit: Fit, axis: Axis, value: string | number) {
  if (!axis.isCategory) {
    // These are the regressor's own, which under baseline() are not the row's.
    const numbers = fit.design.encoder.numbers(axis.name);
    return (place: number) => numbers[place] === value;
  }
  const placeOf = placeOn(fit, { ...axis, values: [value] });
  return (place: number) => placeOf(fit.design.layout.rows[place]) === 0;
}

/** One per combination of the grid's `of` and `by`. A column that is given several values is averaged over them. */
export function combinationsOverRows(fit: Fit, grid: Grid): Combination[] {
  const shown = [...grid.of, ...grid.by];
  const unplaced = shown.find(({ isAtMean }) => isAtMean);
  if (unplaced) throw meansError(`${quoted(unplaced.name)} is a number, so give its values in "at".`);
  const held = grid.others.filter(({ isGiven }) => isGiven);
  const valuesIn = (axes: readonly Axis[], cell: number) =>
    placesIn(axes, cell).map((place, k) => ({ axis: axes[k], value: axes[k].values[place] }));
  const averager = new Averager(fit);
  return Array.from({ length: cellCount(shown) }, (_, cell) => {
    const own = valuesIn(shown, cell);
    const tests = own.filter(({ axis }) => splitsRows(grid, axis)).map(({ axis, value }) => hasValue(fit, axis, value));
    const places = indicesWhere(fit.design.y.length, (place) => tests.every((test) => test(place)));
    const sum = new Float64Array(fit.design.encoder.fullRecipes.length + 1);
    if (places.length === 0) return sum.fill(NaN);
    for (let other = 0; other < cellCount(held); other++) {
      const set = [...own.filter(({ axis }) => !splitsRows(grid, axis)), ...valuesIn(held, other)];
      const settings = new Map(set.map(({ axis, value }) => [axis.name, value]));
      addScaled(sum, 1 / cellCount(held), averager.average(places, settings, grid.slope));
    }
    return sum;
  });
}
