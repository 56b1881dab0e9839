// Points in nested boxes, so that a search passes over every box that is too far away.
import type { Columns } from "./vectors";

const LEAF_SIZE = 12;

/** Hoare's selection: puts the point of rank `middle` there, with none greater before it and none less after it. */
function select(order: Int32Array, axis: Float64Array, from: number, to: number, middle: number): void {
  let first = from;
  let last = to - 1;
  for (let round = 1; first < last; round++) {
    // Steps of the golden ratio choose pivots that no regular arrangement of the points defeats.
    const pivot = axis[order[first + Math.floor(((round * 0.618034) % 1) * (last - first + 1))]];
    let i = first;
    let j = last;
    while (i <= j) {
      while (axis[order[i]] < pivot) i++;
      while (axis[order[j]] > pivot) j--;
      if (i > j) break;
      const moved = order[i];
      order[i++] = order[j];
      order[j--] = moved;
    }
    if (j < middle) first = i;
    if (middle < i) last = j;
  }
}

/**
 * A k-d tree. Node 1 is the root, and node k has the halves 2k and 2k + 1. Boxes are halved by count, so the tree stays
 * balanced however the points are clumped or repeated. A point is known by its number in the tree's `order`.
 */
export class KdTree {
  readonly dimensions: number;
  readonly firstLeaf: number;
  /** A node has the points from its start up to its end. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Point by point. */
  readonly coordinates: Float64Array;
  private readonly lows: Float64Array;
  private readonly highs: Float64Array;

  /** `order` lists the rows of `axes` that the tree is to hold, and is rearranged. */
  constructor(
    axes: Columns,
    readonly order: Int32Array,
  ) {
    this.dimensions = axes.length;
    this.firstLeaf = 2 ** Math.max(0, Math.ceil(Math.log2(order.length / LEAF_SIZE)));
    this.starts = new Int32Array(2 * this.firstLeaf);
    this.ends = new Int32Array(2 * this.firstLeaf).fill(order.length, 1, 2);
    this.lows = new Float64Array(2 * this.firstLeaf * axes.length);
    this.highs = new Float64Array(this.lows.length);
    for (let node = 1; node < 2 * this.firstLeaf; node++) this.build(axes, node);
    this.coordinates = new Float64Array(order.length * axes.length);
    for (const [k, axis] of axes.entries())
      for (let point = 0; point < order.length; point++) this.coordinates[point * axes.length + k] = axis[order[point]];
  }

  placeOf(point: number, into: Float64Array): Float64Array {
    for (let k = 0; k < this.dimensions; k++) into[k] = this.coordinates[point * this.dimensions + k];
    return into;
  }

  /** Squared, as are the next two. */
  distance(place: Float64Array, point: number): number {
    const { dimensions, coordinates } = this;
    let squares = 0;
    for (let k = 0; k < dimensions; k++) {
      const apart = place[k] - coordinates[point * dimensions + k];
      squares += apart * apart;
    }
    return squares;
  }

  nearestInBox(place: Float64Array, node: number): number {
    const { dimensions, lows, highs } = this;
    let squares = 0;
    for (let k = 0; k < dimensions; k++) {
      const below = lows[node * dimensions + k] - place[k];
      const above = place[k] - highs[node * dimensions + k];
      if (below > 0) squares += below * below;
      else if (above > 0) squares += above * above;
    }
    return squares;
  }

  farthestInBox(place: Float64Array, node: number): number {
    const { dimensions, lows, highs } = this;
    let squares = 0;
    for (let k = 0; k < dimensions; k++)
      squares += Math.max(place[k] - lows[node * dimensions + k], highs[node * dimensions + k] - place[k]) ** 2;
    return squares;
  }

  /** Finds the node's box, and halves it across its widest side. */
  private build(axes: Columns, node: number): void {
    const { order, starts, ends, lows, highs } = this;
    const at = node * axes.length;
    let widest = 0;
    for (let k = 0; k < axes.length; k++) {
      let low = Infinity;
      let high = -Infinity;
      for (let point = starts[node]; point < ends[node]; point++) {
        const value = axes[k][order[point]];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      lows[at + k] = low;
      highs[at + k] = high;
      if (high - low > highs[at + widest] - lows[at + widest]) widest = k;
    }
    if (node >= this.firstLeaf) return;
    const middle = (starts[node] + ends[node]) >>> 1;
    select(order, axes[widest], starts[node], ends[node], middle);
    starts[2 * node] = starts[node];
    ends[2 * node] = starts[2 * node + 1] = middle;
    ends[2 * node + 1] = ends[node];
  }
}

/** Sorts these rows by their coordinates, in place. Per sorted row: how many earlier ones are at the same place. */
export function sortByPlace(axes: Columns, rows: Int32Array): Int32Array {
  const compare = (a: number, b: number) => {
    for (const axis of axes) if (axis[a] !== axis[b]) return axis[a] - axis[b];
    return 0;
  };
  rows.sort((a, b) => compare(a, b) || a - b);
  const repeats = new Int32Array(rows.length);
  for (let k = 1; k < rows.length; k++) if (compare(rows[k - 1], rows[k]) === 0) repeats[k] = repeats[k - 1] + 1;
  return repeats;
}
