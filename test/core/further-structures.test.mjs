// What the shared suite of structures does not ask: gradients, refusals, and layouts that only some structures meet.
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { parseModel } from "../../src/core/validation/schema";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { designOf, logDeterminant, resultOf } from "../support/regression-oracle.mjs";
import { seeded, sum } from "../support/simulation.mjs";

const LAYOUT = { group: "g", time: "t" };
const { rows: PANEL } = simulated(
  1,
  { groups: 20, visits: 4, gaps: 0.2 },
  { ...LAYOUT, correlation: { type: "ar1" } },
  { rho: 0.5 },
);

function refusal(fields, rows = PANEL) {
  try {
    fit(rows, { ...LAYOUT, ...fields });
  } catch (error) {
    return error.problem;
  }
  throw new Error("It was not refused.");
}

test.each([
  { type: "toeplitz" },
  { type: "antedependence" },
  { type: "unstructured", by: "arm" },
  { type: "ar1", by: "arm" },
])("the gradient of %o is the slope of the oracle's log|R| − v'·R·v", (spec) => {
  const model = { ...LAYOUT, correlation: spec };
  const { correlation } = fitModel(...inputs(PANEL, model)).fit.covariance;
  const random = seeded(2);
  const values = Float64Array.from(correlation.parameters, () => random.uniform(-0.25, 0.35));
  const v = Float64Array.from(PANEL, () => random.normal());
  const height = (moved, by) => {
    const named = correlation.parameters.map(({ name }, k) => [name, values[k] + (k === moved ? by : 0)]);
    const omega = omegaOf(PANEL, model, Object.fromEntries(named));
    return (
      logDeterminant(omega) - sum(omega.to2DArray().flatMap((row, i) => row.map((entry, j) => entry * v[i] * v[j])))
    );
  };
  correlation
    .gradient(values, [v])
    .forEach((slope, k) => expect(slope).toBeCloseTo((height(k, 1e-5) - height(k, -1e-5)) / 2e-5, 4));
});

describe("Toeplitz", () => {
  test("has a parameter for each lag that occurs, and no other", () => {
    const rows = edited(PANEL, ({ t }) => ({ t: [0, 1, 4, 6][t - 1] })).filter(({ t }) => t < 6);
    const model = { ...LAYOUT, correlation: { type: "toeplitz" } };
    const result = fit(rows, { ...model, ...MODEL_BASED });
    expect(Object.keys(estimatesOf(result))).toEqual(["lag1", "lag3", "lag4"]);
    expectFigures(
      result,
      resultOf(designOf(rows, REGRESSORS), omegaOf(rows, model, estimatesOf(result)), model, 3),
      1e-8,
    );
  });

  test("refuses a long series", () => {
    const { rows } = simulated(1, { groups: 2, visits: 40 });
    expect(refusal({ correlation: { type: "toeplitz" } }, rows).code).toBe("too-large");
  });
});

describe("a correlation for each level", () => {
  test("refuses a column that varies within a group, and each remedy fits", () => {
    const rows = edited(PANEL, (_, i) => (i === 2 ? { arm: "B" } : {}));
    const model = { ...LAYOUT, correlation: { type: "ar1", by: "arm" } };
    const { code, column, lines, remedies } = refusal(model, rows);
    expect({ code, column, lines }).toEqual({ code: "bad-model", column: "arm", lines: [3, 4] });
    expect(remedies.map(({ patch }) => fit(rows, { ...model, ...patch }).errorParameters.length)).toEqual([1, 2]);
  });

  test("with a mean and variances for each, is the levels fitted apart", () => {
    const correlation = { type: "toeplitz" };
    const { rows } = simulated(
      3,
      { groups: 40, visits: 3, gaps: 0.1 },
      { ...LAYOUT, correlation },
      { lag1: 0.5, lag2: 0.3 },
    );
    const spread = (on) => ({ ...LAYOUT, variance: { type: "by-group", on } });
    const joint = fit(rows, {
      ...spread("arm:t"),
      formula: "y ~ 0 + arm + arm:x1",
      correlation: { ...correlation, by: "arm" },
    });
    const apart = ["A", "B"].map((arm) =>
      fit(rows, { ...spread("t"), formula: "y ~ x1", correlation, filter: `arm == "${arm}"` }),
    );
    expect(joint.logLik).toBeCloseTo(apart[0].logLik + apart[1].logLik, 6);
    expectFigures(
      joint.errorCovariances.matrices,
      apart.map(({ errorCovariance: { matrix } }) => ({ matrix })),
      1e-4,
    );
  });

  test("is not for Prais-Winsten", () => {
    expect(refusal({ correlation: { type: "ar1", by: "arm" }, method: "prais-winsten" }).field).toBe("method");
  });
});

