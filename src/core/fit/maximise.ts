// The highest maximum of a likelihood.
import type { Covariance } from "../covariance/covariance";
import type { Parameterisation } from "../covariance/parameter";
import { doubtfulAxes, plainGuess } from "../numeric/boundaries";
import type { Point } from "../numeric/derivatives";
import { descend } from "../numeric/descent";
import { search, type Search } from "../numeric/search";
import { steered } from "../numeric/steering";
import { isWhite } from "../numeric/white-noise";
import { noValidCovariance } from "./fit";
import { grownMaximum } from "./grown-maxima";
import type { Likelihood } from "./likelihood";

/** Operations that a search may spend. Dense matrices get more, since their likelihoods have the most maxima. */
const [BUDGET, DENSE_BUDGET] = [6e8, 1.5e10];
/** Operations in one likelihood past which a search of the whole grid takes minutes. */
const UNAFFORDABLE = 5e7;
/** There, an error of about 1e-5 in the search's coordinates is taken in return for fewer values. */
const LONG_LAST_STEP = 3e-3;
/** The share of the whitened residuals' squares that another β must remove to count as moved. */
const MISFIT = 0.02;

function allowanceFor(likelihood: Likelihood): number {
  const budget = likelihood.covariance.denseCost ? DENSE_BUDGET : BUDGET;
  return Math.min(4000, Math.max(200, budget / likelihood.cost));
}

/** The approximate likelihood of a long table holds β still, which hides maxima where a strong correlation would move it. */
function movesCoefficients(likelihood: Likelihood, parameterisation: Parameterisation, best: Point): boolean {
  const { correlation, free, parameters } = likelihood.covariance;
  const axis = free.findIndex((index) => parameters[index].owner === "correlation");
  if (axis < 0 || correlation?.denseCost) return false;
  const { grid } = parameterisation.axes[axis];
  const strong = best.slice().fill(grid[Math.floor(0.8 * grid.length)], axis, axis + 1);
  return likelihood.misfit(parameterisation.values(strong)) > MISFIT;
}

/** A few runs of rows cannot see slow drift, or a stretch that is unlike them. Either shows in the residuals of all the rows. */
function leavesCorrelation(likelihood: Likelihood, parameterisation: Parameterisation, best: Point): boolean {
  const { covariance } = likelihood;
  if (!covariance.estimates("correlation") || covariance.denseCost) return false;
  const residuals = likelihood.residualsAt(parameterisation.values(best));
  return !residuals || !isWhite(residuals);
}

/** A sample of near places, or an analysis of variance, sees every scale of the errors, as blocks or runs of rows do not. */
function isTooCostlyToDoubt({ covariance, cost }: Likelihood): boolean {
  return cost > UNAFFORDABLE && (covariance.correlation?.neighbours !== undefined || covariance.random !== undefined);
}

function quickSearch(likelihood: Likelihood, approximate: Likelihood, parameterisation: Parameterisation) {
  const { axes } = parameterisation;
  const lastStep = isTooCostlyToDoubt(likelihood) ? LONG_LAST_STEP : undefined;
  const [objective, cheap] = [likelihood, approximate].map((each) => ({ ...each.on(parameterisation), lastStep }));
  // One that sees only a few runs of the rows is far flatter than the likelihood, and would overshoot.
  const steers = approximate.covariance === likelihood.covariance;
  const nearer = steers ? (point: Point) => steered(objective, cheap, axes, point) : undefined;
  return search(objective, cheap, axes, Math.min(800, allowanceFor(approximate) / 2), nearer);
}

export function highestMaximum(likelihood: Likelihood, parameterisation: Parameterisation): Search {
  const grown = grownMaximum(likelihood, parameterisation);
  if (grown) return grown;
  const { axes } = parameterisation;
  const objective = likelihood.on(parameterisation);
  const approximate = objective.gradient ? undefined : likelihood.approximation();
  const quick = approximate && quickSearch(likelihood, approximate, parameterisation);
  if (quick && Number.isFinite(quick.best.value) && isTooCostlyToDoubt(likelihood)) return quick;
  // The approximate likelihood can be trusted to find a clear maximum, but not to show that there is none.
  const isClear = quick && Number.isFinite(quick.best.value) && doubtfulAxes(objective, axes, quick.best).length === 0;
  const doubts = [movesCoefficients, leavesCorrelation];
  if (isClear && !doubts.some((doubt) => doubt(likelihood, parameterisation, quick.best.point))) return quick;
  const thorough = search(objective, objective, axes, allowanceFor(likelihood));
  if (!thorough) throw noValidCovariance(likelihood.covariance);
  return quick && quick.best.value < thorough.best.value ? quick : thorough;
}

/** The maximum nearest to some values, for a likelihood that has changed little since they were found. */
export function nearestMaximum(
  likelihood: Likelihood,
  parameterisation: Parameterisation,
  values: Float64Array,
): Search {
  const best = descend(likelihood.on(parameterisation), parameterisation.axes, parameterisation.point(values));
  return Number.isFinite(best.value) ? { best, starts: 1, minima: 1 } : highestMaximum(likelihood, parameterisation);
}

/** For a fit whose residuals are all zero, and so say nothing about Ω. */
export function guessedValues(covariance: Covariance): Float64Array {
  const parameterisation = covariance.parameterisation();
  return parameterisation.values(plainGuess(parameterisation.axes));
}
