import type { Objective, Point } from "./derivatives";
import { type Axis, descend, distanceBetween, type Minimum } from "./descent";
import { Random } from "./random";

export interface Search {
  readonly best: Minimum;
  readonly starts: number;
  readonly minima: number;
}

/** A valley this much above the lowest may still lead below it. */
const CLOSE = 10;

interface Probe {
  /** Per axis, an index into its grid. */
  readonly at: readonly number[];
  readonly point: Point;
  readonly value: number;
}

/** The whole grid if it has at most `most` points, else its middle and a seeded sample. */
function gridPoints(axes: readonly Axis[], most: number): number[][] {
  if (axes.reduce((count, axis) => count * axis.grid.length, 1) <= most)
    return axes.reduce<number[][]>(
      (points, axis) => points.flatMap((at) => axis.grid.map((_, index) => [...at, index])),
      [[]],
    );
  const random = new Random(1);
  const sample = Array.from({ length: most }, (_, draw) =>
    // Far from the middle on every axis at once is rarely a good guess, so draws vary in how far they reach.
    axes.map(({ grid }) =>
      random.uniform() < Math.sqrt(draw / most) ? Math.floor(random.uniform() * grid.length) : grid.length >> 1,
    ),
  );
  return [...new Map(sample.map((at) => [at.join(), at])).values()];
}

/** Best first: the probes that no neighbour on the grid beats, then the others. */
function promising(probes: readonly Probe[]): { valleys: Probe[]; others: Probe[] } {
  // Among equals, the later grid point wins: a positive correlation before a negative one.
  const sorted = probes
    .filter((probe) => Number.isFinite(probe.value))
    .reverse()
    .sort((a, b) => (Math.abs(a.value - b.value) < 1e-9 ? 0 : a.value - b.value));
  const areNeighbours = (a: Probe, b: Probe) =>
    a.at.reduce((steps, index, axis) => steps + Math.abs(index - b.at[axis]), 0) <= 1;
  const isBeaten = sorted.map((probe, rank) => sorted.some((better, at) => at < rank && areNeighbours(better, probe)));
  return { valleys: sorted.filter((_, rank) => !isBeaten[rank]), others: sorted.filter((_, rank) => isBeaten[rank]) };
}

function distinctMinima(objective: Objective, axes: readonly Axis[], starts: readonly Point[]): Minimum[] {
  const minima: Minimum[] = [];
  for (const start of starts) {
    const minimum = descend(objective, axes, start, (point) =>
      minima.some((known) => distanceBetween(known.point, point) < 0.02),
    );
    const twin = minima.findIndex(
      (known) => distanceBetween(known.point, minimum.point) < 0.02 || Math.abs(known.value - minimum.value) < 1e-6,
    );
    if (twin < 0) minima.push(minimum);
    else if (minimum.value < minima[twin].value - 1e-7) minima[twin] = descend(objective, axes, minimum.point);
  }
  return minima.sort((a, b) => a.value - b.value);
}

/**
 * The lowest minimum that descents from the valleys of a grid reach. `allowance` is roughly how many values of `approximate`
 * are affordable; `approximate` is a cheaper function with nearly the same valleys, or the objective itself. `nearer`
 * improves on one of its minima before the objective's own descent.
 */
export function search(
  objective: Objective,
  approximate: Objective,
  axes: readonly Axis[],
  allowance: number,
  nearer = (point: Point) => point,
): Search | undefined {
  const probes = gridPoints(axes, Math.min(800, Math.max(50, allowance / 4))).map((at) => {
    const point = Float64Array.from(at, (index, axis) => axes[axis].grid[index]);
    return { at, point, value: approximate.value(point) };
  });
  const { valleys, others } = promising(probes);
  if (valleys.length === 0) return undefined;
  const affordable = Math.floor(allowance / (10 * (axes.length + 1) ** 2));
  const extra = others.slice(0, Math.max(0, Math.min(affordable - valleys.length, 3 * (axes.length - 1))));
  const starts = [...valleys.slice(0, Math.min(24, Math.max(3, affordable))), ...extra].map((probe) => probe.point);
  let minima = distinctMinima(approximate, axes, starts);
  const found = minima.length;
  if (approximate !== objective) {
    // The cheaper function only proposes: a valley is ruled out if the objective finds it far worse too.
    const values = minima.length > 1 ? minima.map(({ point }) => objective.value(point)) : [0];
    const close = minima.filter(
      ({ value }, k) => value < minima[0].value + CLOSE || values[k] < Math.min(...values) + CLOSE,
    );
    minima = distinctMinima(
      objective,
      axes,
      close.map((minimum) => nearer(minimum.point)),
    );
  }
  return { best: minima[0], starts: starts.length, minima: found };
}
