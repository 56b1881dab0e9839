// Generalized fits from their definitions, with dense matrices and plain sums. It shares no code with src/.
import erfc from "@stdlib/math-base-special-erfc";
import logGamma from "@stdlib/math-base-special-gammaln";
import { inverse, Matrix } from "ml-matrix";
import { logDeterminant, product } from "./regression-oracle.mjs";
import { logistic, range, sum } from "./simulation.mjs";

const bernoulli = (mean) => ({
  mean,
  variance: (mu) => mu * (1 - mu),
  density: (y, mu) => Math.log(y ? mu : 1 - mu),
});

export const LOGIT = bernoulli(logistic);
export const PROBIT = bernoulli((eta) => erfc(-eta / Math.SQRT2) / 2);
export const POISSON = {
  mean: Math.exp,
  variance: (mu) => mu,
  density: (y, mu) => y * Math.log(mu) - mu - logGamma(y + 1),
};
export const negativeBinomialOf = (theta) => ({
  mean: Math.exp,
  variance: (mu) => mu + (mu * mu) / theta,
  density: (y, mu) =>
    logGamma(y + theta) -
    logGamma(theta) -
    logGamma(y + 1) +
    theta * Math.log(theta / (theta + mu)) +
    y * Math.log(mu / (theta + mu)),
});

/** With an intercept and `x`. */
export const predictorOf = ({ x }, [intercept, slope]) => intercept + slope * x;

/** Liang and Zeger's D'V⁻¹(y − μ) and (D'V⁻¹D)⁻¹, and the sandwich by `g`. `correlation` is that of two rows. */
export function equationsAt(rows, family, beta, correlation = (a, b) => +(a === b)) {
  const means = rows.map((row) => family.mean(predictorOf(row, beta)));
  const slopes = rows.map((row) => {
    const eta = predictorOf(row, beta);
    return (family.mean(eta + 1e-5) - family.mean(eta - 1e-5)) / 2e-5;
  });
  const d = new Matrix(rows.map(({ x }, i) => [slopes[i], slopes[i] * x]));
  const sds = means.map((mu) => Math.sqrt(family.variance(mu)));
  const v = new Matrix(rows.map((a, i) => rows.map((b, j) => sds[i] * sds[j] * correlation(a, b))));
  const weighted = product(d.transpose(), inverse(v));
  const bread = inverse(weighted.mmul(d));
  const scoreOf = (isIn) =>
    weighted.mmul(Matrix.columnVector(rows.map((row, i) => (isIn(row) ? row.y - means[i] : 0))));
  const meat = [...new Set(rows.map(({ g }) => g))]
    .map((group) => scoreOf(({ g }) => g === group))
    .reduce((total, score) => total.add(score.mmul(score.transpose())), Matrix.zeros(2, 2));
  return {
    step: bread.mmul(scoreOf(() => true)).to1DArray(),
    ses: bread.diag().map(Math.sqrt),
    clusteredSes: product(bread, meat, bread).diag().map(Math.sqrt),
    logLik: sum(rows.map(({ y }, i) => family.density(y, means[i]))),
  };
}

/** With a random intercept for each `g`, by the trapezoid rule, which is all but exact for a smooth bell. */
export function integratedLogLik(rows, family, beta, sd) {
  const step = 0.04;
  const points = range(351, (k) => step * (k - 175));
  const ofGroup = (own) => {
    const height = (u) =>
      Math.exp(
        sum(own.map((row) => family.density(row.y, family.mean(predictorOf(row, beta) + sd * u)))) - (u * u) / 2,
      );
    return Math.log((step * sum(points.map(height))) / Math.sqrt(2 * Math.PI));
  };
  return sum([...new Set(rows.map(({ g }) => g))].map((group) => ofGroup(rows.filter(({ g }) => g === group))));
}

/** Laplace's approximation for a logit whose rows have these loadings on independent effects of variance 1. */
export function laplaceLogLik(rows, beta, loadings) {
  const z = new Matrix(rows.map(loadings));
  let effects = Matrix.zeros(z.columns, 1);
  const meansAt = () =>
    z
      .mmul(effects)
      .to1DArray()
      .map((own, i) => logistic(predictorOf(rows[i], beta) + own));
  const curvatureAt = (means) =>
    product(z.transpose(), Matrix.diag(means.map(LOGIT.variance)), z).add(Matrix.eye(z.columns));
  for (let round = 0; round < 12; round++) {
    const means = meansAt();
    const score = z.transpose().mmul(Matrix.columnVector(rows.map(({ y }, i) => y - means[i])));
    effects = effects.add(inverse(curvatureAt(means)).mmul(score.sub(effects)));
  }
  const means = meansAt();
  const squares = sum(effects.to1DArray().map((effect) => effect * effect));
  return sum(rows.map(({ y }, i) => LOGIT.density(y, means[i]))) - (squares + logDeterminant(curvatureAt(means))) / 2;
}

/** By differences: Newton's step to the top of `height`, and the standard errors from its curvature. */
export function topOf(height, point, step = 1e-3) {
  const at = (...moves) =>
    height(point.map((value, k) => value + step * sum(moves.map(([axis, sign]) => (axis === k ? sign : 0)))));
  const slope = point.map((_, i) => (at([i, 1]) - at([i, -1])) / (2 * step));
  const curvature = point.map((_, i) =>
    point.map(
      (_value, j) =>
        (at([i, 1], [j, -1]) + at([i, -1], [j, 1]) - at([i, 1], [j, 1]) - at([i, -1], [j, -1])) / (4 * step ** 2),
    ),
  );
  const covariance = inverse(new Matrix(curvature));
  return { step: covariance.mmul(Matrix.columnVector(slope)).to1DArray(), ses: covariance.diag().map(Math.sqrt) };
}
