// Tells an ordinary minimum from one at the end of an axis, and from one that an axis has no say in.
import { choleskyOf } from "./cholesky";
import { moved, noiseIn, type Objective, type Point } from "./derivatives";
import { type Axis, descendHolding, type Minimum, within } from "./descent";
import { dot, unit } from "./vectors";

/** `unidentified` is flat only because another axis is at an end. */
export type Standing = "lower" | "upper" | "flat" | "unidentified";

/** An axis whose standard error, squared, is under this is pinned down. */
const VAGUE = 4;
/** Past this many doubtful axes, ends are tried without moving the other axes. */
const MOST_PROFILED = 6;

export const plainGuess = (axes: readonly Axis[]): Point =>
  Float64Array.from(axes, ({ grid }) => grid[grid.length >> 1]);

/** A step of 1 towards the middle of an axis. */
export function steppedInward(axes: readonly Axis[], point: Point, axis: number): Point {
  const { lower, upper } = axes[axis];
  const step = Math.min(1, (upper - lower) / 10);
  return moved(point, axis, point[axis] > (lower + upper) / 2 ? -step : step);
}

/** The axes along which the function does not clearly rise on both sides. */
export function doubtfulAxes(objective: Objective, axes: readonly Axis[], { point, hessian }: Minimum): number[] {
  const all = [...axes.keys()];
  const room = (axis: number) => Math.min(point[axis] - axes[axis].lower, axes[axis].upper - point[axis]);
  if (objective.gradient) {
    const aside = objective.gradient(point.map((entry, axis) => entry + 0.01 + 0.02 * Math.sin(axis + 1) ** 2));
    return all.filter(
      (axis) => Math.abs(aside[axis]) < 1e-6 || room(axis) < 0.25 * (axes[axis].upper - axes[axis].lower),
    );
  }
  const factor = hessian && choleskyOf(axes.length, (i, j) => hessian[i][j]);
  return all.filter((axis) => {
    if (!factor || room(axis) < 0.01) return true;
    const column = unit(axes.length, axis);
    factor.solve(column);
    return dot(column, column) > VAGUE;
  });
}

/** Moves a minimum onto the ends that it was heading for. The axes in `flat` are known to have no say. */
export function settle(
  objective: Objective,
  axes: readonly Axis[],
  found: Minimum,
  flat: readonly number[],
): { minimum: Minimum; standings: Map<number, Standing> } {
  const standings = new Map<number, Standing>(flat.map((axis) => [axis, "flat"]));
  const doubtful = doubtfulAxes(objective, axes, found).filter((axis) => !flat.includes(axis));
  const open = () => doubtful.filter((axis) => !standings.has(axis));
  const atEnds = () => [...standings].flatMap(([axis, standing]) => (standing === "flat" ? [] : [axis]));
  const tolerance = 1e-6 + 10 * noiseIn(found.value);
  let minimum = found;

  const placed = (axis: number, at: number) => within(axes, moved(minimum.point, axis, at - minimum.point[axis]));
  const alone = (axis: number, at: number) => objective.value(placed(axis, at));
  const profiled = (axis: number, at: number) => descendHolding(objective, axes, placed(axis, at), [...atEnds(), axis]);
  const isAsLow = (value: number) => value <= minimum.value + tolerance;
  const nearerEnd = (axis: number) =>
    minimum.point[axis] > (axes[axis].lower + axes[axis].upper) / 2 ? "upper" : "lower";
  const pin = (axis: number, end: "lower" | "upper", there = profiled(axis, axes[axis][end])) => {
    minimum = there;
    standings.set(axis, end);
  };

  // An axis that changes nothing even at the plainest guess never changes anything.
  const guess = plainGuess(axes);
  const atGuess = doubtful.length > 0 ? objective.value(guess) : NaN;
  for (const axis of doubtful)
    if (Math.abs(objective.value(steppedInward(axes, guess, axis)) - atGuess) < tolerance / 100)
      if (Math.abs(objective.value(steppedInward(axes, minimum.point, axis)) - minimum.value) < tolerance)
        standings.set(axis, "flat");
  for (const axis of standings.keys())
    if (isAsLow(alone(axis, guess[axis]))) minimum = { ...minimum, point: placed(axis, guess[axis]) };

  const endsReached = (axis: number) =>
    (["lower", "upper"] as const).filter((end) => isAsLow(alone(axis, axes[axis][end])));
  for (const axis of open()) {
    const ends = endsReached(axis);
    if (ends.length === 1) pin(axis, ends[0]);
  }
  for (const axis of open()) {
    if (endsReached(axis).length === 2) {
      if (atEnds().length > 0) standings.set(axis, "unidentified");
      else pin(axis, nearerEnd(axis));
    } else if (doubtful.length <= MOST_PROFILED && axes.length > 1) {
      // Along a ridge, other axes make up for this one.
      const step = Math.min(0.5, (axes[axis].upper - axes[axis].lower) / 20);
      const [down, up] = [-step, step].map((by) => isAsLow(profiled(axis, minimum.point[axis] + by).value));
      if (!down && !up) continue;
      const end = down === up ? nearerEnd(axis) : down ? "lower" : "upper";
      const isInside = Math.abs(minimum.point[axis] - guess[axis]) < 3;
      const there = down && up && isInside ? undefined : profiled(axis, axes[axis][end]);
      if (there && isAsLow(there.value)) pin(axis, end, there);
      else if (down && up) standings.set(axis, "flat");
    }
  }
  return { minimum, standings };
}
