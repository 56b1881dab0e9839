// Seeded simulation for the samples, the benchmark and the tests. It shares no code with src/.
import { CholeskyDecomposition, Matrix } from "ml-matrix";

export const range = (length, make = (i) => i) => Array.from({ length }, (_, i) => make(i));
export const sum = (values) => values.reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

/** A Weyl sequence through MurmurHash3's finaliser, which gives the same numbers on every platform. */
export function seeded(seed) {
  const scrambled = (word) => {
    const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
    return twice ^ (twice >>> 16);
  };
  let state = scrambled(seed);
  const uniform = (from = 0, to = 1) => {
    state = (state + 0x9e3779b9) | 0;
    return from + ((to - from) * ((scrambled(state) >>> 0) + 0.5)) / 2 ** 32;
  };
  const integer = (count) => Math.floor(uniform(0, count));
  return {
    uniform,
    integer,
    normal: (centre = 0, sd = 1) =>
      centre + sd * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(uniform(0, 2 * Math.PI)),
    pick: (choices) => choices[integer(choices.length)],
    shuffled: (items) =>
      items
        .map((item) => ({ item, key: uniform() }))
        .sort((a, b) => a.key - b.key)
        .map(({ item }) => item),
  };
}

export const logistic = (predictor) => 1 / (1 + Math.exp(-predictor));

/** The successes in some trials. */
export const binomial = (random, chance, trials = 1) => sum(range(trials, () => +(random.uniform() < chance)));

/** The arrivals of a Poisson process in this time. */
export function poisson(random, expected) {
  let count = 0;
  for (let time = -Math.log(random.uniform()); time < expected; time -= Math.log(random.uniform())) count++;
  return count;
}

/** A Poisson count whose mean is drawn from a gamma distribution. `theta` is whole. */
export function negativeBinomial(random, expected, theta) {
  return poisson(random, (expected * sum(range(theta, () => -Math.log(random.uniform())))) / theta);
}

/** A stationary AR(1) series with standard deviation 1. */
export function ar1Series(random, length, rho) {
  const series = [random.normal()];
  while (series.length < length) series.push(rho * series.at(-1) + random.normal(0, Math.sqrt(1 - rho * rho)));
  return series;
}

/** An ARMA series with innovations of standard deviation 1, after a burn-in. */
export function armaSeries(random, length, ar, ma) {
  const burnIn = 500;
  const shocks = range(burnIn + length, () => random.normal());
  const series = [];
  const past = (weights, values, t) => sum(weights.map((weight, j) => weight * (values[t - 1 - j] ?? 0)));
  shocks.forEach((shock, t) => series.push(shock + past(ar, series, t) + past(ma, shocks, t)));
  return series.slice(burnIn);
}

/** Returns a function that draws normal vectors with this covariance. */
export function normalVectors(random, covariance) {
  const matrix = Matrix.checkMatrix(covariance);
  const root = new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2)).lowerTriangularMatrix;
  return () => root.mmul(Matrix.columnVector(range(root.rows, () => random.normal()))).to1DArray();
}

/**
 * Joins lineages at random, as a coalescent does. Returns the Newick text, and the branch length that each pair of
 * tips shares. `ragged` lengthens the tips' own branches unequally; `mostChildren` above 2 allows polytomies.
 */
export function randomTree(random, names, { ragged = 0, mostChildren = 2 } = {}) {
  const shared = range(names.length, () => range(names.length, () => 0));
  let lineages = names.map((name, tip) => ({ text: name, tips: [tip], height: -ragged * random.uniform() }));
  let height = 0;
  const branch = (child) => {
    const length = Number((height - child.height).toFixed(3));
    for (const i of child.tips) for (const j of child.tips) shared[i][j] += length;
    return `${child.text}:${length}`;
  };
  while (lineages.length > 1) {
    height += 0.05 - (10 * Math.log(random.uniform())) / lineages.length;
    lineages = random.shuffled(lineages);
    const children = lineages.splice(0, 2 + random.integer(mostChildren - 1));
    lineages.push({ text: `(${children.map(branch)})`, tips: children.flatMap(({ tips }) => tips), height });
  }
  return { newick: `${lineages[0].text};\n`, shared };
}

/** Rows of plain objects as CSV; null is an empty cell. No cell may need quotes. */
export function toCsv(rows, separator = ",") {
  const names = Object.keys(rows[0]);
  const lines = [names, ...rows.map((row) => names.map((name) => row[name] ?? ""))];
  return lines.map((cells) => `${cells.join(separator)}\n`).join("");
}

/** A square matrix as CSV, with names along both edges if they are given. */
export function matrixToCsv(matrix, names) {
  const lines = names ? [["", ...names], ...matrix.map((row, i) => [names[i], ...row])] : matrix;
  return lines.map((cells) => `${cells.join(",")}\n`).join("");
}
