// Which places each one is regressed on, where a full matrix is out of reach. It depends on no parameter.
import type { Layout } from "../../design/layout";
import type { Neighbourhoods } from "../../numeric/conditionals";
import { MaxMinOrder } from "../../numeric/max-min";
import { sharedBuffer } from "../../numeric/tasks";
import { bucketed, type Columns, indicesWhere, lookedUp, once, picked } from "../../numeric/vectors";
import { type Spacing, spacingOf } from "./distances";
import type { Space } from "./metric";
import type { Sample } from "./vecchia";

/** The sample takes all of a group's first rows, which tell the range, and then ever fewer: about 10·√n in all. */
const stepAt = (rank: number) => 1 + Math.floor(Math.sqrt(rank) / 5);

/** Places from which a second core is worth its start. */
const SHARED_FROM = 10_000;

interface Group {
  readonly order: MaxMinOrder;
  /** The number of its first point. Its rows to predict follow its observed ones. */
  readonly first: number;
  readonly unobserved: Int32Array;
}

const known = new WeakMap<Layout, NearestPlaces>();

/** The rows as points, which are numbered for the cache's sake. */
export class NearestPlaces {
  readonly rowOf: Int32Array;
  /** The observed points, group by group in max-min order. */
  readonly ranked: Int32Array;
  /** By point. */
  readonly axes: Columns;
  private readonly groups: Group[] = [];
  private kept?: Neighbourhoods;
  private arrays?: Columns;

  private constructor(
    layout: Layout,
    private readonly space: Space,
  ) {
    this.rowOf = new Int32Array(layout.count).map((_, row) => row);
    const ranked: number[] = [];
    for (let group = 0; group < layout.groupCount; group++) {
      const first = layout.groupStarts[group];
      const rows = this.rowOf.slice(first, layout.groupStarts[group + 1]);
      const observed = rows.filter((row) => layout.isObserved(row));
      if (observed.length === 0) continue;
      const order = new MaxMinOrder(space.axes, observed);
      const unobserved = rows.filter((row) => !layout.isObserved(row));
      this.rowOf.set(order.rowOf, first);
      this.rowOf.set(unobserved, first + observed.length);
      for (const point of order.ranked) ranked.push(first + point);
      this.groups.push({ order, first, unobserved });
    }
    this.ranked = Int32Array.from(ranked);
    this.axes = space.axes.map((axis) => new Float64Array(this.bufferOf(8 * axis.length)));
    space.axes.forEach((axis, k) => this.axes[k].set(picked(axis, this.rowOf)));
  }

  /** Every kernel that is tried on a layout shares one. */
  static of(layout: Layout, space: Space): NearestPlaces {
    const last = known.get(layout);
    const places = last?.space.name === space.name ? last : new NearestPlaces(layout, space);
    known.set(layout, places);
    return places;
  }

  /** Two arrays with `width` entries for each point. All factors share them. */
  scratch(width: number): Columns {
    return (this.arrays ??= [0, 1].map(() => new Float64Array(width * this.rowOf.length)));
  }

  /** Of every point. One that is to be predicted has no neighbours here. */
  earlier(count: number): Neighbourhoods {
    if (this.kept?.count === count) return this.kept;
    const points = this.rowOf.map((_, point) => point);
    const neighbours = new Int32Array(this.bufferOf(4 * points.length * count));
    if (this.ranked.length < points.length)
      points.forEach((point) => neighbours.fill(point, point * count, (point + 1) * count));
    for (const { order, first } of this.groups)
      order.fillNearestEarlier(count, first, neighbours.subarray(first * count));
    const found = { points, count, neighbours };
    // The first to ask is the fit. A later, larger count is only a check on it, and is not worth its memory.
    if (!this.kept || count < this.kept.count) this.kept = found;
    return found;
  }

  /** Of the rows to predict in groups that have observed ones. Each is conditioned on observed rows alone. */
  aroundUnobserved(count: number): Neighbourhoods {
    const points = new Int32Array(this.groups.reduce((sum, { unobserved }) => sum + unobserved.length, 0));
    const neighbours = new Int32Array(points.length * count);
    let next = 0;
    for (const { order, first, unobserved } of this.groups) {
      const nearestTo = order.nearestTo(count, first);
      for (const [k, row] of unobserved.entries()) {
        points[next] = first + order.rowOf.length + k;
        neighbours.set(nearestTo(row, points[next]), next * count);
        next++;
      }
    }
    return { points, count, neighbours };
  }

  /** Some of `earlier`'s points, and how many each stands for. */
  sampleOf({ count, neighbours }: Neighbourhoods): Sample {
    const steps = new Float64Array(this.rowOf.length);
    for (const { order, first } of this.groups)
      for (let rank = 0; rank < order.ranked.length; rank += stepAt(rank)) {
        const step = Math.min(stepAt(rank), order.ranked.length - rank);
        steps[first + order.ranked[rank + (step >> 1)]] = step;
      }
    const points = indicesWhere(steps.length, (point) => steps[point] > 0).slice();
    const sampled = new Int32Array(this.bufferOf(4 * points.length * count));
    points.forEach((point, k) => sampled.set(neighbours.subarray(point * count, (point + 1) * count), k * count));
    const [rows, neighbourRows] = [points, sampled].map((some) => lookedUp(this.rowOf, some));
    const places = bucketed(neighbourRows, this.rowOf.length).order;
    const terms = {
      places,
      rows: lookedUp(neighbourRows, places),
      regressions: places.map((at) => Math.floor(at / count)),
    };
    return { points, count, neighbours: sampled, standsFor: picked(steps, points), rows, terms };
  }

  /** From each point's two nearest earlier ones. The widest gaps are among the first points, and the narrowest come last. */
  readonly spacing = once((): Spacing => {
    const { rowOf, space } = this;
    const { count, neighbours } = this.kept && this.kept.count >= 2 ? this.kept : this.earlier(2);
    const nearest = new Float64Array(rowOf.length).fill(Infinity);
    let twins: [number, number] | undefined;
    let most = 0;
    for (let pair = 0; pair < 2 * rowOf.length; pair++) {
      const row = rowOf[pair >> 1];
      const other = rowOf[neighbours[(pair >> 1) * count + (pair & 1)]];
      const apart = space.between(row, other);
      if (apart === 0 && other !== row) twins ??= [Math.min(row, other), Math.max(row, other)];
      if (apart === 0) continue;
      most = Math.max(most, apart);
      nearest[row] = Math.min(nearest[row], apart);
      nearest[other] = Math.min(nearest[other], apart);
    }
    return spacingOf(nearest, most, twins);
  });

  private bufferOf(bytes: number): ArrayBufferLike {
    return this.rowOf.length < SHARED_FROM ? new ArrayBuffer(bytes) : sharedBuffer(bytes);
  }
}
