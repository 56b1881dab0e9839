// Lets a cheap function do most of the work of minimising a costly one that it resembles in shape and in size.
import { moved, type Objective, type Point } from "./derivatives";
import { type Axis, descend, distanceBetween, LAST_STEP } from "./descent";
import { addScaled, type Columns, combination, dot, less } from "./vectors";

/** The two functions' difference is nearly linear, so a short step to one side gives its slope. */
const STEP = 1e-5;
/** Near the end each move is at most this share of the one before, which tells when one step of Newton's will finish. */
const SHRINKING = 1 / 15;
const [MOST_ROUNDS, REACH] = [6, 1];

/** The symmetric rank-one update, in place. Unlike BFGS, it suits a curvature of either sign. */
function updateCurvature(curvature: Columns, step: Float64Array, change: Float64Array): void {
  const surprise = less(change, combination(curvature, step));
  const along = dot(surprise, step);
  if (Math.abs(along) <= 1e-4 * Math.sqrt(dot(surprise, surprise) * dot(step, step))) return;
  curvature.forEach((row, i) => addScaled(row, surprise[i] / along, surprise));
}

/**
 * A point nearer to the objective's minimum than `start`. Each round tilts the cheap function to have the objective's
 * slope, bends it as the earlier rounds' slopes suggest, and goes to its minimum. That costs one value of the
 * objective for each axis, and one more.
 */
export function steered(objective: Objective, cheap: Objective, axes: readonly Axis[], start: Point): Point {
  let best = { point: start, value: objective.value(start) };
  let previous: { point: Point; tilt: Float64Array } | undefined;
  const bend = axes.map(() => new Float64Array(axes.length));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { point, value } = best;
    const difference = value - cheap.value(point);
    const tilt = point.map((entry, axis) => {
      const step = entry + STEP > axes[axis].upper ? -STEP : STEP;
      const aside = moved(point, axis, step);
      return (objective.value(aside) - cheap.value(aside) - difference) / step;
    });
    if (!tilt.every(Number.isFinite)) break;
    if (previous) updateCurvature(bend, less(point, previous.point), less(tilt, previous.tilt));
    previous = { point, tilt };
    const corrected = (at: Point) => {
      const step = less(at, point);
      return cheap.value(at) + dot(tilt, step) + dot(step, combination(bend, step)) / 2;
    };
    // The correction holds only near the point, and may fall without end far from it.
    const near = axes.map((axis, i) => ({
      ...axis,
      lower: Math.max(axis.lower, point[i] - REACH),
      upper: Math.min(axis.upper, point[i] + REACH),
    }));
    const next = descend({ value: corrected, lastStep: cheap.lastStep }, near, point).point;
    const there = objective.value(next);
    if (!(there < value)) break;
    best = { point: next, value: there };
    if (SHRINKING * distanceBetween(point, next) < (objective.lastStep ?? LAST_STEP)) break;
  }
  return best.point;
}
