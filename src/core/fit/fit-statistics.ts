// The figures of a fit as a whole.
import { isSampled } from "../model/model";
import { ML, REML } from "../model/procedure";
import { rFactorOf, squaresFrom } from "../numeric/qr";
import { total } from "../numeric/vectors";
import { ARBITRARY } from "../phrases";
import type { ErrorParameter, Figure, LikelihoodFigures, Result } from "../result";
import { figure } from "./figures";
import { deviance, type Fit, whitened } from "./fit";
import { steadyFigure } from "./twin";

/** Below this, a number loses digits. */
const SMALLEST_NUMBER = 2 ** -1022;

/** The σ outside Ω, as the method estimates it. */
export function outerSigma({ covariance, method, rss, observations, df }: Fit): number {
  const count = method.dividesByRows ? observations : df;
  return covariance.isScaleKnown ? 1 : Math.sqrt(rss / count);
}

/** Sampling weights have no unit, so they are taken to average 1. Any others count as they are. */
export function unitOfWeights({ covariance: { errors, layout } }: Fit): number {
  return errors.weights && isSampled(errors)
    ? total(layout.numbers(errors.weights.column, "weights")) / layout.count
    : 1;
}

export function sigmaOf(fit: Fit): number {
  const { covariance, rss, scaling, values } = fit;
  if (covariance.scale) return shownValue(fit, values.length - 1, values[values.length - 1]);
  const sigma = (outerSigma(fit) / Math.sqrt(unitOfWeights(fit))) * Math.exp(-scaling.shift);
  // It is the spread where a variance function is 1, which may be so far from the data that no number holds it.
  return rss > 0 && sigma < SMALLEST_NUMBER ? NaN : sigma;
}

/** Against an intercept alone, as the same model with dummies has it. */
function rSquaredOf(fit: Fit): number {
  const { design, absorber, rowWhitener, rss } = fit;
  if (!absorber) return withinRSquaredOf(fit);
  const ones = new Float64Array(design.y.length).fill(1);
  return 1 - rss / squaresFrom(rFactorOf(whitened({ whitener: rowWhitener }, [ones, design.observed]))[1], 1);
}

/** Against the absorbed effects alone, or else the intercept if there is one. */
function withinRSquaredOf(fit: Fit): number {
  const { design, rFactor, rss } = fit;
  const held = +design.intercept;
  const response = fit.responseColumn?.() ?? rFactor[design.x.length];
  const squares = squaresFrom(response, held);
  return squares > 1e-26 * squaresFrom(response, 0) ? 1 - rss / squares : NaN;
}

/** What AIC and BIC count: the coefficients, σ, and the error parameters that are not fixed. */
export function parameterCount({ coefficients, covariance, absorber, design }: Fit): number {
  const scales = +!covariance.isScaleKnown + +Boolean(design.outcome?.family.hasTheta);
  return coefficients.length + (absorber?.rank ?? 0) + scales + covariance.free.length;
}

export function likelihoodOf(fit: Fit): LikelihoodFigures {
  const logLik = steadyFigure(
    fit,
    ({ logLikelihood }) => logLikelihood,
    () => 1,
  );
  if (logLik === null) return { logLik, aic: null, bic: null };
  const count = parameterCount(fit);
  const rows = fit.method === REML ? fit.df : fit.observations + (fit.design.layout.idleCount ?? 0);
  return { logLik, aic: 2 * (count - logLik), bic: count * Math.log(rows) - 2 * logLik };
}

/** With nothing to search, the two methods have one fit, so ML's likelihood needs no other. */
function mlOf(fit: Fit): Result["ml"] {
  const { method, covariance, rFactor, factor, observations, hasLikelihood } = fit;
  if (method !== ML && covariance.free.length > 0) return undefined;
  if (method !== REML || !hasLikelihood) return likelihoodOf(fit);
  const twice = deviance(rFactor, factor.logDeterminant, observations, false, covariance.isScaleKnown);
  return likelihoodOf({ ...fit, method: ML, logLikelihood: -twice / 2 });
}

