// GLS the slow, literal way, with dense inverses and the normal equations. Fit for small, well-scaled data only.
import betainc from "@stdlib/math-base-special-betainc";
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { range, sum } from "./simulation.mjs";

export const product = (...factors) => factors.reduce((left, right) => left.mmul(right));
/** A'·B·A. */
export const form = (outer, inner) => product(outer.transpose(), inner, outer);
export const symmetric = (matrix) => Matrix.add(matrix, matrix.transpose()).div(2);
export const cholesky = (matrix) => new CholeskyDecomposition(symmetric(matrix)).lowerTriangularMatrix;
export const logDeterminant = (matrix) => 2 * sum(cholesky(matrix).diag().map(Math.log));
export const eigen = (matrix) => new EigenvalueDecomposition(symmetric(matrix), { assumeSymmetric: true });
const invert = (matrix) => new CholeskyDecomposition(symmetric(matrix)).solve(Matrix.eye(matrix.rows));

export const fTail = (f, df1, df2) => betainc(df2 / (df2 + df1 * f), df2 / 2, df1 / 2);

/** The t beyond which a two-sided test at 1 − level rejects, by bisection. */
export function criticalT(level, df) {
  let [low, high] = [0, 1e4];
  while (high - low > 1e-12 * high) {
    const middle = (low + high) / 2;
    if (fTail(middle * middle, 1, df) > 1 - level) low = middle;
    else high = middle;
  }
  return high;
}

/** `regressors` are columns of the rows; an intercept goes first. */
export function designOf(rows, regressors) {
  return {
    x: new Matrix(rows.map((row) => [1, ...regressors.map((name) => row[name])])),
    y: Matrix.columnVector(rows.map((row) => row.y ?? NaN)),
  };
}

export function gls({ x, y }, omega, { method = "reml", scale } = {}) {
  const [n, p, known] = [x.rows, x.columns, scale === "known"];
  const precision = invert(omega);
  const bread = invert(form(x, precision));
  const estimator = product(bread, x.transpose(), precision);
  const beta = estimator.mmul(y);
  const residuals = Matrix.sub(y, x.mmul(beta));
  const squares = form(residuals, precision).get(0, 0);
  const count = method === "reml" ? n - p : n;
  const variance = known ? 1 : squares / (n - p);
  const misfit = known ? squares : count * (1 + Math.log(squares / count));
  const determinants = logDeterminant(omega) - (method === "reml" ? logDeterminant(bread) : 0);
  const logLik = -(count * Math.log(2 * Math.PI) + misfit + determinants) / 2;
  const sigma = known ? 1 : Math.sqrt(squares / count);
  const vcov = Matrix.mul(bread, variance);
  return {
    x,
    y,
    omega,
    precision,
    bread,
    estimator,
    beta,
    residuals,
    squares,
    count,
    variance,
    vcov,
    sigma,
    logLik,
    df: n - p,
  };
}

/** The `logLik` of `gls` under an estimated scale, without inverting Ω, for tests that need it at many points. */
export function logLikOf({ x, y }, omega, { method = "reml" } = {}) {
  const factor = new CholeskyDecomposition(symmetric(omega));
  const weighted = factor.solve(x).transpose();
  const information = weighted.mmul(x);
  const residuals = Matrix.sub(y, product(x, invert(information), weighted.mmul(y)));
  const squares = residuals.dot(factor.solve(residuals));
  const count = method === "reml" ? x.rows - x.columns : x.rows;
  const ofOmega = 2 * sum(factor.lowerTriangularMatrix.diag().map(Math.log));
  const determinants = ofOmega + (method === "reml" ? logDeterminant(information) : 0);
  return -(count * (1 + Math.log((2 * Math.PI * squares) / count)) + determinants) / 2;
}

