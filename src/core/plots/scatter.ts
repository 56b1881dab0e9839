import type { Layout } from "../design/layout";
import { indicesWhere } from "../numeric/vectors";
import { whole } from "../phrases";
import type { Density, Layer, Points } from "./picture";
import { binner, extent, type Numbers } from "./reduce";

/** Up to this many rows, each is a point. */
export const MOST_POINTS = 2_000;
/** Past that, at most this many are: those with the fewest neighbours. */
export const MOST_OUTLIERS = 400;
const [ACROSS, DOWN] = [60, 36];

/** For each of a fit's rows, the table's row and the file's line. */
export interface Origins {
  readonly rows: ArrayLike<number>;
  lineOf(row: number): number;
}

export function originsOf({ rows, frame }: Layout): Origins {
  return { rows, lineOf: (row) => frame.table.lines[row] };
}

/** Positions on an axis of names, each moved a little to one side so that they do not hide each other. */
export function jittered(codes: Int32Array): Float64Array {
  // Multiples of the golden ratio spread evenly, and are the same every time.
  return Float64Array.from(codes).map((code, i) => code + 0.5 * (((i * 0.618033988749895) % 1) - 0.5));
}

export function rowPoints(x: Numbers, y: Numbers, origins: Origins, indices: readonly number[]): Points {
  const rows = indices.map((i) => origins.rows[i]);
  const positions = { x: indices.map((i) => x[i]), y: indices.map((i) => y[i]) };
  return { mark: "points", tone: "data", ...positions, rows, lines: rows.map(origins.lineOf) };
}

/** The rows as points; or, where they are many, as shaded cells, with points only where the cells are sparse. */
export function scatter(x: Numbers, y: Numbers, origins: Origins): { layers: Layer[]; notes: string[] } {
  const drawn = indicesWhere(x.length, (i) => Number.isFinite(x[i]) && Number.isFinite(y[i]));
  if (drawn.length <= MOST_POINTS) return { layers: [rowPoints(x, y, origins, [...drawn])], notes: [] };

  const [xs, ys] = [widened(extent(x)), widened(extent(y))];
  const [columnOf, rowOf] = [binner(xs, ACROSS), binner(ys, DOWN)];
  const cellOf = (i: number) => rowOf(y[i]) * ACROSS + columnOf(x[i]);
  const counts = new Int32Array(ACROSS * DOWN);
  for (let k = 0; k < drawn.length; k++) counts[cellOf(drawn[k])]++;

  const crowd = leastCrowd(counts);
  const cells = [...counts.keys()].filter((cell) => counts[cell] >= crowd);
  const [width, height] = [(xs[1] - xs[0]) / ACROSS, (ys[1] - ys[0]) / DOWN];
  const density: Density = {
    ...{ mark: "density", tone: "data", width, height },
    x: cells.map((cell) => xs[0] + ((cell % ACROSS) + 0.5) * width),
    y: cells.map((cell) => ys[0] + (Math.floor(cell / ACROSS) + 0.5) * height),
    counts: cells.map((cell) => counts[cell]),
  };
  const outliers = Array.from(
    indicesWhere(drawn.length, (k) => counts[cellOf(drawn[k])] < crowd),
    (k) => drawn[k],
  );
  return {
    layers: [density, { ...rowPoints(x, y, origins, outliers), faint: true }],
    notes: [
      `Past ${whole(MOST_POINTS)} rows they are binned, with a stronger shade for more rows; only the most isolated are points.`,
    ],
  };
}

function widened([least, greatest]: [number, number]): [number, number] {
  const margin = least === greatest ? Math.abs(least) / 10 || 1 : 0;
  return [least - margin, greatest + margin];
}

/** The smallest count that a shaded cell may have, so that the sparser cells hold few enough rows to draw. */
function leastCrowd(counts: Int32Array): number {
  let rows = 0;
  for (const count of counts.toSorted()) {
    rows += count;
    if (rows > MOST_OUTLIERS || count > 8) return count;
  }
  return Infinity;
}
