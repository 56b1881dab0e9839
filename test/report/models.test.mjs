import { describe, expect, test } from "vitest";
import { FORMATS } from "../../src/report/formats";
import { resultTables } from "../../src/report/tables";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { layoutRows } from "../support/datasets.mjs";
import { estimatesOf, fit } from "../support/fit.mjs";
import { designOf, logLikOf } from "../support/regression-oracle.mjs";
import { ar1Series, seeded } from "../support/simulation.mjs";

const random = seeded(18);
const layout = layoutRows(random, { groups: 12, visits: 4 });
const errors = ar1Series(random, layout.length, 0.6);
const rows = layout.map((row, i) => ({ ...row, y: 2 + row.x1 + 0.2 * row.x2 + errors[i] }));

const SERIES = { group: "g", time: "t" };
const on = (type, more) => ({ ...SERIES, correlation: { type, ...more } });
const AR1 = on("ar1");
const beside = (main, ...others) =>
  fit(rows, { ...main, models: others.map((own, k) => ({ name: `m${k}`, formula: "y ~ x1 + x2", ...own })) });
const written = (result, format = "text") => FORMATS[format].write(resultTables(result, ["models"])[0], 4);

describe("the likelihood-ratio test", () => {
  test("is the oracle's by ML, though both fits are by REML", () => {
    const logLik = (regressors) => {
      const model = { ...AR1, formula: `y ~ ${regressors.join(" + ")}`, method: "ml" };
      return logLikOf(designOf(rows, regressors), omegaOf(rows, model, estimatesOf(fit(rows, model))), model);
    };
    const chiSquare = 2 * (logLik(["x1", "x2", "v"]) - logLik(["x1"]));
    expect(beside({ ...AR1, formula: "y ~ x1 + x2 + v" }, { ...AR1, formula: "y ~ x1" }).modelTests).toEqual([
      {
        a: "m0",
        b: "Main model",
        df: 2,
        chiSquare: expect.closeTo(chiSquare, 6),
        p: expect.closeTo(Math.exp(-chiSquare / 2), 6),
      },
    ]);
  });

  test.each([
    ["a line in a spline", { formula: "y ~ ns(x1, 3) + x2" }, {}, 2, undefined],
    ["rows in another order", { formula: "y ~ x1 + x2 + v", time: "east" }, {}, 1, undefined],
    ["independence in AR(1)", AR1, {}, 1, undefined],
    ["a fixed rho", AR1, on("ar1", { fixed: { rho: 0.3 } }), 1, undefined],
    ["AR(1) in AR(2)", on("arma", { p: 2, q: 0 }), AR1, 1, undefined],
    ["AR(1) in unstructured", on("unstructured"), AR1, 5, undefined],
    ["equal variances", { variance: { type: "by-group", on: "k" } }, {}, 2, undefined],
    ["independence in continuous time", on("car1"), {}, 1, true],
    ["no random intercept", { formula: "y ~ x1 + x2 + (1 | g)" }, {}, 1, true],
    ["no random slope", { formula: "y ~ x1 + x2 + (t | g)" }, { formula: "y ~ x1 + x2 + (1 | g)" }, 2, true],
  ])("is given for %s", (_, larger, simpler, df, isOnBoundary) => {
    const [found, ...others] = beside(larger, simpler).modelTests;
    expect([found.df, found.isOnBoundary, found.p > 0, others]).toEqual([df, isOnBoundary, true, []]);
  });

  test("halves p for one variance at 0", () => {
    // Exchangeable errors with a positive rho are the same model, with the null inside its range.
    const [{ p }] = beside(on("exchangeable"), {}).modelTests;
    expect(beside({ formula: "y ~ x1 + x2 + (1 | g)" }, {}).modelTests[0].p / p).toBeCloseTo(0.5, 4);
  });

  test.each([
    ["other regressors", { formula: "y ~ x1 + v + w" }, {}],
    ["other rows", { formula: "y ~ x1 + x2 + v", filter: "t > 1" }, {}],
    ["another response", { formula: "I(2*y) ~ x1 + x2 + v" }, {}],
    ["other weights", { formula: "y ~ x1 + x2 + v", weights: { column: "w", as: "sd" } }, {}],
    ["more regressors but no correlation", { formula: "y ~ x1 + x2 + v + w" }, AR1],
    ["another structure", { ...on("exchangeable"), formula: "y ~ x1 + x2 + v" }, AR1],
    ["other groups", { formula: "y ~ x1 + x2 + v", ...on("exchangeable"), group: "k" }, on("exchangeable")],
    ["roots that cancel", on("arma", { p: 1, q: 1 }), {}],
    ["another random grouping", { formula: "y ~ x1 + x2 + v + (1 | k)" }, { formula: "y ~ x1 + x2 + (1 | g)" }],
  ])("is not given for %s", (_, larger, simpler) => {
    const { models, modelTests } = beside(larger, simpler);
    expect([models[0].error, modelTests]).toEqual([undefined, []]);
  });
});

describe("the regression table", () => {
  const regressionTable = {
    name: "Full",
    order: ["x2"],
    hide: ["k", "v"],
    labels: { x2: "Dose", k: "Controls", v: "Controls" },
  };
  const result = beside(
    { formula: "y ~ x1 + x2 + k + v + (1 | g)", regressionTable },
    { formula: "y ~ x1 + v", filter: "t > 1" },
    { formula: "y ~ x1 + x2 + I(2*x2)" },
    { formula: "y ~ gone" },
  );

  test("orders, labels and hides terms, and marks what has no row", () => {
    const text = written(result);
    expect(text).toMatch(/m0 +m1 +Full\n +y +y +y\n[- ]+\nDose .*\n.*\nx1 /);
    expect(text).toMatch(/Controls +Some +No +Yes\nRandom intercept: g +No +No +Yes/);
    expect(text).toMatch(/\nn +36 +48 +48\nGroups +12\n/);
    expect(text).toContain("do not use the same rows");
  });

  test("lines up the points of each column", () => {
    const lines = written(result).split("\n");
    const places = lines.filter((line) => /^(x1|\(Int| +\(\d\.|σ)/.test(line)).map((line) => line.lastIndexOf("."));
    expect([places.length > 4, new Set(places).size]).toEqual([true, 1]);
  });

  test.each(Object.keys(FORMATS))("carries its warnings into %s", (format) => {
    expect(written(result, format)).toMatch(/Warning for \(2\): [^]*could not be fitted/);
  });

  test("is LaTeX without padding", () => {
    const text = written(result, "latex");
    expect(text).toMatch(/dcolumn[^]*\{l( D\{\.\}\{\.\}\{\d\.\d\}){3}\}/);
    expect(text).not.toMatch(/hspace|phantom/);
  });

  test("has stars by the chosen levels, or none", () => {
    const withStars = (stars) => written(beside({ regressionTable: { stars } }, AR1));
    expect(withStars([0.01, 0.1])).toContain("* p < 0.1, ** p < 0.01.");
    expect(withStars([0.01, 0.1])).toMatch(/\d\*\*[^*]/);
    expect(withStars(false)).not.toContain("*");
  });

  test("shows a pinned model once", () => {
    expect(beside(AR1, AR1).sideBySide.columns.map(({ name }) => name)).toEqual(["m0"]);
  });
});