/** `dfs` holds each coefficient's degrees of freedom. */
export function coefficientTable(beta, vcov, dfs, level = 0.95) {
  return beta.to1DArray().map((estimate, j) => {
    const [se, df] = [Math.sqrt(vcov.get(j, j)), dfs[j]];
    const [t, margin] = [estimate / se, criticalT(level, df) * se];
    return { estimate, se, t, df, p: fTail(t * t, 1, df), lower: estimate - margin, upper: estimate + margin };
  });
}

/** The figures of a result under an estimated scale, with `free` error parameters. */
export function resultOf(design, omega, model, free = 0) {
  const { x, y, beta, vcov, sigma, logLik, df, squares, count } = gls(design, omega, model);
  const parameters = x.columns + 1 + free;
  return {
    coefficients: coefficientTable(
      beta,
      vcov,
      range(x.columns, () => df),
      model.level,
    ),
    vcov: vcov.to2DArray(),
    sigma,
    dfResidual: df,
    logLik,
    aic: 2 * parameters - 2 * logLik,
    bic: Math.log(count) * parameters - 2 * logLik,
    rSquared: 1 - squares / gls({ x: x.getColumnVector(0), y }, omega).squares,
  };
}

/** Wald's Q for Rβ = r. */
export function wald(beta, vcov, restrictions, values) {
  const gap = restrictions.mmul(beta).sub(Matrix.columnVector(values));
  return form(gap, inverse(form(restrictions.transpose(), vcov))).get(0, 0);
}

/** The best linear unbiased prediction of a row with regressors `x`, covariances `c` and own variance `own`. */
export function prediction(fit, x, c, own, level = 0.95) {
  const u = Matrix.sub(x, product(fit.x.transpose(), fit.precision, c));
  const estimate = x.dot(fit.beta) + c.dot(fit.precision.mmul(fit.residuals));
  const se = Math.sqrt(fit.variance * (own - form(c, fit.precision).get(0, 0) + form(u, fit.bread).get(0, 0)));
  const margin = criticalT(level, fit.df) * se;
  return { estimate, se, lower: estimate - margin, upper: estimate + margin };
}

/** P(z'Az > 0) for standard normal z: Imhof's integral, by the trapezoid rule in log u. */
export function chancePositive(matrix) {
  const values = eigen(matrix).realEigenvalues;
  const largest = Math.max(...values.map(Math.abs));
  const step = 0.01;
  const integrand = (k) => {
    const scaled = values.map((value) => (value / largest) * Math.exp(k * step - 25));
    return Math.sin(sum(scaled.map(Math.atan)) / 2) / Math.exp(sum(scaled.map((z) => Math.log1p(z * z))) / 4);
  };
  return 0.5 + (step * sum(range(4500, integrand))) / Math.PI;
}

/** What the `rival` fit gets wrong if the `truth` fit is right. */
export function comparison(truth, rival, level = 0.95) {
  const covariance = form(rival.estimator.transpose(), truth.omega).mul(truth.variance);
  // The rival's S is ε'Qε.
  const q = Matrix.sub(rival.precision, product(rival.precision, rival.x, rival.estimator));
  const root = cholesky(truth.omega);
  const size = (j) => {
    const weights = rival.estimator.getRowVector(j);
    const threshold = (criticalT(level, rival.df) ** 2 * rival.bread.get(j, j)) / rival.df;
    return chancePositive(form(root, weights.transpose().mmul(weights).sub(Matrix.mul(q, threshold))));
  };
  return {
    logLik: rival.logLik,
    coefficients: range(rival.x.columns, (j) => ({
      estimate: rival.beta.get(j, 0),
      se: Math.sqrt(rival.vcov.get(j, j)),
      trueSe: Math.sqrt(covariance.get(j, j)),
      efficiency: truth.vcov.get(j, j) / covariance.get(j, j),
      size: size(j),
    })),
    varianceRatio: covariance.trace() / truth.vcov.trace(),
    scaleRatio: q.mmul(truth.omega).trace() / rival.df,
  };
}
