// ml-matrix always forms every eigenvector. Exact tests need only a few projections on them, which is far less work.
import { addScaled, type Columns, dot } from "./vectors";

/**
 * The eigenvalues of a symmetric matrix, which is overwritten. Each `carried` vector is replaced by its coordinates
 * in the eigenvectors.
 */
export function eigenvalues(matrix: Columns, carried: Columns = []): Float64Array {
  const { diagonal, beside } = tridiagonal(matrix, carried);
  const size = diagonal.length;
  const negligible =
    Number.EPSILON * diagonal.reduce((most, entry, i) => Math.max(most, Math.abs(entry), Math.abs(beside[i])), 0);
  for (let last = size - 1, sweeps = 0; last > 0;) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > negligible) first--;
    if (first === last) last--;
    else if (++sweeps > 50 * size) throw new Error("The eigenvalues did not converge.");
    else sweep(diagonal, beside, first, last, carried);
  }
  return diagonal;
}

/** Householder's reduction, from the last row up, on the lower R factor. `beside[i]` joins rows i and i + 1. */
function tridiagonal(matrix: Columns, carried: Columns): { diagonal: Float64Array; beside: Float64Array } {
  const beside = new Float64Array(matrix.length);
  for (let size = matrix.length - 1; size > 0; size--) {
    const v = matrix[size].slice(0, size);
    const norm = Math.sqrt(dot(v, v));
    if (norm < 1e-140) continue;
    beside[size - 1] = v[size - 1] > 0 ? -norm : norm;
    v[size - 1] -= beside[size - 1];
    const tau = 2 / dot(v, v);
    const w = new Float64Array(size);
    for (let i = 0; i < size; i++) {
      const row = matrix[i];
      const scaled = tau * v[i];
      let sum = row[i] * v[i];
      for (let j = 0; j < i; j++) {
        sum += row[j] * v[j];
        w[j] += row[j] * scaled;
      }
      w[i] += tau * sum;
    }
    addScaled(w, (-tau * dot(v, w)) / 2, v);
    for (let i = 0; i < size; i++) {
      const row = matrix[i];
      const vi = v[i];
      const wi = w[i];
      for (let j = 0; j <= i; j++) row[j] -= vi * w[j] + wi * v[j];
    }
    for (const vector of carried) addScaled(vector.subarray(0, size), -tau * dot(v, vector), v);
  }
  return { diagonal: Float64Array.from(matrix, (row, i) => row[i]), beside };
}

/** One implicit QR step with Wilkinson's shift, chasing the bulge from `first` to `last`. */
function sweep(diagonal: Float64Array, beside: Float64Array, first: number, last: number, carried: Columns): void {
  const half = (diagonal[last - 1] - diagonal[last]) / 2;
  const shift =
    diagonal[last] - beside[last - 1] ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, beside[last - 1]));
  let x = diagonal[first] - shift;
  let bulge = beside[first];
  for (let i = first; i < last; i++) {
    const length = Math.sqrt(x * x + bulge * bulge);
    const cos = length > 0 ? x / length : 1;
    const sin = length > 0 ? bulge / length : 0;
    if (i > first) beside[i - 1] = length;
    const turn = (diagonal[i + 1] - diagonal[i]) * sin + 2 * cos * beside[i];
    diagonal[i] += sin * turn;
    diagonal[i + 1] -= sin * turn;
    x = beside[i] = cos * turn - beside[i];
    if (i + 1 < last) {
      bulge = sin * beside[i + 1];
      beside[i + 1] *= cos;
    }
    for (const vector of carried) {
      const above = vector[i];
      vector[i] = cos * above + sin * vector[i + 1];
      vector[i + 1] = cos * vector[i + 1] - sin * above;
    }
  }
}
