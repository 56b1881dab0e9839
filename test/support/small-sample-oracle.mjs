// Satterthwaite's and Kenward and Roger's figures from their definitions, with dense matrices and natural parameters.
import { CholeskyDecomposition, inverse, Matrix } from "ml-matrix";
import { form, logDeterminant, product, symmetric } from "./regression-oracle.mjs";
import { range, sum } from "./simulation.mjs";

const moved = (theta, steps) => theta.map((value, i) => value + sum(steps.map(([k, by]) => (k === i ? by : 0))));

/** `sigmaAt(theta)` is the whole covariance of y, and `theta` holds every estimated parameter, σ among them. */
export function smallSample({ x, y }, sigmaAt, theta, method = "reml") {
  const steps = theta.map((value) => 2e-4 * Math.max(Math.abs(value), 0.1));
  const minusLogLik = (values) => {
    const sigma = sigmaAt(values);
    const root = new CholeskyDecomposition(symmetric(sigma));
    const information = x.transpose().mmul(root.solve(x));
    const residuals = Matrix.sub(y, product(x, inverse(information), x.transpose(), root.solve(y)));
    const restricted = method === "reml" ? logDeterminant(information) : 0;
    const own = 2 * sum(root.lowerTriangularMatrix.diag().map(Math.log));
    return (own + restricted + residuals.dot(root.solve(residuals))) / 2;
  };
  const curvature = (i, j) => {
    const at = (a, b) =>
      a *
      b *
      minusLogLik(
        moved(theta, [
          [i, a * steps[i]],
          [j, b * steps[j]],
        ]),
      );
    return (at(1, 1) + at(1, -1) + at(-1, 1) + at(-1, -1)) / (4 * steps[i] * steps[j]);
  };
  const lower = range(theta.length, (i) => range(i + 1, (j) => curvature(i, j)));
  const w = inverse(new Matrix(lower.map((_, i) => range(theta.length, (j) => lower[i][j] ?? lower[j][i]))));
  const overPairs = (term) => range(theta.length).flatMap((i) => range(theta.length, (j) => term(i, j, w.get(i, j))));

  const precision = inverse(sigmaAt(theta));
  const phi = inverse(form(x, precision));
  const a = product(phi, x.transpose(), precision);
  const p = Matrix.sub(precision, product(precision, x, a));
  const slopes = steps.map((step, i) =>
    Matrix.sub(sigmaAt(moved(theta, [[i, step]])), sigmaAt(moved(theta, [[i, -step]]))).div(2 * step),
  );
  const phis = slopes.map((slope) => form(a.transpose(), slope));
  const additions = overPairs((i, j, weight) => product(a, slopes[i], p, slopes[j], a.transpose()).mul(2 * weight));
  return {
    phi,
    adjusted: additions.reduce((total, addition) => Matrix.add(total, addition), phi),
    df(weights) {
      const along = (matrix) => form(Matrix.columnVector(weights), matrix).get(0, 0);
      return Math.max(
        1,
        (2 * along(phi) ** 2) / sum(overPairs((i, j, weight) => weight * along(phis[i]) * along(phis[j]))),
      );
    },
    /** Kenward and Roger's general case, for the restrictions in the rows of `r`. */
    scaleAndDf(r) {
      const q = r.rows;
      const parts = phis.map((each) => product(form(r, inverse(form(r.transpose(), phi))), each));
      const a1 = sum(overPairs((i, j, weight) => weight * parts[i].trace() * parts[j].trace()));
      const a2 = sum(overPairs((i, j, weight) => weight * parts[i].mmul(parts[j]).trace()));
      const [b, g] = [(a1 + 6 * a2) / (2 * q), ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2)];
      const c = [g, q - g, q + 2 - g].map((entry) => entry / (3 * q + 2 * (1 - g)));
      const e = 1 / (1 - a2 / q);
      const v = ((2 / q) * (1 + c[0] * b)) / ((1 - c[1] * b) ** 2 * (1 - c[2] * b));
      const df = 4 + (q + 2) / ((q * v) / (2 * e * e) - 1);
      return { scale: df / (e * (df - 2)), df };
    },
  };
}
