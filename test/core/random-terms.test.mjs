// Random terms at the edges: far origins, singular covariances, and terms that the rows cannot carry.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { edited } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { estimatesOf, expectRefusal, fit } from "../support/fit.mjs";
import { mean, range, seeded, sum } from "../support/simulation.mjs";

const SLOPES = { formula: "y ~ t + (t | g)" };

function growth(seed, { groups = 10, visits = 6, slopeSd = 0.5 } = {}) {
  const random = seeded(seed);
  return range(groups).flatMap((g) => {
    const [level, slope] = [random.normal(), random.normal(0, slopeSd)];
    return range(visits, (t) => ({ g, t, f: "abc"[t % 3], y: level + (1 + slope) * t + random.normal() }));
  });
}

describe("a random slope", () => {
  test("has the same figures at any origin and in any units", () =>
    fc.assert(
      fc.property(
        fc.nat(1000),
        fc.constantFrom(2000, 1e6, 1.7e9),
        fc.constantFrom(1, 60),
        fc.constantFrom(1e-6, 1, 1e5),
        (seed, origin, step, unit) => {
          const rows = growth(seed, { slopeSd: seed % 2 ? 0.5 : 0.05 });
          const moved = edited(rows, ({ t, y }) => ({ t: origin + step * t, y: unit * y }));
          const [{ se, df }, far] = [rows, moved].map((each) => fit(each, SLOPES).coefficients[1]);
          expectFigures({ se: (far.se * step) / unit, df: far.df }, { se, df }, 1e-3);
        },
      ),
      { seed: 1, numRuns: 30 },
    ));

  test("has the same profile interval at any origin", () => {
    const rows = growth(2);
    const [near, far] = [rows, edited(rows, ({ t }) => ({ t: t + 1e9 }))].map(
      (each) => fit(each, { ...SLOPES, intervals: ["sd(t|g)"] }).errorParameters[1],
    );
    expectFigures(far, near, 1e-4);
  });

  test("that correlates at ±1 with the level keeps the degrees of freedom of its groups", () => {
    // In a balanced design the slope's variance is one mean square, on the groups less 1.
    const fits = range(12, (seed) => fit(growth(seed, { groups: 8, slopeSd: 0.1 }), SLOPES));
    const singular = fits.filter((result) => Math.abs(estimatesOf(result)["cor((Intercept),t|g)"]) > 0.99999);
    expect(singular.length).toBeGreaterThan(2);
    for (const { coefficients } of singular) expect(coefficients[1].df).toBeCloseTo(7, 1);
  });
});

test("an absolute variance function finds its maximum however far its covariate is from 0", () => {
  const random = seeded(3);
  const rows = range(60, (i) => ({ year: 2000 + (i % 12), y: random.normal(0, 40) }));
  const model = (fixed) => ({
    formula: "y ~ 1",
    scale: "known",
    method: "ml",
    variance: { type: "exponential", on: "year", fixed },
  });
  const centre = mean(rows.map(({ y }) => y));
  const exponent = Math.log(sum(rows.map(({ y }) => (y - centre) ** 2)) / 60) / 2 / 2005.5;
  const gain = fit(rows, model()).logLik - fit(rows, model({ exponent })).logLik;
  expect([gain >= 0, gain < 0.01]).toEqual([true, true]);
});

describe("|| with a category", () => {
  const random = seeded(5);
  const effects = range(10, () => ({ b: random.normal(), c: random.normal() }));
  const rows = edited(growth(4, { visits: 12, slopeSd: 0 }), ({ g, f, y }) => ({
    y: y + (effects[g][f] ?? 0),
    b: +(f === "b"),
    c: +(f === "c"),
  }));

  test("gives each indicator a variance, and no correlation", () => {
    const [apart, written] = ["(f || g)", "(1 | g) + (0 + b | g) + (0 + c | g)"].map((terms) =>
      fit(rows, { formula: `y ~ t + f + ${terms}` }),
    );
    expect(Object.keys(estimatesOf(apart))).toEqual(["sd((Intercept)|g)", "sd(fb|g)", "sd(fc|g)"]);
    expectFigures(apart, { coefficients: written.coefficients, logLik: written.logLik }, 1e-6);
  });

  test("has every level's where there is no intercept", () => {
    expect(Object.keys(estimatesOf(fit(rows, { formula: "y ~ t + f + (0 + f || g)" })))).toEqual([
      "sd(fa|g)",
      "sd(fb|g)",
      "sd(fc|g)",
    ]);
  });
});

describe("a term that leaves the rows no error", () => {
  const remedied = (rows, model) =>
    fit(rows, patched(model, expectRefusal(() => fit(rows, model), "bad-model", '"g"').remedies[0].patch));

  test("for as many effects as rows is refused, and its remedy is the paired t test", () => {
    const rows = growth(1, { visits: 2, slopeSd: 0 });
    const changes = range(10, (g) => ({ y: rows[2 * g + 1].y - rows[2 * g].y }));
    const { se, df } = fit(changes, { formula: "y ~ 1" }).coefficients[0];
    expectFigures(remedied(rows, SLOPES).coefficients[1], { se, df }, 1e-4);
  });

  test("for a response of the groups is refused, and its remedy has the figures of one row each", () => {
    const groups = growth(1, { visits: 1 }).map((row) => ({ ...row, x: Math.sin(row.g) }));
    const repeated = groups.flatMap((row) => [row, row, row]);
    const { estimate, se } = fit(groups, { formula: "y ~ x", standardErrors: { type: "hc2" } }).coefficients[1];
    expectFigures(remedied(repeated, { formula: "y ~ x + (1 | g)" }).coefficients[1], { estimate, se });
  });
});

test("effects that together fit every row give no figure that depends on the response's units", () => {
  const random = seeded(8);
  const rows = range(16, (i) => ({ g: i % 11, item: (i * i) % 7, x: random.normal(), z: random.normal() }));
  const [g, item] = [range(11, () => random.normal(0, 3)), range(7, () => random.normal())];
  const fits = [1, 7, 1e-6].map((unit) =>
    fit(
      edited(rows, (row) => ({ y: unit * (g[row.g] + item[row.item] + row.x + Math.sin(9 * row.z) / 20) })),
      { formula: "y ~ x + z + (1 | g) + (1 | item)", method: "ml" },
    ),
  );
  for (const { coefficients, warnings } of fits) {
    expect(coefficients.slice(1).map(({ se, df }) => [se, df])).toEqual([
      [null, null],
      [null, null],
    ]);
    expect(warnings.map(({ message }) => message).join()).toContain("fit every row exactly");
  }
});

describe("several effects of each study", () => {
  const rows = edited(growth(6, { groups: 6, visits: 4, slopeSd: 0 }), ({ g, t }) => ({
    v: 0.1 + t / 10,
    dose: g % 3,
  }));
  const model = (terms, fields) => ({
    formula: `y ~ ${terms}`,
    knownVariance: { column: "v", as: "variance" },
    ...fields,
  });

  test("may be written as metafor does, with a level for each row", () => {
    expectFigures(fit(rows, model("1 + (1 | g/t)")).coefficients, fit(rows, model("1 + (1 | g)")).coefficients);
  });

  test("count as the studies under Knapp-Hartung", () => {
    const dfOf = (terms) =>
      fit(rows, model(`${terms} + (1 | g)`, { standardErrors: { type: "knapp-hartung" } })).coefficients[0].df;
    expect(["1", "dose", "dose + t"].map(dfOf)).toEqual([5, 4, 4]);
  });
});
