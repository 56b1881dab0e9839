// The regression along one regressor, with each other part of X held at its mean.
import { codeTerms, columnOf, type Recipe } from "../design/coding";
import type { Design } from "../design/design";
import type { Value } from "../design/evaluate";
import { Frame } from "../design/frame";
import { inputsOf } from "../design/inputs";
import { levelsOfNumbers } from "../design/operations";
import { Selection } from "../design/selection";
import { deparse, type Expression } from "../formula/expression";
import { addScaled, dot, total } from "../numeric/vectors";
import { labelOf, type Regressor } from "./regressors";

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
  /** The row of X at a value or level of the regressor, and a level of `split`. */
  rowAt(position: number, level: number): Float64Array;
  /** Per row of the fit, the height of the line at that row. */
  heights(coefficients: Float64Array): Float64Array;
}

const MOST_SPLITS = 6;

/** With `codeOf`, the table-wide code of each of its levels. */
function categoryOf(
  variable: Expression,
  value: Value,
  rows: Int32Array,
): (Category & { codeOf: number[] }) | undefined {
  if (value.kind === "number") return undefined;
  const { names, codes } = value.kind === "category" ? value.levels : levelsOfNumbers(value.values, true);
  const places = new Int32Array(names.length);
  for (let i = 0; i < rows.length; i++) places[codes[rows[i]]] = 1;
  const codeOf = [...places.keys()].filter((code) => places[code]);
  codeOf.forEach((code, place) => (places[code] = place));
  const inner = variable.kind === "call" && variable.name === "factor" ? variable.args[0] : variable;
  return {
    label: labelOf(inner),
    names: codeOf.map((code) => names[code]),
    codes: rows.map((row) => places[codes[row]]),
    codeOf,
  };
}

/** How each column of the design was made. */
function recipesOf(design: Design, frame: Frame, valueOf: (variable: Expression) => Value): Recipe[] {
  const { recipes } = codeTerms(frame, design, valueOf, design.layout.rows);
  const kept: Recipe[] = [];
  for (const recipe of recipes) {
    const term = design.terms.find((candidate) => candidate === recipe.term);
    if (recipe.name === design.names[kept.length] && (!term || term.columns.includes(kept.length))) kept.push(recipe);
  }
  return kept;
}

/** `counts` are frequency weights. */
export function sliceOf(design: Design, { expression, shapes }: Regressor, counts?: Float64Array): Slice {
  const { rows, pick } = design.layout;
  const frame = new Frame(design.layout.frame.table, design.model);
  const selection = new Selection(frame, inputsOf(frame));
  const valueOf = (variable: Expression) => selection.value({ expression: variable, field: "formula" });
  const moves = (variable: Expression) => shapes.has(deparse(variable));

  const value = valueOf(expression);
  const category = categoryOf(expression, value, rows);
  const partners = design.terms.flatMap(({ columns, variables }) =>
    columns.length > 0 && variables.some(moves) ? variables : [],
  );
  const splitter = partners.find(
    (variable) =>
      !moves(variable) && (categoryOf(variable, valueOf(variable), rows)?.names.length ?? Infinity) <= MOST_SPLITS,
  );
  const split = splitter && categoryOf(splitter, valueOf(splitter), rows);
  const isFree = (variable: Expression) =>
    moves(variable) || (splitter !== undefined && deparse(variable) === deparse(splitter));

  const meanOf = (column: Float64Array) =>
    counts ? dot(counts, column) / total(counts) : total(column) / column.length;
  const columns = recipesOf(design, frame, valueOf).map(({ name, term, parts }, j) => {
    const all = parts.map((part, k) => ({ part, variable: (term?.variables ?? [])[k] }));
    const [free, held] = [true, false].map((wanted) => all.filter(({ variable }) => isFree(variable) === wanted));
    const productOf = (some: typeof all) =>
      some.length === all.length ? design.x[j] : columnOf({ name, parts: some.map(({ part }) => part) }, rows, pick);
    return {
      free,
      isAdjusted: held.length > 0,
      mean: held.length > 0 ? meanOf(productOf(held)) : 1,
      moving: () => productOf(free),
    };
  });

  return {
    along: category ?? pick("values" in value ? value.values : new Float64Array(0)),
    split,
    isAdjusted: columns.some(({ isAdjusted }) => isAdjusted),
    rowAt: (position, level) =>
      Float64Array.from(columns, ({ free, mean }) =>
        free.reduce((product, { part, variable }) => {
          if ("values" in part) return product * (shapes.get(deparse(variable))?.(position) ?? NaN);
          return part.code === (moves(variable) ? category?.codeOf[position] : split?.codeOf[level]) ? product : 0;
        }, mean),
      ),
    heights(coefficients) {
      const constant = total(columns.map(({ free, mean }, j) => (free.length === 0 ? coefficients[j] * mean : 0)));
      const heights = new Float64Array(rows.length).fill(constant);
      columns.forEach(
        ({ free, mean, moving }, j) => free.length > 0 && addScaled(heights, coefficients[j] * mean, moving()),
      );
      return heights;
    },
  };
}
