// The cross-products U'U of many sparse columns, such as the whitened dummies of a crossed factor, without forming U.
import { Cholesky, choleskyFrom } from "./cholesky";
import type { Partition } from "./partition";
import { bucketed, type Columns, total } from "./vectors";

/** A linear map of whole columns that never mixes the rows of two blocks. */
export interface Whitener {
  solve(columns: Columns): void;
  solveTransposed(columns: Columns): void;
}

/**
 * Where each effect stands among all, those of one connected set of rows together. An effect is one level's part of a
 * loading. U'U is kept as one lower triangle for each set, row by row.
 */
export class Crossing {
  /** Per loading, per row: the place of the effect that the row has. */
  readonly places: Int32Array[];
  /** Where each set's effects begin, and where they all end. */
  readonly starts: Int32Array;
  readonly count: number;
  /** The cell of two effects a ≥ b of one set is `rowStarts[a] + b`. */
  readonly rowStarts: Float64Array;
  readonly cellCount: number = 0;
  /** The most effects that the rows of one inner block have. */
  readonly widest: number = 0;
  private readonly blockRows: { order: Int32Array; starts: Int32Array };
  private readonly blockEffects: { all: Int32Array; starts: Int32Array };

  /** `levels` has an entry for each loading. Rows of different `sets` share no level and no inner block. */
  constructor(
    levels: readonly Partition[],
    readonly innerBlocks: Partition,
    sets: Partition,
  ) {
    const firsts = levels.map((_, k) => total(levels.slice(0, k).map(({ count }) => count)));
    this.count = total(levels.map(({ count }) => count));
    const setOfEffect = new Int32Array(this.count);
    for (const [k, { codes }] of levels.entries())
      for (let row = 0; row < codes.length; row++) setOfEffect[firsts[k] + codes[row]] = sets.codes[row];
    const { order, starts } = bucketed(setOfEffect, sets.count);
    const placeOf = new Int32Array(this.count);
    this.rowStarts = new Float64Array(this.count);
    for (const [place, effect] of order.entries()) {
      const first = starts[setOfEffect[effect]];
      placeOf[effect] = place;
      this.rowStarts[place] = this.cellCount - first;
      this.cellCount += place - first + 1;
    }
    this.starts = starts;
    this.places = levels.map(({ codes }, k) => codes.map((code) => placeOf[firsts[k] + code]));
    this.blockRows = bucketed(innerBlocks.codes, innerBlocks.count);
    this.blockEffects = this.listEffects();
    for (let block = 0; block < innerBlocks.count; block++)
      this.widest = Math.max(this.widest, this.effectsOf(block).length);
  }

  get sizes(): number[] {
    return Array.from(this.starts.subarray(1), (end, set) => end - this.starts[set]);
  }

  /** U'U for any whitener. Its blocks are independent, so one solve serves one effect of each. */
  productsBySolving(inner: Whitener, loadings: Columns): Float64Array {
    const { places, rowStarts, innerBlocks } = this;
    const cells = new Float64Array(this.cellCount);
    const column = new Float64Array(innerBlocks.codes.length);
    for (let pass = 0; pass < this.widest; pass++) {
      const due = new Int32Array(innerBlocks.count).map((_, block) => this.effectsOf(block)[pass] ?? -1);
      column.fill(0);
      for (const [k, own] of places.entries())
        for (let i = 0; i < own.length; i++) if (own[i] === due[innerBlocks.codes[i]]) column[i] = loadings[k][i];
      inner.solve([column]);
      inner.solveTransposed([column]);
      for (const [k, own] of places.entries())
        for (let i = 0; i < own.length; i++) {
          const effect = due[innerBlocks.codes[i]];
          if (own[i] <= effect) cells[rowStarts[effect] + own[i]] += loadings[k][i] * column[i];
        }
    }
    return cells;
  }

