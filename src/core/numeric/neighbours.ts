// The pairs of points within a distance of each other, by a k-d tree.
import type { Columns } from "./vectors";

const LEAF_SIZE = 8;
/** Past this many, the runs of neighbours are found anew each time, and not kept. */
const MOST_KEPT = 2e6;

/** The points `from` up to `to` in the tree's order, and the box that holds them. */
interface Node {
  readonly from: number;
  readonly to: number;
  readonly low: readonly number[];
  readonly high: readonly number[];
  readonly halves?: readonly [Node, Node];
}

type Visit = (point: number, from: number, to: number) => void;

/** Sorts its part of `order` in place. */
function nodeOf(axes: Columns, order: Int32Array, from: number, to: number): Node {
  const points = order.subarray(from, to);
  const low = axes.map((axis) => points.reduce((least, point) => Math.min(least, axis[point]), Infinity));
  const high = axes.map((axis) => points.reduce((most, point) => Math.max(most, axis[point]), -Infinity));
  if (points.length <= LEAF_SIZE) return { from, to, low, high };
  const widths = high.map((end, k) => end - low[k]);
  const widest = axes[widths.indexOf(Math.max(...widths))];
  points.sort((a, b) => widest[a] - widest[b]);
  const middle = (from + to) >>> 1;
  return { from, to, low, high, halves: [nodeOf(axes, order, from, middle), nodeOf(axes, order, middle, to)] };
}

/** In the tree's order, a point's neighbours come in runs, and a box that lies within the radius is never opened. */
export class Neighbours {
  /** The points, in the order that `forEachRun` numbers them. */
  readonly order: Int32Array;
  /** How many pairs of different points are neighbours. */
  readonly pairs: number;
  private readonly root: Node;
  private readonly axes: Columns;
  private readonly runs?: readonly number[];

  constructor(
    axes: Columns,
    private readonly radius: number,
  ) {
    this.order = new Int32Array(axes[0].length).map((_, point) => point);
    this.root = nodeOf(axes, this.order, 0, this.order.length);
    this.axes = axes.map((axis) => Float64Array.from(this.order, (point) => axis[point]));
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
    const { axes } = this;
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
    const open = ({ from, to, low, high, halves }: Node) => {
      if (to <= point + 1) return;
      let nearest = 0;
      let farthest = 0;
      for (let k = 0; k < axes.length; k++) {
        const above = axes[k][point] - low[k];
        const below = high[k] - axes[k][point];
        nearest += Math.min(above, below, 0) ** 2;
        farthest += Math.max(above, below) ** 2;
      }
      if (nearest > limit) return;
      const first = Math.max(from, point + 1);
      if (farthest <= limit) return take(first, to);
      if (halves) return halves.forEach(open);
      for (let other = first; other < to; other++) {
        let squares = 0;
        for (let k = 0; k < axes.length; k++) squares += (axes[k][point] - axes[k][other]) ** 2;
        if (squares <= limit) take(other, other + 1);
      }
    };
    open(this.root);
    if (end > start) visit(point, start, end);
  }
}
