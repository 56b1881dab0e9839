import { Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { rowFigures } from "../../src/core/analysis/row-figures";
import { sweepRho } from "../../src/core/comparison/sweep";
import { silent } from "../../src/core/progress";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectWarning, fit, inputs, MODEL_BASED } from "../support/fit.mjs";
import { comparison, designOf, gls } from "../support/regression-oracle.mjs";
import { whitened } from "../support/sandwich-oracle.mjs";
import { ar1Series, range, seeded } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const ar1 = (rho) => ({ type: "ar1", fixed: { rho } });
const TRUTH = { ...PANEL, correlation: ar1(0.7) };
const OLS = [{ name: "OLS" }];
const { rows } = simulated(1, { groups: 5, visits: 10, gaps: 0.15 }, TRUTH);

describe("the model's own row", () => {
  test("has, unasked, the rejection rate that counting rejections gives", () => {
    const series = simulated(3, { visits: 20 }, TRUTH).rows;
    const draws = 5000;
    const model = { formula: "y ~ t", time: "t", correlation: { type: "ar1" }, simulate: { draws, seed: 5 } };
    const { sizeRefitted, simulated: counted } = fit(series, { ...model, ...MODEL_BASED }).chosen.coefficients[1];
    expect(sizeRefitted).toBeGreaterThan(0.08);
    expect(Math.abs(sizeRefitted - counted.size)).toBeLessThan(0.01 + 2 * Math.sqrt(0.15 / draws));
  });
});

test("a 5% test of a trend in 20 rows at rho 0.7 rejects about 14% of the time by REML, and 23% by ML", () => {
  const compare = ["reml", "ml"].map((method) => ({ name: method, method, correlation: { type: "ar1" } }));
  const model = { formula: "y ~ t", time: "t", correlation: ar1(0.7), compare, simulate: { draws: 3000 } };
  const rates = fit(simulated(3, { visits: 20 }, TRUTH).rows, model).comparison.map(
    ({ coefficients }) => coefficients[1].simulated.size,
  );
  expect(Math.max(Math.abs(rates[0] - 0.14), Math.abs(rates[1] - 0.23))).toBeLessThan(0.025);
});

describe("the verdict", () => {
  test("says how far off the worst standard error is, and how often its test rejects", () => {
    const model = { ...TRUTH, formula: "y ~ t" };
    const design = designOf(rows, ["t"]);
    const ols = gls(design, Matrix.eye(rows.length));
    const { se, trueSe, size } = comparison(gls(design, omegaOf(rows, TRUTH)), ols).coefficients[1];
    expect(fit(rows, { ...model, compare: OLS }).verdict).toBe(
      `If these errors are AR(1), OLS reports a standard error for t that is ${Math.round(100 - (100 * se) / trueSe)}% too small, and its 5% test would reject a true null ${Math.round(100 * size)}% of the time.`,
    );
  });

  test("never lets OLS certify itself", () =>
    expect(fit(rows, { compare: OLS }).verdict).toMatch(/No error model has been checked/));
});

test("the scale ratio of a wrong rho on a long series is that of the closed form", () => {
  const [count, truth, wrong] = [3000, 0.6, 0.3];
  const series = ar1Series(seeded(1), count, truth).map((y, t) => ({ t, y }));
  const model = { formula: "y ~ 1", time: "t", correlation: ar1(truth) };
  const [{ scaleRatio, coefficients }] = fit(series, {
    ...model,
    compare: [{ name: "low", correlation: ar1(wrong) }],
  }).comparison;
  // Each quasi-difference has the variance below, and the fitted mean takes the share of its true variance.
  const trace = 1 + ((count - 1) * (1 - 2 * truth * wrong + wrong ** 2)) / (1 - wrong ** 2);
  const information = 1 + ((count - 1) * (1 - wrong)) / (1 + wrong);
  const taken = (information * coefficients[0].trueSe ** 2) / fit(series, model).sigma ** 2;
  expect(scaleRatio).toBeCloseTo((trace - taken) / (count - 1), 9);
});

test("with frequency weights, the comparison is that of the repeated rows", () => {
  const counted = edited(rows, (_, i) => ({ count: 1 + (i % 3) }));
  const weights = { column: "count", as: "frequency" };
  const model = { variance: { type: "power", on: "v" }, simulate: { draws: 20 } };
  const rivals = [...OLS, { name: "HC3", standardErrors: { type: "hc3" } }];
  const short = fit(counted, {
    ...model,
    weights,
    compare: [...rivals.map((rival) => ({ ...rival, weights })), ...OLS],
  });
  const long = fit(
    counted.flatMap((row) => range(row.count, () => row)),
    { ...model, compare: rivals },
  );
  expectFigures(short.comparison.slice(0, 2), long.comparison, 1e-5);
  expect(short.comparison[2].coefficients[1]).toMatchObject({
    trueSe: null,
    reason: expect.stringMatching(/frequency/),
  });
});

