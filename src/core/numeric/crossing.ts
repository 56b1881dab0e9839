// The cross-products U'U of many sparse columns, such as the whitened dummies of a crossed factor, without forming U.
import { type BlockEffects, listEffects } from "./block-effects";
import { Cholesky, choleskyFrom } from "./cholesky";
import type { Partition } from "./partition";
import { bucketed, type Columns, lookedUp, once, picked, total } from "./vectors";

/** A linear map of whole columns that never mixes the rows of two blocks. */
export interface Whitener {
  solve(columns: Columns): void;
  solveTransposed(columns: Columns): void;
}

/** Changes, in place, the numbers from `first` on that one effect has in one inner block. */
type Reduce = (block: number, w: Float64Array, first: number) => void;

/** Cells of U'U that fit in a processor's own cache. */
const CACHED_CELLS = 30_000;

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
  readonly rowStarts: Int32Array;
  readonly cellCount: number = 0;
  /** The most effects that the rows of one inner block have. */
  readonly widest: number = 0;
  private readonly blockRows: { order: Int32Array; starts: Int32Array };
  private readonly blockEffects: BlockEffects;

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
      for (let row = 0; sets.count > 1 && row < codes.length; row++)
        setOfEffect[firsts[k] + codes[row]] = sets.codes[row];
    const { order, starts } = bucketed(setOfEffect, sets.count);
    const placeOf = new Int32Array(this.count);
    this.rowStarts = new Int32Array(this.count);
    for (const [place, effect] of order.entries()) {
      const first = starts[setOfEffect[effect]];
      placeOf[effect] = place;
      this.rowStarts[place] = this.cellCount - first;
      this.cellCount += place - first + 1;
    }
    this.starts = starts;
    this.places = levels.map(({ codes }, k) => lookedUp(placeOf.subarray(firsts[k]), codes));
    this.blockRows = bucketed(innerBlocks.codes, innerBlocks.count);
    this.blockEffects = listEffects(this.places, this.count, this.blockRows);
    const { starts: lists } = this.blockEffects;
    for (let block = 0; block < innerBlocks.count; block++)
      this.widest = Math.max(this.widest, lists[block + 1] - lists[block]);
  }

  get sizes(): number[] {
    return Array.from(this.starts.subarray(1), (end, set) => end - this.starts[set]);
  }

  /** U'U for any whitener. Its blocks are independent, so one solve serves one effect of each. */
  productsBySolving(inner: Whitener, loadings: Columns): Float64Array {
    const { places, rowStarts, innerBlocks } = this;
    const cells = new Float64Array(this.cellCount);
    const { all, starts } = this.blockEffects;
    const column = new Float64Array(innerBlocks.codes.length);
    for (let pass = 0; pass < this.widest; pass++) {
      const due = starts.subarray(1).map((end, block) => (starts[block] + pass < end ? all[starts[block] + pass] : -1));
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
   * less w·w', with w their products with `taken` as `reduce` leaves them. `areOnes` says that all those
   * columns are, which spares putting them in order.
   */
  productsBeside(taken: Columns, reduce: Reduce, loadings: Columns, areOnes = false): Float64Array {
    const { places, rowStarts, innerBlocks } = this;
    const cells = new Float64Array(this.cellCount);
    for (const [k, own] of places.entries())
      for (const [l, other] of places.entries()) addOwnProducts(cells, rowStarts, own, other, loadings[k], loadings[l]);
    const { all, starts } = this.blockEffects;
    const size = taken.length;
    const shared = this.sharedWith(taken, reduce, loadings, areOnes);
    // Each band of rows has all its products taken off while it is in the cache. Many bands would cost more to find.
    const bands = Math.min(Math.ceil(this.cellCount / CACHED_CELLS), Math.ceil(all.length / innerBlocks.count));
    for (let j = 0; j < size; j++) {
      const w = size === 1 ? shared : new Float64Array(all.length).map((_, entry) => shared[entry * size + j]);
      const next = starts.slice();
      let end = 0;
      for (let band = 1; band <= bands; band++) {
        while (end < this.count && rowStarts[end] + end < (band * this.cellCount) / bands) end++;
        subtractOuter(cells, rowStarts, this.blockEffects, w, next, end);
      }
    }
    return cells;
  }

  /**
   * With w as in `productsBeside`, and a symmetric N that is laid out as U'U is. `byRow` has, per loading and per
   * column taken, the entry of w·N at each row's own effect. `byBlock` has each column of w·N·w', block after block.
   */
  timesShared(cells: Float64Array, taken: Columns, reduce: Reduce, loadings: Columns) {
    const { all, starts } = this.blockEffects;
    const size = taken.length;
    const shared = this.sharedWith(taken, reduce, loadings, false);
    const parts = taken.map((_, j) => new Float64Array(all.length).map((_entry, entry) => shared[entry * size + j]));
    const images = parts.map((w) => timesWithinBlocks(cells, this.rowStarts, this.blockEffects, w));
    const byBlock = images.map((image) => {
      const sums = new Float64Array(this.innerBlocks.count * size);
      for (let block = 0; block + 1 < starts.length; block++)
        for (let entry = starts[block]; entry < starts[block + 1]; entry++)
          for (let j = 0; j < size; j++) sums[block * size + j] += image[entry] * parts[j][entry];
      return sums;
    });
    return { byBlock, byRow: this.entriesOfRows().map((entries) => images.map((image) => picked(image, entries))) };
  }

  /** Per row, the cell of two of its effects. */
  cellsOf(cells: Float64Array, own: Int32Array, other: Int32Array): Float64Array {
    const found = new Float64Array(own.length);
    for (let i = 0; i < own.length; i++)
      found[i] = cells[this.rowStarts[Math.max(own[i], other[i])] + Math.min(own[i], other[i])];
    return found;
  }

  /** Per loading, per row: where its effect stands in the blocks' lists. */
  private readonly entriesOfRows = once(() => {
    const { all, starts: lists, ofRows } = this.blockEffects;
    const { order, starts } = this.blockRows;
    const entryOf = new Int32Array(this.count);
    return ofRows.map((effects) => {
      const entries = new Int32Array(order.length);
      for (let block = 0; block + 1 < starts.length; block++) {
        for (let entry = lists[block]; entry < lists[block + 1]; entry++) entryOf[all[entry]] = entry;
        for (let at = starts[block]; at < starts[block + 1]; at++) entries[order[at]] = entryOf[effects[at]];
      }
      return entries;
    });
  });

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

  /** Per entry of the blocks' lists, per column taken: the product of that effect's loading with it there, reduced. */
  private sharedWith(taken: Columns, reduce: Reduce, loadings: Columns, areOnes: boolean): Float64Array {
    const { all, starts: lists, ofRows } = this.blockEffects;
    const { order, starts } = this.blockRows;
    const size = taken.length;
    const shared = new Float64Array(all.length * size);
    const entryOf = new Int32Array(this.count);
    for (const [k, effects] of ofRows.entries())
      for (const [j, column] of taken.entries()) {
        const products = areOnes ? column : productsInOrder(loadings[k], column, order);
        for (let block = 0; block + 1 < starts.length; block++) {
          for (let entry = lists[block]; entry < lists[block + 1]; entry++) entryOf[all[entry]] = entry;
          for (let at = starts[block]; at < starts[block + 1]; at++)
            shared[entryOf[effects[at]] * size + j] += products[at];
        }
      }
    for (let block = 0; block + 1 < lists.length; block++)
      for (let entry = lists[block]; entry < lists[block + 1]; entry++) reduce(block, shared, entry * size);
    return shared;
  }
}

/** Each block's w times its own effects' part of a symmetric matrix. */
function timesWithinBlocks(cells: Float64Array, rowStarts: Int32Array, { all, starts }: BlockEffects, w: Float64Array) {
  const image = new Float64Array(w.length);
  for (let block = 0; block + 1 < starts.length; block++)
    for (let a = starts[block]; a < starts[block + 1]; a++) {
      const row = rowStarts[all[a]];
      let sum = cells[row + all[a]] * w[a];
      for (let b = starts[block]; b < a; b++) {
        sum += cells[row + all[b]] * w[b];
        image[b] += cells[row + all[b]] * w[a];
      }
      image[a] += sum;
    }
  return image;
}

function productsInOrder(x: Float64Array, y: Float64Array, order: Int32Array): Float64Array {
  const products = new Float64Array(order.length);
  for (let at = 0; at < order.length; at++) products[at] = x[order[at]] * y[order[at]];
  return products;
}

function addOwnProducts(
  cells: Float64Array,
  rowStarts: Int32Array,
  own: Int32Array,
  other: Int32Array,
  left: Float64Array,
  right: Float64Array,
) {
  for (let i = 0; i < own.length; i++)
    if (other[i] <= own[i]) cells[rowStarts[own[i]] + other[i]] += left[i] * right[i];
}

/** Takes each block's w·w' off the rows of the effects before `end`. `next` has each block's first entry still to do. */
function subtractOuter(
  cells: Float64Array,
  rowStarts: Int32Array,
  { all, starts }: BlockEffects,
  w: Float64Array,
  next: Int32Array,
  end: number,
) {
  for (let block = 0; block + 1 < starts.length; block++) {
    const first = starts[block];
    let a = next[block];
    for (; a < starts[block + 1] && all[a] < end; a++) {
      const row = rowStarts[all[a]];
      const entry = w[a];
      for (let b = first; b <= a; b++) cells[row + all[b]] -= entry * w[b];
    }
    next[block] = a;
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
