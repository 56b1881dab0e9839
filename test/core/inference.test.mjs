import { readFileSync } from "node:fs";
import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, fit, fitIn } from "../support/fit.mjs";
import { chancePositive, designOf, form, gls, resultOf, wald } from "../support/regression-oracle.mjs";
import { sandwich, whitened } from "../support/sandwich-oracle.mjs";
import { range, seeded, sum } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1", fixed: { rho: 0.5 } } };
const EXCHANGEABLE = { ...PANEL, correlation: { type: "exchangeable", fixed: { rho: 0.3 } } };
const WEIGHTS = { weights: { column: "w", as: "inverse-variance" } };
const { rows } = simulated(1, { groups: 12, visits: 7, gaps: 0.25 }, AR1);
const oracleFit = (data, model) => gls(designOf(data, REGRESSORS), omegaOf(data, model), model);

describe("sandwiches", () => {
  // prettier-ignore
  const restrictions = [[0, 1, 2], [1, 0, -1]];
  const tests = ["x1 + 2*x2 = 0.5, `(Intercept)` - x2 = 2", "x1 + 2*x2 = 0.5"];

  function expectOracle(data, model) {
    const { test: testOf, ...figures } = sandwich(data, model, oracleFit(data, model));
    const expected = [testOf(restrictions, [0.5, 2]), testOf(restrictions.slice(0, 1), [0.5])];
    const overall = testOf(Matrix.eye(3).to2DArray().slice(1), [0, 0]);
    expectFigures(fit(seeded(1).shuffled(data), { ...model, tests }), { ...figures, tests: expected, overall }, 1e-8);
  }

  const types = ["hc0", "hc1", "hc2", "hc3", "hc4", "hac", "cr0", "cr1", "cr2", "cr3"];
  test.each(types)("%s on OLS is the oracle's", (type) => expectOracle(rows, { ...PANEL, standardErrors: { type } }));

  test.each(types)("%s on weighted AR(1) with gaps is the oracle's", (type) =>
    expectOracle(rows, { ...AR1, ...WEIGHTS, level: 0.9, standardErrors: { type } }),
  );

  test.each(["cr0", "cr1", "cr2", "cr3"])("%s on clusters that each hold several exchangeable groups", (type) => {
    const regions = edited(rows, ({ g }) => ({ region: `R${Number(g.slice(1)) % 5}` }));
    expectOracle(regions, { ...EXCHANGEABLE, standardErrors: { type, cluster: "region" } });
  });

  test.each([0, 1, 50])("Newey-West at lag %i is the oracle's", (lag) =>
    expectOracle(rows, { ...PANEL, standardErrors: { type: "hac", lag } }),
  );

  test("clusters of one row each make CR2 and CR3 into HC2 and HC3", () => {
    for (const order of [2, 3]) {
      const { vcov } = fit(rows, { standardErrors: { type: `hc${order}` } });
      expectFigures(fit(rows, { standardErrors: { type: `cr${order}`, cluster: "name" } }), { vcov });
    }
  });
});

describe("tests of Rβ = r", () => {
  test("the F is that of the restricted and the full sums of squares", () => {
    const full = oracleFit(rows, AR1);
    const restricted = gls(
      { x: full.x.getColumnVector(0), y: Matrix.sub(full.y, full.x.getColumnVector(1)) },
      full.omega,
    );
    const f = (restricted.squares - full.squares) / 2 / full.variance;
    expectFigures(fit(rows, { ...AR1, tests: ["x1 = 1, x2 = 0"] }).tests, [{ f, df1: 2, df2: full.df }]);
  });

  test("a single restriction has its coefficient's interval, less r", () => {
    const { coefficients, tests } = fit(rows, { ...AR1, tests: ["x1 = 3"] });
    const { estimate, se, lower, upper } = coefficients[1];
    expectFigures(tests, [{ estimate: estimate - 3, se, lower: lower - 3, upper: upper - 3 }]);
  });

  test("a category gets one joint test", () => {
    const { anova, tests } = fit(rows, { ...AR1, formula: "y ~ k + x1", tests: ["kb = 0, kc = 0"] });
    expectFigures(anova[0], { hypothesis: "k", f: tests[0].f, df1: 2, p: tests[0].p });
  });
});

