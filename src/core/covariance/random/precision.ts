// H = I + U'·W·U, the precision of all random effects given the rows, where U holds their loadings and W the rows' weights.
// The grouping with the most levels is eliminated level by level. What is left of the others is dense, set by set.
import { crossProducts } from "../../numeric/blocks";
import type { Cholesky } from "../../numeric/cholesky";
import { addFromPlaces, addToPlaces, type Crossing } from "../../numeric/crossing";
import type { Partition } from "../../numeric/partition";
import { forwardSolveAll } from "../../numeric/qr";
import { addScaled, type Columns, picked, product, total, unit } from "../../numeric/vectors";
import { LevelFactors } from "./nested";

/** Where each row's effects stand among all. The first grouping's come first, a level's together. */
export class Effects {
  /** Per loading, per row. */
  readonly places: readonly Int32Array[];
  readonly count: number;

  /** The first grouping has `size` loadings, and `crossing` has all the others. */
  constructor(
    readonly first: Partition,
    readonly size: number,
    readonly crossing?: Crossing,
  ) {
    const own = first.count * size;
    this.places = [
      ...Array.from({ length: size }, (_, k) => first.codes.map((code) => code * size + k)),
      ...(crossing?.places ?? []).map((places) => places.map((place) => own + place)),
    ];
    this.count = own + (crossing?.count ?? 0);
  }

  /** U'·x, of the loadings `from` up to `to`. */
  projected(loadings: Columns, x: Float64Array, from = 0, to = loadings.length): Float64Array {
    const sums = new Float64Array(this.count);
    for (let k = from; k < to; k++) addToPlaces(sums, this.places[k], loadings[k], x);
    return sums;
  }

  /** Adds U·effects to `onto`, likewise. */
  expanded(loadings: Columns, effects: Float64Array, onto: Float64Array, from = 0, to = loadings.length): Float64Array {
    for (let k = from; k < to; k++) addFromPlaces(onto, 1, this.places[k], loadings[k], effects);
    return onto;
  }

  /** Undefined where the weights are too far apart to factor it. */
  precision(loadings: Columns, weights: Float64Array): Precision | undefined {
    const { first, size, crossing } = this;
    const roots = weights.map(Math.sqrt);
    const weighted = loadings.map((loading) => product(loading, roots));
    const levels = new LevelFactors(first, weighted.slice(0, size));
    const reduce = (level: number, w: Float64Array, at: number) => levels.solveLevel(level, w, at, 0);
    const cells = crossing?.productsBeside(weighted.slice(0, size), reduce, weighted.slice(size));
    const sets = crossing && cells ? crossing.factor(cells, () => 1) : [];
    return typeof sets === "number" ? undefined : new Precision(this, loadings, weights, weighted, levels, sets);
  }
}

/** The lower triangle of a factored matrix's inverse. */
function inverseOf({ size, lower }: Cholesky): ArrayLike<ArrayLike<number>> {
  const rows = Array.from({ length: size }, (_, i) => lower.subarray((i * (i + 1)) / 2, ((i + 1) * (i + 2)) / 2));
  return crossProducts(
    forwardSolveAll(
      rows,
      rows.map((_, i) => unit(size, i)),
    ),
  );
}

export class Precision {
  readonly logDeterminant: number;

  constructor(
    private readonly effects: Effects,
    private readonly loadings: Columns,
    private readonly weights: Float64Array,
    /** The loadings times the roots of the weights. */
    private readonly weighted: Columns,
    private readonly levels: LevelFactors,
    private readonly sets: readonly Cholesky[],
  ) {
    this.logDeterminant = levels.logDeterminant + total(sets.map(({ logDeterminant }) => logDeterminant));
  }

  /** Solves by the first grouping's own part of H, in place. */
  private solveFirst(x: Float64Array): Float64Array {
    const own = x.subarray(0, this.effects.first.count * this.effects.size);
    this.levels.solve(own, 0);
    this.levels.solveTransposed(own, 0);
    return x;
  }

  /** H⁻¹·x. */
  solved(x: Float64Array): Float64Array {
    const { effects, loadings, weights } = this;
    const { size, crossing } = effects;
    const solution = this.solveFirst(x.slice());
    if (!crossing) return solution;
    const weightedImage = (from: number, to: number) =>
      product(effects.expanded(loadings, solution, new Float64Array(weights.length), from, to), weights);
    addScaled(solution, -1, effects.projected(loadings, weightedImage(0, size), size));
    const others = solution.subarray(effects.count - crossing.count);
    this.sets.forEach((root, set) => {
      root.solve(others, crossing.starts[set]);
      root.solveTransposed(others, crossing.starts[set]);
    });
    const back = effects.projected(loadings, weightedImage(size, loadings.length), 0, size);
    return addScaled(solution, -1, this.solveFirst(back));
  }

  /** Per loading, per row: the entry of U·H⁻¹ at the row's own effect, which is its covariance with the row's sum. */
  ownCovariances(): Columns {
    const { effects, loadings, weighted } = this;
    const { first, size, crossing, places } = effects;
    // Column j of each level's own block of H⁻¹, at first without what the other groupings add to it.
    const blocks = Array.from({ length: size }, (_, j) =>
      this.solveFirst(new Float64Array(first.count * size).map((_entry, place) => +(place % size === j))),
    );
    const covariances = loadings.map((loading) => new Float64Array(loading.length));
    const add = (k: number, sign: number, left: Float64Array, right: Float64Array) =>
      addScaled(covariances[k], sign, product(left, right));
    if (crossing) {
      const inverse = new Float64Array(crossing.cellCount);
      this.sets.map(inverseOf).forEach((rows, set) => {
        const start = crossing.starts[set];
        for (let i = 0; i < rows.length; i++)
          for (let j = 0; j <= i; j++) inverse[crossing.rowStarts[start + i] + start + j] = rows[i][j];
      });
      const reduce = (level: number, w: Float64Array, at: number) => this.levels.solveWholeLevel(level, w, at);
      const through = crossing.timesShared(inverse, weighted.slice(0, size), reduce, weighted.slice(size));
      blocks.forEach((block, j) => addScaled(block, 1, through.byBlock[j]));
      for (const [k, own] of crossing.places.entries()) {
        for (const [l, other] of crossing.places.entries())
          add(size + k, 1, loadings[size + l], crossing.cellsOf(inverse, own, other));
        for (let j = 0; j < size; j++) {
          add(size + k, -1, loadings[j], through.byRow[k][j]);
          add(j, -1, loadings[size + k], through.byRow[k][j]);
        }
      }
    }
    for (let k = 0; k < size; k++) for (let j = 0; j < size; j++) add(k, 1, loadings[j], picked(blocks[j], places[k]));
    return covariances;
  }
}
