// The largest |t| of a multivariate t distribution with any correlations. Comparisons with one control are correlated
// nearly as λᵢλⱼ, for which the tail is a single integral. What that leaves out is averaged over a fixed set of directions.
import { fTail, normalQuantile, normalTail, twoSidedP } from "./distributions";
import { type LargestT, NORMAL_REACH, normalDensity, studentised } from "./largest-t";
import { symmetricEigen } from "./symmetric-eigen";
import { dot, total } from "./vectors";

type Correlations = readonly (readonly number[])[];

/** Nearer to 1, the integral would need ever finer steps. */
const LARGEST_LOADING = 0.995;
const BINS = 400;
/** Directions per unit of the largest error in λᵢλⱼ, and their bounds. */
const DIRECTIONS = { perError: 4e6, least: 4096, most: 2 ** 19, mostProducts: 4e8 };

/** The λ whose products fit the correlations best, by least squares in one λ at a time. */
function loadingsOf(correlations: Correlations): number[] {
  const loadings = correlations[0].map((correlation): number => (correlation < 0 ? -0.7 : 0.7));
  for (let round = 0; round < 300; round++)
    correlations.forEach((row, i) => {
      const others = loadings.with(i, 0);
      const best = dot(row, others) / dot(others, others) || 0;
      // Half steps keep two loadings equal where only their product is determined.
      loadings[i] = Math.max(-LARGEST_LOADING, Math.min(LARGEST_LOADING, (loadings[i] + best) / 2));
    });
  return loadings;
}

/** Given their common factor, the statistics are independent. */
function withOneFactor(loadings: readonly number[]): LargestT {
  const spreads = loadings.map((loading) => Math.sqrt(1 - loading * loading));
  const step = Math.min(...spreads) / 3;
  return studentised(loadings.length, (z) => {
    let sum = 0;
    for (let factor = step / 2; factor < z + NORMAL_REACH; factor += step) {
      let logInside = 0;
      loadings.forEach((loading, i) => {
        const outside =
          normalTail((z - loading * factor) / spreads[i]) + normalTail((z + loading * factor) / spreads[i]);
        logInside += Math.log1p(-Math.min(1, outside));
      });
      sum -= normalDensity(factor) * Math.expm1(logInside);
    }
    return 2 * step * sum;
  });
}

/** The symmetric root: it exists for a singular matrix too, and near matrices have near roots. */
function squareRoot(correlations: Correlations): Float64Array[] {
  const pairs = symmetricEigen(correlations.length, (i, j) => correlations[i][j]);
  const entry = (i: number, j: number) =>
    total(pairs.map(({ value, vector }) => Math.sqrt(Math.max(0, value)) * vector[i] * vector[j]));
  return correlations.map((row, i) => Float64Array.from(row, (_, j) => entry(i, j)));
}

function primes(count: number): number[] {
  const found: number[] = [];
  for (let candidate = 2; found.length < count; candidate++)
    if (found.every((prime) => candidate % prime !== 0)) found.push(candidate);
  return found;
}

/**
 * The largest statistic is the length of a spherical vector times a share, at most 1, that depends on its direction.
 * This is the histogram of that share under `actual` less the one under `fitted`, over the points of a Kronecker sequence.
 */
function excessShares(actual: Correlations, fitted: Correlations, directions: number): Float64Array {
  const excess = new Float64Array(BINS + 2);
  const strides = primes(actual.length).map(Math.sqrt);
  const point = new Float64Array(actual.length);
  const add = (root: readonly Float64Array[], weight: number) => {
    let largest = 0;
    for (const row of root) largest = Math.max(largest, Math.abs(dot(row, point)));
    const place = (BINS * largest) / Math.sqrt(dot(point, point));
    const bin = Math.floor(place);
    excess[bin] += weight * (bin + 1 - place);
    excess[bin + 1] += weight * (place - bin);
  };
  const actualRoot = squareRoot(actual);
  const fittedRoot = squareRoot(fitted);
  for (let k = 1; k <= directions; k++) {
    for (let i = 0; i < point.length; i++) point[i] = normalQuantile((k * strides[i]) % 1);
    add(actualRoot, 1 / directions);
    add(fittedRoot, -1 / directions);
  }
  return excess;
}

export function dunnett(correlations: Correlations): LargestT {
  const count = correlations.length;
  const loadings = loadingsOf(correlations);
  const nearly = withOneFactor(loadings);
  const fitted = loadings.map((one, i) => loadings.map((other, j) => (i === j ? 1 : one * other)));
  const error = Math.max(...fitted.map((row, i) => Math.max(...row.map((r, j) => Math.abs(r - correlations[i][j])))));
  if (error < 1e-7) return nearly;
  const wanted = Math.min(DIRECTIONS.perError * error, DIRECTIONS.most, DIRECTIONS.mostProducts / count ** 2);
  const excess = excessShares(correlations, fitted, Math.ceil(Math.max(DIRECTIONS.least, wanted)));
  return {
    count,
    tail(t, df) {
      let tail = nearly.tail(t, df);
      for (let bin = 1; bin < excess.length; bin++)
        if (excess[bin] !== 0) tail += excess[bin] * fTail(((t * BINS) / bin) ** 2 / count, count, df);
      const single = twoSidedP(t, df);
      return Math.min(1, count * single, Math.max(single, tail));
    },
  };
}
