// Places in max-min order, each as far as can be from all before it.
import { distanceTo, type KdTree, kdTreeOf, nearestInBox, placeOf, sortByPlace } from "./kd-tree";
import { fillNearestEarlier, type RankedTree, rankedTree, searcher } from "./nearest-earlier";
import { bucketed, type Columns, indicesWhere, picked, total } from "./vectors";

/** Places are rounded to this share of their extent. On a grid many distances are equal, and units must not break the ties. */
const RESOLUTION = 2 ** -30;

/** Takes the distinct places from `first` on. Each box knows its widest gap, so a step opens only those that it can narrow. */
function farthestFirst(tree: KdTree, first: number): number[] {
  const { starts, ends, firstLeaf } = tree;
  const gaps = new Float64Array(ends[1]).fill(Infinity);
  const widest = new Float64Array(2 * firstLeaf).fill(Infinity);
  const place = new Float64Array(tree.dimensions);
  const narrow = (node: number) => {
    if (nearestInBox(tree, place, node) >= widest[node]) return;
    if (node < firstLeaf) {
      narrow(2 * node);
      narrow(2 * node + 1);
      widest[node] = Math.max(widest[2 * node], widest[2 * node + 1]);
      return;
    }
    widest[node] = 0;
    for (let point = starts[node]; point < ends[node]; point++) {
      gaps[point] = Math.min(gaps[point], distanceTo(tree, place, point));
      if (gaps[point] > widest[node]) widest[node] = gaps[point];
    }
  };
  const taken = [first];
  for (;;) {
    placeOf(tree, taken[taken.length - 1], place);
    narrow(1);
    if (widest[1] === 0) return taken;
    let node = 1;
    while (node < firstLeaf) node = widest[2 * node] === widest[node] ? 2 * node : 2 * node + 1;
    taken.push(gaps.indexOf(widest[node], starts[node]));
  }
}

/** The rows are numbered anew as points. Near places get near numbers, so that work on neighbours stays in the cache. */
export class MaxMinOrder {
  readonly rowOf: Int32Array;
  /** The points, from the one nearest to the centre. Those that repeat a place come last, one of each place in turn. */
  readonly ranked: Int32Array;
  private readonly tree: RankedTree;
  private readonly origin: number[];
  private readonly unit: number;

  constructor(
    private readonly axes: Columns,
    rows: Int32Array,
  ) {
    const own = axes.map((axis) => picked(axis, rows));
    this.origin = own.map((axis) => axis.reduce((least, value) => Math.min(least, value)));
    const extents = own.map((axis, k) => axis.reduce((most, value) => Math.max(most, value)) - this.origin[k]);
    this.unit = RESOLUTION * Math.max(...extents) || 1;
    const rounded = own.map((axis, k) => axis.map((value) => this.rounded(value, k)));
    // Sorting first makes every tie fall the same way, whatever the order of the file.
    const sorted = rows.map((_, index) => index);
    const repeats = sortByPlace(rounded, sorted);
    const inOrder = rounded.map((axis) => picked(axis, sorted));
    const numbers = sorted.map((_, index) => index);
    const tree = kdTreeOf(inOrder, numbers);
    this.rowOf = numbers.map((index) => rows[sorted[index]]);

    const centre = Float64Array.from(inOrder, (axis) => total(axis) / axis.length);
    const first = numbers.reduce(
      (best, _, at) => (distanceTo(tree, centre, at) < distanceTo(tree, centre, best) ? at : best),
      0,
    );
    const distinct = farthestFirst(tree, first);
    const ranks = new Int32Array(rows.length).fill(-1);
    distinct.forEach((point, rank) => (ranks[point] = rank));
    const others = indicesWhere(rows.length, (point) => ranks[point] < 0);
    const turns = numbers.map((index) => repeats[index]);
    bucketed(turns, rows.length, others).order.forEach((point, k) => (ranks[point] = distinct.length + k));

    this.ranked = new Int32Array(rows.length);
    ranks.forEach((rank, point) => (this.ranked[rank] = point));
    this.tree = rankedTree(tree, ranks);
  }

  /** Writes each point's `count` nearest earlier ones, numbered from `first`. One with fewer has itself for the rest. */
  fillNearestEarlier(count: number, first: number, neighbours: Int32Array): void {
    fillNearestEarlier(this.tree, count, first, neighbours);
  }

  /** The same for a further row of the axes, which comes after all the points and has the number `own`. */
  nearestTo(count: number, first: number): (row: number, own: number) => Int32Array {
    const search = searcher(this.tree, count, first);
    const placeOfRow = (row: number) => Float64Array.from(this.axes, (axis, k) => this.rounded(axis[row], k));
    return (row, own) => search(placeOfRow(row), this.ranked.length, own);
  }

  private rounded(value: number, axis: number): number {
    return Math.round((value - this.origin[axis]) / this.unit);
  }
}
