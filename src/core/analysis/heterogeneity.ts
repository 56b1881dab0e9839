// How much more the rows differ than their known variances allow.
import { Covariance } from "../covariance/covariance";
import { criticalValues, figure, steady } from "../fit/figures";
import { type Fit, solve } from "../fit/fit";
import { sigmaOf } from "../fit/fit-statistics";
import { chiSquareTail } from "../numeric/distributions";
import type { Coefficient, Heterogeneity } from "../result";

/** The fit that takes the known variances for the whole error. */
function commonEffectFit({ design, covariance }: Fit): Fit {
  const weights = covariance.errors.knownVariance;
  return solve(design, Covariance.of({ weights }, design.layout, covariance.files, true), new Float64Array(0), "reml");
}

/** Higgins and Thompson's I², with the typical sampling variance (n − p)/tr P. */
function shareBetween(tau: number, common: Fit, variances: Float64Array): number {
  const leverages = common.regression().leverages();
  const trace = variances.reduce((sum, variance, i) => sum + (1 - leverages[i]) / variance, 0);
  return tau ** 2 / (tau ** 2 + common.df / trace);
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
  const { covariance, rss, df, nearby } = fit;
  const { knownVariances, parameters } = covariance;
  if (!covariance.isScaleKnown) return undefined;
  if (!knownVariances) {
    const q = steady(rss, nearby?.rss);
    return { q, df, p: q === null ? null : chiSquareTail(q, df) };
  }
  const common = commonEffectFit(fit);
  return {
    q: common.rss,
    df,
    p: chiSquareTail(common.rss, df),
    i2: parameters.length === 1 ? figure(shareBetween(sigmaOf(fit), common, knownVariances)) : undefined,
    prediction: newStudy(fit, knownVariances, coefficients[0], level),
  };
}
