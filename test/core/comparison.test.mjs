import { inverse } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf } from "../support/figures.mjs";
import { estimatesOf, fit, MODEL_BASED } from "../support/fit.mjs";
import { comparison, criticalT, designOf, gls } from "../support/regression-oracle.mjs";
import { ar1Series, range, seeded } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const ar1 = (rho) => ({ type: "ar1", fixed: { rho } });
const TRUTH = { ...PANEL, correlation: ar1(0.7) };
const { rows } = simulated(1, { groups: 5, visits: 10, gaps: 0.15 }, TRUTH);

describe("a rival", () => {
  test("on three points has the figures that can be worked out on paper", () => {
    const result = fit("x,y\n-1,0\n0,0.5\n1,3\n", {
      formula: "y ~ x",
      correlation: ar1(0.5),
      compare: [{ name: "OLS" }],
    });
    // The mean has variance (3 + 4ρ + 2ρ²)/9 against GLS's (1 + ρ)/(3 − ρ), and the two slopes are one estimator.
    const coefficients = [{ efficiency: 0.6 / (5.5 / 9) }, { efficiency: 1 }];
    expectFigures(result.comparison, [{ coefficients, scaleRatio: (3 - 4 * 0.5 + 0.25) / 3 }]);
  });

  test.each([
    { name: "a wrong rho", correlation: ar1(-0.3) },
    { name: "wrong weights", weights: { column: "w", as: "sd" } },
    {
      name: "another structure, estimated",
      correlation: { type: "exchangeable" },
      variance: { type: "power", on: "v" },
    },
  ])("with $name has the oracle's figures, by the model's own method", ({ name, ...errors }) => {
    const [design, shared] = [designOf(rows, REGRESSORS), { ...PANEL, method: "ml", level: 0.9 }];
    const own = fit(rows, { ...shared, ...errors });
    const rival = gls(design, omegaOf(rows, { ...shared, ...errors }, estimatesOf(own)), shared);
    const expected = {
      name,
      sizeMethod: "exact",
      aic: own.aic,
      ...comparison(gls(design, omegaOf(rows, TRUTH)), rival, 0.9),
    };
    expectFigures(fit(rows, { ...TRUTH, ...shared, compare: [{ name, ...errors }] }).comparison, [expected], 1e-6);
  });

  test("inherits neither weights nor standard errors", () => {
    const model = { ...TRUTH, weights: { column: "w", as: "sd" }, standardErrors: { type: "cr1" } };
    const coefficients = fit(rows, {}).coefficients.map(({ estimate, se }) => ({ estimate, se }));
    expectFigures(fit(rows, { ...model, compare: [{ name: "OLS" }] }).comparison, [{ coefficients }]);
  });

  test("that is the model itself loses nothing and keeps its level", () => {
    const result = fit(rows, { ...TRUTH, compare: [{ name: "same", correlation: ar1(0.7) }] });
    const coefficients = result.coefficients.map(({ se }) => ({ se, trueSe: se, efficiency: 1, size: 0.05 }));
    for (const entry of [result.chosen, ...result.comparison])
      expectFigures(entry, { coefficients, varianceRatio: 1, scaleRatio: 1 }, 1e-6);
  });

  test("that cannot be fitted says why, and the others stand", () => {
    const compare = [{ name: "negative", weights: { column: "x2", as: "sd" } }, { name: "OLS" }];
    const [failed, ols] = fit(rows, { ...TRUTH, compare }).comparison;
    expect([failed.error.code, failed.coefficients.length, ols.coefficients.length]).toEqual(["bad-weights", 0, 3]);
  });
});

