// Figures beside the coefficients, each against its definition or a fit that must give it too.
import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { resultTables } from "../../src/report/tables";
import { simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, expectRefusal, expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { armaSeries, range, seeded, sum } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const { rows } = simulated(1, { groups: 30, visits: 3 }, AR1, { rho: 0.5 });
const tableOf = (result, id) => resultTables(result, [id])[0];
const namesIn = (table) => table.rows.map(({ cells }) => cells[0]);

describe("the likelihood that people are shown", () => {
  test("is ML's for weighted least squares", () => {
    const model = { weights: { column: "w", as: "sd" } };
    const { logLik, aic, bic } = fit(rows, { ...model, method: "ml" });
    const result = fit(rows, model);
    expectFigures(result, { ml: { logLik, aic, bic } });
    expect(tableOf(result, "fit").rows.find(({ cells }) => cells[0] === "AIC").cells[1].value).toBe(result.ml.aic);
  });

  test("is labelled where it is REML's", () => {
    const result = fit(rows, { ...AR1, compare: [{ name: "OLS" }] });
    expect(result.ml).toBeUndefined();
    expect(namesIn(tableOf(result, "fit"))).toContain("AIC (REML)");
    expect(tableOf(result, "analyses").notes.join()).toContain("error models only");
  });
});

test.each([
  ["y ~ x1 + x2", 89 / 87],
  ["y ~ 0 + x1 + x2", 90 / 88],
])("adjusted R² of %s", (formula, factor) => {
  const { rSquared, adjustedRSquared } = fit(rows, { formula });
  expect(adjustedRSquared).toBeCloseTo(1 - (1 - rSquared) * factor, 12);
});

describe("a known scale", () => {
  const model = { formula: "y ~ 1", weights: { column: "sd", as: "sd" }, scale: "known" };
  const studies = (excess) => {
    const random = seeded(2);
    return range(40, () => random.uniform(0.5, 1)).map((sd) => ({ sd, y: random.normal(0, Math.hypot(sd, excess)) }));
  };

  test("is tested by Cochran's Q", () => {
    const result = fit(studies(0), model);
    const q = sum(studies(0).map(({ y, sd }) => ((y - result.coefficients[0].estimate) / sd) ** 2));
    expectFigures(result, { heterogeneity: { q, df: 39 } });
    expect(result.warnings).toEqual([]);
  });

  test("that leaves out some of the error is warned of, and the remedy widens the interval", () => {
    const result = fit(studies(2), model);
    const mended = fit(studies(2), patched(model, expectWarning(result, "overdispersed").remedies[0].patch));
    expect(mended.coefficients[0].se).toBeGreaterThan(2 * result.coefficients[0].se);
    expect(warningCodes(mended)).not.toContain("overdispersed");
  });
});

describe("sampling weights", () => {
  const weights = { column: "w", as: "probability" };

  test.each([
    [undefined, "hc1"],
    ["hc3", "hc3"],
  ])("give WLS with a sandwich, and no likelihood", (asked, type) => {
    const { coefficients } = fit(rows, { weights: { ...weights, as: "inverse-variance" }, standardErrors: { type } });
    const result = fit(rows, { weights, standardErrors: asked && { type: asked } });
    expectFigures(result, { coefficients, logLik: null, aic: null, ml: { aic: null } });
  });

  test("have no unit, and a zero leaves its row out", () => {
    const { coefficients, sigma } = fit(rows.slice(1), { weights });
    const scaled = rows.map((row, i) => ({ ...row, w: i === 0 ? 0 : 1000 * row.w }));
    expectFigures(fit(scaled, { weights }), { coefficients, sigma });
  });

  test.each([
    { standardErrors: { type: "model" } },
    { variance: { type: "power", on: "v" } },
    AR1,
    { compare: [{ name: "OLS" }] },
    { scale: "known" },
  ])("refuse %j, with a remedy that keeps them", (fields) => {
    const { remedies } = expectRefusal(() => fit(rows, { weights, ...fields }), "bad-model", /sampling weights/i);
    expect(remedies[0].patch).not.toHaveProperty("weights");
    expect(fit(rows, patched({ weights, ...fields }, remedies[0].patch)).coefficients).toHaveLength(3);
  });
});

test("Ljung-Box loses a degree of freedom for each estimated ARMA parameter", () => {
  const series = armaSeries(seeded(3), 120, [0.5], [0.4]).map((y, t) => ({ t, y }));
  const dfOf = (correlation) =>
    fit(series, { formula: "y ~ 1", time: "t", correlation, diagnostics: true }).diagnostics.ljungBox.df1;
  const arma = { type: "arma", p: 1, q: 1 };
  expect([dfOf(undefined), dfOf(arma), dfOf({ ...arma, fixed: { ar1: 0.5 } })]).toEqual([10, 8, 9]);
});

test("serial tests say when they test the file's order", () => {
  const conventionOf = (layout) => fit(rows, { ...layout, diagnostics: true }).diagnostics.durbinWatson.convention;
  expect([conventionOf({}), conventionOf(PANEL)].map((words) => words.includes("file's order"))).toEqual([true, false]);
});

test.each(["model", "hc1", "cr2"])("the weak-instrument F is the first stage's test under %s", (type) => {
  const model = { group: "g", standardErrors: { type } };
  const [{ f, p }] = fit(rows, { ...model, formula: "x1 ~ x2 + v + w", tests: ["v = 0, w = 0"] }).tests;
  const result = fit(rows, { ...model, instruments: { endogenous: ["x1"], using: ["v", "w"] }, diagnostics: true });
  expectFigures(result, { diagnostics: { weakInstruments: { statistic: f, p } } });
});

test("each visit's own SD and the unstructured covariance are the sample's, under a mean for each visit", () => {
  const result = fit(rows, {
    ...PANEL,
    formula: "y ~ factor(t)",
    variance: { type: "by-group", on: "t" },
    correlation: { type: "unstructured" },
  });
  const centred = [1, 2, 3].map((visit) => {
    const values = rows.filter(({ t }) => t === visit).map(({ y }) => y);
    return values.map((y) => y - sum(values) / 30);
  });
  const matrix = centred.map((one) => centred.map((other) => sum(one.map((y, i) => y * other[i])) / 29));
  const levels = matrix.map((row, k) => ({ level: String(k + 1), sd: Math.sqrt(row[k]) }));
  expectFigures(result, { errorCovariance: { holds: "covariances", matrix }, levelSds: { levels } }, 1e-4);
  expect(estimatesOf(result)["sd[2]"]).toBeCloseTo(levels[1].sd / levels[0].sd, 4);
  expect(tableOf(result, "errors").notes.join()).toContain("is a ratio");
  expect(["sds", "covariance"].map((id) => namesIn(tableOf(result, id)))).toEqual([
    ["1", "2", "3"],
    ["1", "2", "3"],
  ]);
});

describe("the model's own rejection rate", () => {
  const compare = [{ name: "OLS with HC3", standardErrors: { type: "hc3" } }];
  const ownRate = (result, id) => tableOf(result, id).rows[0].cells.at(-1);

  test("is blank where it was not simulated", () => {
    expect(ownRate(fit(rows, { compare }), "comparison")).toBe("");
    const result = fit(rows, { ...AR1, compare });
    const coefficients = result.chosen.coefficients.map((row) => ({ ...row, sizeRefitted: undefined }));
    expect(ownRate({ ...result, chosen: { ...result.chosen, coefficients } }, "comparison")).toBe("");
  });

  test("is one figure in both tables", () => {
    const result = fit(rows, { ...AR1, compare, simulate: { draws: 30 } });
    expect(ownRate(result, "comparison").value).toBe(ownRate(result, "simulation").value);
  });
});
