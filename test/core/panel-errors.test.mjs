import { describe, expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectRefusal, expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { bootstrapP, pairwise } from "../support/panel-oracle.mjs";
import { designOf, gls } from "../support/regression-oracle.mjs";
import { mean, range, seeded } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1", fixed: { rho: 0.5 } } };
const EXCHANGEABLE = { ...PANEL, correlation: { type: "exchangeable", fixed: { rho: 0.3 } } };
const WEIGHTS = { weights: { column: "w", as: "inverse-variance" } };
const PLACES = { coordinates: ["a", "b"] };
const errors = (type, fields) => ({ standardErrors: { type, ...fields } });
const oracleFit = (data, model) => gls(designOf(data, REGRESSORS), omegaOf(data, model), model);
const panel = (groups, visits, gaps = 0, seed = 1) => simulated(seed, { groups, visits, gaps }, AR1).rows;
const number = ({ g }) => Number(g.slice(1));

function scattered(rows, width = 1, height = 1) {
  const random = seeded(3);
  return edited(rows, () => ({ a: random.uniform(-width, width), b: random.uniform(-height, height) }));
}

function expectOracle(data, model) {
  const { figures, isNegative } = pairwise(data, model, oracleFit(data, model));
  const result = fit(seeded(1).shuffled(data), model);
  expectFigures(result, figures, 1e-8);
  expect(warningCodes(result).includes("negative-eigenvalues")).toBe(isNegative);
  return isNegative;
}

describe("two-way clusters", () => {
  const TWO_WAY = errors("cr1", { cluster: ["g", "t"] });
  const rows = panel(12, 9, 0.2);

  test.each(["cr0", "cr1"])("%s is the oracle's, also where a cell has several rows", (type) => {
    expectOracle(rows, { ...WEIGHTS, ...errors(type, { cluster: ["g", "t"] }) });
    expectOracle(rows, errors(type, { cluster: ["k", "t"] }));
  });

  test("negative eigenvalues are set to 0, with a warning", () => {
    const negatives = range(6, (seed) => expectOracle(panel(5, 4, 0, seed), TWO_WAY));
    expect(negatives).toContain(true);
  });

  test("a regressor in tiny or huge units keeps its digits when an eigenvalue is removed", () => {
    const data = range(6, (seed) => panel(5, 4, 0, seed)).find((each) => expectOracle(each, TWO_WAY));
    for (const name of REGRESSORS) {
      const ts = (scale) =>
        fit(
          edited(data, (row) => ({ [name]: row[name] * scale })),
          TWO_WAY,
        ).coefficients.map(({ t }) => t);
      expectFigures(ts(1e11), ts(1e5), 1e-6);
      expectFigures(ts(1e-11), ts(1e-5), 1e-6);
    }
  });

  test("a column nested in the other adds nothing", () => {
    const regions = edited(rows, (row) => ({ region: `R${number(row) % 6}` }));
    const { vcov } = fit(regions, errors("cr1", { cluster: "region" }));
    expectFigures(fit(regions, errors("cr1", { cluster: ["g", "region"] })), { vcov });
  });

  test("frequency weights are repeated rows", () => {
    const counted = edited(rows, (_, i) => ({ n: i % 3 }));
    const { vcov } = fit(
      counted.flatMap((row) => range(row.n, () => row)),
      TWO_WAY,
    );
    expectFigures(fit(counted, { ...TWO_WAY, weights: { column: "n", as: "frequency" } }), { vcov });
  });

  test("nor of a random intercept, which the refusal names", () =>
    void expectRefusal(() => fit(rows, { formula: "y ~ x1 + (1 | g)", ...TWO_WAY }), "bad-model", "random term"));

  test("CR2 takes one column, and says which kinds take two", () =>
    void expectRefusal(() => fit(rows, errors("cr2", { cluster: ["g", "t"] })), "bad-model", "CR1"));

  test("dummies for the periods make variances negative, and no warning says that the others stand", () => {
    const result = fit(rows, { formula: "y ~ x1 + factor(t)", ...TWO_WAY });
    expectWarning(result, "negative-eigenvalues", "factor(t)", "grew most");
    expect(expectWarning(result, "unit-leverage", 'of "t"').message).not.toMatch(/not affected|of "g"/);
  });

  test("periods cannot be clusters of a serial correlation", () =>
    void expectRefusal(() => fit(rows, { ...AR1, ...TWO_WAY }), "bad-model", '"t"', "Driscoll-Kraay"));
});

describe("Driscoll-Kraay", () => {
  // Groups start at different times, and no group has period 5.
  const rows = panel(6, 20, 0.2).filter((row) => row.t !== 5 && row.t > number(row));

  test.each([undefined, 0, 7])("at lag %s is the oracle's", (lag) => {
    expectOracle(rows, { ...PANEL, ...errors("driscoll-kraay", { lag }) });
    expectOracle(rows, { ...AR1, ...WEIGHTS, ...errors("driscoll-kraay", { lag }) });
  });

  test("needs no group", () => void expectOracle(rows, { time: "t", ...errors("driscoll-kraay") }));

  test("refuses groups whose times fall between each other's", () => {
    const staggered = edited(panel(4, 10), (row) => ({ t: 2 * row.t + (number(row) % 2) }));
    expectRefusal(() => fit(staggered, { ...PANEL, ...errors("driscoll-kraay") }), "irregular-time", "steps of 2");
  });

  test("warns of few periods, and not of many", () => {
    const codes = (visits) => warningCodes(fit(panel(4, visits), { ...PANEL, ...errors("driscoll-kraay") }));
    expect(codes(10)).toContain("few-periods");
    expect(codes(40)).not.toContain("few-periods");
  });
});

describe("panel-corrected", () => {
  test.each([
    ["long", 4, 16, 0],
    ["wide", 12, 5, 0],
    ["unbalanced", 8, 9, 0.4],
  ])("on a %s panel is the oracle's", (_, groups, visits, gaps) => {
    for (const model of [PANEL, { ...AR1, ...WEIGHTS }])
      expectOracle(panel(groups, visits, gaps), { ...model, ...errors("panel-corrected") });
  });

  test("refuses a time that a group has twice", () => {
    const rows = panel(4, 8);
    expectRefusal(() => fit([...rows, rows[3]], { ...PANEL, ...errors("panel-corrected") }), "duplicate-time");
  });
});

test.each(["driscoll-kraay", "panel-corrected"])("%s refuses a correlation without an order", (type) => {
  expectRefusal(() => fit(panel(5, 8), { ...EXCHANGEABLE, ...errors(type) }), "bad-model", "order");
});

describe("Conley", () => {
  const rows = panel(30, 5);

  test.each([0.1, 0.4, 1])("at cutoff %d is the oracle's", (cutoff) => {
    expectOracle(scattered(rows), { ...PLACES, ...WEIGHTS, ...errors("conley", { cutoff }) });
  });

  test("on the sphere is the oracle's, across the date line and the poles", () => {
    const spec = errors("conley", { cutoff: 2500, distance: "great-circle" });
    expectOracle(scattered(rows, 180, 90), { ...PLACES, ...spec });
  });

  test("counts pairs of a grid that are exactly the cutoff apart", () => {
    const grid = edited(rows, (_, i) => ({ a: (i % 12) / 10, b: Math.floor(i / 12) / 10 }));
    expectOracle(grid, { ...PLACES, ...errors("conley", { cutoff: 0.1 }) });
  });

  test("guards a serial correlation at fixed places, and no other", () => {
    const model = { ...AR1, ...PLACES, ...errors("conley", { cutoff: 1.2 }) };
    expectOracle(
      edited(rows, (row) => ({ a: number(row) % 6, b: Math.floor(number(row) / 6) })),
      model,
    );
    expectRefusal(() => fit(scattered(rows), model), "bad-model", "different places");
  });

  test("says when the cutoff joins no places, many or all", () => {
    const at = (cutoff) => fit(scattered(rows), { ...PLACES, ...errors("conley", { cutoff }) });
    expectWarning(at(1e-6), "empty-cutoff", "units");
    expect(warningCodes(at(0.15)).join()).not.toContain("cutoff");
    expectWarning(at(1), "wide-cutoff");
    expectRefusal(() => at(100), "bad-model", "great-circle");
  });
});

describe("the wild cluster bootstrap", () => {
  const rows = panel(7, 6, 0.3);
  const BOOTSTRAP = errors("wild-bootstrap");
  const unit = (j) => [range(3, (k) => Number(k === j))];

  test.each([
    ["OLS", PANEL],
    ["weighted AR(1)", { ...AR1, ...WEIGHTS }],
  ])("on %s has the p of refitting, and intervals that end where the test turns", (_, model) => {
    const p = (weights, values) => bootstrapP(rows, "g", oracleFit(rows, model), weights, values);
    const tests = ["x1 + 2*x2 = 0.5, `(Intercept)` - x2 = 2", "x1 + 2*x2 = 0.5"];
    const result = fit(seeded(1).shuffled(rows), { ...model, ...BOOTSTRAP, tests, level: 0.9 });
    result.coefficients.forEach(({ lower, upper, se, ...coefficient }, j) => {
      expect(coefficient.p).toBe(p(unit(j), [0]));
      const step = 1e-6 * se;
      const kept = [lower - step, lower + step, upper - step, upper + step].map((value) => p(unit(j), [value]) > 0.1);
      expect(kept).toEqual([false, true, true, false]);
    });
    // prettier-ignore
    expect(result.tests.map((each) => each.p)).toEqual([p([[0, 1, 2], [1, 0, -1]], [0.5, 2]), p([[0, 1, 2]], [0.5])]);
    expectFigures(result, { vcov: fit(rows, { ...model, ...errors("cr1") }).vcov });
  });

  test("drawn signs come near all patterns, and follow the seed alone", () => {
    const data = edited(panel(13, 4), (row) => ({ y: Math.sin(1000 * row.y) }));
    const ps = (order, fields) =>
      fit(order, { ...PANEL, ...errors("wild-bootstrap", fields) }).coefficients.map(({ p }) => p);
    const drawn = ps(data, { draws: 4000 });
    ps(data, {}).forEach((p, j) => expect(Math.abs(drawn[j] - p)).toBeLessThan(0.03));
    expect(ps(seeded(2).shuffled(data), { draws: 4000 })).toEqual(drawn);
    expect(ps(data, { draws: 4000, seed: 2 })).not.toEqual(drawn);
  });

  test("no p is smaller than one draw", () => {
    const { coefficients } = fit(panel(30, 8), { ...PANEL, ...errors("wild-bootstrap", { draws: 500 }) });
    expect(Math.min(...coefficients.map(({ p }) => p))).toBe(1 / 500);
  });

  test("five clusters cannot reject at 5%, and can at 10%", () => {
    const at = (level) => fit(panel(5, 8), { ...PANEL, ...BOOTSTRAP, level });
    expectWarning(at(0.95), "few-clusters", "0.0625");
    expect(at(0.95).coefficients.flatMap(({ lower, upper }) => [lower, upper])).toEqual(range(6, () => null));
    expect(warningCodes(at(0.9))).not.toContain("few-clusters");
  });

  test("is offered, with CR2, for few clusters", () => {
    const { remedies } = expectWarning(fit(rows, errors("cr1", { cluster: "g" })), "few-clusters");
    const conventions = remedies.map(({ patch }) => fit(rows, patch).conventions.standardErrors);
    expect(conventions).toEqual([expect.stringContaining("CR2"), expect.stringContaining("bootstrap")]);
  });

  test("refuses instruments", () => {
    const instruments = { endogenous: ["x1"], using: ["v"] };
    expectRefusal(() => fit(rows, { ...PANEL, ...BOOTSTRAP, instruments }), "bad-model", "endogenous");
  });
});

test("dummies for the clusters or the periods are named as resting on one", () => {
  const rows = panel(6, 8);
  const warning = (formula, model) =>
    expectWarning(fit(rows, { formula, ...PANEL, ...model }), "unit-leverage").message;
  expect(warning("y ~ x1 + I(g == 'G0002')", errors("cr1"))).toMatch(/\("G0002" of "g"\)/);
  expect(warning("y ~ x1 + I(t == 3)", errors("driscoll-kraay"))).toMatch(/single period \("3" of "t"\)/);
  expect(warning("y ~ x1 + I(t == 3)", errors("cr1", { cluster: ["g", "t"] }))).toMatch(/"3" of "t"/);
  expect(warningCodes(fit(panel(3, 8), { formula: "y ~ x1 + x2 + v + w", ...PANEL, ...errors("cr1") }))).not.toContain(
    "unit-leverage",
  );
});

describe("as rivals, their rejection rates are those of counting", () => {
  const rows = edited(panel(8, 6, 0.2), (row) => ({ a: number(row), b: 0, x1: row.x1 + number(row) }));
  test.each([
    errors("cr1", { cluster: ["g", "t"] }),
    errors("wild-bootstrap"),
    errors("driscoll-kraay"),
    errors("panel-corrected"),
    errors("conley", { cutoff: 1 }),
  ])("$standardErrors.type", (rival) => {
    const draws = 1000;
    const model = { ...AR1, ...PLACES, compare: [{ name: "rival", ...rival }], simulate: { draws } };
    const { coefficients } = fit(rows, model).comparison.find(({ name }) => name === "rival");
    for (const { size, simulated: counted } of coefficients)
      expect(Math.abs(size - counted.size)).toBeLessThan(3 * Math.sqrt((size * (1 - size)) / draws + 0.003 ** 2));
    expect(mean(coefficients.map(({ size }) => size))).toBeGreaterThan(0.02);
  });
});
