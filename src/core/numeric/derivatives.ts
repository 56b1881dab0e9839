export type Point = Float64Array;

/** A function to minimise: Infinity where it is not defined. Its coordinates are scaled so that 1 is a large step. */
export interface Objective {
  value(point: Point): number;
  gradient?(point: Point): Float64Array;
  /** Newton's method ends with a step this short, in place of its usual one. What it leaves is about the square of that. */
  readonly lastStep?: number;
  /** The same for a descent that has no exact Hessian. */
  readonly tolerance?: number;
}

export interface Derivatives {
  readonly gradient: Float64Array;
  /** Second derivatives along each axis, where differences gave them for nothing. */
  readonly curvature?: Float64Array;
  /** A neighbouring point is outside the function's domain. */
  readonly atSingularity?: boolean;
}

const STEP = 1e-3;

export function moved(point: Point, axis: number, by: number): Point {
  const next = point.slice();
  next[axis] += by;
  return next;
}

/** Differences of a function this large that rounding alone can cause. */
export const noiseIn = (value: number) => 1e-14 * (Math.abs(value) + 1000);

export function slopeAlong(objective: Objective, point: Point, axis: number): number {
  return (objective.value(moved(point, axis, STEP)) - objective.value(moved(point, axis, -STEP))) / (2 * STEP);
}

export function derivativesAt(objective: Objective, point: Point, value: number): Derivatives {
  if (objective.gradient) return { gradient: objective.gradient(point) };
  const gradient = new Float64Array(point.length);
  const curvature = new Float64Array(point.length);
  let atSingularity = false;
  for (let axis = 0; axis < point.length; axis++) {
    const rise = objective.value(moved(point, axis, STEP)) - value;
    const fall = objective.value(moved(point, axis, -STEP)) - value;
    if (Math.abs(rise) + Math.abs(fall) < noiseIn(value)) continue;
    if (Number.isFinite(rise + fall)) {
      gradient[axis] = (rise - fall) / (2 * STEP);
      curvature[axis] = (rise + fall) / STEP ** 2;
    } else {
      atSingularity = true;
      // Only a move away from the wall is open.
      gradient[axis] = Number.isFinite(rise)
        ? Math.min(0, rise) / STEP
        : Number.isFinite(fall)
          ? -Math.min(0, fall) / STEP
          : 0;
      curvature[axis] = Math.abs(gradient[axis]);
    }
  }
  return { gradient, curvature, atSingularity };
}

/** The matrix of second derivatives, from its diagonal and two more values for each pair of axes. */
export function hessianAt(objective: Objective, point: Point, value: number, curvature: Float64Array): Float64Array[] {
  const hessian = Array.from(curvature, (entry, axis) => new Float64Array(point.length).fill(entry, axis, axis + 1));
  for (let i = 0; i < point.length; i++)
    for (let j = 0; j < i; j++) {
      if (curvature[i] === 0 || curvature[j] === 0) continue;
      const [up, down] = [STEP, -STEP].map((by) => objective.value(moved(moved(point, i, by), j, by)) - value);
      const mixed = ((up + down) / STEP ** 2 - curvature[i] - curvature[j]) / 2;
      if (Number.isFinite(mixed)) hessian[i][j] = hessian[j][i] = mixed;
    }
  return hessian;
}