export function fitStatisticsOf(
  fit: Fit,
): LikelihoodFigures &
  Pick<Result, "sigma" | "dfResidual" | "ml" | "rSquared" | "adjustedRSquared" | "withinRSquared"> {
  const { design, observations, df, absorber } = fit;
  const rSquared = steadyFigure(fit, rSquaredOf, () => 0.5);
  return {
    sigma: steadyFigure(fit, sigmaOf),
    dfResidual: df,
    ...likelihoodOf(fit),
    ml: mlOf(fit),
    rSquared,
    adjustedRSquared:
      rSquared === null ? null : 1 - ((1 - rSquared) * (observations - +(design.intercept || !!absorber))) / df,
    withinRSquared: absorber && steadyFigure(fit, withinRSquaredOf, () => 0.5),
  };
}

/** A parameter's value as users see it. */
export function shownValue(fit: Fit, index: number, value: number): number {
  const { shown, owner, isInUnitsOfSigma } = fit.covariance.parameters[index];
  if (owner === "scale") return value * Math.exp(-fit.scaling.centre);
  return isInUnitsOfSigma ? value * outerSigma(fit) : (shown?.from(value) ?? value);
}

/** The parameters at the estimates, on the scale that `shownValue` takes and that one is held on. */
export const parametersOf = ({ covariance, values }: Fit): Float64Array => covariance.parts.figures(values);

function estimateOf(fit: Fit, index: number): { estimate: Figure; atBoundary?: true; reason?: string } {
  const { covariance, irregularities } = fit;
  const values = parametersOf(fit);
  if (fit.isPerfect) return { estimate: null, reason: "the fit is perfect, so the residuals say nothing of it" };
  const estimate = figure(shownValue(fit, index, values[index]));
  const limit = irregularities?.get(index);
  const { range, owner, between = [] } = covariance.parameters[index];
  if (covariance.parameters.some(({ name }, k) => between.includes(name) && values[k] === 0))
    return {
      estimate: null,
      ...(limit?.boundary && { atBoundary: true }),
      reason: "one of its effects has no variance",
    };
  if (limit?.boundary)
    return limit.boundary.isArbitrary
      ? { estimate: null, atBoundary: true, reason: ARBITRARY }
      : { estimate, atBoundary: true };
  if (limit) return { estimate: null, reason: "the data cannot determine it" };
  if (estimate === null) return { estimate, reason: "it is too large to write in these units" };
  if (estimate === 0 && values[index] !== 0)
    return { estimate: null, reason: "it is too small to write in these units" };
  const size = range.lower < 0 && owner !== "variance" ? Math.max(0.5, Math.abs(estimate)) : undefined;
  const kept = steadyFigure(
    fit,
    (each) => shownValue(each, index, parametersOf(each)[index]),
    () => size,
  );
  return kept === null ? { estimate: null, reason: ARBITRARY } : { estimate };
}

function thetaOf({ design: { outcome, working } }: Fit): ErrorParameter[] {
  if (!outcome?.family.hasTheta || !working) return [];
  const about = "A count's variance is μ + μ²/theta, so a small theta means much more spread than Poisson's.";
  const own = { name: "theta", of: "family", about } as const;
  const reason = "it is infinite: the counts spread no more than Poisson's";
  return [
    working.alpha > 0 ? { ...own, estimate: 1 / working.alpha } : { ...own, estimate: null, atBoundary: true, reason },
  ];
}

export function errorParametersOf(fit: Fit): ErrorParameter[] {
  const ofCovariance = fit.covariance.parameters.map(({ name, owner, fixedAt, about }, index): ErrorParameter =>
    fixedAt === undefined
      ? { name, of: owner, ...(about && { about }), ...estimateOf(fit, index) }
      : { name, of: owner, estimate: fixedAt, fixed: true },
  );
  return [...ofCovariance, ...thetaOf(fit)];
}