test("as the true rho varies, a rival has the oracle's efficiency and size", () => {
  const design = designOf(rows, REGRESSORS);
  const ols = gls(design, Matrix.eye(rows.length));
  const points = sweepRho(fitModel(...inputs(rows, { ...TRUTH, compare: OLS })), 0, 1, silent);
  for (const rho of [-0.5, 0, 0.9]) {
    const truth = gls(design, omegaOf(rows, { ...PANEL, correlation: ar1(rho) }));
    const { efficiency, size } = comparison(truth, ols).coefficients[1];
    expectFigures(
      points.find((point) => point.rho === rho),
      { efficiency, size },
      1e-6,
    );
  }
});

describe("a coefficient that rests on one cluster", () => {
  const treated = edited(rows, ({ g }) => ({ treated: Number(g === "G0002") }));
  const under = (type) => fit(treated, { group: "g", formula: "y ~ treated + x1", standardErrors: { type } });

  test.each(["cr0", "cr1", "cr2"])(
    "is warned of under %s",
    (type) => void expectWarning(under(type), "unit-leverage", "treated", "G0002", "too small"),
  );

  test("has no standard error under CR3, and the others keep theirs", () =>
    expect(under("cr3").coefficients.map(({ se }) => se === null)).toEqual([false, true, false]));
});

describe("a hypothesis", () => {
  test("is the same with an equation that the others imply", () => {
    const [short, long] = fit(rows, { ...TRUTH, tests: ["x1 = 1, x2 = 0", "x1 = 1, x2 = 0, x1 + x2 = 1"] }).tests;
    expectFigures(long, { f: short.f, df1: 2 });
  });

  test("with more restrictions than clusters has a reason, not a figure", () => {
    const { overall } = fit(rows, {
      formula: "y ~ x1 + x2 + v + w + east",
      group: "g",
      standardErrors: { type: "cr1" },
    });
    expect(overall).toMatchObject({ f: null, p: null, reason: expect.stringMatching(/5 clusters/) });
  });
});

test("the sheet's columns are the oracle's, on the table's own rows", () => {
  const model = { ...TRUTH, weights: { column: "w", as: "sd" } };
  const oracle = gls(designOf(rows, REGRESSORS), omegaOf(rows, model));
  const { x, residuals, residualMaker } = whitened(oracle);
  const figures = rowFigures(fitModel(...inputs([...rows.toReversed(), { ...rows[0], g: "new", x1: null }], model)));
  const inOrder = (values) => [...values].slice(0, -1).reverse();
  expectFigures(Object.fromEntries(figures.columns.map(({ id, values }) => [id, inOrder(values)])), {
    residual: oracle.residuals.to1DArray(),
    whitenedResidual: residuals,
    weight: rows.map(({ w }) => 1 / w ** 2),
    leverage: range(rows.length, (i) => 1 - residualMaker.get(i, i)),
  });
  expectFigures(inOrder(figures.whitened()[2].values), x.getColumn(1));
  expect([figures.reasons[figures.status.at(-1) - 1], figures.columns[0].values.at(-1)]).toEqual([
    '"x1" is missing',
    NaN,
  ]);
});

test("Durbin-Watson's approximate p just past 500 rows is near the exact one just under", () => {
  const noise = simulated(4, { groups: 50, visits: 10 }).rows;
  // The added row has a dummy of its own and no neighbour, so it changes nothing but the method.
  const longer = edited([...noise, { ...noise[0], g: "last" }], ({ g }) => ({ own: Number(g === "last") }));
  const exact = fit(noise, { ...PANEL, diagnostics: true }).diagnostics.durbinWatson;
  const near = fit(longer, { ...PANEL, formula: "y ~ x1 + x2 + own", diagnostics: true }).diagnostics.durbinWatson;
  expect([exact.convention, near.convention]).toEqual([
    expect.stringMatching(/exact/),
    expect.stringMatching(/normal/),
  ]);
  expect(Math.abs(near.p - exact.p)).toBeLessThan(0.003);
});

test("a spatial fit large enough for a rough first search ends at the maximum", () => {
  const model = {
    coordinates: ["east", "north"],
    correlation: { type: "spatial", kernel: "exponential", nugget: true },
  };
  const places = simulated(5, { visits: 420 }, model, { range: 1.5, nugget: 0.3 }).rows;
  const { logLik, errorParameters } = fit(places, model);
  const [reach, nugget] = errorParameters.map(({ estimate }) => estimate);
  const at = (a, b) =>
    fit(places, { ...model, correlation: { ...model.correlation, fixed: { range: reach * a, nugget: nugget * b } } })
      .logLik;
  expect(Math.max(at(1.001, 1), at(0.999, 1), at(1, 1.001), at(1, 0.999), at(5, 0.5), at(0.2, 0.1))).toBeLessThan(
    logLik,
  );
});
