// Adds effects that cut across the blocks of the covariance so far. The update is that of nested.ts, but U is never
// stored, and U'U is one dense matrix for each set of levels that the rows connect.
import { Cholesky, choleskyFrom } from "../../numeric/cholesky";
import { bucketed, total } from "../../numeric/vectors";
import { chained, type Factor } from "../factor";
import type { Partition } from "../partition";
import { type Effects, type NestedSum, updateFactor } from "./nested";

/** Where each effect stands among all, those of one connected set of rows together. It depends on no parameter. */
export class Crossing {
  /** Per loading, per row: the place of the effect that the row has. */
  readonly places: Int32Array[];
  /** Where each set's effects begin, and where they all end. */
  readonly starts: Int32Array;
  /** Per effect: where its row begins in the sets' lower triangles, less the place of its set's first effect. */
  readonly rowStarts: Float64Array;
  readonly cellCount: number;
  readonly blockRows: { order: Int32Array; starts: Int32Array };
  /** The most effects that the rows of one inner block have. */
  readonly widest: number = 0;

  /** `levels` has an entry for each loading. Rows of different `sets` share no level and no block. */
  constructor(
    levels: readonly Partition[],
    readonly innerBlocks: Partition,
    sets: Partition,
  ) {
    const firsts = levels.map((_, k) => total(levels.slice(0, k).map(({ count }) => count)));
    const setOfEffect = new Int32Array(total(levels.map(({ count }) => count)));
    levels.forEach(({ codes }, k) => codes.forEach((code, row) => (setOfEffect[firsts[k] + code] = sets.codes[row])));
    const { order, starts } = bucketed(setOfEffect, sets.count);
    const placeOf = new Int32Array(order.length);
    order.forEach((effect, place) => (placeOf[effect] = place));
    this.starts = starts;
    this.places = levels.map(({ codes }, k) => codes.map((code) => placeOf[firsts[k] + code]));
    this.rowStarts = new Float64Array(order.length);
    let cells = 0;
    order.forEach((effect, place) => {
      const first = starts[setOfEffect[effect]];
      this.rowStarts[place] = cells - first;
      cells += place - first + 1;
    });
    this.cellCount = cells;
    this.blockRows = bucketed(innerBlocks.codes, innerBlocks.count);
    for (let block = 0; block < innerBlocks.count; block++) this.widest = Math.max(this.widest, this.effectsOf(block).length);
  }

  get sizes(): number[] {
    return Array.from(this.starts.subarray(1), (end, set) => end - this.starts[set]);
  }

  rowsOf(block: number): Int32Array {
    return this.blockRows.order.subarray(this.blockRows.starts[block], this.blockRows.starts[block + 1]);
  }

  private readonly known: Int32Array[] = [];

  /** The effects that an inner block's rows have, ascending. */
  effectsOf(block: number): Int32Array {
    const distinct = () => new Set(this.places.flatMap((places) => Array.from(this.rowsOf(block), (row) => places[row])));
    return (this.known[block] ??= Int32Array.from(distinct()).sort());
  }
}

type Loadings = Effects["loadings"];

/** U'U for any inner factor. Its blocks are independent, so one solve serves one effect of each. */
function productsBySolving(inner: Factor, crossing: Crossing, loadings: Loadings): Float64Array {
  const { places, rowStarts, innerBlocks } = crossing;
  const cells = new Float64Array(crossing.cellCount);
  const column = new Float64Array(innerBlocks.codes.length);
  for (let pass = 0; pass < crossing.widest; pass++) {
    const due = new Int32Array(innerBlocks.count).map((_, block) => crossing.effectsOf(block)[pass] ?? -1);
    column.fill(0);
    places.forEach((own, k) => {
      for (let i = 0; i < own.length; i++) if (own[i] === due[innerBlocks.codes[i]]) column[i] = loadings[k][i];
    });
    inner.solve([column]);
    inner.solveTransposed([column]);
    places.forEach((own, k) => {
      for (let i = 0; i < own.length; i++) {
        const effect = due[innerBlocks.codes[i]];
        if (own[i] <= effect) cells[rowStarts[effect] + own[i]] += loadings[k][i] * column[i];
      }
    });
  }
  return cells;
}

