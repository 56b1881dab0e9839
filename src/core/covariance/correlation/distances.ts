// Correlations that fade with a distance, in space or along a tree.
import type { Layout } from "../../design/layout";
import { Cholesky, choleskyFrom } from "../../numeric/cholesky";
import { median, once, picked, total } from "../../numeric/vectors";
import type { Factor } from "../factor";
import { denseFactor } from "./dense";

/** The correlation at a distance in units of the range. */
export type Decay = (scaled: number) => number;

/** The most rows in one block of the rough factor. */
const NEIGHBOURHOOD = 128;

function fillRow(
  distances: Float64Array,
  kernel: Decay,
  rate: number,
  share: number,
  lower: Float64Array,
  offset: number,
): void {
  for (let k = 0; k < distances.length; k++) {
    const entry = share * kernel(distances[k] * rate);
    // Products of negligible entries would underflow, which processors do slowly.
    lower[offset + k] = entry < 1e-30 ? 0 : entry;
  }
  lower[offset + distances.length] = 1;
}

/** Cuts rows in two between two that are far apart, until each part is a neighbourhood. */
function halved(rows: readonly number[], between: (a: number, b: number) => number): (readonly number[])[] {
  if (rows.length <= NEIGHBOURHOOD) return [rows];
  const farthestFrom = (from: number) =>
    rows.reduce((best, row) => (between(from, row) > between(from, best) ? row : best));
  const one = farthestFrom(rows[0]);
  const other = farthestFrom(one);
  const side = (row: number) => between(row, one) ** 2 - between(row, other) ** 2;
  const sorted = [...rows].sort((a, b) => side(a) - side(b));
  return [sorted.slice(0, rows.length >> 1), sorted.slice(rows.length >> 1)].flatMap((half) => halved(half, between));
}

/** How far apart the observed rows of a group are. */
export interface Spacing {
  /** Of the positive distances; 1 if there are none. */
  readonly least: number;
  readonly most: number;
  /** The median distance from a row to its nearest neighbour elsewhere. */
  readonly usual: number;
  /** Two rows at distance zero, if there are any. */
  readonly twins?: [number, number];
  readonly hasPairs: boolean;
}

/** `nearest` has each row's distance to its nearest neighbour elsewhere, or Infinity. */
export function spacingOf(nearest: Float64Array, most: number, twins?: [number, number]): Spacing {
  const found = nearest.filter(Number.isFinite);
  if (found.length === 0) return { least: 1, usual: 1, most: 1, twins, hasPairs: false };
  return { least: found.reduce((a, b) => Math.min(a, b)), usual: median(found), most, twins, hasPairs: true };
}

/** The distances between the observed rows of each group. */
export class Distances {
  readonly spacing: Spacing;
  private readonly rows: Float64Array[] = [];

  constructor(
    private readonly layout: Layout,
    distance: (row: number, other: number) => number,
  ) {
    const nearest = new Float64Array(layout.count).fill(Infinity);
    let twins: [number, number] | undefined;
    let most = 0;
    for (let group = 0; group < layout.groupCount; group++) {
      const observed: number[] = [];
      for (let row = layout.groupStarts[group]; row < layout.groupStarts[group + 1]; row++) {
        if (!layout.isObserved(row)) continue;
        const distances = (this.rows[row] = new Float64Array(observed.length));
        for (let k = 0; k < observed.length; k++) {
          const other = observed[k];
          const apart = (distances[k] = distance(row, other));
          if (apart === 0) twins ??= [other, row];
          if (apart > most) most = apart;
          if (apart > 0 && apart < nearest[row]) nearest[row] = apart;
          if (apart > 0 && apart < nearest[other]) nearest[other] = apart;
        }
        observed.push(row);
      }
    }
    this.spacing = spacingOf(nearest, most, twins);
  }

  /** The factor of the matrix with ones on its diagonal and share·kernel(distance/range) elsewhere. */
  factor(kernel: Decay, range: number, share: number): Factor | undefined {
    const rate = 1 / range;
    const factor = denseFactor(this.layout, (row, _first, lower, offset) =>
      fillRow(this.rows[row], kernel, rate, share, lower, offset),
    );
    return typeof factor === "number" ? undefined : factor;
  }

  /** Whether neighbourhoods are small beside the groups, and so worth having. */
  get isLarge(): boolean {
    return this.layout.largestGroup() > 3 * NEIGHBOURHOOD;
  }

  /** The same matrix without the entries between neighbourhoods. */
  approximateFactor(kernel: Decay, range: number, share: number): Pick<Factor, "solve" | "logDeterminant"> | undefined {
    const blocks: { rows: Int32Array; root: Cholesky }[] = [];
    for (const { rows, distances } of this.neighbourhoods()) {
      const root = choleskyFrom(rows.length, (i, lower, offset) =>
        fillRow(distances[i], kernel, 1 / range, share, lower, offset),
      );
      if (!(root instanceof Cholesky)) return undefined;
      blocks.push({ rows, root });
    }
    const solve = (column: Float64Array) => {
      for (const { rows, root } of blocks) {
        const part = picked(column, rows);
        root.solve(part);
        rows.forEach((row, i) => (column[row] = part[i]));
      }
    };
    return {
      solve: (columns) => columns.forEach(solve),
      logDeterminant: total(blocks.map(({ root }) => root.logDeterminant)),
    };
  }

  private readonly neighbourhoods = once(() => {
    const { groupStarts, groupCount } = this.layout;
    return Array.from({ length: groupCount }, (_, group) => {
      const first = groupStarts[group];
      const between = (a: number, b: number) => (a === b ? 0 : this.rows[Math.max(a, b)][Math.min(a, b) - first]);
      const all = Array.from({ length: groupStarts[group + 1] - first }, (_, i) => first + i);
      return halved(all, between).map((rows) => ({
        rows: Int32Array.from(rows),
        distances: rows.map((row, i) => Float64Array.from(rows.slice(0, i), (other) => between(row, other))),
      }));
    }).flat();
  });
}
