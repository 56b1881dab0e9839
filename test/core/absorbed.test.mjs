// Absorbed effects must give the figures of the same model with a dummy for each level.
import { describe, expect, test } from "vitest";
import { rowFigures } from "../../src/core/analysis/row-figures";
import { fitModel } from "../../src/core/analysis/analysis";
import { edited, simulated } from "../support/datasets.mjs";
import { expectRefusal, expectWarning, fit, inputs, warningCodes } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

const AR1 = { correlation: { type: "ar1" } };
const LAYOUT = { group: "g", time: "t" };
const { rows: plain } = simulated(3, { groups: 12, visits: 7, gaps: 0.12 }, { ...LAYOUT, ...AR1 }, { rho: 0.5 });
const rows = edited(plain, ({ g, t, y, x1, x2 }, i) => ({
  y: 10 + y + Math.sin(Number(g.slice(1))) + t / 3,
  region: `r${Number(g.slice(1)) % 3}`,
  size: Number(g.slice(1)) ** 2,
  age: t - Number(g.slice(1)),
  count: 1 + (i % 3),
  z: x1 + Math.cos(i) + x2 / 4,
}));
const errors = (type, fields) => ({ standardErrors: { type, ...fields } });
const close = (actual, expected, share) =>
  expect(Math.abs(actual - expected)).toBeLessThanOrEqual(share * Math.max(Math.abs(expected), 1e-3));

function both(fields, effects = ["g", "t"], data = rows) {
  const dummies = effects.map((effect) =>
    effect
      .split(":")
      .map((name) => `factor(${name})`)
      .join(":"),
  );
  return [`y ~ x1 + x2 | ${effects.join(" + ")}`, `y ~ x1 + x2 + ${dummies.join(" + ")}`].map((formula) =>
    fit(data, { ...LAYOUT, formula, ...fields }),
  );
}

function expectSame([absorbed, dummies], share = 1e-7) {
  expect(absorbed.coefficients.map(({ term }) => term)).toEqual(["x1", "x2"]);
  for (const row of absorbed.coefficients) {
    const other = dummies.coefficients.find(({ term }) => term === row.term);
    for (const key of ["estimate", "se", "df", "p"]) close(row[key], other[key], 10 * share);
  }
  for (const key of ["sigma", "dfResidual", "rSquared", "adjustedRSquared", "logLik", "aic", "bic"])
    if (dummies[key] === null) expect(absorbed[key]).toBeNull();
    else close(absorbed[key], dummies[key], share);
  absorbed.errorParameters.forEach(({ estimate }, k) => close(estimate, dummies.errorParameters[k].estimate, share));
}

describe("as with dummies", () => {
  test.each([
    ["OLS", {}],
    ["ML", { method: "ml" }],
    ["weights", { weights: { column: "w", as: "variance" } }],
    ["frequencies", { weights: { column: "count", as: "frequency" }, ...errors("hc3") }],
    ["HC1", errors("hc1")],
    ["weighted HC3", { weights: { column: "w", as: "sd" }, ...errors("hc3") }],
    ["HC4", errors("hc4")],
    ["Newey-West", errors("hac", { lag: 2 })],
    ["CR0", errors("cr0")],
    ["CR2", errors("cr2")],
    ["CR2 across the effects", errors("cr2", { cluster: "k" })],
    ["CR3 across the effects", errors("cr3", { cluster: "k" })],
    ["two stages", { instruments: { endogenous: ["x1"], using: ["z"] } }],
    ["weights from residuals", { variance: { type: "log-squared-residuals", on: ["v"] } }],
  ])("%s", (_name, fields) => expectSame(both(fields)));

  test.each([
    ["AR(1)", AR1],
    ["AR(1) by ML, with HC2", { ...AR1, method: "ml", ...errors("hc2") }],
    ["AR(1) with Kenward-Roger", { ...AR1, ...errors("kenward-roger") }],
    ["AR(1) with CR2", { ...AR1, ...errors("cr2") }],
    ["Prais-Winsten", { ...AR1, method: "prais-winsten" }],
    ["a variance that follows the fit", { variance: { type: "exponential", on: "(fitted)" } }],
    [
      "a spatial correlation",
      {
        group: "region",
        time: undefined,
        coordinates: ["east", "north"],
        correlation: { type: "spatial", kernel: "exponential", fixed: { range: 1 } },
      },
    ],
  ])("%s", (_name, fields) => expectSame(both(fields), 1e-4));

  test.each([[["g"]], [["t"]], [["g", "t", "k"]], [["g", "region:t"]]])("the effects %j", (effects) => {
    const balanced = simulated(5, { groups: 12, visits: 5 }).rows;
    const data = edited(balanced, ({ g }) => ({ region: `r${Number(g.slice(1)) % 3}` }));
    for (const fields of [{}, { correlation: { type: "ar1", fixed: { rho: 0.4 } } }])
      expectSame(both(fields, effects, data));
  });

  test("the sheet's residuals and leverages", () => {
    const [absorbed, dummies] = ["y ~ x1 | g + t", "y ~ x1 + g + factor(t)"].map(
      (formula) =>
        rowFigures(fitModel(...inputs(rows, { ...LAYOUT, formula, correlation: { type: "ar1", fixed: { rho: 0.6 } } })))
          .columns,
    );
    expect(absorbed.map(({ id }) => id)).toEqual(dummies.map(({ id }) => id));
    absorbed.forEach(({ values }, k) => values.forEach((value, i) => close(value, dummies[k].values[i], 1e-7)));
  });

  test("the comparison's true errors and rejection rates", () => {
    const [absorbed, dummies] = both({ correlation: { type: "ar1", fixed: { rho: 0.6 } }, compare: [{ name: "OLS" }] });
    const [ours, theirs] = [absorbed, dummies].map(({ comparison }) => comparison[0]);
    for (const key of ["trueSe", "efficiency", "size"])
      close(ours.coefficients[0][key], theirs.coefficients[1][key], 1e-5);
    close(ours.scaleRatio, theirs.scaleRatio, 1e-7);
  });

  test("predictions", () => {
    const holes = edited(rows, (_, i) => (i % 20 === 3 ? { y: null } : {}));
    const [absorbed, dummies] = both(
      { correlation: { type: "ar1", fixed: { rho: 0.6 } }, predict: true },
      ["g", "t"],
      holes,
    );
    expect(absorbed.predictions).toHaveLength(dummies.predictions.length);
    absorbed.predictions.forEach(({ estimate, se }, k) => {
      close(estimate, dummies.predictions[k].estimate, 1e-7);
      close(se, dummies.predictions[k].se, 1e-7);
    });
  });
});

