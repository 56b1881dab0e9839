// The pairs of points within a distance of each other.
import { distanceTo, farthestInBox, type KdTree, kdTreeOf, nearestInBox, placeOf } from "./kd-tree";
import type { Columns } from "./vectors";

/** Past this many, the runs of neighbours are found anew each time, and not kept. */
const MOST_KEPT = 2e6;

type Visit = (point: number, from: number, to: number) => void;

/** In the tree's order, a point's neighbours come in runs, and a box that lies within the radius is never opened. */
export class Neighbours {
  /** The points, in the order that `forEachRun` numbers them. */
  readonly order: Int32Array;
  /** How many pairs of different points are neighbours. */
  readonly pairs: number;
  private readonly tree: KdTree;
  private readonly runs?: readonly number[];

  constructor(
    axes: Columns,
    private readonly radius: number,
  ) {
    this.order = new Int32Array(axes[0].length).map((_, point) => point);
    this.tree = kdTreeOf(axes, this.order);
    const runs: number[] = [];
    let pairs = 0;
    this.forEachRun((point, from, to) => {
      pairs += to - from;
      if (runs.length <= 3 * MOST_KEPT) runs.push(point, from, to);
    });
    this.pairs = pairs;
    if (runs.length <= 3 * MOST_KEPT) this.runs = runs;
  }

  /** Visits each point with each run of the later points that are within the radius of it. */
  forEachRun(visit: Visit): void {
    const { runs } = this;
    if (runs) for (let at = 0; at < runs.length; at += 3) visit(runs[at], runs[at + 1], runs[at + 2]);
    else for (let point = 0; point < this.order.length; point++) this.search(point, visit);
  }

  private search(point: number, visit: Visit): void {
    const { tree } = this;
    const place = placeOf(tree, point, new Float64Array(tree.dimensions));
    const limit = this.radius ** 2;
    let start = 0;
    let end = 0;
    const take = (from: number, to: number) => {
      if (from > end) {
        if (end > start) visit(point, start, end);
        start = from;
      }
      end = to;
    };
    const open = (node: number): void => {
      const first = Math.max(tree.starts[node], point + 1);
      const to = tree.ends[node];
      if (first >= to || nearestInBox(tree, place, node) > limit) return;
      if (farthestInBox(tree, place, node) <= limit) return take(first, to);
      if (node < tree.firstLeaf) return [2 * node, 2 * node + 1].forEach(open);
      for (let other = first; other < to; other++) if (distanceTo(tree, place, other) <= limit) take(other, other + 1);
    };
    open(1);
    if (end > start) visit(point, start, end);
  }
}
