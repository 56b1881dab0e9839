// Takes effects out of a column of independent rows. With a million rows the time is that of reading memory, so each
// pass over them does all that it can at once.
import { Cholesky } from "../../numeric/cholesky";
import type { Task } from "../../numeric/tasks";
import { addScaled, type Columns, dot, total } from "../../numeric/vectors";

/** A column is explained by the effects if they leave less than this share of its spread, or only its rounding error. */
const [EXPLAINED, ROUNDING] = [1e-9, 1e-14];

/** Per row, its level of the swept effect, and the place of its level of each solved one. */
export interface Dummies {
  readonly swept: Int32Array;
  readonly sweptSquares: Float64Array;
  readonly places: readonly Int32Array[];
  readonly placeCount: number;
  /** The whitened column of ones, where the rows have weights. */
  readonly scales?: Float64Array;
}

function levelSums({ swept, sweptSquares, scales }: Dummies, x: Float64Array): Float64Array {
  const sums = new Float64Array(sweptSquares.length);
  for (let i = 0; i < swept.length; i++) sums[swept[i]] += scales ? scales[i] * x[i] : x[i];
  return sums;
}

/** Adds to each place the products of its dummy with what the swept `effects` leave of x. */
function addRest(
  sums: Float64Array,
  places: Int32Array,
  { swept, scales }: Dummies,
  x: Float64Array,
  effects: Float64Array,
) {
  for (let i = 0; i < swept.length; i++) {
    const scale = scales ? scales[i] : 1;
    sums[places[i]] += scale * (x[i] - scale * effects[swept[i]]);
  }
}

/** Takes solved `effects` from x, and adds what that takes from each swept level's sum to `sums`. */
function subtractSolved(
  x: Float64Array,
  places: Int32Array,
  { swept, scales }: Dummies,
  effects: Float64Array,
  sums: Float64Array,
) {
  for (let i = 0; i < swept.length; i++) {
    const scale = scales ? scales[i] : 1;
    const taken = scale * effects[places[i]];
    x[i] -= taken;
    sums[swept[i]] += scale * taken;
  }
}

function subtractSwept(x: Float64Array, { swept, scales }: Dummies, effects: Float64Array): void {
  for (let i = 0; i < swept.length; i++) x[i] -= (scales ? scales[i] : 1) * effects[swept[i]];
}

/** In place. `solve` turns the solved dummies' products into their effects. Gives the effects that were taken out. */
export function absorbIndependent(
  dummies: Dummies,
  solve: (products: Float64Array) => Float64Array,
  column: Float64Array,
): { swept: Float64Array; solved: Float64Array } {
  const { places, sweptSquares } = dummies;
  const means = (sums: Float64Array) => sums.map((sum, level) => sum / sweptSquares[level] || 0);
  const swept = means(levelSums(dummies, column));
  const products = new Float64Array(dummies.placeCount);
  for (const own of places) addRest(products, own, dummies, column, swept);
  const solved = places.length > 0 ? solve(products) : products;
  const taken = new Float64Array(swept.length);
  for (const own of places) subtractSolved(column, own, dummies, solved, taken);
  subtractSwept(column, dummies, addScaled(swept, -1, means(taken)));
  return { swept, solved };
}

/** In place, by each connected set's factor in turn. */
export function solveBySets(roots: readonly Cholesky[], products: Float64Array): Float64Array {
  let first = 0;
  for (const root of roots) {
    root.solve(products, first);
    root.solveTransposed(products, first);
    first += root.size;
  }
  return products;
}

/** Gives the sum of squares. */
function centre(column: Float64Array, mean: number, into: Float64Array): number {
  let squares = 0;
  for (let i = 0; i < into.length; i++) {
    into[i] = column[i] - mean;
    squares += into[i] * into[i];
  }
  return squares;
}

/** What `absorb` leaves of a column. One that the effects explain becomes 0, and so is aliased. */
export function leftOf(column: Float64Array, absorb: (column: Float64Array) => void): Float64Array {
  const left = new Float64Array(column.length);
  const mean = total(column) / column.length;
  const spread = Math.sqrt(centre(column, mean, left) / column.length);
  absorb(left);
  const size = Math.sqrt(dot(left, left) / left.length);
  return size > Math.max(EXPLAINED * spread, ROUNDING * Math.abs(mean)) ? left : left.fill(0);
}

/** An absorber as plain data. */
export interface Factored extends Dummies {
  readonly roots: readonly Pick<Cholesky, "size" | "lower">[];
}

export const withinTask: Task<{ absorber: Factored; columns: Columns }, Float64Array[]> = {
  name: "within",
  run({ absorber, columns }) {
    const roots = absorber.roots.map(({ size, lower }) => new Cholesky(size, lower, NaN));
    const absorb = (column: Float64Array) => absorbIndependent(absorber, (sums) => solveBySets(roots, sums), column);
    return columns.map((column) => leftOf(column, absorb));
  },
};