  /**
   * U'U where whitening only takes out, in each inner block, some of the columns `taken`: the loadings' own products
   * less w·w', with w their products with `taken` as `reduce` leaves them.
   */
  productsBeside(
    taken: Columns,
    reduce: (block: number, w: Float64Array, first: number) => void,
    loadings: Columns,
  ): Float64Array {
    const { places, rowStarts, innerBlocks } = this;
    const cells = new Float64Array(this.cellCount);
    for (const [k, own] of places.entries())
      for (const [l, other] of places.entries()) addOwnProducts(cells, rowStarts, own, other, loadings[k], loadings[l]);
    const size = taken.length;
    const shared = new Float64Array(this.widest * size);
    const slotOf = new Int32Array(this.count);
    const { order, starts } = this.blockRows;
    for (let block = 0; block < innerBlocks.count; block++) {
      const effects = this.effectsOf(block);
      shared.fill(0, 0, effects.length * size);
      for (let slot = 0; slot < effects.length; slot++) slotOf[effects[slot]] = slot * size;
      for (let k = 0; k < places.length; k++)
        for (let j = 0; j < size; j++)
          for (let at = starts[block]; at < starts[block + 1]; at++)
            shared[slotOf[places[k][order[at]]] + j] += loadings[k][order[at]] * taken[j][order[at]];
      for (let slot = 0; slot < effects.length; slot++) reduce(block, shared, slot * size);
      for (let j = 0; j < size; j++) subtractOuter(cells, rowStarts, effects, shared, size, j);
    }
    return cells;
  }

  /** Each set's Cholesky factor with `added` on the diagonal; or else the place of an effect at which one fails. */
  factor(cells: Float64Array, added: (place: number) => number): Cholesky[] | number {
    const roots: Cholesky[] = [];
    for (const [set, size] of this.sizes.entries()) {
      const first = this.starts[set];
      const root = choleskyFrom(size, (i, lower, offset) => {
        const from = this.rowStarts[first + i] + first;
        lower.set(cells.subarray(from, from + i + 1), offset);
        lower[offset + i] += added(first + i);
      });
      if (!(root instanceof Cholesky)) return first + root;
      roots.push(root);
    }
    return roots;
  }

  /** The effects that an inner block's rows have, ascending. */
  private effectsOf(block: number): Int32Array {
    const { all, starts } = this.blockEffects;
    return all.subarray(starts[block], starts[block + 1]);
  }

  private listEffects(): { all: Int32Array; starts: Int32Array } {
    const { places, innerBlocks, blockRows } = this;
    const all = new Int32Array(places.length * innerBlocks.codes.length);
    const starts = new Int32Array(innerBlocks.count + 1);
    const lastBlock = new Int32Array(this.count).fill(-1);
    let length = 0;
    for (let block = 0; block < innerBlocks.count; block++) {
      for (const own of places)
        for (let at = blockRows.starts[block]; at < blockRows.starts[block + 1]; at++) {
          const effect = own[blockRows.order[at]];
          if (lastBlock[effect] !== block) all[length++] = effect;
          lastBlock[effect] = block;
        }
      starts[block + 1] = length;
      all.subarray(starts[block], length).sort();
    }
    return { all, starts };
  }
}

function addOwnProducts(
  cells: Float64Array,
  rowStarts: Float64Array,
  own: Int32Array,
  other: Int32Array,
  left: Float64Array,
  right: Float64Array,
) {
  for (let i = 0; i < own.length; i++)
    if (other[i] <= own[i]) cells[rowStarts[own[i]] + other[i]] += left[i] * right[i];
}

/** Takes w·w' off the cells of these effects, whose entries of w stand `stride` apart from `offset` on. */
function subtractOuter(
  cells: Float64Array,
  rowStarts: Float64Array,
  effects: Int32Array,
  w: Float64Array,
  stride: number,
  offset: number,
) {
  for (let a = 0; a < effects.length; a++) {
    const row = rowStarts[effects[a]];
    const entry = w[a * stride + offset];
    for (let b = 0; b <= a; b++) cells[row + effects[b]] -= entry * w[b * stride + offset];
  }
}

/** Adds each row's loading·x to the sum of its place, or of its level. */
export function addToPlaces(sums: Float64Array, places: Int32Array, loading: Float64Array, x: Float64Array): void {
  for (let i = 0; i < places.length; i++) sums[places[i]] += loading[i] * x[i];
}

/** Adds `scale` times each row's loading·effect to x. */
export function addFromPlaces(
  x: Float64Array,
  scale: number,
  places: Int32Array,
  loading: Float64Array,
  effects: Float64Array,
): void {
  for (let i = 0; i < places.length; i++) x[i] += scale * loading[i] * effects[places[i]];
}
