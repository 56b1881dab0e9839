import type { Covariance } from "../covariance/covariance";
import { type Factor, IDENTITY } from "../covariance/factor";
import type { Boundary } from "../covariance/parameter";
import { correlationOf, hasFeasibleVariance } from "../covariance/registry";
import type { Scaling } from "../covariance/scaling";
import type { FitSoFar, Reduction } from "../covariance/structure";
import { movedToOffset } from "../design/absorbed/absorbed";
import type { Absorber } from "../design/absorbed/absorber";
import type { Design } from "../design/design";
import { isSampled } from "../model/model";
import { type Method, REML } from "../model/procedure";
import type { Whitener } from "../numeric/crossing";
import type { Minimum } from "../numeric/descent";
import { backSolve, forwardSolveAll, type RFactor, rFactorOf, squaresFrom } from "../numeric/qr";
import { type Columns, combination, copies, dot, once, picked, unit } from "../numeric/vectors";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import type { Optimisation } from "../result";
import { absorberOf, absorbing } from "./absorbing";
import type { Adoption } from "./imputation/adoption";
import { Regression } from "./regression";

/** Why an estimate is not an ordinary maximum: it is at an `edge`, or else the likelihood does not depend on it. */
export interface Irregularity {
  readonly boundary?: Boundary;
  /** Nothing depends on it only because another parameter is at its edge. */
  readonly isUnidentified?: boolean;
}

/** A likelihood that is not the regression's own, with one parameter held at a coordinate from 0 up. */
export interface OwnProfile {
  /** Of the estimate. */
  readonly coordinate: number;
  readonly figureAt: (coordinate: number) => number;
  /** In log-likelihood, with the other parameters at their best. */
  readonly fallAt: (coordinate: number) => number;
}

/** One generalized least-squares fit. */
export interface Fit {
  readonly design: Design;
  readonly covariance: Covariance;
  readonly method: Method;
  /** Of Ω's parameters. */
  readonly values: Float64Array;
  readonly scaling: Scaling;
  readonly factor: Factor;
  /** The factor's inverse. It also zeroes each series' first row, where the method drops that. */
  readonly rowWhitener: Whitener;
  /** That, and then the absorbed effects taken out. */
  readonly whitener: Whitener;
  readonly absorber?: Absorber;
  /** Of the whitened [X y]. */
  readonly rFactor: RFactor;
  /** Where `rFactor` is not of the real X: the last column of the R of the whitened intercept and y. */
  readonly responseColumn?: () => Float64Array;
  readonly coefficients: Float64Array;
  /** S = r'Ω⁻¹r. */
  readonly rss: number;
  readonly observations: number;
  readonly df: number;
  /** What multiplies (X'Ω⁻¹X)⁻¹: S/(n − p), or 1 under a known scale. */
  readonly sigmaSquared: number;
  readonly hasLikelihood: boolean;
  /** NaN where there is none, and under REML with too many absorbed levels for their determinant. */
  readonly logLikelihood: number;
  readonly isPerfect: boolean;
  readonly regression: () => Regression;
  /** By the parameter's index. */
  readonly irregularities?: ReadonlyMap<number, Irregularity>;
  /** The likelihood was still rising where Ω ceases to be positive definite. */
  readonly isAtSingularity?: boolean;
  /** The fit a step away from where the search had to stop. A figure that differs there means nothing. */
  readonly twin?: Fit;
  /** In the coordinates of `covariance.parameterisation()`. */
  readonly minimum?: Minimum;
  /** Of the search's columns under random terms, so that a correction need not make it again. */
  readonly reduction?: Reduction;
  /** Roughly, the operations in one value of the likelihood that was searched. */
  readonly likelihoodCost?: number;
  readonly optimisation?: Optimisation;
  /** Of a family's independent rows. */
  readonly deviance?: number;
  /** Where the likelihood is a family's: those of its parameters that can be profiled, by their names. */
  readonly profiles?: ReadonlyMap<string, OwnProfile>;
  /** Of treated(x). The coefficients are then its own, and no regression's. */
  readonly adoption?: Adoption;
  /** Takes the place of n − p in the model's own tests. */
  readonly degreesOf?: (direction: Float64Array) => number;
}

