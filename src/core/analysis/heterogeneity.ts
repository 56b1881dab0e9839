// How much more the rows differ than their known variances allow.
import { Covariance } from "../covariance/covariance";
import { poolsOneMean } from "../diagnostics/egger";
import { criticalValues, figure } from "../fit/figures";
import { type Fit, solve } from "../fit/fit";
import { sigmaOf } from "../fit/fit-statistics";
import { steadyFigure } from "../fit/twin";
import { groupingVariancesOf } from "../fit/variance-shares";
import { REML } from "../model/procedure";
import { chiSquareTail } from "../numeric/distributions";
import { dot, moments, total } from "../numeric/vectors";
import type { Coefficient, Heterogeneity } from "../result";

const MOST_STEPS = 1000;

/** The fit that takes the known variances for the whole error. */
function commonEffectFit({ design, covariance }: Fit): Fit {
  const weights = covariance.errors.knownVariance;
  return solve(design, Covariance.of({ weights }, design.layout, covariance.files, true), new Float64Array(0), REML);
}

function commonMean({ coefficients: [estimate], rFactor }: Fit, level: number): Heterogeneity["common"] {
  const se = 1 / Math.abs(rFactor[0][0]);
  const [t, margin] = [estimate / se, criticalValues(level)(null) * se];
  return { estimate, se, t, df: null, p: chiSquareTail(t ** 2, 1), lower: estimate - margin, upper: estimate + margin };
}

/** Higgins and Thompson's I² and its part at each level, with the typical sampling variance (n − p)/tr P. */
function sharesBetween(fit: Fit, common: Fit, variances: Float64Array): Pick<Heterogeneity, "i2" | "byLevel"> {
  if (!fit.covariance.parameters.every(({ owner }) => owner === "scale" || owner === "random")) return {};
  const groupings = groupingVariancesOf(fit).map(({ name, varianceAt }) => ({
    name,
    variance: varianceAt(fit.values),
  }));
  const levels = [...groupings, { name: "Between rows", variance: sigmaOf(fit) ** 2 }];
  const between = total(levels.map(({ variance }) => variance));
  const leverages = common.regression().leverages();
  const trace = variances.reduce((sum, variance, i) => sum + (1 - leverages[i]) / variance, 0);
  const share = (variance: number) => figure(variance / (between + common.df / trace));
  const byLevel = levels.map(({ name, variance }) => ({ name, estimate: share(variance) }));
  return { i2: share(between), ...(groupings.length > 0 && { byLevel }) };
}

/** τ² of the model of one mean, from its likelihood's score: each step is a weighted mean of the excess squares. */
function betweenWithoutRegressors({ design: { y }, method }: Fit, variances: Float64Array): number | undefined {
  let between = moments(y).spread ** 2;
  for (let step = 0; step < MOST_STEPS; step++) {
    const weights = variances.map((variance) => 1 / (variance + between));
    const mean = dot(weights, y) / total(weights);
    const excess = y.reduce((sum, value, i) => sum + weights[i] ** 2 * ((value - mean) ** 2 - variances[i]), 0);
    const next = Math.max(0, excess / dot(weights, weights) + (method === REML ? 1 / total(weights) : 0));
    if (Math.abs(next - between) <= 1e-10 * between) return next;
    between = next;
  }
  return undefined;
}

/** Raudenbush's R², for a meta-regression whose rows differ only by τ and their known variances. */
function shareExplained(fit: Fit, variances: Float64Array): Heterogeneity["explained"] {
  const { design, covariance, absorber } = fit;
  const { weights, variance, correlation } = covariance.errors;
  if (!design.intercept || design.x.length < 2 || absorber || (weights ?? variance ?? correlation)) return undefined;
  const before = betweenWithoutRegressors(fit, variances);
  return before ? figure(Math.max(0, 1 - sigmaOf(fit) ** 2 / before)) : undefined;
}

/** Where a new study's true effect would lie, for a model of one mean in which all studies vary alike. */
function newStudy(fit: Fit, variances: Float64Array, mean: Coefficient, level: number): Heterogeneity["prediction"] {
  const { design, covariance, values, scaling } = fit;
  const { weights, variance } = covariance.errors;
  const isAlike = !weights && !variance && design.random.every(({ names }) => names.join() === "(Intercept)");
  if (!isAlike || !design.intercept || design.x.length > 1 || design.offset) return undefined;
  if (mean.estimate === null || mean.se === null) return undefined;
  const between = Math.max(0, covariance.entries(values, scaling)(0, 0) - variances[0]);
  const margin = criticalValues(level)(mean.df) * Math.sqrt(between + mean.se ** 2);
  return { lower: figure(mean.estimate - margin), upper: figure(mean.estimate + margin) };
}

export function heterogeneityOf(
  fit: Fit,
  coefficients: readonly Coefficient[],
  level: number,
): Heterogeneity | undefined {
  const { covariance, df } = fit;
  const { knownVariances, parameters } = covariance;
  if (!covariance.isScaleKnown || fit.design.outcome) return undefined;
  if (!knownVariances) {
    const q = steadyFigure(fit, ({ rss }) => rss);
    return { q, df, p: q === null ? null : chiSquareTail(q, df) };
  }
  const common = commonEffectFit(fit);
  return {
    q: common.rss,
    df,
    p: chiSquareTail(common.rss, df),
    ...sharesBetween(fit, common, knownVariances),
    common: poolsOneMean(fit) ? commonMean(common, level) : undefined,
    explained: parameters.length === 1 ? shareExplained(fit, knownVariances) : undefined,
    prediction: newStudy(fit, knownVariances, coefficients[0], level),
  };
}
