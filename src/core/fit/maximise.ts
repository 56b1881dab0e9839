// The highest maximum of a likelihood.
import type { Omega } from "../covariance/omega";
import type { Chart } from "../covariance/parameter";
import type { Point } from "../numeric/derivatives";
import { descend } from "../numeric/descent";
import { doubtfulAxes, plainGuess } from "../numeric/edges";
import { search, type Search } from "../numeric/search";
import { noValidOmega } from "./fit";
import type { Likelihood } from "./likelihood";

/** Operations that a search may spend. Dense matrices get more, since their likelihoods have the most maxima. */
const [BUDGET, DENSE_BUDGET] = [6e8, 1.5e10];
/** The share of the whitened residuals' squares that another β must remove to count as moved. */
const MISFIT = 0.02;

function allowanceFor(likelihood: Likelihood): number {
  const budget = likelihood.omega.correlation?.denseCost ? DENSE_BUDGET : BUDGET;
  return Math.min(4000, Math.max(200, budget / likelihood.cost));
}

/** The rough likelihood of a long table holds β still, which hides maxima where a strong correlation would move it. */
function movesCoefficients(likelihood: Likelihood, chart: Chart, best: Point): boolean {
  const { correlation, free, split } = likelihood.omega;
  const axis = free.findIndex((index) => index >= split);
  if (axis < 0 || correlation?.denseCost) return false;
  const { grid } = chart.axes[axis];
  const strong = best.slice().fill(grid[Math.floor(0.8 * grid.length)], axis, axis + 1);
  return likelihood.misfit(chart.values(strong)) > MISFIT;
}

export function highestMaximum(likelihood: Likelihood, chart: Chart): Search {
  const { axes } = chart;
  const objective = likelihood.on(chart);
  const rough = objective.gradient ? undefined : likelihood.rough();
  const quick = rough && search(objective, rough.on(chart), axes, Math.min(800, allowanceFor(rough) / 2));
  // The rough likelihood can be trusted to find a clear maximum, but not to show that there is none.
  const isClear = quick && Number.isFinite(quick.best.value) && doubtfulAxes(objective, axes, quick.best).length === 0;
  if (isClear && !movesCoefficients(likelihood, chart, quick.best.point)) return quick;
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
