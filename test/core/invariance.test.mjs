import { describe, expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf, SEARCHED } from "../support/figures.mjs";
import { estimatesOf, fit, MODEL_BASED } from "../support/fit.mjs";
import { matrixToCsv, range, seeded, toCsv } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const EVERYTHING = {
  tests: ["x1 = 1, x2 = 0", "x1 + x2 = 0"],
  compare: [{ name: "OLS" }],
  diagnostics: true,
  intervals: true,
};
const { rows } = simulated(1, { groups: 10, visits: 7, gaps: 0.2 }, AR1, { rho: 0.6 });
const withUnseen = (data) => edited(data, ({ y }, i) => ({ y: i % 17 === 5 ? null : y }));

describe("two routes to one model", () => {
  /** Every figure of the second route but those in `apart` is the first's too. */
  function expectSame(data, [first, second], { files, tolerance = 1e-8, apart = [] } = {}) {
    for (const method of ["reml", "ml"]) {
      const [one, other] = [first, second].map((route) =>
        fit(withUnseen(data), { ...EVERYTHING, predict: true, method, ...route }, files),
      );
      expectFigures(one, figuresOf(other, ...apart), tolerance);
    }
  }
  const held = (type, fixed, fields) => ({ ...PANEL, correlation: { type, ...fields, fixed } });
  const OWN = ["errorParameters"];

  test("weights as variances, sds and inverse variances", () => {
    const data = edited(rows, ({ w }) => ({ sd: Math.sqrt(w), precision: 1 / w }));
    const variances = { weights: { column: "w", as: "variance" } };
    expectSame(data, [variances, { weights: { column: "sd", as: "sd" } }]);
    expectSame(data, [variances, { weights: { column: "precision", as: "inverse-variance" } }]);
    expectSame(data, [{ variance: { type: "power", on: "w", fixed: { power: 0.5 } } }, variances], { apart: OWN });
  });

  test.each([
    ["weights", { weights: { column: "w", as: "variance" } }],
    ["AR(1)", held("ar1", { rho: 0.6 })],
  ])("%s and the same Ω as a matrix", (_, model) => {
    const files = { "omega.csv": matrixToCsv(omegaOf(rows, model).to2DArray()) };
    const given = { correlation: { type: "matrix", file: "omega.csv" } };
    expectSame(rows, [model, given], { files, apart: [...OWN, "diagnostics"] });
  });

  test("ARMA(1, 0) and AR(1)", () => {
    expectSame(rows, [{ ...PANEL, correlation: { type: "arma", p: 1, q: 0 } }, AR1], { tolerance: SEARCHED });
  });

  test("continuous AR(1) on whole steps and AR(1)", () => {
    expectSame(rows, [{ ...PANEL, correlation: { type: "car1" } }, AR1], {
      tolerance: SEARCHED,
      apart: ["diagnostics"],
    });
  });

  test("an exponential kernel along a line and AR(1)", () => {
    const line = {
      ...held("spatial", { range: -1 / Math.log(0.6) }, { kernel: "exponential" }),
      coordinates: ["t", "zero"],
    };
    expectSame(
      edited(rows, () => ({ zero: 0 })),
      [held("ar1", { rho: 0.6 }), line],
      { apart: [...OWN, "diagnostics"] },
    );
  });

  test("unstructured and exchangeable, on two visits", () => {
    const pairs = simulated(2, { groups: 40, visits: 2, gaps: 0.1 }, AR1, { rho: 0.5 }).rows;
    const routes = ["unstructured", "exchangeable"].map((type) => ({ ...PANEL, correlation: { type } }));
    // Their factors are different roots of one matrix, so a seed gives them different draws.
    expectSame(pairs, routes, { tolerance: SEARCHED, apart: ["diagnostics", "sizeRefitted"] });
  });

  test("AR(1) at rho 0 and OLS", () =>
    expectSame(rows, [held("ar1", { rho: 0 }), { ...PANEL, ...MODEL_BASED }], { apart: OWN }));

  test("Pagel at 1 and Brownian", () => {
    const onTree = (model, fixed) => ({ label: "name", correlation: { type: "tree", file: "tree.nwk", model, fixed } });
    const { rows: species, files } = simulated(3, { visits: 50 }, onTree("brownian"));
    expectSame(species, [onTree("pagel", { lambda: 1 }), onTree("brownian")], { files, apart: OWN });
  });

  describe("frequency weights and repeated rows", () => {
    const counted = edited(rows, (_, i) => ({ count: 1 + (i % 3) }));
    const repeated = counted.flatMap((row) => range(row.count, () => row));
    const weights = { column: "count", as: "frequency" };
    const sandwiches = ["hc0", "hc1", "hc2", "hc3", "hc4"].map((type) => ({ standardErrors: { type } }));
    const clustered = ["cr0", "cr1", "cr2", "cr3"].map((type) => ({ standardErrors: { type, cluster: "g" } }));
    const variances = [{ variance: { type: "power", on: "v" } }, { variance: { type: "abs-residuals", on: ["v"] } }];

    test.each([{}, { method: "ml" }, ...sandwiches, ...clustered, ...variances])("with %j", (fields) => {
      const model = { tests: EVERYTHING.tests, ...fields };
      expectFigures(
        fit(counted, { ...model, weights }),
        figuresOf(fit(repeated, model)),
        fields.variance ? SEARCHED : 1e-8,
      );
    });

    test("in the tests for unequal variances and lack of fit", () => {
      const { breuschPagan, white } = fit(repeated, { diagnostics: true }).diagnostics;
      expectFigures(fit(counted, { diagnostics: true, weights }).diagnostics, figuresOf({ breuschPagan, white }));
    });
  });
});

