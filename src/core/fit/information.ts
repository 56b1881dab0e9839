// How far the estimated error parameters might have fallen elsewhere, by the observed information.
import type { Parameterisation } from "../covariance/parameter";
import { Cholesky, choleskyFrom } from "../numeric/cholesky";
import { derivativesAt, hessianAt, moved, type Objective, type Point } from "../numeric/derivatives";
import { addScaled, type Columns, copies, largestSize, unit } from "../numeric/vectors";
import type { Fit } from "./fit";
import type { Likelihood } from "./likelihood";
import { expectedInformation, singularTermsOf } from "./singular-terms";

/** Steps in the search's coordinates: for differences of the gradient, and for differences of the covariance. */
const [GRADIENT_STEP, STEP] = [1e-5, 5e-4];

/** Past this many operations in a factor, a shorter step to one side takes the place of a step to each. */
const [COSTLY, ONE_SIDED_STEP] = [2e7, 1e-4];

/** Up to this many operations in a likelihood, the information is computed anew at the estimates. */
const CHEAP = 1e6;

/** One direction of error in the parameters. A function's change over one standard error is (f(up) − f(down))·rate. */
export interface Perturbation {
  readonly up: Float64Array;
  /** The fit's own values, where the difference is to one side. */
  readonly down: Float64Array;
  readonly rate: number;
  /** The likelihood still rises along it, so σ's best value is no guide to how σ would move. */
  readonly isOffTheTop?: boolean;
}

/** The axes whose parameters count as estimated. One that is undetermined, or at a boundary, counts as known. */
function openAxes({ covariance, irregularities, isAtSingularity }: Fit, { axes }: Parameterisation, point: Point) {
  if (isAtSingularity) return [];
  const isInside = (axis: number) => Math.min(point[axis] - axes[axis].lower, axes[axis].upper - point[axis]) > STEP;
  return [...axes.keys()].filter((axis) => isInside(axis) && !irregularities?.has(covariance.free[axis]));
}

function hessianOf(objective: Objective, point: Point, open: readonly number[]): Columns {
  const { gradient } = objective;
  if (!gradient) {
    const value = objective.value(point);
    const { curvature = new Float64Array(point.length) } = derivativesAt(objective, point, value);
    const ofOpenAxes = curvature.map((entry, axis) => (open.includes(axis) ? entry : 0));
    return hessianAt(objective, point, value, ofOpenAxes);
  }
  const here = gradient(point);
  return Array.from(point, (_, axis) =>
    open.includes(axis)
      ? gradient(moved(point, axis, GRADIENT_STEP)).map((slope, other) => (slope - here[other]) / GRADIENT_STEP)
      : new Float64Array(point.length),
  );
}

/** The information's factor, without any axis along which the likelihood does not curve down. */
export function informationFactor(
  hessian: Columns,
  open: readonly number[],
): { root: Cholesky; axes: readonly number[] } {
  const root = choleskyFrom(open.length, (i, lower, offset) => {
    for (let j = 0; j <= i; j++) lower[offset + j] = (hessian[open[i]][open[j]] + hessian[open[j]][open[i]]) / 2;
  });
  return root instanceof Cholesky ? { root, axes: open } : informationFactor(hessian, open.toSpliced(root, 1));
}

/** The information's factor over all the axes; undefined unless the likelihood curves down along each. */
export function informationOf(objective: Objective, point: Point): Cholesky | undefined {
  const all = [...point.keys()];
  const { root, axes } = informationFactor(hessianOf(objective, point, all), all);
  return axes.length === all.length ? root : undefined;
}

/**
 * Independent directions whose outer products sum to the inverse information of the error parameters, with β and σ at
 * their best for each value.
 */
export function perturbationsOf(fit: Fit, likelihood: Likelihood): Perturbation[] {
  const parameterisation = fit.covariance.parameterisation();
  const point = fit.minimum?.point ?? parameterisation.point(fit.values);
  const singular = fit.isAtSingularity ? undefined : singularTermsOf(fit, point);
  const amounts = singular?.axes ?? [];
  const open = openAxes(fit, parameterisation, point).filter((axis) => !amounts.includes(axis));
  if (open.length + amounts.length === 0) return [];
  // The search's own is from before its last step, which costs the degrees of freedom their fourth digit.
  const searched = likelihood.cost > CHEAP ? fit.minimum?.hessian : undefined;
  const hessian = copies(searched ?? hessianOf(likelihood.on(parameterisation), point, open));
  const expected = singular && expectedInformation(fit, likelihood, singular);
  for (const amount of amounts)
    for (const axis of [...open, ...amounts.filter((other) => other <= amount)])
      hessian[amount][axis] = hessian[axis][amount] = expected?.(amount, axis) ?? NaN;
  const { root, axes } = informationFactor(hessian, [...amounts, ...open]);
  return axes.map((_, k) => {
    const column = unit(axes.length, k);
    root.solveTransposed(column);
    const direction = new Float64Array(point.length);
    axes.forEach((axis, i) => (direction[axis] = column[i]));
    const isOneSided = fit.covariance.denseCost > COSTLY;
    const length = (isOneSided ? ONE_SIDED_STEP : STEP) / largestSize(column);
    if (singular) {
      // An amount cannot be negative, so what would be taken away on one side is added on the other.
      const side = (sign: number) =>
        direction.map(
          (entry, axis) => length * (amounts.includes(axis) ? Math.max(0, 2 * sign * entry) : sign * entry),
        );
      return {
        up: singular.valuesAt(side(1)),
        down: singular.valuesAt(side(-1)),
        rate: 1 / (2 * length),
        isOffTheTop: true,
      };
    }
    const valuesAt = (by: number) => parameterisation.values(addScaled(point.slice(), by, direction));
    if (isOneSided) return { up: valuesAt(length), down: fit.values, rate: 1 / length };
    return { up: valuesAt(length), down: valuesAt(-length), rate: 1 / (2 * length) };
  });
}

/** With a variance under this in the search's coordinates, a parameter is too well known to widen any interval. */
const PINNED = 0.002;
/** As is one with this many more observations behind it than there are parameters. */
const AMPLE = 100;

/** A quick look, which spares computing the information of a large fit. */
export function areParametersPinned({ covariance, minimum }: Fit): boolean {
  const { free, parameters } = covariance;
  if (free.every((index) => (parameters[index].observations ?? 0) >= AMPLE + free.length)) return true;
  if (!minimum?.hessian) return false;
  const { root, axes } = informationFactor(minimum.hessian, [...free.keys()]);
  const varianceOf = (axis: number) => {
    const column = unit(axes.length, axis);
    root.solve(column);
    return column.reduce((sum, entry) => sum + entry ** 2, 0);
  };
  return axes.length === free.length && axes.every((axis) => varianceOf(axis) < PINNED);
}
