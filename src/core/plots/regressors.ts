// What the data can be plotted against: each variable of the formula, or the one column that several are made of.
import type { Design } from "../design/design";
import { ARITHMETIC, CONSTANTS, FUNCTIONS } from "../design/operations";
import { deparse, type Expression, namesIn } from "../formula/expression";
import { evenly } from "../numeric/vectors";
import { binner, extent, spread } from "./reduce";

type Shape = (value: number) => number;

export interface Regressor {
  /** What runs along the axis. */
  readonly expression: Expression;
  /** By their labels, the variables that move with it, as functions of it. */
  readonly shapes: ReadonlyMap<string, Shape>;
}

export const CURVE_POINTS = 241;

/** An expression as a function of its one column, where it is plain arithmetic. */
function shapeOf(node: Expression, column: string): Shape | undefined {
  switch (node.kind) {
    case "number":
      return () => node.value;
    case "name":
      return node.name === column ? (value) => value : () => CONSTANTS.get(node.name) ?? NaN;
    case "brackets":
      return shapeOf(node.inner, column);
    case "unary": {
      const operand = node.operator === "!" ? undefined : shapeOf(node.operand, column);
      return operand && node.operator === "-" ? (value) => -operand(value) : operand;
    }
    case "binary": {
      const [combine, left, right] = [
        ARITHMETIC.get(node.operator),
        shapeOf(node.left, column),
        shapeOf(node.right, column),
      ];
      return combine && left && right && ((value) => combine(left(value), right(value)));
    }
    case "call": {
      const [outer, inner] = [FUNCTIONS.get(node.name), shapeOf(node.args[0], column)];
      return node.name === "I" ? inner : outer && inner && ((value) => outer(inner(value)));
    }
    default:
      return undefined;
  }
}

/** Whether a line through the curve's points passes through the rows' own values. A fast sine would draw as a slow one. */
function isSmooth(shape: Shape, values: Float64Array): boolean {
  const ends = extent(values);
  const grid = evenly(...ends, CURVE_POINTS);
  const heights = grid.map((value) => shape(value));
  const [least, greatest] = extent(heights);
  const stretchOf = binner(ends, CURVE_POINTS - 1);
  const isOnLine = (value: number) => {
    const k = stretchOf(value);
    const drawn = heights[k] + ((heights[k + 1] - heights[k]) * (value - grid[k])) / (grid[k + 1] - grid[k]);
    return Math.abs(drawn - shape(value)) <= 0.03 * (greatest - least);
  };
  return heights.every(Number.isFinite) && spread(values.length, 300).every((i) => isOnLine(values[i]));
}

export function regressorsOf({ terms, layout }: Design): Regressor[] {
  const { table } = layout.frame;
  const all = terms.flatMap(({ columns, variables }) => (columns.length > 0 ? variables : []));
  const variables = [...new Map(all.map((variable) => [deparse(variable), variable])).values()];
  const kin = new Map<string, Map<string, Shape>>();
  for (const variable of variables) {
    const columns = namesIn(variable).filter((name) => table.names.includes(name));
    const shape = columns.length === 1 && table.typeOf(columns[0]) !== "category" && shapeOf(variable, columns[0]);
    if (shape) kin.set(columns[0], (kin.get(columns[0]) ?? new Map<string, Shape>()).set(deparse(variable), shape));
  }
  const joint = new Map<string, Regressor>();
  for (const [name, shapes] of kin) {
    if (shapes.size < 2) continue;
    const values = layout.pick(table.column(name).values);
    if (![...shapes.values()].every((shape) => isSmooth(shape, values))) continue;
    const regressor: Regressor = { expression: { kind: "name", name, span: [0, 0] }, shapes };
    for (const label of shapes.keys()) joint.set(label, regressor);
  }
  const alone = (expression: Expression): Regressor => ({
    expression,
    shapes: new Map([[deparse(expression), (value) => value]]),
  });
  return [...new Set(variables.map((variable) => joint.get(deparse(variable)) ?? alone(variable)))];
}

/** As a person would write it: a plain column has no backticks. */
export function labelOf(expression: Expression): string {
  return expression.kind === "name" ? expression.name : deparse(expression);
}
