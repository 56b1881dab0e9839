// The nearest points among those that come earlier in some order.
import { distanceTo, type KdTree, nearestInBox, placeOf } from "./kd-tree";
import { beside, isShared, type Task } from "./tasks";

export interface RankedTree {
  readonly tree: KdTree;
  /** Per point, its rank in the order; per node, its least rank. */
  readonly ranks: Int32Array;
  readonly earliest: Int32Array;
}

export function rankedTree(tree: KdTree, ranks: Int32Array): RankedTree {
  const earliest = new Int32Array(2 * tree.firstLeaf);
  for (let node = earliest.length - 1; node > 0; node--)
    earliest[node] =
      node < tree.firstLeaf
        ? Math.min(earliest[2 * node], earliest[2 * node + 1])
        : Math.min(...ranks.subarray(tree.starts[node], tree.ends[node]));
  return { tree, ranks, earliest };
}

/** Gives the `count` nearest points of a rank under `before`, nearest first, and `own` for any that are lacking. */
export type NearestSearch = (place: Float64Array, before: number, own: number) => Int32Array;

/** Points are numbered from `first`. An answer lasts until the next search. */
export function searcher({ tree, ranks, earliest }: RankedTree, count: number, first: number): NearestSearch {
  const { starts, ends, firstLeaf } = tree;
  const found = new Int32Array(count);
  const distances = new Float64Array(count);
  // The boxes still to open, and how near each is. The tree is less than 32 levels deep.
  const boxes = new Int32Array(64);
  const nearest = new Float64Array(64);
  return (place, before, own) => {
    distances.fill(Infinity);
    found.fill(own);
    let filled = 0;
    boxes[0] = 1;
    nearest[0] = 0;
    for (let top = 0; top >= 0; top--) {
      const node = boxes[top];
      if (earliest[node] >= before || nearest[top] >= distances[count - 1]) continue;
      if (node < firstLeaf) {
        const left = nearestInBox(tree, place, 2 * node);
        const right = nearestInBox(tree, place, 2 * node + 1);
        const leftIsNearer = +(left <= right);
        boxes[top + leftIsNearer] = 2 * node;
        nearest[top + leftIsNearer] = left;
        boxes[top + 1 - leftIsNearer] = 2 * node + 1;
        nearest[top + 1 - leftIsNearer] = right;
        top += 2;
        continue;
      }
      for (let point = starts[node]; point < ends[node]; point++) {
        if (ranks[point] >= before) continue;
        const distance = distanceTo(tree, place, point);
        if (distance >= distances[count - 1]) continue;
        let slot = filled < count ? filled++ : count - 1;
        for (; slot > 0 && distances[slot - 1] > distance; slot--) {
          distances[slot] = distances[slot - 1];
          found[slot] = found[slot - 1];
        }
        distances[slot] = distance;
        found[slot] = first + point;
      }
    }
    return found;
  };
}

interface Part extends RankedTree {
  readonly count: number;
  readonly first: number;
  readonly from: number;
  readonly to: number;
  readonly neighbours: Int32Array;
}

export const nearestTask: Task<Part, void> = {
  name: "nearest",
  run(part) {
    const { tree, ranks, count, first, from, to, neighbours } = part;
    const search = searcher(part, count, first);
    const place = new Float64Array(tree.dimensions);
    for (let point = from; point < to; point++)
      neighbours.set(search(placeOf(tree, point, place), ranks[point], first + point), point * count);
  },
};

/** With fewer points, handing half of them to the second core takes longer than searching. */
const SHARED_FROM = 2000;

/** Writes the answer of a `searcher` for each point, in turn. */
export function fillNearestEarlier(ranked: RankedTree, count: number, first: number, neighbours: Int32Array): void {
  const size = ranked.ranks.length;
  const half = isShared(neighbours) && size >= SHARED_FROM ? size >> 1 : size;
  const later = half < size && beside(nearestTask, { ...ranked, count, first, neighbours, from: half, to: size });
  nearestTask.run({ ...ranked, count, first, neighbours, from: 0, to: half });
  if (later) later();
}
