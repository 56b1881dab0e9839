import { Cholesky } from "./cholesky";

/** A pivot under this share of its reference is rounding error. */
const DEPENDENT = 1e-9;

/** Where row i of a packed lower triangle starts. */
export const rowStart = (i: number) => (i * (i + 1)) / 2;

/** Normal equations that may be singular. An unknown that the earlier ones determine is held at 0. */
export class Semidefinite {
  readonly dependent: number[] = [];
  private readonly root: Cholesky;

  /** `lower` is the packed matrix, and is overwritten. Pivots are held against `references`, by default its diagonal. */
  constructor(
    readonly size: number,
    lower: Float64Array,
    references?: ArrayLike<number>,
  ) {
    for (let i = 0, row = 0; i < size; row += ++i) {
      const least = DEPENDENT * (references?.[i] ?? lower[row + i]);
      for (let j = 0, other = 0; j <= i; other += ++j) {
        let left = lower[row + j];
        for (let k = 0; k < j; k++) left -= lower[row + k] * lower[other + k];
        // An infinite pivot makes its unknown 0 in every solve.
        lower[row + j] = j < i ? left / lower[other + j] : left > least ? Math.sqrt(left) : Infinity;
      }
      if (lower[row + i] === Infinity) this.dependent.push(i);
    }
    this.root = new Cholesky(size, lower, NaN);
  }

  /** In place. */
  solve(products: Float64Array): Float64Array {
    this.root.solve(products);
    this.root.solveTransposed(products);
    return products;
  }

  /** A mixture of all the ways in which the unknowns can move unseen. What it leaves alone is determined. */
  freedom(): Float64Array | undefined {
    if (this.dependent.length === 0) return undefined;
    const shareOf = (i: number) => 1 + ((i * Math.SQRT2) % 1);
    const mixture = new Float64Array(this.size);
    for (const i of this.dependent)
      for (let j = 0; j < i; j++) mixture[j] -= shareOf(i) * this.root.lower[rowStart(i) + j];
    this.root.solveTransposed(mixture);
    for (const i of this.dependent) mixture[i] = shareOf(i);
    return mixture;
  }
}
