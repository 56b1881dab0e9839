// Which estimates are not ordinary maxima, and the other fit by which figures that depend on them are found out.
import type { Boundary, Parameterisation } from "../covariance/parameter";
import { plainGuess, settle, steppedInward } from "../numeric/boundaries";
import { noiseIn, type Objective, type Point } from "../numeric/derivatives";
import { type Axis, descendHolding, distanceBetween, type Minimum } from "../numeric/descent";
import { addScaled, total } from "../numeric/vectors";
import { type Fit, type Irregularity, solve } from "./fit";
import type { Likelihood } from "./likelihood";

const middleOf = ({ lower, upper }: Axis) => (lower + upper) / 2;
const withEntry = (point: Point, axis: number, value: number) => point.slice().fill(value, axis, axis + 1);

function offTheSingularity(axes: readonly Axis[], point: Point): Point {
  const guess = plainGuess(axes);
  return addScaled(point.slice(), Math.min(1, 0.05 / distanceBetween(guess, point)), addScaled(guess, -1, point));
}

/** Another point at which the search could have stopped, with the likelihood as high. `irregularities` are by axis. */
function asidePoint(
  objective: Objective,
  axes: readonly Axis[],
  minimum: Minimum,
  irregularities: ReadonlyMap<number, Irregularity>,
): Point {
  const held = [...irregularities].flatMap(([axis, { boundary, isUnidentified }]) =>
    boundary || isUnidentified ? [axis] : [],
  );
  let aside = minimum.point;
  // A flat axis may matter only far from where it started, as the spread of a level with one row does.
  for (const axis of irregularities.keys()) {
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
  for (const [axis, { boundary, isUnidentified }] of irregularities) {
    if (isUnidentified || (boundary && !boundary.isClosed)) aside = steppedInward(axes, aside, axis);
  }
  return aside === minimum.point ? aside : descendHolding(objective, axes, aside, [...irregularities.keys()]).point;
}

const EVERY_ROW: Boundary = {
  meaning:
    "the fixed and random effects together fit every row exactly, and leave no error to measure. Use fewer of either",
  isArbitrary: true,
  isDegenerate: true,
};
/** This far along its axis, a random effect is some hundreds of times a row's own error. */
const SWAMPING = 0.45;

/** Effects that outnumber the rows can take σ to 0. The search then stops wherever rounding has the last word. */
function axesFittingEveryRow({ design, covariance, df }: Fit, axes: readonly Axis[], point: Point): number[] {
  const effects = total(design.random.map(({ z, levels }) => z.length * levels.names.length));
  if (effects < df || covariance.isScaleKnown) return [];
  const isRandom = (axis: number) => covariance.parameters[covariance.free[axis]].owner === "random";
  return [...axes.keys()].filter((axis) => isRandom(axis) && Math.abs(point[axis]) > SWAMPING * axes[axis].upper);
}

/** The fit at a maximum, with the parameters that are at an edge or undetermined found out. */
export function settledFit(
  first: Fit,
  likelihood: Likelihood,
  parameterisation: Parameterisation,
  found: Minimum,
): Fit {
  const { design, covariance, method } = first;
  const { free, parameters } = covariance;
  const { axes } = parameterisation;
  const objective = likelihood.on(parameterisation);
  const unseen = free.flatMap((index, axis) => (parameters[index].undetermined ? [axis] : []));
  const { minimum, standings } = settle(objective, axes, found, unseen);
  const byAxis = [...standings].map(([axis, standing]): [number, Irregularity] => [
    axis,
    {
      boundary: parameters[free[axis]].boundaries[["lower", "upper"].indexOf(standing)],
      isUnidentified: standing === "unidentified",
    },
  ]);
  for (const axis of axesFittingEveryRow(first, axes, minimum.point)) byAxis.push([axis, { boundary: EVERY_ROW }]);
  const isSingular = covariance.isSingular(parameterisation.values(minimum.point));
  const isAtSingularity = (minimum.atSingularity || isSingular) && !byAxis.some(([, { boundary }]) => boundary);
  const solved = minimum === found ? first : solve(design, covariance, parameterisation.values(minimum.point), method);
  const fit = {
    ...first,
    ...solved,
    minimum,
    isAtSingularity,
    irregularities: new Map(byAxis.map(([axis, limit]) => [free[axis], limit])),
  };
  const withNearby = (values: Float64Array): Fit => ({
    ...fit,
    twin: { ...solve(design, covariance, values, method), irregularities: fit.irregularities, isAtSingularity },
  });
  if (isSingular) {
    // Such a likelihood is unbounded, so a figure stands only if it is the same with half the correlations.
    const halved = solved.values.map((value, index) => (parameters[index].owner === "correlation" ? value / 2 : value));
    return withNearby(halved);
  }
  let aside: Point;
  const ownerOf = (axis: number) => parameters[free[axis]].owner;
  const degenerate = byAxis.flatMap(([axis, { boundary }]) => (boundary?.isDegenerate ? [ownerOf(axis)] : []));
  const plainest = (axis: number) => (ownerOf(axis) === "variance" ? middleOf(axes[axis]) : plainGuess(axes)[axis]);
  if (degenerate.length > 0)
    aside = minimum.point.map((entry, axis) => (degenerate.includes(ownerOf(axis)) ? plainest(axis) : entry));
  else if (isAtSingularity) aside = offTheSingularity(axes, minimum.point);
  else aside = asidePoint(objective, axes, minimum, new Map(byAxis.filter(([axis]) => !unseen.includes(axis))));
  if (aside === minimum.point && unseen.length === 0) return fit;
  // A parameterisation may tie a parameter that the layout leaves undetermined to others, so it is moved on its own.
  const values = parameterisation.values(aside);
  for (const index of unseen.map((axis) => free[axis])) {
    const { axis, toValue, toCoordinate } = parameters[index];
    values[index] = toValue(steppedInward([axis], Float64Array.of(toCoordinate(values[index])), 0)[0]);
  }
  return Number.isFinite(likelihood.at(values)) ? withNearby(values) : fit;
}
