// The highest maximum of a likelihood, and what is special about it.
import type { Omega } from "../covariance/omega";
import type { Chart } from "../covariance/parameter";
import { descend, descendHolding, distanceBetween, type Minimum } from "../numeric/descent";
import { doubtfulAxes, plainGuess, settle, steppedInward } from "../numeric/edges";
import { search, type Search } from "../numeric/search";
import { addScaled } from "../numeric/vectors";
import { type Fit, type Limit, noValidOmega, solve } from "./fit";
import type { Likelihood } from "./likelihood";

/** Operations that a search may spend. Dense matrices get more, since their likelihoods have the most maxima. */
const [BUDGET, DENSE_BUDGET] = [6e8, 1.5e10];

function allowanceFor(likelihood: Likelihood): number {
  const budget = likelihood.omega.correlation?.denseCost ? DENSE_BUDGET : BUDGET;
  return Math.min(4000, Math.max(200, budget / likelihood.cost));
}

export function highestMaximum(likelihood: Likelihood, chart: Chart): Search {
  const { axes } = chart;
  const objective = likelihood.on(chart);
  const rough = objective.gradient ? undefined : likelihood.rough();
  const quick = rough && search(objective, rough.on(chart), axes, Math.min(1500, allowanceFor(rough) / 2));
  // The rough likelihood can be trusted to find a clear maximum, but not to show that there is none.
  if (quick && Number.isFinite(quick.best.value) && doubtfulAxes(objective, axes, quick.best).length === 0)
    return quick;
  const thorough = search(objective, objective, axes, allowanceFor(likelihood));
  if (!thorough) throw noValidOmega(likelihood.omega);
  return quick && quick.best.value < thorough.best.value ? quick : thorough;
}

/** The maximum nearest to some values, for a likelihood that has changed little since they were found. */
export function nearestMaximum(likelihood: Likelihood, chart: Chart, values: Float64Array): Search {
  const best = descend(likelihood.on(chart), chart.axes, chart.point(values));
  return Number.isFinite(best.value) ? { best, starts: 1, minima: 1 } : highestMaximum(likelihood, chart);
}

/** For a fit whose residuals are all zero, and so say nothing about Ω. */
export function guessedValues(omega: Omega): Float64Array {
  const chart = omega.chart();
  return chart.values(plainGuess(chart.axes));
}

/** The fit at a maximum, with the parameters that are at an edge or undetermined found out. */
export function settledFit(first: Fit, likelihood: Likelihood, chart: Chart, found: Minimum): Fit {
  const { design, omega, method } = first;
  const { free, parameters } = omega;
  const { axes } = chart;
  const objective = likelihood.on(chart);
  const flat = free.flatMap((index, axis) => (parameters[index].undetermined ? [axis] : []));
  const { minimum, standings } = settle(objective, axes, found, flat);
  const limits = new Map<number, Limit>();
  let aside = minimum.point;
  for (const [axis, standing] of standings) {
    const edge = parameters[free[axis]].edges[["lower", "upper"].indexOf(standing)];
    limits.set(free[axis], { edge, isMoot: standing === "moot" });
    if (!edge?.isClosed && !flat.includes(axis)) aside = steppedInward(axes, aside, axis);
  }
  const isAtWall = minimum.atWall && ![...limits.values()].some(({ edge }) => edge);
  const solved = minimum === found ? first : solve(design, omega, chart.values(minimum.point), method);
  const fit = { ...solved, minimum, limits, isAtWall };
  if (isAtWall) {
    const guess = plainGuess(axes);
    aside = addScaled(aside.slice(), Math.min(1, 0.05 / distanceBetween(guess, aside)), addScaled(guess, -1, aside));
  } else if (aside !== minimum.point) {
    aside = descendHolding(
      objective,
      axes,
      aside,
      [...standings.keys()].filter((axis) => !flat.includes(axis)),
    ).point;
  }
  if (aside === minimum.point && flat.length === 0) return fit;
  // A chart may tie an undetermined parameter to others, so it is moved on its own.
  const values = chart.values(aside);
  for (const index of flat.map((axis) => free[axis])) {
    const { axis, toValue, toCoordinate } = parameters[index];
    values[index] = toValue(steppedInward([axis], Float64Array.of(toCoordinate(values[index])), 0)[0]);
  }
  return Number.isFinite(likelihood.at(values)) ? { ...fit, nearby: solve(design, omega, values, method) } : fit;
}