test("CR1 does not count the effects that are nested in its clusters", () => {
  const [absorbed, dummies] = both(errors("cr1"));
  const n = rows.length;
  close(absorbed.coefficients[0].se, dummies.coefficients[1].se * Math.sqrt(dummies.dfResidual / (n - 2 - 7)), 1e-9);
  expect(warningCodes(absorbed)).not.toContain("unit-leverage");
});

test("the within R² is against the effects alone", () => {
  const [full, alone] = ["y ~ x1 + x2 + g", "y ~ g"].map((formula) => fit(rows, { formula }));
  const squares = ({ sigma, dfResidual }) => sigma ** 2 * dfResidual;
  close(fit(rows, { formula: "y ~ x1 + x2 | g" }).withinRSquared, 1 - squares(full) / squares(alone), 1e-9);
});

test("a regressor that the effects explain is the one left out", () => {
  const result = fit(rows, { formula: "y ~ size + x1 + age | g + t" });
  expect(result.aliased).toEqual(["size", "age"]);
  expectWarning(result, "aliased", "size", "absorbed");
  expectRefusal(() => fit(rows, { formula: "y ~ size | g" }), "bad-formula", "varies within");
});

test("rows alone in their level are dropped, repeatedly", () => {
  const extra = [
    { g: "new", t: 1 },
    { g: "new", t: 99 },
  ].map((place) => ({ ...rows[0], ...place }));
  const result = fit([...rows, ...extra], { formula: "y ~ x1 | g + t" });
  expect(result.rows.used).toBe(rows.length);
  expectWarning(result, "rows-dropped", "no other row");
});

test("a third effect counts as its levels less one, and the result says so", () => {
  const { absorbed } = fit(rows, { formula: "y ~ x1 | g + t + region" });
  expect(absorbed.rank).toBe(12 + 7 - 1 + 2);
  expect(absorbed.note).toMatch("region");
});

test("two large effects are solved by iteration, also along a chain", () => {
  // Each worker links two neighbouring firms. The errors sum to 0 in every cell, so the slope is exactly 2.
  const random = seeded(1);
  const chain = range(3500, (worker) => [worker, worker + 1].map((firm) => ({ worker, firm }))).flat();
  const data = chain.flatMap(({ worker, firm }) => {
    const [level, step] = [random.normal(), random.normal()];
    return [-1, 0, 1].map((side) => {
      const x = level + side * step;
      return { worker, firm, x, y: 2 * x + Math.sin(worker) + firm / 100 + (side === 0 ? -2 : 1) * step };
    });
  });
  const result = fit(data, { formula: "y ~ x | worker + firm" });
  close(result.coefficients[0].estimate, 2, 1e-9);
  expect(result.dfResidual).toBe(data.length - 7000 - 1);
  expect(result.warnings).toEqual([]);
  expect([result.logLik, typeof result.ml.logLik]).toEqual([null, "number"]);
});

test("row order and the response's origin change nothing", () => {
  const moved = seeded(2).shuffled(edited(rows, ({ y }) => ({ y: y + 1e6 })));
  const [one, other] = [rows, moved].map((data) => fit(data, { ...LAYOUT, ...AR1, formula: "y ~ x1 | g + t" }));
  close(other.coefficients[0].t, one.coefficients[0].t, 1e-5);
});

test("the remedy of first differences keeps the periods' effects, and drops the series' own", () => {
  const random = seeded(8);
  const walks = range(6, (g) => {
    const level = { x1: 0, y: 0 };
    return range(60, (t) => ({ g, t, x1: (level.x1 += random.normal()), y: (level.y += random.normal()) }));
  }).flat();
  const { remedies } = expectWarning(fit(walks, { ...LAYOUT, formula: "y ~ x1 | g + t" }), "unit-root");
  expect(remedies[0].patch.formula).toBe("diff(y) ~ diff(x1) | t");
});
