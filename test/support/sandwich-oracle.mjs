// Sandwiches on the whitened regression, with the full hat matrix. Rows must be in time order within each group.
import { inverse, Matrix } from "ml-matrix";
import { cholesky, coefficientTable, eigen, form, fTail, product, wald } from "./regression-oracle.mjs";
import { range, sum } from "./simulation.mjs";

/** Of a symmetric matrix, leaving its null space alone. */
function power(matrix, exponent) {
  const { realEigenvalues, eigenvectorMatrix } = eigen(matrix);
  const powers = realEigenvalues.map((value) => (value > 1e-10 ? value ** exponent : 0));
  return form(eigenvectorMatrix.transpose(), Matrix.diag(powers));
}

export function whitened(fit) {
  const whitener = inverse(cholesky(fit.omega));
  const x = whitener.mmul(fit.x);
  const residualMaker = Matrix.eye(x.rows).sub(form(x.transpose(), fit.bread));
  return { x, residuals: whitener.mmul(fit.residuals).to1DArray(), residualMaker };
}

const HC_FACTORS = {
  hc0: () => 1,
  hc1: (_leverage, n, p) => n / (n - p),
  hc2: (leverage) => 1 / (1 - leverage),
  hc3: (leverage) => 1 / (1 - leverage) ** 2,
  hc4: (leverage, n, p) => 1 / (1 - leverage) ** Math.min(4, (n * leverage) / p),
};

/** The weight of rᵢrⱼ in the meat. */
function pairWeight(rows, model, { x, residualMaker }) {
  const { type, lag = Math.floor(4 * (x.rows / 100) ** (2 / 9)) } = model.standardErrors;
  if (type !== "hac") return (i, j) => (i === j ? HC_FACTORS[type](1 - residualMaker.get(i, i), x.rows, x.columns) : 0);
  const bartlett = (a, b) => Math.max(0, 1 - Math.abs(a[model.time] - b[model.time]) / (lag + 1));
  return (i, j) => (rows[i][model.group] === rows[j][model.group] ? bartlett(rows[i], rows[j]) : 0);
}

/** Per cluster, the n × p matrix P with which vcov = Σ P'εε'P for the whitened errors ε. */
function clusterLoadings(rows, model, bread, { x, residualMaker }) {
  const { type, cluster = model.group } = model.standardErrors;
  const clusters = [...new Set(rows.map((row) => row[cluster]))];
  const [n, p, count] = [x.rows, x.columns, clusters.length];
  const factor = type === "cr1" ? Math.sqrt(((count / (count - 1)) * (n - 1)) / (n - p)) : 1;
  return clusters.map((name) => {
    const members = range(n).filter((i) => rows[i][cluster] === name);
    const exponent = { cr2: -0.5, cr3: -1 }[type];
    const adjustment = exponent
      ? power(residualMaker.selection(members, members), exponent)
      : Matrix.eye(members.length);
    return product(residualMaker.subMatrixColumn(members), adjustment, x.subMatrixRow(members), bread).mul(factor);
  });
}

/** HTZ's η, which for one restriction is Satterthwaite's degrees of freedom. */
function eta(loadings, restrictions) {
  const contrasts = loadings.map((loading) => loading.mmul(restrictions.transpose()));
  const expectation = contrasts.map((part) => part.transpose().mmul(part)).reduce((a, b) => a.add(b));
  const standardised = contrasts.map((part) => part.mmul(power(expectation, -0.5)));
  const crossProducts = standardised.flatMap((a) => standardised.map((b) => a.transpose().mmul(b)));
  const variances = sum(crossProducts.map((cross) => cross.mmul(cross).trace() + cross.trace() ** 2));
  return (restrictions.rows * (restrictions.rows + 1)) / variances;
}

/** The coefficients and vcov under the model's `standardErrors`, and its test of Rβ = r. */
export function sandwich(rows, model, fit) {
  const regression = whitened(fit);
  const { x, residuals } = regression;
  const { type } = model.standardErrors;
  const loadings = type.startsWith("cr") && clusterLoadings(rows, model, fit.bread, regression);
  let vcov;
  if (loadings) {
    const scores = new Matrix(loadings.map((loading) => Matrix.rowVector(residuals).mmul(loading).to1DArray()));
    vcov = scores.transpose().mmul(scores);
  } else {
    const weight = pairWeight(rows, model, regression);
    vcov = form(x.mmul(fit.bread), new Matrix(residuals.map((a, i) => residuals.map((b, j) => weight(i, j) * a * b))));
  }
  const dfOf = (restrictions) => {
    if (type === "cr2") return eta(loadings, restrictions) - restrictions.rows + 1;
    return loadings ? loadings.length - 1 : fit.df;
  };
  const dfs = range(x.columns, (j) => dfOf(Matrix.eye(x.columns).getRowVector(j)));
  const test = (weights, values) => {
    const restrictions = new Matrix(weights);
    const [df1, df2] = [restrictions.rows, dfOf(restrictions)];
    const f = (wald(fit.beta, vcov, restrictions, values) / df1) * (type === "cr2" ? df2 / (df2 + df1 - 1) : 1);
    return { f, df1, df2, p: fTail(f, df1, df2) };
  };
  return { coefficients: coefficientTable(fit.beta, vcov, dfs, model.level), vcov: vcov.to2DArray(), test };
}