describe("a known scale", () => {
  test.each(["reml", "ml"])("by %s gives z, χ² and the likelihood with −S/2", (method) => {
    const model = { ...AR1, ...WEIGHTS, scale: "known", method };
    const { beta, vcov, logLik } = oracleFit(rows, model);
    const result = fit(rows, { ...model, tests: ["x1 = 1, x2 = 0"] });
    const chiSquare = wald(beta, vcov, Matrix.eye(3).subMatrixRow([1, 2]), [1, 0]);
    const coefficients = range(3, (j) => ({
      df: null,
      upper: beta.get(j, 0) + 1.959963984540054 * Math.sqrt(vcov.get(j, j)),
    }));
    const tests = [{ chiSquare, df1: 2, df2: null, p: Math.exp(-chiSquare / 2) }];
    expectFigures(result, { coefficients, vcov: vcov.to2DArray(), sigma: 1, logLik, tests });
  });

  test("is held at 1 while a parameter is estimated", () => {
    const model = { ...PANEL, correlation: { type: "ar1" }, scale: "known" };
    const doubled = edited(rows, ({ y }) => ({ y: 2 * y }));
    const result = fit(doubled, model);
    const at = (rho) => gls(designOf(doubled, REGRESSORS), omegaOf(doubled, model, { rho }), model).logLik;
    const { rho } = estimatesOf(result);
    expect(result.logLik).toBeCloseTo(at(rho), 8);
    expect(Math.max(at(rho - 1e-4), at(rho + 1e-4))).toBeLessThan(result.logLik);
  });
});

describe("feasible GLS", () => {
  const design = designOf(rows, REGRESSORS);
  const follows = (i) => i > 0 && rows[i].g === rows[i - 1].g && rows[i].t === rows[i - 1].t + 1;
  const residualsAt = (beta) => Matrix.sub(design.y, design.x.mmul(Matrix.columnVector(beta))).to1DArray();
  const betaOf = (result) => result.coefficients.map(({ estimate }) => estimate);

  function rhoFrom(beta) {
    const [residuals, pairs] = [residualsAt(beta), range(rows.length).filter(follows)];
    return sum(pairs.map((i) => residuals[i] * residuals[i - 1])) / sum(pairs.map((i) => residuals[i - 1] ** 2));
  }

  test("one step of Prais-Winsten is GLS at the rho of OLS's residuals", () => {
    const model = { ...PANEL, correlation: { type: "ar1" }, method: "prais-winsten", iterate: false };
    const rho = rhoFrom(oracleFit(rows, {}).beta.to1DArray());
    const { coefficients, logLik } = resultOf(design, omegaOf(rows, model, { rho }), { method: "ml" });
    expectFigures(fit(rows, model), { errorParameters: [{ name: "rho", estimate: rho }], coefficients, logLik });
  });

  test.each(["prais-winsten", "cochrane-orcutt"])("%s ends where its residuals give back its rho", (method) => {
    const result = fit(rows, { ...PANEL, correlation: { type: "ar1" }, method });
    expect(estimatesOf(result).rho).toBeCloseTo(rhoFrom(betaOf(result)), 7);
  });

  test("Cochrane-Orcutt is OLS on quasi-differences, without each series' first row", () => {
    const balanced = simulated(2, { groups: 4, visits: 12 }, AR1).rows;
    const result = fit(balanced, { ...PANEL, correlation: { type: "ar1" }, method: "cochrane-orcutt" });
    const { x, y } = designOf(balanced, REGRESSORS);
    const later = range(balanced.length).filter((i) => balanced[i].t > 1);
    const differenced = (matrix) =>
      matrix.subMatrixRow(later).sub(matrix.subMatrixRow(later.map((i) => i - 1)).mul(estimatesOf(result).rho));
    const { coefficients } = resultOf({ x: differenced(x), y: differenced(y) }, Matrix.eye(later.length), {});
    expectFigures(result, { coefficients, dfResidual: 44 - 3, logLik: null }, 1e-7);
  });

  test("iterated weights are those that the fit's own residuals give", () => {
    const model = { variance: { type: "abs-residuals", on: ["v"] }, iterate: true };
    const result = fit(rows, model);
    const { coefficients } = resultOf(design, omegaOf(rows, model, {}, { residuals: residualsAt(betaOf(result)) }), {});
    expectFigures(result, { coefficients }, 1e-6);
  });

  test("a category among the columns that residuals are regressed on is its dummies", () => {
    const dummies = edited(rows, ({ k }) => ({ b: Number(k === "b"), c: Number(k === "c") }));
    const on = (...columns) => fit(dummies, { variance: { type: "log-squared-residuals", on: columns } }).coefficients;
    expectFigures(on("k", "v"), on("b", "c", "v"));
  });

  test("a power of the fitted values is the maximum with the final fitted values held still", () => {
    const raised = edited(rows, ({ y }) => ({ y: y + 3 }));
    const result = fit(raised, { variance: { type: "power", on: "(fitted)" } });
    const fitted = design.x.mmul(Matrix.columnVector(betaOf(result))).to1DArray();
    const held = edited(raised, (_, i) => ({ fitted: fitted[i] }));
    const { coefficients, logLik, errorParameters } = fit(held, { variance: { type: "power", on: "fitted" } });
    expectFigures(result, { coefficients, logLik, errorParameters }, 1e-5);
  });
});

