import type { Cholesky } from "../numeric/cholesky";
import type { Columns } from "../numeric/vectors";

/** A square root L of a covariance, applied in place to columns in the layout's order. */
export interface Factor {
  /** Of L·L'. */
  readonly logDeterminant: number;
  /** Whitens. */
  solve(columns: Columns): void;
  solveTransposed(columns: Columns): void;
  /** Colours noise. */
  multiply(columns: Columns): void;
  multiplyTransposed(columns: Columns): void;
}

export type Product = Exclude<keyof Factor, "logDeterminant">;

/** A factor whose four products are all made in one way. */
export function factorBy(logDeterminant: number, each: (product: Product) => (columns: Columns) => void): Factor {
  return {
    logDeterminant,
    solve: each("solve"),
    solveTransposed: each("solveTransposed"),
    multiply: each("multiply"),
    multiplyTransposed: each("multiplyTransposed"),
  };
}

/** A factor from its four products with one column. */
export function factorOf(logDeterminant: number, products: Record<Product, (column: Float64Array) => void>): Factor {
  return factorBy(logDeterminant, (product) => (columns) => columns.forEach((column) => products[product](column)));
}

export function symmetricFactor(
  logDeterminant: number,
  solve: (column: Float64Array) => void,
  multiply: (column: Float64Array) => void,
): Factor {
  return factorOf(logDeterminant, { solve, solveTransposed: solve, multiply, multiplyTransposed: multiply });
}

const leave = () => undefined;
export const IDENTITY = symmetricFactor(0, leave, leave);

function scale(column: Float64Array, by: Float64Array): void {
  for (let i = 0; i < column.length; i++) column[i] *= by[i];
}

function divide(column: Float64Array, by: Float64Array): void {
  for (let i = 0; i < column.length; i++) column[i] /= by[i];
}

/** `inverseSds` are the reciprocals of the standard deviations. */
export function diagonalFactor(inverseSds: Float64Array, logDeterminant: number): Factor {
  return symmetricFactor(
    logDeterminant,
    (column) => scale(column, inverseSds),
    (column) => divide(column, inverseSds),
  );
}

/** The factor first·second. */
export function chained(first: Factor, second: Factor): Factor {
  if (first === IDENTITY || second === IDENTITY) return first === IDENTITY ? second : first;
  const inTurn = (product: Product, factors: readonly Factor[]) => (columns: Columns) =>
    factors.forEach((factor) => factor[product](columns));
  return {
    logDeterminant: first.logDeterminant + second.logDeterminant,
    solve: inTurn("solve", [first, second]),
    solveTransposed: inTurn("solveTransposed", [second, first]),
    multiply: inTurn("multiply", [second, first]),
    multiplyTransposed: inTurn("multiplyTransposed", [first, second]),
  };
}

/** One Cholesky factor for each group. */
export function blockFactor(blocks: readonly Cholesky[], groupStarts: Int32Array): Factor {
  const logDeterminant = blocks.reduce((sum, block) => sum + block.logDeterminant, 0);
  const factor = factorBy(logDeterminant, (product) => (columns) => {
    const apply = blocks[0][product];
    for (const column of columns)
      for (let group = 0; group < blocks.length; group++) apply.call(blocks[group], column, groupStarts[group]);
  });
  const solve = (columns: Columns) => {
    if (columns.length < 2) return factor.solve(columns);
    for (let from = 0; from < columns.length; from += 4) {
      // A column that stands in twice is given the same result twice.
      const four = [0, 1, 2, 3].map((k) => columns[Math.min(from + k, columns.length - 1)]);
      blocks.forEach((block, group) => block.solveFour(four, groupStarts[group]));
    }
  };
  return { ...factor, solve };
}
