// Standard errors for panels and places, from their definitions: a weight for every pair of rows, or a refit for every draw.
import { inverse, Matrix } from "ml-matrix";
import { coefficientTable, eigen, form, product, wald } from "./regression-oracle.mjs";
import { whitened } from "./sandwich-oracle.mjs";
import { mean, range } from "./simulation.mjs";

const distinct = (rows, column) => [...new Set(rows.map((row) => row[column]))];

function greatCircle([lon1, lat1], [lon2, lat2]) {
  const [a, b, apart] = [lat1, lat2, lon1 - lon2].map((degrees) => (degrees * Math.PI) / 180);
  return 6371 * Math.acos(Math.min(1, Math.sin(a) * Math.sin(b) + Math.cos(a) * Math.cos(b) * Math.cos(apart)));
}

/** Per kind, the degrees of freedom and the estimate of the covariance of two rows' whitened errors. */
const KINDS = {
  clustered(rows, { standardErrors: { type, cluster } }, residuals, df) {
    const fewer = Math.min(...cluster.map((column) => distinct(rows, column).length));
    const factor = type === "cr1" ? ((fewer / (fewer - 1)) * (rows.length - 1)) / df : 1;
    const share = (i, j) => cluster.some((column) => rows[i][column] === rows[j][column]);
    return { df: fewer - 1, entry: (i, j) => factor * share(i, j) * residuals[i] * residuals[j] };
  },
  "driscoll-kraay"(rows, { time, standardErrors }, residuals) {
    const periods = distinct(rows, time).length;
    const { lag = Math.floor(periods ** 0.25) } = standardErrors;
    const weight = (i, j) => Math.max(0, 1 - Math.abs(rows[i][time] - rows[j][time]) / (lag + 1));
    return { df: periods - 1, entry: (i, j) => weight(i, j) * residuals[i] * residuals[j] };
  },
  "panel-corrected"(rows, { time, group }, residuals, df) {
    const series = new Map(
      distinct(rows, group).map((name) => [name, range(rows.length).filter((i) => rows[i][group] === name)]),
    );
    const covariance = (i, j) =>
      mean(
        series.get(rows[i][group]).flatMap((a) =>
          series
            .get(rows[j][group])
            .filter((b) => rows[a][time] === rows[b][time])
            .map((b) => residuals[a] * residuals[b]),
        ),
      );
    return { df, entry: (i, j) => (rows[i][time] === rows[j][time] ? covariance(i, j) : 0) };
  },
  conley(rows, { coordinates, standardErrors: { cutoff, distance } }, residuals, df) {
    const places = rows.map((row) => coordinates.map((name) => row[name]));
    const metric = distance ? greatCircle : (a, b) => Math.hypot(...a.map((value, k) => value - b[k]));
    return { df, entry: (i, j) => (metric(places[i], places[j]) <= cutoff + 1e-12) * residuals[i] * residuals[j] };
  },
};

export function pairwise(rows, model, fit) {
  const { x, residuals } = whitened(fit);
  const { df, entry } = (KINDS[model.standardErrors.type] ?? KINDS.clustered)(rows, model, residuals, fit.df);
  const raw = form(x.mmul(fit.bread), new Matrix(range(x.rows, (i) => range(x.rows, (j) => entry(i, j)))));
  const { realEigenvalues, eigenvectorMatrix } = eigen(raw);
  const vcov = form(eigenvectorMatrix.transpose(), Matrix.diag(realEigenvalues.map((value) => Math.max(0, value))));
  const dfs = range(x.columns, () => df);
  return {
    figures: { coefficients: coefficientTable(fit.beta, vcov, dfs, model.level), vcov: vcov.to2DArray() },
    isNegative: realEigenvalues.some((value) => value < 0),
  };
}

/** The restricted wild cluster bootstrap's p for Rβ = r, by a refit for each of all patterns of signs. */
export function bootstrapP(rows, cluster, fit, weights, values) {
  const { x, residuals } = whitened(fit);
  const restrictions = new Matrix(weights);
  const estimator = fit.bread.mmul(x.transpose());
  const y = x.mmul(fit.beta).add(Matrix.columnVector(residuals));
  const gap = restrictions.mmul(fit.beta).sub(Matrix.columnVector(values));
  const pull = product(fit.bread, restrictions.transpose(), inverse(form(restrictions.transpose(), fit.bread)), gap);
  const fitted = x.mmul(Matrix.sub(fit.beta, pull)).to1DArray();
  const names = distinct(rows, cluster);
  const membership = new Matrix(names.map((name) => rows.map((row) => Number(row[cluster] === name))));
  const statistic = (pattern) => {
    const sign = (i) => ((pattern >> names.indexOf(rows[i][cluster])) & 1 ? -1 : 1);
    const drawn = Matrix.columnVector(fitted.map((value, i) => value + sign(i) * (y.get(i, 0) - value)));
    const beta = estimator.mmul(drawn);
    const scores = membership.mmul(estimator.transpose().mulColumnVector(drawn.sub(x.mmul(beta))));
    return wald(beta, scores.transpose().mmul(scores), restrictions, values);
  };
  const statistics = range(2 ** names.length, statistic);
  return mean(statistics.map((value) => Number(value >= statistics[0] * (1 - 1e-9))));
}
