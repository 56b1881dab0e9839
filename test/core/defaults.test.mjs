// The standard errors of a model that names none. Each row of the rule must give the figures of the kind that it names.
import { describe, expect, test } from "vitest";
import { analyse } from "../../src/core/analyse";
import { limitMemory } from "../../src/core/memory";
import { check } from "../../src/core/selection/check";
import { methodsParagraph } from "../../src/report/methods";
import { edited, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectWarning, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { ar1Series, mean, range, seeded, sum } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const KNOWN = { knownVariance: { column: "0.2 * w", as: "variance" } };
const SAMPLED = { weights: { column: "w", as: "probability" } };
const { rows } = simulated(1, { groups: 12, visits: 6 }, AR1, { rho: 0.6 });
const typeOf = (...args) => fit(...args).standardErrors.type;

function firms(count, length, columnsOf = () => ({})) {
  const random = seeded(7);
  return range(count).flatMap((g) =>
    range(typeof length === "function" ? length(g) : length, (t) => ({
      ...{ g, t, x1: random.normal(), x2: random.normal(), y: random.normal() },
      ...columnsOf(g, t, random),
    })),
  );
}

describe("the rule", () => {
  test.each([
    ["cr2", { group: "g" }],
    ["cr2", { group: "g", ...SAMPLED }],
    ["cr2", { group: "g", variance: { type: "power", on: "v" } }],
    ["cr2", { group: "g", formula: "y ~ x1 | g + t" }],
    ["cr2", { group: "g", formula: "y ~ x1 + (1 | g:k)" }],
    ["hc1", SAMPLED],
    ["knapp-hartung", KNOWN],
    ["knapp-hartung", { ...KNOWN, method: "ml" }],
    ["kenward-roger", { ...KNOWN, formula: "y ~ x1 + (1 | g)" }],
    ["kenward-roger", AR1],
    ["kenward-roger", { group: "g", formula: "y ~ x1 + (1 | g)" }],
    ["kenward-roger", { group: "g", formula: "y ~ x1 + (1 | arm)" }],
    ["satterthwaite", { ...AR1, method: "ml" }],
    ["model", {}],
    ["model", { weights: { column: "w", as: "sd" } }],
    ["model", { ...AR1, method: "prais-winsten" }],
    ["model", { ...PANEL, correlation: { type: "ar1", fixed: { rho: 0.6 } } }],
    ["model", { variance: { type: "log-squared-residuals", on: ["v"] } }],
  ])("gives %s to %j", (type, model) => {
    const result = fit(rows, model);
    expect([result.standardErrors, result.conventions.steppedDown]).toEqual([{ type }, undefined]);
    expectFigures(result.coefficients, fit(rows, { ...model, standardErrors: { type } }).coefficients);
  });

  test("clusters from 8 groups on, and says so where it does not", () => {
    expect(typeOf(firms(8, 5), { group: "g" })).toBe("cr2");
    const few = fit(firms(7, 5), { group: "g" });
    expect(few.standardErrors.type).toBe("model");
    expectWarning(few, "few-clusters", '"g"', 7);
    expect(fit(firms(1, 30), { group: "g" }).warnings).toEqual([]);
  });

  test("takes CR1 from 1,000 groups, unless one is large or few are treated", () => {
    expect([999, 1000].map((count) => typeOf(firms(count, 3), { group: "g" }))).toEqual(["cr2", "cr1"]);
    expect(
      typeOf(
        firms(1000, (g) => (g === 0 ? 300 : 3)),
        { group: "g" },
      ),
    ).toBe("cr2");
    expect(
      typeOf(
        firms(1000, 3, (g) => ({ x2: +(g < 4) })),
        { group: "g" },
      ),
    ).toBe("cr2");
  });

  test("leaves a rival that names none with the model's own", () => {
    const rivals = [
      { name: "unnamed", random: true },
      { name: "named", random: true, ...MODEL_BASED },
    ];
    const [unnamed, named] = fit(rows, { formula: "y ~ x1 + (1 | g)", compare: rivals }).comparison;
    expect(unnamed.coefficients).toEqual(named.coefficients);
  });

  test("keeps a group that only the check has found out of the user's own analysis", () => {
    const panel = edited(rows, ({ g, t }) => ({ firm: g, year: 2000 + t })).map(({ firm, year, x1, x2, y }) => ({
      firm,
      year,
      x1,
      x2,
      y,
    }));
    const { ols, group } = check(...inputs(panel, {}), { quick: true });
    expect([group, ols.standardErrors.type]).toEqual(["firm", "model"]);
  });
});

describe("stepping down", () => {
  test("goes to the next row where a random term crosses the group, and offers the group's own", () => {
    const model = { group: "g", formula: "y ~ x1 + (1 | t)" };
    const result = fit(rows, model);
    expect(result.standardErrors.type).toBe("kenward-roger");
    const mended = fit(rows, { ...model, ...expectWarning(result, "unmodelled", '"g"').remedies[0].patch });
    expect([mended.random.length, mended.conventions.steppedDown]).toEqual([2, undefined]);
  });

  test("goes to CR1 where CR2 is past a limit, and the methods say so", () => {
    const model = { group: "g", formula: "y ~ x1 | t" };
    const result = fit(firms(10, 1100), model);
    expect(result.standardErrors.type).toBe("cr1");
    expect(methodsParagraph(model, result)).toMatch(/CR2 standard errors, the default here/);
  });

  test("goes to Satterthwaite where the memory cannot hold Kenward-Roger", () => {
    const random = seeded(2);
    const errors = ar1Series(random, 100_000, 0.5);
    const data = inputs(
      errors.map((y, t) => ({ t, y: y.toFixed(2), k: t % 45 })),
      { formula: "y ~ factor(k)", time: "t", correlation: { type: "ar1" } },
    );
    limitMemory({ bytes: () => 280e6, wayToMore: "" });
    try {
      const { standardErrors, conventions } = analyse(...data);
      expect([standardErrors.type, conventions.steppedDown]).toEqual(["satterthwaite", expect.stringMatching(/limit/)]);
    } finally {
      limitMemory(undefined);
    }
  });
});

describe("an effect of one cluster", () => {
  const treated = firms(20, 10, (g, t) => ({ x2: +(g === 0 && t > 4) }));
  const model = { group: "g", formula: "y ~ x1 + x2 | g + t" };

  test("has no standard error by default, and the other coefficients keep theirs", () => {
    const [other, own] = fit(treated, model).coefficients;
    expect([own.se, own.p, own.lower]).toEqual([null, null, null]);
    expect(other.se).toBeCloseTo(fit(treated, { ...model, standardErrors: { type: "cr2" } }).coefficients[0].se, 12);
  });

  test("is offered no other standard errors", () => {
    const result = fit(treated, { ...model, standardErrors: { type: "cr1" } });
    expectWarning(result, "unit-leverage", "No valid test");
    expect(result.warnings.flatMap(({ remedies = [] }) => remedies)).toEqual([]);
  });
});

test("the default leaves no warning that an interval is too narrow", () => {
  const short = simulated(4, { visits: 14 }, AR1, { rho: 0.6 }).rows;
  const model = { formula: "y ~ t", time: "t", correlation: { type: "ar1" } };
  const narrow = (fields) => warningCodes(fit(short, fields)).filter((code) => /small-sample|short-series/.test(code));
  expect([narrow({ ...model, ...MODEL_BASED }).length, narrow(model).length]).toEqual([2, 0]);
});

test("a prediction interval under the default is the exact one of its own group", () => {
  const random = seeded(2);
  const rows = range(30, (i) => ({ f: i < 24 ? "a" : "b", y: random.normal(0, i < 24 ? 1 : 3) }));
  const few = rows.slice(24).map(({ y }) => y);
  const se = Math.sqrt((sum(few.map((y) => (y - mean(few)) ** 2)) / 5) * (1 + 1 / 6));
  const model = { formula: "y ~ f", variance: { type: "by-group", on: "f" }, predict: true };
  const T_ON_5 = 2.570582;
  expectFigures(fit([...rows, { f: "b", y: "" }], model).predictions[0], { se, upper: mean(few) + T_ON_5 * se }, 1e-4);
});

test("serial tests on χ² are left out where a dummy for each group correlates the residuals, and not beside seasons", () => {
  const random = seeded(1);
  const rows = range(120, (i) => ({
    i,
    g: `g${Math.floor(i / 5)}`,
    t: i % 5,
    month: `m${i % 12}`,
    y: random.normal(),
  }));
  const made = (model) => Object.keys(fit(rows, { ...model, diagnostics: true }).diagnostics).slice(0, 3);
  expect(made({ formula: "y ~ g", ...PANEL })).toEqual(["durbinWatson", "breuschPagan", "white"]);
  expect(made({ formula: "y ~ i + month", time: "i" })).toEqual(["durbinWatson", "breuschGodfrey", "ljungBox"]);
});

test("a new study's prediction interval narrows to the true effect's as its own variance vanishes", () => {
  const random = seeded(4);
  const studies = range(8, (i) => ({ v: 0.02 * (i + 1), y: random.normal(0, 0.5) }));
  const model = { formula: "y ~ 1", knownVariance: { column: "v", as: "variance" }, predict: true };
  const { predictions, heterogeneity } = fit([...studies, ...[0.1, 0.01, 1e-6].map((v) => ({ v, y: "" }))], model);
  const [wide, narrower, narrowest, own] = [...predictions, heterogeneity.prediction].map(
    ({ lower, upper }) => upper - lower,
  );
  expect([wide > narrower, narrower > narrowest, Math.abs(narrowest / own - 1) < 0.03]).toEqual([true, true, true]);
});
