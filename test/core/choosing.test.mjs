import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { comparableLikelihoods } from "../../src/core/comparison/likelihoods";
import { quickCheck, rankErrorModels } from "../../src/core/selection/check";
import { patched } from "../../src/core/model/model";
import { silent } from "../../src/core/progress";
import { alarmRate, SCENARIOS } from "../support/quick-check-scenarios.mjs";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectRefusal, fit, inputs } from "../support/fit.mjs";
import { designOf, fTail, gls } from "../support/regression-oracle.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const { rows } = simulated(1, { groups: 40, visits: 5 }, AR1, { rho: 0.6 });
const ranked = (data, fields, files) => rankErrorModels(...inputs(data, fields, files), silent);
const named = ({ candidates }, name) => candidates.find((candidate) => candidate.name === name);
const chiSquareTail = (statistic) => fTail(statistic, 1, 1e9);

describe("Find the error model", () => {
  const ranking = ranked(
    rows.map(({ g, t, y, x1, x2 }) => ({ g, t, y, x1, x2 })),
    PANEL,
  );
  const fitted = ranking.candidates.filter(({ error }) => !error);

  test("puts the true structure first by BIC, and the rest in order of AIC", () => {
    const aics = fitted.map(({ aic }) => aic);
    expect(aics).toEqual(aics.toSorted((a, b) => a - b));
    expect(named(ranking, "AR(1)").deltaBic).toBe(0);
    expect(ranking.candidates.map(({ name }) => name)).toEqual(
      expect.arrayContaining(["ARMA(1, 1)", "exchangeable", "unstructured", "SD ∝ power of fitted", "SD by t"]),
    );
  });

  test("adopting a row gives that row's figures", () => {
    for (const { patch, logLik, aic, bic } of fitted)
      expectFigures(fit(rows, JSON.parse(JSON.stringify(patched(PANEL, patch)))), { logLik, aic, bic });
  });

  test("a likelihood ratio is that of the oracle's two likelihoods", () => {
    const design = designOf(rows, REGRESSORS);
    const rho = fit(rows, AR1).errorParameters[0].estimate;
    const statistic = 2 * (gls(design, omegaOf(rows, AR1, { rho })).logLik - gls(design, omegaOf(rows, {})).logLik);
    expectFigures(named(ranking, "AR(1)").tests, [{ statistic, df: 1, p: chiSquareTail(statistic) }], 1e-5);
    expect(named(ranking, "SD ∝ power of fitted").tests[0].note).toBe("approximate");
  });

  test("irregular times list AR(1) with its reason, and test continuous AR(1) against a null on the boundary", () => {
    const irregular = ranked(rows, { group: "g", time: "moment" });
    expect(named(irregular, "AR(1)").error.code).toBe("irregular-time");
    const [{ statistic, p, note }] = named(irregular, "continuous-time AR(1)").tests;
    expectFigures({ p, note }, { p: chiSquareTail(statistic) / 2, note: "null on the boundary" }, 1e-5);
  });

  test("independent errors are no special case of Pagel's model where the tips' depths differ", () => {
    const model = { label: "name", correlation: { type: "tree", file: "tree.nwk", model: "brownian" } };
    const { rows: species, files } = simulated(2, { visits: 40 }, model);
    const { tests } = named(ranked(species, model, files), "Pagel's lambda on a tree");
    expect(tests.map(({ against }) => against)).toEqual(["Brownian on a tree"]);
  });

  test("refuses instruments", () =>
    void expectRefusal(() => ranked(rows, { instruments: { endogenous: ["x1"], using: ["v"] } }), "bad-model"));
});

describe("likelihoods side by side", () => {
  const beside = (...models) =>
    comparableLikelihoods(
      models.map((model) => fitModel(...inputs(rows, model))),
      silent,
    );
  const logLiks = ({ fits }) => fits.map(({ logLik }) => logLik);

  test("of one formula stay REML's, whatever order the layouts give the rows", () => {
    const models = [{ time: "east" }, AR1];
    expect([logLiks(beside(...models)), beside(...models).notes]).toEqual([
      models.map((model) => fit(rows, model).logLik),
      [expect.stringMatching(/are REML's/)],
    ]);
  });

  test("of different regressors are refitted by ML, and say so", () => {
    const models = [AR1, { ...AR1, formula: "y ~ x1" }];
    expectFigures(
      logLiks(beside(...models)),
      models.map((model) => fit(rows, { ...model, method: "ml" }).logLik),
    );
    expect(beside(...models).notes[0]).toMatch(/refits by ML/);
  });

  test.each([{ filter: "t > 1" }, { formula: "I(2*y) ~ x1 + x2" }])("with %j cannot be compared", (other) =>
    expect(beside({}, other).notes[0]).toMatch(/cannot be compared/),
  );
});

describe("the quick check", () => {
  const checked = (data, fields) => quickCheck(...inputs(data, fields), silent);

  test.each(SCENARIOS)("$name: alarms in $least to $most of data sets", (scenario) => {
    const rate = alarmRate(scenario, 150, (data, formula) => checked(data, { formula }).found);
    expect(rate).toBeGreaterThanOrEqual(scenario.least);
    expect(rate).toBeLessThanOrEqual(scenario.most);
  });

  test("proposes a layout, says so, and gives a model that fits as it says", () => {
    const { time, group, found, summary } = checked(
      rows.map(({ g, t, y, x1, x2 }) => ({ firm: g, year: 2000 + t, y, x1, x2 })),
      {},
    );
    expect([time, group, found.model.correlation]).toEqual(["year", "firm", { type: "ar1" }]);
    expect(summary.layout).toMatch(/"year".*"firm"/);
    expectFigures(
      found.result.coefficients,
      fit(rows, { ...AR1, standardErrors: { ...found.result.standardErrors, cluster: "g" } }).coefficients,
      1e-6,
    );
  });

  test("keeps a structure that is there apart from one that matters", () => {
    const long = edited(simulated(5, { groups: 300, visits: 5 }, AR1, { rho: 0.2 }).rows, ({ y, x1 }) => ({
      y: y - x1,
    }));
    const { found, summary } = checked(long, { ...PANEL, formula: "y ~ x2" });
    expect([found.model.correlation.type, summary.consequence]).toEqual([
      "ar1",
      expect.stringMatching(/hardly matters/),
    ]);
  });

  test("does not take a file that is sorted by the response for a series", () => {
    const sorted = simulated(6, { visits: 80 })
      .rows.map(({ y, x1, x2 }) => ({ y, x1, x2 }))
      .sort((a, b) => a.y - b.y);
    expect(checked(sorted, {}).found).toBeUndefined();
  });

  test("has nothing to check in a perfect fit", () =>
    expect(
      checked(
        edited(rows, ({ x1 }) => ({ y: 2 * x1 })),
        {},
      ).summary.finding,
    ).toMatch(/perfect/));
});
