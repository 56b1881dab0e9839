// Sandwiches whose meat sums the products of scores over some pairs of rows. That is no sum of squares, and may be negative.
import type { Fit } from "../fit/fit";
import { forwardSolve } from "../numeric/qr";
import { type EigenPair, symmetricEigen } from "../numeric/symmetric-eigen";
import { type Columns, combination, dot, unit } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import type { Problem } from "../problems";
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
  return {
    root: meat.map((_, k) =>
      combination(
        ofCoefficients,
        meat.map((_, j) => rFactor[j][k] ?? 0),
      ),
    ),
    negative: [...scales.keys()].filter((j) => dot(weighted[j], coordinates[j]) < -NEGLIGIBLE * scales[j]),
  };
}

function solved(fit: Fit, meat: PairwiseMeat, residuals: Float64Array) {
  const basis = fit.regression().basis();
  const pairs = symmetricEigen(basis.length, meat.covariances(basis, residuals));
  const largest = Math.max(dot(residuals, residuals) / fit.df, ...pairs.map(({ value }) => Math.abs(value)));
  const least = NEGLIGIBLE * largest;
  const removed = pairs.filter(({ value }) => value < -least).length;
  const { root, negative } = removed > 0 ? withoutNegatives(fit, pairs) : { root: rootOf(pairs, least), negative: [] };
  return {
    spread: (direction: Float64Array) => combination(root, direction),
    isDefinite: pairs.every(({ value }) => value > 1e-10 * largest),
    removed,
    negative,
  };
}

function negativeEigenvalues(removed: number, terms: readonly string[], advice: string): Problem {
  const effect =
    terms.length > 0
      ? `The variance of ${listed(terms.map(quoted), 4)} came out negative, so what is left of it measures nothing: do not rely on those tests.`
      : "That enlarges the standard errors, by an amount that depends on the regressors' units, and leaves some joint tests undefined.";
  const message = `The estimated covariance of the coefficients had ${counted(removed, "negative eigenvalue")}, now set to 0. ${effect} ${advice}`;
  return { code: "negative-eigenvalues", message, field: "standardErrors" };
}

export function pairwiseSandwich(fit: Fit, meat: PairwiseMeat): Omit<Estimator, "convention" | "words"> {
  const { spread, isDefinite, removed, negative } = solved(fit, meat, fit.regression().residuals);
  const terms = negative.map((j) => fit.design.names[j]);
  return {
    spread,
    df: () => residualDf(fit),
    redrawn: (residuals) => solved(fit, meat, residuals),
    unitLeverage: isDefinite ? undefined : meat.unitLeverage(),
    warnings: removed > 0 && !fit.isPerfect ? [negativeEigenvalues(removed, terms, meat.ifNegative)] : [],
  };
}

/** R that does to `covariance` what `pairwiseSandwich` did, if it did anything. */
export function withoutNegativesInR(warnings: readonly Problem[]): string[] {
  if (!warnings.some(({ code }) => code === "negative-eigenvalues")) return [];
  return [
    "# Negative eigenvalues are set to 0.",
    "covariance <- with(eigen(covariance, symmetric = TRUE), vectors %*% (pmax(values, 0) * t(vectors)))",
  ];
}
