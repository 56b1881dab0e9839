// How far apart the rows of a group are, in space or in time.
import type { Analysis } from "../analysis/analysis";
import { spaceOf } from "../covariance/correlation/metric";
import type { Layout } from "../design/layout";

export interface Separations {
  readonly label: string;
  between(row: number, other: number): number;
  /** Pairs further apart are few, and say little. */
  readonly reach: number;
  /** Per row, the end of the later rows that may lie within reach of it. */
  readonly ends: Int32Array;
}

/** The reach is half a group's width, but in groups no larger than this even the far pairs are needed. */
const SMALL_GROUP = 20;
/** In a long series, the reach is this many mean gaps. */
const MOST_GAPS = 40;

function forEachGroup({ groupStarts }: Layout, visit: (from: number, to: number) => void): void {
  for (let group = 0; group + 1 < groupStarts.length; group++) visit(groupStarts[group], groupStarts[group + 1]);
}

/** Nearly the greatest distance in a group, found by going to the farthest row twice. */
function widthOf(from: number, to: number, start: number, between: Separations["between"]): number {
  const farthest = (row: number) => {
    let [best, most] = [row, 0];
    for (let other = from; other < to; other++) {
      const distance = between(row, other);
      if (distance > most) [best, most] = [other, distance];
    }
    return best;
  };
  const end = farthest(start);
  return between(end, farthest(end));
}

export function inSpace({ model, design: { layout } }: Analysis): Separations {
  const names = model.coordinates ?? [];
  const axes = names.map((name) => layout.numbers(name, "coordinates"));
  const isGlobal = model.correlation?.distance === "great-circle";
  const { between } = spaceOf(model.correlation, layout);
  const ends = new Int32Array(layout.count);
  let width = 0;
  forEachGroup(layout, (from, to) => {
    ends.fill(to, from, to);
    // The start is chosen by place, so that the file's order does not matter.
    let start = from;
    for (let i = from; i < to; i++) if ((axes[0][i] - axes[0][start] || axes[1][i] - axes[1][start]) < 0) start = i;
    width = Math.max(width, widthOf(from, to, start, between));
  });
  const label = isGlobal ? "Great-circle distance (km)" : `Distance, in the units of ${names.join(", ")}`;
  return { label, between, reach: layout.largestGroup() > SMALL_GROUP ? width / 2 : width, ends };
}

export function inTime({ model, design: { layout } }: Analysis): Separations {
  const times = layout.times();
  let [span, spans] = [0, 0];
  forEachGroup(layout, (from, to) => {
    span = Math.max(span, times[to - 1] - times[from]);
    spans += times[to - 1] - times[from];
  });
  const gap = spans / (layout.count - layout.groupCount);
  const reach = Math.min(layout.largestGroup() > SMALL_GROUP ? span / 2 : span, MOST_GAPS * gap);
  const ends = new Int32Array(layout.count);
  forEachGroup(layout, (from, to) => {
    for (let i = from, end = from; i < to; ends[i++] = end) while (end < to && times[end] - times[i] <= reach) end++;
  });
  const unit = model.spacing ? " (distinct times)" : layout.clock.isCalendar ? " (days)" : "";
  return {
    label: `Difference in ${layout.clock.time?.name}${unit}`,
    between: (row, other) => Math.abs(times[row] - times[other]),
    reach,
    ends,
  };
}