describe("simulate", () => {
  test("meets the exact sizes and true standard errors where nothing is estimated anew", () => {
    const draws = 6000;
    const result = fit(rows, {
      ...TRUTH,
      compare: [{ name: "OLS" }, { name: "low", correlation: ar1(0.3) }],
      simulate: { draws, seed: 1 },
    });
    for (const { size, trueSe, simulated: drawn } of [result.chosen, ...result.comparison].flatMap(
      (entry) => entry.coefficients,
    )) {
      expect(Math.abs(drawn.size - size)).toBeLessThan(3.5 * Math.sqrt((size * (1 - size)) / draws));
      expect(Math.abs(drawn.sd / trueSe - 1)).toBeLessThan(3.5 / Math.sqrt(2 * draws));
    }
  });

  test("repeats for one seed and differs for another", () => {
    const run = (seed) =>
      figuresOf(fit(rows, { ...TRUTH, compare: [{ name: "OLS" }], simulate: { draws: 200, seed } }).comparison);
    expect(run(1)).toEqual(run(1));
    expect(run(1)).not.toEqual(run(2));
  });

  test("shows the price of estimating rho from a short series", () => {
    const series = simulated(3, { visits: 20 }, TRUTH).rows;
    const model = { formula: "y ~ t", time: "t", correlation: { type: "ar1" }, method: "ml", ...MODEL_BASED };
    const { chosen } = fit(series, { ...model, compare: [{ name: "OLS" }], simulate: { draws: 1000, seed: 1 } });
    expect(chosen.coefficients[1].size).toBeCloseTo(0.05, 5);
    expect(chosen.coefficients[1].simulated.size).toBeGreaterThan(0.09);
  });
});

describe("sizes that are not exact", () => {
  const DRAWS = 40_000;
  const ols = (data) => {
    const { x } = designOf(data, REGRESSORS);
    const estimator = inverse(x.transpose().mmul(x)).mmul(x.transpose());
    return {
      columns: x.transpose().to2DArray(),
      weights: estimator.to2DArray(),
      leverages: range(x.rows, (i) => x.getRowVector(i).dot(estimator.getColumnVector(i))),
    };
  };

  function dot(a, b) {
    let total = 0;
    for (let i = 0; i < a.length; i++) total += a[i] * b[i];
    return total;
  }

  /** How often OLS's t tests reject under AR(1) errors in equal groups, given each coefficient's variance estimate. */
  function bruteForce(data, visits, df, varianceOf) {
    const [random, regression, threshold] = [seeded(7), ols(data), criticalT(0.95, df) ** 2];
    const { columns, weights } = regression;
    const rejections = [0, 0, 0];
    for (let draw = 0; draw < DRAWS; draw++) {
      const errors = [];
      while (errors.length < data.length) errors.push(...ar1Series(random, visits, 0.7));
      const beta = weights.map((row) => dot(row, errors));
      const residuals = errors.map((error, i) => error - beta[0] - beta[1] * columns[1][i] - beta[2] * columns[2][i]);
      beta.forEach(
        (estimate, j) => (rejections[j] += estimate ** 2 > threshold * varianceOf(weights[j], residuals, regression)),
      );
    }
    return rejections.map((count) => count / DRAWS);
  }

  function expectSizes(shape, standardErrors, df, varianceOf) {
    const data = simulated(2, shape, TRUTH).rows;
    const [entry] = fit(data, { ...TRUTH, compare: [{ name: "rival", standardErrors }] }).comparison;
    const expected = bruteForce(data, shape.visits, df, varianceOf);
    entry.coefficients.forEach(({ size }, j) => expect(Math.abs(size - expected[j])).toBeLessThan(0.01));
    return entry;
  }

  test("past 500 rows are within 0.01 of brute force", () => {
    expectSizes(
      { groups: 51, visits: 10 },
      { type: "model" },
      507,
      (weights, residuals) => (dot(weights, weights) * dot(residuals, residuals)) / 507,
    );
  });

  test("of HC3 are within 0.01 of brute force, and say that they are simulated", () => {
    const hc3 = (weights, residuals, { leverages }) =>
      residuals.reduce((total, r, i) => total + ((weights[i] * r) / (1 - leverages[i])) ** 2, 0);
    expect(expectSizes({ groups: 1, visits: 30 }, { type: "hc3" }, 27, hc3).sizeMethod).toBe("simulated");
  });

  test("of CR0 on few clusters are within 0.01 of brute force", () => {
    const score = (weights, residuals, g) => dot(weights.slice(5 * g, 5 * g + 5), residuals.slice(5 * g, 5 * g + 5));
    const cr0 = (weights, residuals) => range(6).reduce((total, g) => total + score(weights, residuals, g) ** 2, 0);
    expectSizes({ groups: 6, visits: 5 }, { type: "cr0" }, 5, cr0);
  });
});
