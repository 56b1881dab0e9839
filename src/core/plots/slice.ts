// The regression along one regressor, with each other part of X held at its mean.
import { columnOf, type Part, type Variable } from "../design/coding";
import { orderOfLevels } from "../design/level-order";
import { withoutFactor } from "../formula/literals";
import type { Design } from "../design/design";
import { recoded } from "../functions/values";
import { addScaled, dot, total } from "../numeric/vectors";
import { curveOf, labelOf, type Regressor } from "./regressors";

/** A category in the rows of the fit. */
export interface Category {
  readonly label: string;
  readonly names: readonly string[];
  /** Per row of the fit, an index into `names`. */
  readonly codes: Int32Array;
}

export interface Slice {
  /** Per row of the fit: the regressor's value, or its level. */
  readonly along: Float64Array | Category;
  /** A category that the regressor interacts with. Each of its levels has a line of its own. */
  readonly split?: Category;
  /** Some other variable is held at its mean. */
  readonly isAdjusted: boolean;
  /** The rows of X at some values or levels of the regressor, and one level of `split`. */
  rowsAt(positions: readonly number[], level: number): Float64Array[];
  /** Per row of the fit, the height of the line at that row. */
  heights(coefficients: Float64Array): Float64Array;
}

const MOST_SPLITS = 6;

/** `counts` are frequency weights. */
export function sliceOf(design: Design, { variables, column }: Regressor, counts?: Float64Array): Slice {
  const { encoder, layout } = design;
  const read = encoder.readFitted();
  const moves = (variable: Variable) => variables.includes(variable);
  const orders = new Map(encoder.variables.map((variable) => [variable, orderOfLevels(layout.frame, variable)]));
  const valuesOf = (variable: Variable): Float64Array | Category => {
    const reading = read(variable);
    if ("columns" in reading) return reading.columns[0];
    const coded = { names: variable.levels ?? [], codes: reading.codes };
    return { label: labelOf(withoutFactor(variable.expression)), ...recoded(coded, orders.get(variable) ?? []) };
  };

  const splitter = encoder.recipes
    .map(({ parts }) => parts.map(({ variable }) => variable))
    .flatMap((factors) => (factors.some(moves) ? factors : []))
    .find((variable) => !moves(variable) && variable.levels && variable.levels.length <= MOST_SPLITS);
  const split = splitter && valuesOf(splitter);
  const isFree = ({ variable }: Part) => moves(variable) || variable === splitter;

  const meanOf = (values: Float64Array) =>
    counts ? dot(counts, values) / total(counts) : total(values) / values.length;
  const columns = encoder.recipes.map(({ parts }, j) => {
    const free = parts.filter(isFree);
    const held = parts.filter((part) => !isFree(part));
    const productOf = (some: Part[]) =>
      some.length === parts.length ? design.x[j] : columnOf(some, read, layout.count);
    return {
      free,
      isAdjusted: held.length > 0,
      mean: held.length > 0 ? meanOf(productOf(held)) : 1,
      moving: () => productOf(free),
    };
  });

  return {
    along: column === undefined ? valuesOf(variables[0]) : encoder.numbers(column),
    split: split instanceof Float64Array ? undefined : split,
    isAdjusted: columns.some(({ isAdjusted }) => isAdjusted),
    rowsAt(positions, level) {
      const curves = variables.map((variable) =>
        column === undefined ? [positions] : curveOf(design, variable, column, positions),
      );
      const partAt = ({ variable, index }: Part, k: number) => {
        if (variable.levels)
          return +(variable.levels[index] === orders.get(variable)?.[moves(variable) ? positions[k] : level]);
        return curves[variables.indexOf(variable)][index][k];
      };
      return positions.map((_, k) =>
        Float64Array.from(columns, ({ free, mean }) => free.reduce((product, part) => product * partAt(part, k), mean)),
      );
    },
    heights(coefficients) {
      const constant = total(columns.map(({ free, mean }, j) => (free.length === 0 ? coefficients[j] * mean : 0)));
      const heights = new Float64Array(layout.count).fill(constant);
      columns.forEach(
        ({ free, mean, moving }, j) => free.length > 0 && addScaled(heights, coefficients[j] * mean, moving()),
      );
      return heights;
    },
  };
}