describe("a product of variance functions", () => {
  const byK = { type: "by-group", on: "k" };

  test("of one function is that function", () => {
    expect(estimatesOf(fit(PANEL, { variance: [byK] }))).toEqual(estimatesOf(fit(PANEL, { variance: byK })));
  });

  test("keeps the other functions in a remedy", () => {
    const rows = edited(PANEL, (_, i) => (i === 0 ? { v: 0 } : {}));
    const { remedies } = refusal({ variance: [byK, { type: "power", on: "v" }] }, rows);
    expect(remedies[1].patch.variance).toEqual([byK, { type: "exponential", on: "v" }]);
  });

  test.each([
    [[byK, byK], /cannot tell them apart/],
    [[byK, { type: "abs-residuals", on: ["v"] }], /cannot be multiplied/],
  ])("refuses %j", (variance, message) => expect(refusal({ variance }).message).toMatch(message));

  test("names the place of a fault in the model file", () => {
    const parsed = (variance) => () => parseModel({ version: 1, data: "a.csv", formula: "y ~ x", variance });
    expect(parsed([byK, { type: "powr", on: "v" }])).toThrow(/"variance.1.type" is "powr"/);
    expect(parsed({ type: "power" })).toThrow(/"variance.on" is missing/);
    expect(parsed([])).toThrow(/is empty/);
  });
});

describe("seasonal ARMA", () => {
  test.each([
    { period: 12, gaps: 0, sar1: 0.6 },
    { period: 12, gaps: 0.05, sar1: 0.6 },
    { period: 40, gaps: 0.05, sar1: -0.5 },
  ])("with all four polynomials has the oracle's figures: %o", ({ period, gaps, sar1 }) => {
    const fixed = { ar1: 0.5, ma1: 0.3, sar1, sma1: 0.4 };
    const model = { ...LAYOUT, correlation: { type: "arma", p: 1, q: 1, seasonalP: 1, seasonalQ: 1, period, fixed } };
    const { rows } = simulated(4, { visits: 100, gaps });
    expectFigures(fit(rows, model), resultOf(designOf(rows, REGRESSORS), omegaOf(rows, model), model), 1e-7);
  });

  test("keeps its digits beside two roots near 1, where the dense oracle loses its own", () => {
    const fixed = { ar1: 0.99, ma1: 0.3, sar1: 0.995, sma1: 0.4 };
    const correlation = { type: "arma", p: 1, q: 1, seasonalP: 1, seasonalQ: 1, period: 4, fixed };
    const { factor } = fitModel(...inputs(simulated(4, { visits: 100 }).rows, { time: "t", correlation })).fit;
    // By Durbin and Levinson's recursion in 45 decimal digits.
    expect(factor.logDeterminant).toBeCloseTo(-1317.9893807102637, 7);
  });

  test.each([
    [{ seasonalP: 1 }, "bad-model"],
    [{ seasonalP: 1, period: 12 }, "too-few-rows"],
    [{ seasonalQ: 2, period: 365 }, "too-large"],
  ])("refuses %o", (season, code) => {
    expect(refusal({ correlation: { type: "arma", p: 1, q: 0, ...season } }).code).toBe(code);
  });
});

test.each(["unstructured", "antedependence", "toeplitz"])(
  "%s takes Week 10 after Week 9, as it takes 10 after 9",
  (type) => {
    const { rows } = simulated(
      1,
      { groups: 30, visits: 4, gaps: 0.1 },
      { group: "g", time: "t", correlation: { type: "ar1" } },
      { rho: 0.6 },
    );
    const weeks = rows.map((row) => ({ ...row, number: row.t + 7, label: `Week ${row.t + 7}` }));
    const [numbered, labelled] = ["number", "label"].map((time) =>
      fit(weeks, { group: "g", time, correlation: { type } }),
    );
    expect(labelled.logLik).toBeCloseTo(numbered.logLik, 8);
    expect(labelled.errorParameters.map(({ name }) => name.replaceAll("Week ", ""))).toEqual(
      numbered.errorParameters.map(({ name }) => name),
    );
    expect(warningCodes(labelled)).toEqual(warningCodes(numbered));
  },
);