/** Takes w·w' off the cells of these effects, whose entries of w stand `stride` apart from `offset` on. */
function subtractOuter(cells: Float64Array, rowStarts: Float64Array, effects: Int32Array, w: Float64Array, stride: number, offset: number) {
  for (let a = 0; a < effects.length; a++) {
    const row = rowStarts[effects[a]];
    const entry = w[a * stride + offset];
    for (let b = 0; b <= a; b++) cells[row + effects[b]] -= entry * w[b * stride + offset];
  }
}

/** U'U where the inner covariance is I plus one nested sum: the loadings' own products, less a little for each level. */
function productsBeside({ whitened, roots }: NestedSum, crossing: Crossing, loadings: Loadings): Float64Array {
  const { places, rowStarts, innerBlocks } = crossing;
  const cells = new Float64Array(crossing.cellCount);
  places.forEach((own, k) =>
    places.forEach((other, l) => {
      for (let i = 0; i < own.length; i++) if (other[i] <= own[i]) cells[rowStarts[own[i]] + other[i]] += loadings[k][i] * loadings[l][i];
    }),
  );
  const size = whitened.length;
  const shared = new Float64Array(crossing.widest * size);
  const slotOf = new Int32Array(rowStarts.length);
  for (let block = 0; block < innerBlocks.count; block++) {
    const effects = crossing.effectsOf(block);
    shared.fill(0, 0, effects.length * size);
    for (let slot = 0; slot < effects.length; slot++) slotOf[effects[slot]] = slot * size;
    for (const row of crossing.rowsOf(block))
      for (let k = 0; k < places.length; k++)
        for (let j = 0; j < size; j++) shared[slotOf[places[k][row]] + j] += loadings[k][row] * whitened[j][row];
    for (let slot = 0; slot < effects.length; slot++) roots.solveLevel(block, shared, slot * size, 0);
    for (let j = 0; j < size; j++) subtractOuter(cells, rowStarts, effects, shared, size, j);
  }
  return cells;
}

/** `alone` is given where `inner` is nothing but that nested sum. */
export function plusCrossed(inner: Factor, crossing: Crossing, loadings: Loadings, alone?: NestedSum): Factor | undefined {
  const { places, starts, rowStarts } = crossing;
  const cells = alone ? productsBeside(alone, crossing, loadings) : productsBySolving(inner, crossing, loadings);
  const roots: Cholesky[] = [];
  for (const [set, size] of crossing.sizes.entries()) {
    const root = choleskyFrom(size, (i, lower, offset) => {
      const from = rowStarts[starts[set] + i] + starts[set];
      lower.set(cells.subarray(from, from + i + 1), offset);
      lower[offset + i] += 1;
    });
    if (!(root instanceof Cholesky)) return undefined;
    roots.push(root);
  }
  const own = updateFactor({
    logDeterminant: total(roots.map(({ logDeterminant }) => logDeterminant)),
    project(x) {
      const weighted = x.slice();
      inner.solveTransposed([weighted]);
      const effects = new Float64Array(rowStarts.length);
      places.forEach((place, k) => {
        for (let i = 0; i < place.length; i++) effects[place[i]] += loadings[k][i] * weighted[i];
      });
      return effects;
    },
    addExpanded(x, effects) {
      const added = new Float64Array(x.length);
      places.forEach((place, k) => {
        for (let i = 0; i < place.length; i++) added[i] += loadings[k][i] * effects[place[i]];
      });
      inner.solve([added]);
      for (let i = 0; i < x.length; i++) x[i] += added[i];
    },
    solve: (effects, shift) => roots.forEach((root, set) => root.solve(effects, starts[set], shift)),
    solveTransposed: (effects, shift) => roots.forEach((root, set) => root.solveTransposed(effects, starts[set], shift)),
  });
  return chained(inner, own);
}
