// Durbin and Levinson's recursion. Any partial autocorrelations in (−1, 1) give a stationary autoregression, and the
// autocorrelations of a stationary series.

/** Makes the first `order` coefficients those of an autoregression with one more lag. */
function extend(ar: Float64Array, order: number, partial: number): void {
  for (let i = 0; 2 * i < order; i++) {
    const near = ar[i];
    const far = ar[order - 1 - i];
    ar[i] = near - partial * far;
    ar[order - 1 - i] = far - partial * near;
  }
  ar[order] = partial;
}

export function coefficientsFromPartials(partials: Float64Array): Float64Array {
  const ar = new Float64Array(partials.length);
  partials.forEach((partial, order) => extend(ar, order, partial));
  return ar;
}

export function partialsFromCoefficients(coefficients: Float64Array): Float64Array {
  const partials = coefficients.slice();
  for (let k = partials.length - 1; k > 0; k--) {
    const partial = partials[k];
    extend(partials, k, -partial);
    for (let i = 0; i < k; i++) partials[i] /= 1 - partial ** 2;
    partials[k] = partial;
  }
  return partials;
}

/** One lag's partial autocorrelation and autocorrelation, from the part of the latter that the shorter lags imply and the variance that they leave. */
type Step = (lag: number, implied: number, left: number) => { partial: number; correlation: number };

function recursion(count: number, step: Step): { partials: Float64Array; correlations: Float64Array } {
  const ar = new Float64Array(count);
  const partials = new Float64Array(count);
  const correlations = new Float64Array(count);
  let left = 1;
  for (let k = 0; k < count; k++) {
    let implied = 0;
    for (let i = 0; i < k; i++) implied += ar[i] * correlations[k - 1 - i];
    const { partial, correlation } = step(k, implied, left);
    partials[k] = partial;
    correlations[k] = correlation;
    extend(ar, k, partial);
    left *= 1 - partial ** 2;
  }
  return { partials, correlations };
}

/** At lags 1, 2 …. */
export function correlationsFromPartials(partials: Float64Array): Float64Array {
  const step: Step = (k, implied, left) => ({ partial: partials[k], correlation: implied + left * partials[k] });
  return recursion(partials.length, step).correlations;
}

export function partialsFromCorrelations(correlations: Float64Array): Float64Array {
  const step: Step = (k, implied, left) => ({
    partial: (correlations[k] - implied) / left,
    correlation: correlations[k],
  });
  return recursion(correlations.length, step).partials;
}

export const areStationary = (partials: Float64Array) => partials.every((partial) => Math.abs(partial) < 1);
