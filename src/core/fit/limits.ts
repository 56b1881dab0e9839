// Which estimates are not ordinary maxima, and the other fit by which figures that depend on them are found out.
import type { Chart } from "../covariance/parameter";
import { noiseIn, type Objective, type Point } from "../numeric/derivatives";
import { type Axis, descendHolding, distanceBetween, type Minimum } from "../numeric/descent";
import { plainGuess, settle, steppedInward } from "../numeric/edges";
import { addScaled } from "../numeric/vectors";
import { type Fit, type Limit, solve } from "./fit";
import type { Likelihood } from "./likelihood";

const middleOf = ({ lower, upper }: Axis) => (lower + upper) / 2;
const withEntry = (point: Point, axis: number, value: number) => point.slice().fill(value, axis, axis + 1);

function offTheWall(axes: readonly Axis[], point: Point): Point {
  const guess = plainGuess(axes);
  return addScaled(point.slice(), Math.min(1, 0.05 / distanceBetween(guess, point)), addScaled(guess, -1, point));
}

/** Where the search might as well have stopped. `limits` are by axis. */
function asidePoint(
  objective: Objective,
  axes: readonly Axis[],
  minimum: Minimum,
  limits: ReadonlyMap<number, Limit>,
): Point {
  const held = [...limits].flatMap(([axis, { edge, isMoot }]) => (edge || isMoot ? [axis] : []));
  let aside = minimum.point;
  // A flat axis may matter only far from where it started, as the spread of a level with one row does.
  for (const axis of limits.keys()) {
    if (held.includes(axis) || Math.abs(aside[axis] - minimum.point[axis]) > 1) continue;
    const [middle, quarter] = [middleOf(axes[axis]), (axes[axis].upper - axes[axis].lower) / 4];
    const far = descendHolding(
      objective,
      axes,
      withEntry(aside, axis, middle + (aside[axis] > middle ? -quarter : quarter)),
      [...held, axis],
    );
    aside = far.value < minimum.value + 1e-3 + noiseIn(minimum.value) ? far.point : steppedInward(axes, aside, axis);
    held.push(axis);
  }
  for (const [axis, { edge, isMoot }] of limits) {
    if (isMoot || (edge && !edge.isClosed)) aside = steppedInward(axes, aside, axis);
  }
  return aside === minimum.point ? aside : descendHolding(objective, axes, aside, [...limits.keys()]).point;
}

/** The fit at a maximum, with the parameters that are at an edge or undetermined found out. */
export function settledFit(first: Fit, likelihood: Likelihood, chart: Chart, found: Minimum): Fit {
  const { design, omega, method } = first;
  const { free, parameters } = omega;
  const { axes } = chart;
  const objective = likelihood.on(chart);
  const unseen = free.flatMap((index, axis) => (parameters[index].undetermined ? [axis] : []));
  const { minimum, standings } = settle(objective, axes, found, unseen);
  const byAxis = [...standings].map(([axis, standing]): [number, Limit] => [
    axis,
    { edge: parameters[free[axis]].edges[["lower", "upper"].indexOf(standing)], isMoot: standing === "moot" },
  ]);
  const isSingular = omega.isSingular(chart.values(minimum.point));
  const isAtWall = (minimum.atWall || isSingular) && !byAxis.some(([, { edge }]) => edge);
  const solved = minimum === found ? first : solve(design, omega, chart.values(minimum.point), method);
  const fit = { ...solved, minimum, isAtWall, limits: new Map(byAxis.map(([axis, limit]) => [free[axis], limit])) };
  if (isSingular) {
    // Such a likelihood has no top, so a figure stands only if it is the same with half the correlations.
    const halved = solved.values.map((value, index) => (index < omega.split ? value : value / 2));
    return { ...fit, nearby: solve(design, omega, halved, method) };
  }
  let aside: Point;
  if (byAxis.some(([, { edge }]) => edge?.isDegenerate))
    aside = minimum.point.map((entry, axis) => (free[axis] < omega.split ? middleOf(axes[axis]) : entry));
  else if (isAtWall) aside = offTheWall(axes, minimum.point);
  else aside = asidePoint(objective, axes, minimum, new Map(byAxis.filter(([axis]) => !unseen.includes(axis))));
  if (aside === minimum.point && unseen.length === 0) return fit;
  // A chart may tie a parameter that the layout leaves undetermined to others, so it is moved on its own.
  const values = chart.values(aside);
  for (const index of unseen.map((axis) => free[axis])) {
    const { axis, toValue, toCoordinate } = parameters[index];
    values[index] = toValue(steppedInward([axis], Float64Array.of(toCoordinate(values[index])), 0)[0]);
  }
  return Number.isFinite(likelihood.at(values)) ? { ...fit, nearby: solve(design, omega, values, method) } : fit;
}