/** Residuals under this share of the numbers that they are the difference of are rounding error. */
const ROUNDING = 1e-13;
/** Whitening may bring columns closer than the design allows, but no closer than this. */
const SINGULAR = 1e-15;

/** −2 log-likelihood, from the R factor of the whitened [X y]. */
export function deviance(
  rFactor: RFactor,
  logDeterminant: number,
  observations: number,
  isRestricted: boolean,
  isScaleKnown: boolean,
  absorber?: Absorber,
): number {
  const width = rFactor.length - 1;
  const squares = rFactor[width][width] ** 2;
  const count = observations - (isRestricted ? width + (absorber?.rank ?? 0) : 0);
  let sum = logDeterminant + count * Math.log(2 * Math.PI);
  if (isRestricted && absorber) sum += absorber.logDeterminant;
  for (let j = 0; isRestricted && j < width; j++) sum += 2 * Math.log(Math.abs(rFactor[j][j]));
  return sum + (isScaleKnown ? squares : count * (1 + Math.log(squares / count)));
}

/** Least squares of an R factor's last column on the others. */
export const coefficientsFrom = (rFactor: RFactor) =>
  backSolve(rFactor, rFactor[rFactor.length - 1], rFactor.length - 1);

export function coefficientDirections({ rFactor, coefficients }: Pick<Fit, "rFactor" | "coefficients">): Columns {
  return forwardSolveAll(
    rFactor,
    Array.from(coefficients, (_, j) => unit(coefficients.length, j)),
  );
}

/** The diagonal of σ²·(X'Ω⁻¹X)⁻¹. */
export function modelVariances(fit: Fit): number[] {
  return coefficientDirections(fit).map((direction) => fit.sigmaSquared * dot(direction, direction));
}

export function boundariesOf({ irregularities }: Fit): Boundary[] {
  return [...(irregularities?.values() ?? [])].flatMap(({ boundary }) => boundary ?? []);
}

export function soFarIn({ fitted, residuals, counts }: FitSoFar, rows: Int32Array): FitSoFar {
  return {
    fitted: once(() => picked(fitted(), rows)),
    residuals: once(() => picked(residuals(), rows)),
    counts: counts && picked(counts, rows),
  };
}

export function residualsOf({ x, y }: Design, coefficients: Float64Array): Float64Array {
  const negated = coefficients.map((coefficient) => -coefficient);
  return combination(x, negated, y.slice());
}

export function whitened({ whitener }: Pick<Fit, "whitener">, columns: Columns): Columns {
  if (whitener === IDENTITY) return columns;
  const result = copies(columns);
  whitener.solve(result);
  return result;
}

export function noValidCovariance({ errors: { correlation } }: Covariance): AitkenError {
  if (!correlation)
    return new AitkenError(
      "bad-weights",
      "The variance function gives standard deviations that are zero or too large to compute with. Fix its parameters at other values, or choose another.",
      { field: "variance" },
    );
  const remedies = correlation.fixed && [
    { label: "Estimate the parameters", patch: { correlation: { ...correlation, fixed: undefined } } },
  ];
  const [code, fault] = correlationOf(correlation).isSerial
    ? (["bad-model", "no stationary and invertible process"] as const)
    : (["not-positive-definite", "no positive definite correlation matrix"] as const);
  const message = remedies
    ? `The fixed parameters give ${fault}. Fix them at other values, or let them be estimated.`
    : `These rows give ${fault}. Try another structure; for places, add a nugget.`;
  return new AitkenError(code, message, { field: "correlation", remedies });
}

function withoutRows(factor: Factor, rows: Int32Array): Whitener {
  const zeroed = (columns: Columns) => columns.forEach((column) => rows.forEach((row) => (column[row] = 0)));
  return {
    solve: (columns) => (factor.solve(columns), zeroed(columns)),
    solveTransposed: (columns) => (zeroed(columns), factor.solveTransposed(columns)),
  };
}

