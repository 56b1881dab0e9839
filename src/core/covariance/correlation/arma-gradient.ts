// `Correlation.gradient` of an ARMA process in series without gaps, in the time of about one likelihood.
//
// With Φ and Θ the two polynomials as lower triangular matrices, a series is Φ·y = Θ·u + E·b. Here b is what the past
// carries into the first state, with covariance B, and E puts it in the first rows. So the series' covariance is
// Γ = Φ⁻¹·(Θ·Θ' + E·B·E')·Φ⁻ᵀ, and |Γ| = |I + B·H'·H| for H = Θ⁻¹·E.
import { inverse, Matrix } from "ml-matrix";
import { addScaled, type Columns, dot } from "../../numeric/vectors";
import type { StateSpace } from "./state-space";

/** Slopes in the process's `ar`, its `shock`, and the entries of B. */
interface Slopes {
  readonly ar: Float64Array;
  readonly shock: Float64Array;
  readonly carried: Matrix;
}

/** Divides by a polynomial whose first coefficient is 1, in place. */
function divide(x: Float64Array, polynomial: Float64Array): Float64Array {
  for (let t = 1; t < x.length; t++) {
    let rest = x[t];
    for (let k = Math.min(t, polynomial.length - 1); k > 0; k--) rest -= polynomial[k] * x[t - k];
    // An impulse dies away, and numbers near underflow are slow.
    x[t] = Math.abs(rest) < 1e-150 ? 0 : rest;
  }
  return x;
}

/** Σ x[t]·y[t + lag]. */
function lagged(x: Float64Array, y: Float64Array, lag: number): number {
  let sum = 0;
  for (let t = lag; t < y.length; t++) sum += x[t - lag] * y[t];
  return sum;
}

/** Entry (i, j) is the product of x delayed by i steps and y delayed by j, both cut off at their length. */
function delayedProducts(x: Float64Array, y: Float64Array, rows: number, columns: number): Matrix {
  const products = new Matrix(rows, columns);
  const last = (i: number, j: number) => (Math.max(i, j) > x.length ? 0 : x[x.length - i] * y[y.length - j]);
  for (let j = 0; j < columns; j++) products.set(0, j, lagged(y, x, j));
  for (let i = 1; i < rows; i++) {
    products.set(i, 0, lagged(x, y, i));
    for (let j = 1; j < columns; j++) products.set(i, j, products.get(i - 1, j - 1) - last(i, j));
  }
  return products;
}

/** Adds the slopes of log|Γ|, for `count` series of this length. */
function addDeterminant(slopes: Slopes, { size, shock }: StateSpace, carried: Matrix, length: number, count: number) {
  const once = divide(new Float64Array(length).fill(1, 0, 1), shock);
  const twice = divide(once.slice(), shock);
  const products = delayedProducts(once, once, size, size);
  const inverted = inverse(Matrix.eye(size).add(carried.mmul(products))).mul(count);
  slopes.carried.add(products.mmul(inverted));
  const moved = inverted.mmul(carried).mmul(delayedProducts(once, twice, size, 2 * size));
  for (let k = 1; k < size; k++) for (let j = 0; j < size; j++) slopes.shock[k] -= 2 * moved.get(j, j + k);
}

/** Adds the slopes of weight·v'·Γ·v, and returns v'·Γ·v. */
function addForm(slopes: Slopes, { size, ar, shock }: StateSpace, carried: Matrix, v: Float64Array, weight: number) {
  const autoregression = Float64Array.of(1, ...ar.map((coefficient) => -coefficient));
  const z = divide(v.toReversed(), autoregression).reverse();
  const shocks = z.slice();
  for (let k = 1; k < Math.min(size, z.length); k++) addScaled(shocks.subarray(0, -k), shock[k], z.subarray(k));
  const covaried = shocks.slice();
  for (let k = 1; k < Math.min(size, z.length); k++) addScaled(covaried.subarray(k), shock[k], shocks);
  for (let i = 0; i < Math.min(size, z.length); i++)
    for (let j = 0; j < Math.min(size, z.length); j++) {
      covaried[i] += carried.get(i, j) * z[j];
      slopes.carried.set(i, j, slopes.carried.get(i, j) + weight * z[i] * z[j]);
    }
  divide(covaried, autoregression);
  for (let k = 0; k < size; k++) {
    slopes.shock[k] += 2 * weight * lagged(shocks, z, k);
    slopes.ar[k] += 2 * weight * lagged(covaried, z, k + 1);
  }
  return dot(v, covaried);
}

/** In the process's `ar` and `shock`. Group g is one series, of the rows from `groupStarts[g]`. */
export function armaGradient(process: StateSpace, groupStarts: Int32Array, adjoint: Columns): Omit<Slopes, "carried"> {
  const { size, ar, shock } = process;
  const stationary = Matrix.from1DArray(size, size, process.stationary());
  const shocks = Matrix.columnVector(shock);
  const carried = Matrix.sub(stationary, shocks.mmul(shocks.transpose()));
  const variance = stationary.get(0, 0);
  const slopes = { ar: new Float64Array(size), shock: new Float64Array(size), carried: new Matrix(size, size) };
  const counts = new Map<number, number>();
  let forms = 0;
  for (let group = 0; group + 1 < groupStarts.length; group++) {
    const [from, to] = [groupStarts[group], groupStarts[group + 1]];
    counts.set(to - from, (counts.get(to - from) ?? 0) + 1);
    for (const column of adjoint) forms += addForm(slopes, process, carried, column.subarray(from, to), -1 / variance);
  }
  for (const [length, count] of counts) addDeterminant(slopes, process, carried, length, count);

  // R is Γ over the variance, which is the first entry of the state's covariance P. And B is P less the shock's share.
  const inState = Matrix.add(slopes.carried, slopes.carried.transpose()).div(2);
  addScaled(slopes.shock, -2, inState.mmul(shocks).getColumn(0));
  inState.set(0, 0, inState.get(0, 0) + (forms / variance - groupStarts[groupStarts.length - 1]) / variance);
  // P = T·P·T' + shock·shock', so whatever moves the right side moves P at every later step.
  const inStep = Matrix.from1DArray(size, size, process.summedBack(Float64Array.from(inState.to1DArray())));
  const first = stationary.getColumn(0);
  const advanced = Matrix.columnVector(ar.map((coefficient, k) => coefficient * variance + (first[k + 1] ?? 0)));
  addScaled(slopes.shock, 2, inStep.mmul(shocks).getColumn(0));
  addScaled(slopes.ar, 2, inStep.mmul(advanced).getColumn(0));
  return slopes;
}