describe("profile intervals", () => {
  /** Half of χ²(1)'s 95% point. */
  const DROP = 1.920729410347062;

  test.each(["reml", "ml"])("by %s end where the likelihood, maximised over the rest, has fallen by χ²/2", (method) => {
    const model = { ...PANEL, method, variance: { type: "power", on: "v" }, correlation: { type: "ar1" } };
    const result = fit(rows, { ...model, intervals: true });
    expect(result.errorParameters).toHaveLength(2);
    for (const { name, of, estimate, lower, upper } of result.errorParameters) {
      expect(lower < estimate && estimate < upper).toBe(true);
      for (const end of [lower, upper]) {
        const held = fit(rows, { ...model, [of]: { ...model[of], fixed: { [name]: end } } });
        expect(result.logLik - held.logLik).toBeCloseTo(DROP, 3);
      }
    }
  });
});

test("a profile interval does not end merely where the search for another parameter does", () => {
  // As the range grows without end, ever smaller nuggets fit as well.
  const samples = new URL("../../samples/", import.meta.url);
  const model = JSON.parse(readFileSync(new URL("places.gls.json", samples), "utf8"));
  const [reach, nugget] = fitIn(samples, { ...model, compare: undefined, intervals: true }).errorParameters;
  expect([reach.upper, nugget.lower]).toEqual([null, 0]);
});

describe("residual tests in a panel", () => {
  const balanced = simulated(3, { groups: 8, visits: 6 }, AR1).rows;
  const model = { ...PANEL, ...WEIGHTS, correlation: { type: "ar1", fixed: { rho: 0.3 } }, diagnostics: true };
  const { x, residuals, residualMaker } = whitened(oracleFit(balanced, model));
  const n = balanced.length;
  const squares = sum(residuals.map((r) => r * r));
  const lagged = (lag) => residuals.map((_, i) => (balanced[i].t > lag ? residuals[i - lag] : 0));
  const diagnosed = () => fit(seeded(3).shuffled(balanced), model);

  test("Durbin-Watson and its exact p never pair rows of two groups", () => {
    const differences = new Matrix(
      range(n)
        .filter((i) => balanced[i].t > 1)
        .map((i) => range(n, (j) => (j === i) - (j === i - 1))),
    );
    const statistic = differences.mmul(Matrix.columnVector(residuals)).norm() ** 2 / squares;
    const p = chancePositive(
      form(
        residualMaker,
        Matrix.eye(n)
          .mul(statistic)
          .sub(form(differences, Matrix.eye(differences.rows))),
      ),
    );
    expectFigures(diagnosed().diagnostics.durbinWatson, { statistic, p }, 1e-6);
  });

  test("Breusch-Godfrey fills each group's first lag with 0", () => {
    const auxiliary = gls({ x: x.clone().addColumn(lagged(1)), y: Matrix.columnVector(residuals) }, Matrix.eye(n));
    expectFigures(diagnosed().diagnostics.breuschGodfrey, { statistic: n * (1 - auxiliary.squares / squares) });
  });

  test("leverage and Cook's distance are those of the whitened regression", () => {
    const distances = residuals.map((r, i) => {
      const leverage = 1 - residualMaker.get(i, i);
      return { leverage, cooksDistance: (r * r * leverage) / (1 - leverage) ** 2 / 3 / (squares / (n - 3)) };
    });
    const largest = distances.sort((a, b) => b.cooksDistance - a.cooksDistance).slice(0, 3);
    expectFigures(diagnosed().influence.rows.slice(0, 3), largest);
  });
});
