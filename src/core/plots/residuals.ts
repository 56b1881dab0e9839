// The kinds of residual that plots show, each per observation and in the layout's order.
import type { Analysis } from "../analysis/analysis";
import { fittedValues as meansOf } from "../design/fitted-values";
import { type Fit, residualsOf } from "../fit/fit";
import { isOrdinary } from "../formula/error-model";
import { isUnordered, steady } from "./standing";

export interface Residuals {
  readonly label: string;
  /** NaN for a row that has none. */
  readonly values: Float64Array;
  /** The model gives them variance 1. */
  readonly isStandard: boolean;
  readonly notes?: readonly string[];
}

/** The result's sigma, but on the scale of the fit's own factor. */
function sigmaOf({ covariance, method, rss, observations, sigmaSquared }: Fit): number {
  const isByLikelihood = method === "ml" || method === "prais-winsten";
  return Math.sqrt(isByLikelihood && !covariance.isScaleKnown ? rss / observations : sigmaSquared);
}

/** Of each row's error: the root of σ²Ω's diagonal. */
export function deviations(fit: Fit): Float64Array {
  const { covariance, values, scaling, design } = fit;
  const { inverseSds } = scaling;
  const { counts } = covariance.weights;
  const result = new Float64Array(design.y.length).fill(sigmaOf(fit));
  if (inverseSds)
    for (let i = 0; i < result.length; i++) result[i] *= (counts ? Math.sqrt(counts[i]) : 1) / inverseSds[i];
  // A tree or a given matrix has variances of its own.
  const entry = covariance.tiesRows && covariance.correlations(values, scaling);
  if (entry) for (let i = 0; i < result.length; i++) result[i] *= Math.sqrt(entry(i, i));
  return result;
}

export function fittedValues({ design, fit }: Analysis): Float64Array {
  return meansOf(design, fit.coefficients);
}

export function raw({ design, fit }: Analysis): Residuals {
  return { label: "Residual", values: residualsOf(design, fit.coefficients), isStandard: false };
}

/** Each over its own standard deviation, so still correlated. Raw where that deviation has no figure. */
export function standardised(analysis: Analysis): Residuals {
  const divided = (fit: Fit) => {
    const [residuals, by] = [residualsOf(fit.design, fit.coefficients), deviations(fit)];
    for (let i = 0; i < residuals.length; i++) residuals[i] /= by[i];
    return residuals;
  };
  const values = analysis.result.sigma === null ? undefined : steady(analysis.fit, divided);
  return values ? { label: "Standardised residual", values, isStandard: true } : raw(analysis);
}

/** With the correlation taken out as well. Undefined where there is none, or no order to take it out in. */
export function whitened(analysis: Analysis): Residuals | undefined {
  if (!analysis.model.correlation || isUnordered(analysis)) return undefined;
  // A series' first row is only divided by sigma, so it has no figure where sigma has none.
  const skipsFirst = analysis.fit.method === "cochrane-orcutt" || analysis.result.sigma === null;
  const values = steady(analysis.fit, (fit) => {
    const [residuals, sigma] = [residualsOf(fit.design, fit.coefficients), sigmaOf(fit)];
    fit.whitener.solve([residuals]);
    for (let i = 0; i < residuals.length; i++) residuals[i] /= sigma;
    if (skipsFirst) for (const first of fit.design.layout.groupStarts.subarray(0, -1)) residuals[first] = NaN;
    return residuals;
  });
  const notes = skipsFirst ? ["The first row of a series has no whitened residual."] : [];
  return values && { label: "Whitened residual", values, isStandard: true, notes };
}

/** Whether the model gives some rows more spread than others. */
export function hasUnequalVariances({ model, fit }: Analysis): boolean {
  if (!isOrdinary({ weights: model.weights, variance: model.variance })) return true;
  if (!model.correlation) return false;
  const entry = fit.covariance.correlations(fit.values);
  const first = entry(0, 0);
  return fit.design.y.some((_, i) => Math.abs(entry(i, i) / first - 1) > 0.01);
}
