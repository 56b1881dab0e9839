// Sandwiches whose meat sums the products of scores over some pairs of rows. That is no sum of squares, and may be negative.
import type { Fit } from "../fit/fit";
import { forwardSolve } from "../numeric/qr";
import { type EigenPair, symmetricEigen } from "../numeric/symmetric-eigen";
import { type Columns, combination, dot, unit } from "../numeric/vectors";
import { counted, listed, percent, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Result } from "../result";
import { type Estimator, residualDf, type UnitLeverage } from "./estimator";

/** An eigenvalue of the meat within this share of its scale is rounding error. */
const NEGLIGIBLE = 1e-12;

export interface PairwiseMeat {
  /** The covariances of the estimates loading'y. */
  covariances(loadings: Columns, residuals: Float64Array): (i: number, j: number) => number;
  /** As for a `Meat`: called only where this one is not positive definite. */
  unitLeverage(): UnitLeverage | undefined;
  /** Sentences on what to do about negative eigenvalues. */
  readonly ifNegative: string;
}

/** By columns, a matrix whose inner products are the sum of value·vector·vector' over the positive values. */
function rootOf(pairs: readonly EigenPair[], least: number): Columns {
  return pairs.map((_, j) =>
    Float64Array.from(pairs, ({ value, vector }) => (value > least ? Math.sqrt(value) * vector[j] : 0)),
  );
}

/** Cameron, Gelbach and Miller's remedy works on the coefficients' own covariance, so it depends on their units. */
function withoutNegatives({ rFactor }: Fit, meat: readonly EigenPair[]) {
  const size = meat.length;
  const values = meat.map(({ value }) => value);
  const coordinates = meat.map((_, j) => {
    const direction = forwardSolve(rFactor, unit(size, j));
    return Float64Array.from(meat, ({ vector }) => dot(vector, direction));
  });
  const weighted = coordinates.map((own) => own.map((entry, k) => entry * values[k]));
  // Coefficients may differ in scale by many orders, and the QL iteration keeps the small ones only if they come first.
  const scales = coordinates.map((own, j) => dot(own.map(Math.abs), weighted[j].map(Math.abs)));
  const order = [...scales.keys()].sort((a, b) => scales[a] - scales[b]);
  const sorted = rootOf(
    symmetricEigen(size, (i, j) => dot(weighted[order[i]], coordinates[order[j]])),
    0,
  );
  const ofCoefficients = meat.map((_, j) => sorted[order.indexOf(j)]);
  const variances = coordinates.map((own, j) => dot(own, weighted[j]));
  return {
    root: meat.map((_, k) =>
      combination(
        ofCoefficients,
        meat.map((_, j) => rFactor[j][k] ?? 0),
      ),
    ),
    // Per coefficient, what its standard error was multiplied by; NaN where it had none.
    growths: ofCoefficients.map((own, j) =>
      variances[j] > NEGLIGIBLE * scales[j] ? Math.sqrt(dot(own, own) / variances[j]) : NaN,
    ),
  };
}

function solved(fit: Fit, meat: PairwiseMeat, residuals: Float64Array) {
  const basis = fit.regression().basis();
  const pairs = symmetricEigen(basis.length, meat.covariances(basis, residuals));
  const largest = Math.max(dot(residuals, residuals) / fit.df, ...pairs.map(({ value }) => Math.abs(value)));
  const least = NEGLIGIBLE * largest;
  const removed = pairs.filter(({ value }) => value < -least).length;
  const { root, growths } = removed > 0 ? withoutNegatives(fit, pairs) : { root: rootOf(pairs, least), growths: [] };
  return {
    spread: (direction: Float64Array) => combination(root, direction),
    isDefinite: pairs.every(({ value }) => value > 1e-10 * largest),
    removed,
    growths,
  };
}

function negativeEigenvalues(
  removed: number,
  names: readonly string[],
  growths: readonly number[],
  advice: string,
): Problem {
  const lost = names.filter((_, j) => Number.isNaN(growths[j]));
  const most = Math.max(...growths.filter((growth) => !Number.isNaN(growth)));
  const sentences = [
    `The estimated covariance of the coefficients had ${counted(removed, "negative eigenvalue")}, now set to 0.`,
    lost.length > 0 &&
      `No positive variance came out for ${listed(lost.map(quoted), 4)}, so do not rely on the standard error shown there.`,
    most > 1.001 &&
      `Of the standard errors that were defined, that of ${quoted(names[growths.indexOf(most)])} grew most, by ${percent(most - 1)}; how much depends on the regressors' units.`,
    advice,
  ];
  return { code: "negative-eigenvalues", message: sentences.filter(Boolean).join(" "), field: "standardErrors" };
}

export function pairwiseSandwich(fit: Fit, meat: PairwiseMeat): Omit<Estimator, "convention" | "words"> {
  const { spread, isDefinite, removed, growths } = solved(fit, meat, fit.regression().residuals);
  return {
    spread,
    df: () => residualDf(fit),
    redrawn: (residuals) => solved(fit, meat, residuals),
    unitLeverage: isDefinite && !fit.absorber ? undefined : meat.unitLeverage(),
    warnings:
      removed > 0 && !fit.isPerfect ? [negativeEigenvalues(removed, fit.design.names, growths, meat.ifNegative)] : [],
  };
}

/** R that does to `covariance` what `pairwiseSandwich` did, if it did anything. */
export function withoutNegativesInR({ warnings, absorbed }: Result): string[] {
  if (!warnings.some(({ code }) => code === "negative-eigenvalues")) return [];
  return [
    ...(absorbed ? ["covariance <- covariance[reported, reported, drop = FALSE]"] : []),
    "# Negative eigenvalues are set to 0.",
    "covariance <- with(eigen(covariance, symmetric = TRUE), vectors %*% (pmax(values, 0) * t(vectors)))",
  ];
}
