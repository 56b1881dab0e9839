import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { catalogue } from "../../src/core/catalogue";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { REGRESSORS, simulated, TRUE_BETA } from "../support/datasets.mjs";
import { expectFigures, figuresOf, SEARCHED } from "../support/figures.mjs";
import { estimatesOf, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import {
  comparison,
  designOf,
  gls,
  logDeterminant,
  logLikOf,
  prediction,
  resultOf,
} from "../support/regression-oracle.mjs";
import { range, seeded } from "../support/simulation.mjs";
import { fixedAt, STRUCTURES } from "./structures.mjs";

const { variances, correlations } = catalogue();
const WEIGHTS = { column: "w", as: "variance" };

test("every registered structure, and every choice within it, has a line", () => {
  const missing = Object.entries({ variance: variances, correlation: correlations }).flatMap(([of, descriptions]) =>
    descriptions.flatMap(({ type, fields }) => {
      const specs = STRUCTURES.filter((line) => line.of === of && line.spec.type === type).map(({ spec }) => spec);
      const untried = (field) =>
        field.choices.filter(({ value }) => !specs.some((spec) => (spec[field.name] ?? field.initial) === value));
      const choices = fields.filter(({ kind }) => kind === "choice").flatMap(untried);
      return specs.length === 0 ? [type] : choices.map(({ value }) => `${type} ${value}`);
    }),
  );
  expect(missing).toEqual([]);
});

/** One of the factor's products, as a matrix: it is applied to the columns of the identity. */
function matrixOf(factor, operation, size) {
  const columns = range(size, (j) => Float64Array.from(range(size, (i) => Number(i === j))));
  factor[operation](columns);
  return new Matrix(columns.map((column) => [...column])).transpose();
}

function expectSameMatrix(actual, expected) {
  expect(Matrix.sub(actual, expected).norm() / expected.norm()).toBeLessThan(1e-9);
}

describe.each(STRUCTURES)("$name", ({ of, spec, model, source, small, large, truth, anywhere, within }) => {
  const free = Object.keys(truth).length;
  const heldAt = (parameters) => (free > 0 ? { ...model, [of]: fixedAt(spec, parameters) } : model);
  const draw = (seed, shape) => simulated(seed, shape, source ?? model, truth);

  function oracleOmega({ rows, given }, fields, parameters) {
    const residuals = source && gls(designOf(rows, REGRESSORS), Matrix.eye(rows.length)).residuals.to1DArray();
    return omegaOf(rows, fields, parameters, { given, residuals });
  }

  /** Beside weights, and a structure of the other kind. */
  function combined(fields) {
    if (source) return fields;
    const power = { variance: { type: "power", on: "v", fixed: { power: -0.4 } } };
    const ar1 = { group: "g", time: "t", correlation: { type: "ar1", fixed: { rho: -0.5 } } };
    return { ...(of === "variance" ? ar1 : power), weights: WEIGHTS, ...fields };
  }

  test("its factor's four products and log-determinant are those of the oracle's Ω", () => {
    for (const seed of range(4)) {
      const data = draw(seed, small);
      const random = seeded(100 + seed);
      const alone = heldAt(anywhere(random));
      const fields = seed % 2 ? combined(alone) : alone;
      const rows = random.shuffled(data.rows);
      const { design, fit: fitted } = fitModel(...inputs(rows, fields, data.files));
      const omega = oracleOmega({ ...data, rows: Array.from(design.layout.rows, (row) => rows[row]) }, fields);
      const [root, rootTransposed, whitener, whitenerTransposed] = [
        "multiply",
        "multiplyTransposed",
        "solve",
        "solveTransposed",
      ].map((operation) => matrixOf(fitted.factor, operation, rows.length));
      expectSameMatrix(root.mmul(root.transpose()), omega);
      expectSameMatrix(rootTransposed, root.transpose());
      expectSameMatrix(whitener.mmul(root), Matrix.eye(rows.length));
      expectSameMatrix(whitenerTransposed, whitener.transpose());
      expect(fitted.factor.logDeterminant).toBeCloseTo(logDeterminant(omega), 8);
    }
  });

  test.each(["reml", "ml"])("by %s, its figures are the oracle's at its estimates", (method) => {
    const data = draw(5, small);
    const fields = { ...(method === "ml" ? combined(model) : model), method, ...MODEL_BASED };
    const result = fit(data.rows, fields, data.files);
    const expected = resultOf(
      designOf(data.rows, REGRESSORS),
      oracleOmega(data, fields, estimatesOf(result)),
      fields,
      free,
    );
    expectFigures(result, source ? { ...expected, logLik: null, aic: null, bic: null } : expected, 1e-8);
  });

  test("shuffled rows give the same fit", () => {
    const { rows, files } = draw(6, small);
    // A comparison simulates the model's own tests, which takes long with parameters for each level or season.
    const compare = spec.by || spec.period ? undefined : [{ name: "OLS" }];
    const fields = { ...model, diagnostics: true, compare };
    const [straight, shuffled] = [rows, seeded(6).shuffled(rows)].map((order) =>
      fit(order, { time: "t", group: "g", ...fields, ...(model.label && { group: undefined }) }, files),
    );
    expectFigures(shuffled, figuresOf(straight), SEARCHED);
  });

  test("the comparison with OLS is the oracle's", () => {
    const data = draw(7, small);
    const design = designOf(data.rows, REGRESSORS);
    const result = fit(data.rows, { ...heldAt(truth), compare: [{ name: "OLS" }] }, data.files);
    const expected = comparison(
      gls(design, oracleOmega(data, model, truth)),
      gls(design, Matrix.eye(data.rows.length)),
    );
    expectFigures(result.comparison, [expected], 1e-6);
  });

  if (source) return;

  test("its predictions are the oracle's", () => {
    const data = draw(8, small);
    const [unseen, fields] = [[1, 9, 10, data.rows.length - 1], combined(heldAt(truth))];
    const seen = range(data.rows.length).filter((i) => !unseen.includes(i));
    const rows = data.rows.map((row, i) => (unseen.includes(i) ? { ...row, y: null } : row));
    const omega = oracleOmega(data, fields);
    const oracle = gls(
      designOf(
        seen.map((i) => rows[i]),
        REGRESSORS,
      ),
      omega.selection(seen, seen),
    );
    const { x } = designOf(rows, REGRESSORS);
    const expected = unseen.map((i) => ({
      line: i + 2,
      ...prediction(oracle, x.getRowVector(i).transpose(), omega.selection(seen, [i]), omega.get(i, i)),
    }));
    expectFigures(fit(rows, { ...fields, predict: true }, data.files).predictions, expected, 1e-8);
  });

  test("it recovers the parameters of simulated data", () => {
    const { rows, files } = draw(9, large);
    const result = fit(rows, model, files);
    const estimates = estimatesOf(result);
    expect(Object.keys(estimates)).toEqual(Object.keys(truth));
    for (const [name, value] of Object.entries(truth)) {
      expect(Math.abs(estimates[name] - value), name).toBeLessThan(within * Math.max(1, value));
    }
    result.coefficients.forEach(({ estimate, se }, j) =>
      expect(Math.abs(estimate - TRUE_BETA[j]) / se).toBeLessThan(3.5),
    );
    expect(warningCodes(result).filter((code) => ["boundary", "not-converged"].includes(code))).toEqual([]);
  });

  if (free === 0) return;

  test.each(["reml", "ml"])("by %s, the oracle finds no higher likelihood, far or near", (method) => {
    const data = draw(10, small);
    const result = fit(data.rows, { ...model, method }, data.files);
    const [design, estimates, random] = [designOf(data.rows, REGRESSORS), estimatesOf(result), seeded(10)];
    const far = range(25, () => anywhere(random));
    const towards = (other) =>
      Object.fromEntries(
        Object.entries(estimates).map(([name, value]) => [name, value + 1e-3 * (other[name] - value)]),
      );
    const heights = [truth, ...far, ...far.slice(0, 8).map(towards)].map((point) =>
      logLikOf(design, oracleOmega(data, model, point), { method }),
    );
    expect(logLikOf(design, oracleOmega(data, model, estimates), { method })).toBeCloseTo(result.logLik, 5);
    expect(Math.max(...heights)).toBeLessThan(result.logLik + 1e-7);
  });
});

test.each([
  [1, 0],
  [0, 1],
  [1, 1],
  [3, 2],
  [4, 1],
])("ARMA(%i, %i) on runs long enough for its filter to settle has the oracle's figures", (p, q) => {
  const fixed = Object.fromEntries([
    ...range(p, (i) => [`ar${i + 1}`, 0.5 ** (i + 1)]),
    ...range(q, (i) => [`ma${i + 1}`, 0.3]),
  ]);
  const model = { group: "g", time: "t", correlation: { type: "arma", p, q, fixed } };
  const { rows } = simulated(11, { groups: 2, visits: 130, gaps: 0.01 }, model);
  expectFigures(fit(rows, model), resultOf(designOf(rows, REGRESSORS), omegaOf(rows, model), model));
});
