import { choleskyOf } from "./cholesky";
import { derivativesAt, hessianAt, noiseIn, type Objective, type Point } from "./derivatives";
import { addScaled, type Columns, dot, indicesWhere, largestSize, less, picked, unit } from "./vectors";

export interface Axis {
  readonly lower: number;
  readonly upper: number;
  /** Where to look first, ascending; the middle one is the plainest guess. */
  readonly grid: readonly number[];
}

export interface Minimum {
  readonly point: Point;
  readonly value: number;
  readonly converged: boolean;
  /** It stopped where the function ceases to be defined. */
  readonly atSingularity: boolean;
  /** By differences, next to the point; absent where it was only estimated along the way. */
  readonly hessian?: Columns;
}

const LONGEST_STEP = 2;
export const LAST_STEP = 3e-4;
/** With more axes than this, a fresh Hessian at every step costs more than it saves. */
const NEWTON_AXES = 4;

export function within(axes: readonly Axis[], point: Point): Point {
  return point.map((entry, i) => Math.min(axes[i].upper, Math.max(axes[i].lower, entry)));
}

export function distanceBetween(a: Point, b: Point): number {
  return largestSize(a.map((entry, i) => entry - b[i]));
}

/** Newton's step along the axes that may move, damped until the Hessian is positive definite and the step is short. */
function newtonStep(
  hessian: Columns,
  gradient: Float64Array,
  free: Int32Array,
): { step: Float64Array; damped: boolean } {
  const step = new Float64Array(gradient.length);
  // Damping each axis by its own scale lets a nearly flat axis move as far as a steep one.
  const scale = gradient.map((slope, i) => Math.abs(hessian[i][i]) + Math.abs(slope) / LONGEST_STEP);
  for (let damping = 0; damping < 1e12; damping = Math.max(1e-6, 4 * damping)) {
    const factor = choleskyOf(
      free.length,
      (i, j) => hessian[free[i]][free[j]] + (i === j ? damping * scale[free[i]] : 0),
    );
    if (!factor) continue;
    const solution = Float64Array.from(free, (axis) => -gradient[axis]);
    factor.solve(solution);
    factor.solveTransposed(solution);
    if (largestSize(solution) > LONGEST_STEP) continue;
    free.forEach((axis, i) => (step[axis] = solution[i]));
    return { step, damped: damping > 0 };
  }
  return { step, damped: true };
}

/** Shortens a step until it gains, or lengthens one that gains more than promised, as on the way to a boundary. */
function lineSearch(
  objective: Objective,
  axes: readonly Axis[],
  from: Point,
  value: number,
  step: Float64Array,
  slope: number,
) {
  const at = (length: number) => {
    const point = within(axes, addScaled(from.slice(), length, step));
    return { point, value: objective.value(point) };
  };
  let best = at(1);
  if (best.value < value + 0.6 * slope && largestSize(step) > 0.2) {
    for (let length = 2; length <= 16; length *= 2) {
      const further = at(length);
      if (!(further.value < best.value)) break;
      best = further;
    }
  }
  for (
    let length = 0.3;
    !(best.value <= value) && length * largestSize(step) > 1e-8 && -slope * length > noiseIn(value);
    length *= 0.3
  )
    best = at(length);
  return best.value <= value ? best : { point: from, value };
}

/** Broyden, Fletcher, Goldfarb and Shanno's update, in place. */
function updateHessian(hessian: Columns, step: Float64Array, change: Float64Array): void {
  const expected = Float64Array.from(hessian, (row) => dot(row, step));
  const [seen, promised] = [dot(change, step), dot(expected, step)];
  if (!(seen > 1e-10 * promised && promised > 0)) return;
  hessian.forEach((row, i) => addScaled(addScaled(row, change[i] / seen, change), -expected[i] / promised, expected));
}

function scaledIdentity(size: number, scale: number): Columns {
  return Array.from({ length: size }, (_, axis) => unit(size, axis).map((entry) => entry * scale));
}

/**
 * The nearest minimum within the axes' bounds: by Newton's method for a few axes, by BFGS for many. It gives up early
 * once `isKnown` says that it is heading for a minimum found before.
 */
export function descend(
  objective: Objective,
  axes: readonly Axis[],
  start: Point,
  isKnown?: (point: Point) => boolean,
  mostSteps = 200 + 20 * axes.length,
): Minimum {
  let point = within(axes, start);
  let value = objective.value(point);
  if (axes.length === 0 || !Number.isFinite(value))
    return { point, value, converged: axes.length === 0, atSingularity: false };
  let hessian: Columns | undefined;
  let previous: { point: Point; gradient: Float64Array; isGuess: boolean } | undefined;
  for (let iteration = 0, stalls = 0; iteration < mostSteps; iteration++) {
    const { gradient, curvature, atSingularity = false } = derivativesAt(objective, point, value);
    const isFresh = !hessian;
    if (hessian && previous) {
      const [step, change] = [less(point, previous.point), less(gradient, previous.gradient)];
      if (previous.isGuess && dot(step, change) > 0)
        hessian = scaledIdentity(axes.length, dot(change, change) / dot(step, change));
      updateHessian(hessian, step, change);
    }
    hessian ??= curvature
      ? hessianAt(objective, point, value, curvature)
      : scaledIdentity(axes.length, 10 * largestSize(gradient));
    previous = { point, gradient, isGuess: isFresh && !curvature };

    const free = indicesWhere(
      axes.length,
      (i) => gradient[i] !== 0 && point[i] !== (gradient[i] > 0 ? axes[i].lower : axes[i].upper),
    );
    const { step, damped } = newtonStep(hessian, gradient, free);
    const next = lineSearch(objective, axes, point, value, step, dot(step, gradient));
    const isExact = isFresh && curvature !== undefined;
    const isSmall =
      !damped && largestSize(step) < (isExact ? (objective.lastStep ?? LAST_STEP) : (objective.tolerance ?? 1e-7));
    const gain = value - next.value;
    ({ point, value } = next);
    stalls = gain < 10 * noiseIn(value) ? stalls + 1 : 0;
    if ((isExact && (isSmall || stalls > 0)) || (!curvature && (isSmall || stalls > 2)) || isKnown?.(point))
      return { point, value, converged: true, atSingularity, hessian: isExact ? hessian : undefined };
    if (curvature ? axes.length <= NEWTON_AXES || damped || stalls > 0 || largestSize(step) < 1e-4 : gain === 0)
      hessian = undefined;
  }
  return { point, value, converged: false, atSingularity: false };
}

/** Descends with the `held` axes kept where the start has them. */
export function descendHolding(
  objective: Objective,
  axes: readonly Axis[],
  start: Point,
  held: readonly number[],
  mostSteps?: number,
): Minimum {
  const free = indicesWhere(axes.length, (axis) => !held.includes(axis));
  const whole = (part: Point) => {
    const point = start.slice();
    free.forEach((axis, i) => (point[axis] = part[i]));
    return point;
  };
  const { gradient, tolerance } = objective;
  const reduced = {
    tolerance,
    value: (part: Point) => objective.value(whole(part)),
    gradient: gradient && ((part: Point) => picked(gradient(whole(part)), free)),
  };
  const freeAxes = axes.filter((_, axis) => !held.includes(axis));
  const minimum = descend(reduced, freeAxes, picked(start, free), undefined, mostSteps);
  return { ...minimum, point: whole(minimum.point), hessian: undefined };
}
