// The kinds of residual that plots show, each per observation and in the layout's order.
import type { Analysis } from "../analysis/analysis";
import { fittedValues as meansOf } from "../design/fitted-values";
import { meansAt } from "../design/working";
import { pearsonResiduals } from "../diagnostics/family";
import { type Fit, residualsOf } from "../fit/fit";
import { outerSigma } from "../fit/fit-statistics";
import { predictedEffectsByRow } from "../fit/group-effects";
import { isOrdinary } from "../formula/error-model";
import { steady } from "./standing";

export interface Residuals {
  readonly label: string;
  /** NaN for a row that has none. */
  readonly values: Float64Array;
  /** The model gives them variance 1. */
  readonly isStandard: boolean;
  readonly notes?: readonly string[];
}

/** Of each row's error: the root of σ²Ω's diagonal. */
export function deviations(fit: Fit, withRandomTerms = true): Float64Array {
  const { covariance, values, scaling, design } = fit;
  const { inverseSds } = scaling;
  const { counts } = covariance.weights;
  const result = new Float64Array(design.y.length).fill(outerSigma(fit));
  if (inverseSds)
    for (let i = 0; i < result.length; i++) result[i] *= (counts ? Math.sqrt(counts[i]) : 1) / inverseSds[i];
  // A tree or a given matrix has variances of its own.
  const entry = covariance.tiesRows && covariance.correlations(values, scaling);
  const { random, parts } = covariance;
  const shared = withRandomTerms ? undefined : random?.entries(parts.valuesOf(random, values));
  const leftOut = (i: number) => (shared ? shared(i, i) * (inverseSds?.[i] ?? 1) ** 2 : 0);
  if (entry) for (let i = 0; i < result.length; i++) result[i] *= Math.sqrt(entry(i, i) - leftOut(i));
  return result;
}

export function fittedValues({ design, fit }: Analysis): Float64Array {
  const { outcome, working } = design;
  return outcome && working ? meansAt(outcome, working) : meansOf(design, fit.coefficients);
}

export function raw({ design, fit }: Analysis): Residuals {
  if (design.working)
    return { label: "Pearson residual", values: pearsonResiduals(fit, design.working), isStandard: false };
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
  if (!analysis.model.correlation || !analysis.fit.covariance.isOrdered) return undefined;
  // A series' first row is only divided by sigma, so it has no figure where sigma has none.
  const skipsFirst = analysis.fit.method.dropsFirstRows || analysis.result.sigma === null;
  const values = steady(analysis.fit, (fit) => {
    const [residuals, sigma] = [residualsOf(fit.design, fit.coefficients), outerSigma(fit)];
    fit.whitener.solve([residuals]);
    for (let i = 0; i < residuals.length; i++) residuals[i] /= sigma;
    if (skipsFirst) for (const first of fit.design.layout.groupStarts.subarray(0, -1)) residuals[first] = NaN;
    return residuals;
  });
  const notes = skipsFirst ? ["The first row of a series has no whitened residual."] : [];
  return values && { label: "Whitened residual", values, isStandard: true, notes };
}

/** Less the predicted random effects, with the fitted values that hold them. Undefined without random terms. */
export function withinGroups(
  analysis: Analysis,
): { fitted: Float64Array; raw: Residuals; scaled: Residuals } | undefined {
  const { fit } = analysis;
  if (!fit.covariance.random || fit.twin || fit.design.outcome) return undefined;
  const [effects, sds] = [predictedEffectsByRow(fit), deviations(fit, false)];
  const values = raw(analysis).values.map((residual, i) => residual - effects[i]);
  return {
    fitted: fittedValues(analysis).map((fitted, i) => fitted + effects[i]),
    raw: { label: "Residual within groups", values, isStandard: false },
    // The predicted effects take up some of each error, so these spread by less than 1.
    scaled: {
      label: "Standardised, within groups",
      values: values.map((value, i) => value / sds[i]),
      isStandard: false,
    },
  };
}

/** The model's correlation of two rows, whatever their variances. */
export function fittedCorrelations({ covariance, values, scaling }: Fit): (row: number, other: number) => number {
  const entry = covariance.correlations(values, scaling);
  if (!covariance.isSum) return entry;
  return (row, other) => entry(row, other) / Math.sqrt(entry(row, row) * entry(other, other));
}

/** Whether the rows' own errors differ in spread by weights, a variance function or known variances. */
export const hasVarianceModel = ({ model: { weights, variance, knownVariance } }: Analysis) =>
  !isOrdinary({ weights, variance, knownVariance });

/** Whether the model gives some rows more spread than others. */
export function hasUnequalVariances(analysis: Analysis): boolean {
  const { fit } = analysis;
  // Pearson residuals have been divided by theirs already.
  if (fit.design.outcome) return false;
  if (hasVarianceModel(analysis)) return true;
  if (!fit.covariance.tiesRows) return false;
  const entry = fit.covariance.correlations(fit.values);
  const first = entry(0, 0);
  return fit.design.y.some((_, i) => Math.abs(entry(i, i) / first - 1) > 0.01);
}
