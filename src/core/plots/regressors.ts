// What the data can be plotted against: each variable of the formula, or the one column that several are made of.
import type { Variable } from "../design/coding";
import type { Design } from "../design/design";
import { tableOf } from "../design/grid";
import { deparse, type Expression } from "../formula/expression";
import { hasLag } from "../functions/registry";
import { type Columns, evenly } from "../numeric/vectors";
import { binner, extent, spread } from "./reduce";

export interface Regressor {
  /** What runs along the axis. */
  readonly expression: Expression;
  /** The variables that move with it. */
  readonly variables: readonly Variable[];
  /** Where those are functions of a column, and not the one thing on the axis: that column. */
  readonly column?: string;
}

export const CURVE_POINTS = 241;

/** The columns of a variable at some values of the one column that it is made of. */
export function curveOf(
  { encoder, layout }: Design,
  variable: Variable,
  column: string,
  values: readonly number[],
): Columns {
  const reading = encoder.read(tableOf(layout.frame.table, new Map([[column, values]])), { isGrid: true })(variable);
  return "columns" in reading ? reading.columns : [];
}

/** Whether a line through the curve's points passes through the rows' own values. A fast sine would draw as a slow one. */
function isSmooth(design: Design, variable: Variable, column: string): boolean {
  const values = design.encoder.numbers(column);
  const ends = extent(values);
  const grid = evenly(...ends, CURVE_POINTS);
  const own = Array.from(spread(values.length, 300), (i) => values[i]);
  const stretchOf = binner(ends, CURVE_POINTS - 1);
  return curveOf(design, variable, column, [...grid, ...own]).every((curve) => {
    const heights = curve.subarray(0, CURVE_POINTS);
    const [least, greatest] = extent(heights);
    const isOnLine = (value: number, i: number) => {
      const k = stretchOf(value);
      const drawn = heights[k] + ((heights[k + 1] - heights[k]) * (value - grid[k])) / (grid[k + 1] - grid[k]);
      return Math.abs(drawn - curve[CURVE_POINTS + i]) <= 0.03 * (greatest - least);
    };
    return heights.every(Number.isFinite) && own.every(isOnLine);
  });
}

export function regressorsOf(design: Design): Regressor[] {
  const { encoder } = design;
  const variables = [...new Set(encoder.recipes.flatMap(({ parts }) => parts.map(({ variable }) => variable)))];
  const kin = new Map<string, Variable[]>();
  for (const variable of variables.filter(({ levels, expression }) => !levels && !hasLag(expression))) {
    const predictors = encoder.predictors([variable.expression]);
    if (predictors.length !== 1 || predictors[0].levels) continue;
    kin.set(predictors[0].name, [...(kin.get(predictors[0].name) ?? []), variable]);
  }
  const joint = new Map<Variable, Regressor>();
  for (const [column, related] of kin) {
    if (related.flatMap(({ names }) => names).length < 2) continue;
    if (!related.every((variable) => isSmooth(design, variable, column))) continue;
    const regressor: Regressor = {
      expression: { kind: "name", name: column, span: [0, 0] },
      variables: related,
      column,
    };
    for (const variable of related) joint.set(variable, regressor);
  }
  // Several columns that are no curve of one number have no axis.
  const alone = (variable: Variable): Regressor[] =>
    variable.levels || variable.names.length === 1 ? [{ expression: variable.expression, variables: [variable] }] : [];
  return [...new Set(variables.flatMap((variable) => joint.get(variable) ?? alone(variable)))];
}

/** As a person would write it: a plain column has no backticks. */
export function labelOf(expression: Expression): string {
  return expression.kind === "name" ? expression.name : deparse(expression);
}