describe("units", () => {
  const tests = ({ coefficients, rSquared, overall }) => ({
    coefficients: coefficients.map(({ t, p }) => ({ t, p })),
    rSquared,
    overall,
  });
  const ratio = (data, model) => fit(data, model).logLik - fit(data, {}).logLik;

  function expectUnitFree(data, model, change) {
    const converted = edited(data, change);
    const [before, after] = [fit(data, model), fit(converted, model)];
    expectFigures(after, tests(before), SEARCHED);
    expect(ratio(converted, model)).toBeCloseTo(ratio(data, model), 6);
    return [before, after].map(estimatesOf);
  }

  test.each([1e-9, 1e9])(
    "of a regressor and of the response, times %d, change no t and no likelihood ratio",
    (factor) => {
      const model = { ...AR1, variance: { type: "power", on: "v" } };
      expectUnitFree(rows, model, ({ x1 }) => ({ x1: x1 * factor }));
      expectUnitFree(rows, model, ({ y }) => ({ y: y * factor }));
    },
  );

  test.each(["power", "exponential", "constant-plus-power"])("of a %s variance's covariate change nothing", (type) => {
    const spread = { variance: { type: "constant-plus-power", on: "v" } };
    const data = simulated(4, { visits: 150 }, spread, { constant: 1, power: 1.5 }).rows;
    for (const factor of [1e-5, 1e5])
      expectUnitFree(data, { variance: { type, on: "v" } }, ({ v }) => ({ v: v * factor }));
  });

  test("days become seconds: rho changes to match, and nothing else", () => {
    const model = { group: "g", time: "moment", correlation: { type: "car1" } };
    const [days, seconds] = expectUnitFree(rows, model, ({ moment }) => ({ moment: 1.7e9 + moment * 86_400 }));
    expect(seconds.rho ** 86_400).toBeCloseTo(days.rho, 5);
  });

  test("steps of 1 become steps of 86,400: nothing changes", () => {
    const [days, seconds] = expectUnitFree(rows, AR1, ({ t }) => ({ t: t * 86_400 }));
    expect(seconds.rho).toBeCloseTo(days.rho, 7);
  });

  test.each(["exponential", "spherical", "gaussian"])("kilometres become metres: the %s range does too", (kernel) => {
    const model = { coordinates: ["east", "north"], correlation: { type: "spatial", kernel, nugget: true } };
    const places = simulated(5, { visits: 70 }, model, { range: 3, nugget: 0.2 }).rows;
    const [kilometres, metres] = expectUnitFree(places, model, ({ east, north }) => ({
      east: 5e5 + east * 1000,
      north: north * 1000,
    }));
    expect(metres.range / kilometres.range / 1000).toBeCloseTo(1, 4);
  });

  test("a large offset in a regressor changes no slope", () => {
    const { coefficients } = fit(rows, AR1);
    const shifted = fit(
      edited(rows, ({ x1 }) => ({ x1: x1 + 1e7 })),
      AR1,
    );
    expectFigures(shifted.coefficients.slice(1), coefficients.slice(1), SEARCHED);
  });
});

describe("the file's form", () => {
  const model = { ...AR1, ...EVERYTHING, formula: "y ~ x1 + x2 + k", predict: true, standardErrors: { type: "cr2" } };
  const data = withUnseen(rows);
  const csv = toCsv(data);
  const reversed = (row) => Object.fromEntries(Object.entries(row).reverse());

  test.each([
    ["semicolons and decimal commas", toCsv(data, ";").replaceAll(".", ",")],
    ["tabs", toCsv(data, "\t")],
    ["a byte-order mark and Windows line ends", `\uFEFF${csv.replaceAll("\n", "\r\n")}`],
    ["a title and a note", `Simulated panel\n\n${csv}\nSource: a seeded simulation\n`],
    ["every cell quoted", csv.replace(/[^,\n]+/g, '"$&"')],
    ["the columns reversed", toCsv(data.map(reversed))],
  ])("%s change nothing", (_, text) => expectFigures(fit(text, model), figuresOf(fit(csv, model)), 0));

  test("the order of the rows changes no simulated figure", () => {
    const fields = {
      ...AR1,
      compare: [{ name: "HC3", standardErrors: { type: "hc3" } }],
      simulate: { draws: 50, seed: 1 },
    };
    expectFigures(fit(seeded(1).shuffled(rows), fields), figuresOf(fit(rows, fields)), SEARCHED);
  });
});
