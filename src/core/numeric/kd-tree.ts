// Points in nested boxes, so that a search passes over every box that is too far away.
import type { Columns } from "./vectors";

const LEAF_SIZE = 12;

/**
 * A k-d tree. Node 1 is the root, and node k has the halves 2k and 2k + 1. Boxes are halved by count, so the tree stays
 * balanced however the points are clumped or repeated.
 */
export interface KdTree {
  readonly dimensions: number;
  readonly firstLeaf: number;
  /** A node has the points from its start up to its end. */
  readonly starts: Int32Array;
  readonly ends: Int32Array;
  /** Point by point. */
  readonly coordinates: Float64Array;
  /** Node by node. */
  readonly lows: Float64Array;
  readonly highs: Float64Array;
}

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

// Nothing may follow this loop. V8 compiles it midway through the root's long run, and would then leave that code, at
// great cost, at the end of every later call.
function widenBox(
  { starts, ends, lows, highs }: KdTree,
  node: number,
  side: number,
  axis: Float64Array,
  order: Int32Array,
) {
  for (let point = starts[node]; point < ends[node]; point++) {
    const value = axis[order[point]];
    if (value < lows[side]) lows[side] = value;
    if (value > highs[side]) highs[side] = value;
  }
}

/** `order` lists the rows of `axes` that the tree is to hold. It is rearranged so that it gives each point's row. */
export function kdTreeOf(axes: Columns, order: Int32Array): KdTree {
  const dimensions = axes.length;
  const firstLeaf = 2 ** Math.max(0, Math.ceil(Math.log2(order.length / LEAF_SIZE)));
  const tree = {
    ...{ dimensions, firstLeaf },
    starts: new Int32Array(2 * firstLeaf),
    ends: new Int32Array(2 * firstLeaf).fill(order.length, 1, 2),
    coordinates: new Float64Array(order.length * dimensions),
    lows: new Float64Array(2 * firstLeaf * dimensions).fill(Infinity),
    highs: new Float64Array(2 * firstLeaf * dimensions).fill(-Infinity),
  };
  const { starts, ends, lows, highs, coordinates } = tree;
  for (let node = 1; node < 2 * firstLeaf; node++) {
    const at = node * dimensions;
    let widest = 0;
    for (let k = 0; k < dimensions; k++) {
      widenBox(tree, node, at + k, axes[k], order);
      if (highs[at + k] - lows[at + k] > highs[at + widest] - lows[at + widest]) widest = k;
    }
    if (node >= firstLeaf) continue;
    const middle = (starts[node] + ends[node]) >>> 1;
    select(order, axes[widest], starts[node], ends[node], middle);
    starts[2 * node] = starts[node];
    ends[2 * node] = starts[2 * node + 1] = middle;
    ends[2 * node + 1] = ends[node];
  }
  axes.forEach((axis, k) => order.forEach((row, point) => (coordinates[point * dimensions + k] = axis[row])));
  return tree;
}

export function placeOf({ dimensions, coordinates }: KdTree, point: number, into: Float64Array): Float64Array {
  for (let k = 0; k < dimensions; k++) into[k] = coordinates[point * dimensions + k];
  return into;
}

/** Squared, as are the next two. */
export function distanceTo({ dimensions, coordinates }: KdTree, place: Float64Array, point: number): number {
  let squares = 0;
  for (let k = 0; k < dimensions; k++) {
    const apart = place[k] - coordinates[point * dimensions + k];
    squares += apart * apart;
  }
  return squares;
}

export function nearestInBox({ dimensions, lows, highs }: KdTree, place: Float64Array, node: number): number {
  let squares = 0;
  for (let k = 0; k < dimensions; k++) {
    const below = lows[node * dimensions + k] - place[k];
    const above = place[k] - highs[node * dimensions + k];
    // Twice the one that is positive, if either is. A branch here would be guessed wrong half of the time.
    const outside = below + Math.abs(below) + (above + Math.abs(above));
    squares += outside * outside;
  }
  return squares / 4;
}

export function farthestInBox({ dimensions, lows, highs }: KdTree, place: Float64Array, node: number): number {
  let squares = 0;
  for (let k = 0; k < dimensions; k++)
    squares += Math.max(place[k] - lows[node * dimensions + k], highs[node * dimensions + k] - place[k]) ** 2;
  return squares;
}

/** Sorts these rows by their coordinates, in place. Per sorted row: how many earlier ones are at the same place. */
export function sortByPlace(axes: Columns, rows: Int32Array): Int32Array {
  const compare = (a: number, b: number) => {
    for (let k = 0; k < axes.length; k++) if (axes[k][a] !== axes[k][b]) return axes[k][a] < axes[k][b] ? -1 : 1;
    return 0;
  };
  rows.sort((a, b) => compare(a, b) || a - b);
  const repeats = new Int32Array(rows.length);
  for (let k = 1; k < rows.length; k++) if (compare(rows[k - 1], rows[k]) === 0) repeats[k] = repeats[k - 1] + 1;
  return repeats;
}