function assertFullRank(rFactor: RFactor, { names }: Design, method: Method): void {
  const lost = names.find((_, j) => !(rFactor[j][j] ** 2 > SINGULAR ** 2 * squaresFrom(rFactor[j], 0)));
  if (lost === undefined) return;
  throw method.dropsFirstRows
    ? new AitkenError(
        "bad-model",
        `Without each series' first row, ${quoted(lost)} cannot be told from the other columns. Use a method that keeps that row.`,
        { field: "method", remedies: method.instead && [method.instead] },
      )
    : new AitkenError(
        "bad-weights",
        `A few rows take so much of the weight that ${quoted(lost)} cannot be told from the other columns. Use less extreme weights, or fewer terms.`,
      );
}

function isRoundingError(squares: number, rFactor: RFactor, coefficients: Float64Array): boolean {
  const size = coefficients.reduce((sum, value, j) => sum + Math.abs(value) * Math.sqrt(squaresFrom(rFactor[j], 0)), 0);
  return Math.sqrt(squares) <= ROUNDING * size;
}

/** The design with this fit's own estimates of the absorbed effects in its offset, so that its residuals are the fit's. */
export function withEffectsOf(
  design: Design,
  whitener: Whitener,
  absorber: Absorber,
  coefficients: Float64Array,
): Design {
  const residuals = residualsOf(design, coefficients);
  const sums = new Float64Array(residuals.length);
  whitener.solve([residuals]);
  absorber.absorb(residuals, sums);
  return { ...design, ...movedToOffset(design, sums) };
}

/** Whitens by Ω at these values, and solves by QR. `known` is the R factor of the whitened [X y], where a search has it. */
export function solve(
  design: Design,
  covariance: Covariance,
  values: Float64Array,
  method: Method,
  known?: RFactor,
): Fit {
  const scaling = covariance.scaling(values);
  const factor = covariance.factor(values, scaling);
  if (!factor) throw noValidCovariance(covariance);
  const width = design.x.length;
  const skipped = method.dropsFirstRows ? design.layout.groupStarts.subarray(0, -1) : undefined;
  const observations = covariance.weights.observations - (skipped?.length ?? 0);
  const rank = design.layout.absorbed()?.rank ?? 0;
  const df = observations - width - rank;
  if (df <= 0)
    throw new AitkenError(
      "too-few-rows",
      `Only ${observations} rows are left for ${width + rank} coefficients. Use more rows or fewer terms, or a method that keeps every row.`,
    );
  const rowWhitener = skipped ? withoutRows(factor, skipped) : factor;
  const absorber = absorberOf(covariance, rowWhitener);
  const whitener = absorber ? absorbing(rowWhitener, absorber) : rowWhitener;
  // The design has the effects taken out already, as ordinary least squares takes them.
  const isUnweighted = rowWhitener === IDENTITY;
  const rFactor = isUnweighted ? design.rFactor : (known ?? rFactorOf(whitened({ whitener }, [...design.x, design.y])));
  assertFullRank(rFactor, design, method);
  const coefficients = coefficientsFrom(rFactor);
  const rss = squaresFrom(rFactor[width], width);
  const { isScaleKnown, errors } = covariance;
  const isPerfect = !isScaleKnown && isRoundingError(design.rFactor[width][width] ** 2, design.rFactor, coefficients);
  const hasLikelihood = !skipped && !isSampled(errors) && !isPerfect && !hasFeasibleVariance(errors);
  return {
    design: absorber && !isUnweighted ? withEffectsOf(design, rowWhitener, absorber, coefficients) : design,
    ...{ covariance, method, values, scaling, factor, rowWhitener, whitener, absorber },
    ...{ rFactor, coefficients, rss, observations, df },
    sigmaSquared: isScaleKnown ? 1 : rss / df,
    logLikelihood: hasLikelihood
      ? -deviance(rFactor, factor.logDeterminant, observations, method === REML, isScaleKnown, absorber) / 2
      : NaN,
    hasLikelihood,
    isPerfect,
    regression: once(() => {
      const residuals = residualsOf(design, coefficients);
      whitener.solve([residuals]);
      const counts = skipped ? new Float64Array(residuals.length).fill(1) : covariance.weights.counts;
      if (counts) skipped?.forEach((row) => (counts[row] = 0));
      return new Regression(
        isUnweighted ? design.x : () => whitened({ whitener }, design.x),
        residuals,
        rFactor,
        observations,
        counts,
        absorber,
      );
    }),
  };
}
