// One question has one answer, however it is put, and a figure that would mislead is left out.
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { catalogue } from "../../src/core/catalogue";
import { edited as editedModel } from "../../src/core/editing/edit";
import { suggestedRequest } from "../../src/core/editing/means";
import { meansColumns } from "../../src/core/effects/axes";
import { check, rankErrorModels } from "../../src/core/selection/check";
import { rCode } from "../../src/report/r/code";
import { resultTables } from "../../src/report/tables";
import { summarise } from "../../src/worker/summary";
import { edited, simulated } from "../support/datasets.mjs";
import { expectFigures } from "../support/figures.mjs";
import { expectWarning, fit, inputs, MODEL_BASED, warningCodes } from "../support/fit.mjs";
import { ar1Series, mean, randomTree, range, seeded } from "../support/simulation.mjs";

const AR1 = { group: "g", time: "t", correlation: { type: "ar1" } };
const { rows } = simulated(1, { groups: 12, visits: 6 }, AR1, { rho: 0.6 });

test("under Satterthwaite, a hypothesis has one p however it is written", () => {
  const unequal = edited(rows, ({ y, k }) => ({ y: y * { a: 1, b: 5, c: 0.2 }[k] }));
  const { anova, tests } = fit(unequal, {
    formula: "y ~ k",
    variance: { type: "by-group", on: "k" },
    standardErrors: { type: "satterthwaite" },
    tests: ["kb = 0, kc = 0", "kb = kc, 100*kc = 0"],
  });
  for (const { f, df2, p } of tests) expectFigures(anova[0], { f, df2, p });
});

test("type 3 tests are the same without an intercept", () => {
  const [one, other] = ["k*arm", "0 + k*arm"].map(
    (terms) => fit(rows, { formula: `y ~ ${terms}`, anovaType: 3 }).anova,
  );
  expectFigures(other, one);
});

describe("likelihoods", () => {
  const cellsOf = (result) =>
    Object.fromEntries(
      resultTables(result, ["models"])[0].rows.map(({ cells: [name, ...cells] }) => [
        name,
        cells.map((cell) => cell.value),
      ]),
    );

  test("in the regression table are named where they are REML's, and are otherwise each fit's own", () => {
    const ols = { name: "OLS", formula: "y ~ x1 + x2" };
    const alike = cellsOf(fit(rows, { ...AR1, models: [ols] }));
    expect([alike["Log-likelihood"], alike["Log-likelihood (REML)"][0]]).toEqual([undefined, fit(rows, {}).logLik]);
    const apart = cellsOf(fit(rows, { ...AR1, filter: "t > 1", models: [ols] }));
    expect(apart["Log-likelihood"]).toEqual([fit(rows, {}).ml.logLik, undefined]);
  });

  test("in R are ML's for OLS, and named where they are REML's", () => {
    const codeOf = (model) => rCode(fitModel(...inputs(rows, model))).code;
    expect(codeOf({})).not.toMatch(/reml/i);
    expect(codeOf(AR1)).toContain("logLik_reml = ");
  });
});

test("σ is called τ only where it is all the variance between studies", () => {
  const notesOf = (formula) =>
    JSON.stringify(
      resultTables(fit(rows, { formula, knownVariance: { column: "0.1 * w", as: "variance" } }), ["errors", "fit"]).map(
        ({ notes, rows: all }) => [notes, all.map(({ cells }) => cells[0])],
      ),
    );
  expect(notesOf("y ~ 1")).toContain("τ");
  expect(notesOf("y ~ 1 + (1 | g)")).not.toContain("τ");
});

test("Pagel's lambda with a nugget is Pagel's lambda, where the two cannot be told apart", () => {
  const random = seeded(2);
  const { newick } = randomTree(
    random,
    rows.map(({ name }) => name),
  );
  const tree = (nugget) =>
    fit(
      rows,
      { label: "name", correlation: { type: "tree", file: "t.nwk", model: "pagel", nugget } },
      { "t.nwk": newick },
    );
  expectFigures(tree(true), { coefficients: tree(false).coefficients, logLik: tree(false).logLik }, 1e-5);
  expectWarning(tree(true), "undetermined", "nugget");
});

describe("beside absorbed effects", () => {
  const lone = range(20, (i) => ({ ...rows[0], g: `lone${i}`, x1: 50 + i }));
  const model = { formula: "y ~ I(x1 > median(x1)) + scale(x2) | g" };

  test("singletons teach no transform, and are in no prediction", () => {
    const unseen = [
      { ...rows[3], y: null },
      { ...lone[0], y: null },
    ];
    const [all, without] = [[...rows, ...lone], rows].map((each) =>
      fit([...unseen, ...each], { ...model, predict: true }),
    );
    expectFigures(all.coefficients, without.coefficients);
    expectFigures(all.predictions, without.predictions);
    expect(all.predictions.map(({ estimate }) => estimate === null)).toEqual([false, true]);
  });

  test("the tests of spread see the regressors as they are", () => {
    const { diagnostics } = fit(rows, { formula: "y ~ v | g", diagnostics: true });
    const within = (name) =>
      rows.map((row) => row[name] - mean(rows.filter(({ g }) => g === row.g).map((other) => other[name])));
    const slope = fit(rows, { formula: "y ~ v | g" }).coefficients[0].estimate;
    const squares = edited(rows, (_, i) => ({ y: (within("y")[i] - slope * within("v")[i]) ** 2 }));
    expect(diagnostics.breuschPagan.statistic).toBeCloseTo(
      rows.length * fit(squares, { formula: "y ~ v" }).rSquared,
      8,
    );
  });

  test("AR(1) is fitted to many firms, though a trial point near 1 has no likelihood", () => {
    const random = seeded(1);
    const firms = range(5000).flatMap((g) =>
      ar1Series(random, 10, 0.7).map((y, t) => ({ g, t, x1: random.normal(), y })),
    );
    const { errorParameters } = fit(firms, { ...AR1, ...MODEL_BASED, formula: "y ~ x1 | g + t" });
    expect(errorParameters[0].estimate).toBeCloseTo(0.7, 1);
  });
});

test("the check names a candidate that it could not fit", () => {
  const counted = edited(rows, ({ v }) => ({ n: Math.ceil(v) }));
  const data = inputs(counted, { group: "g", time: "t", weights: { column: "n", as: "frequency" } });
  expect(check(...data, { quick: true }).summary.finding).toMatch(/could not fit AR\(1\)/);
  expect(check(...data).verdict).toMatch(/not held against AR\(1\)/);
});

describe("effects", () => {
  const opening = (data, model) => suggestedRequest(meansColumns(fitModel(...inputs(data, model)).design));

  test("open on a plain number's slope, with its coefficient's p", () => {
    const request = opening(rows, { formula: "y ~ x2" });
    const { means, coefficients } = fit(rows, { formula: "y ~ x2", means: [request] });
    expectFigures(means[0].rows, [{ estimate: coefficients[1].estimate, p: coefficients[1].p }], 1e-7);
    expect(opening(rows, { formula: "y ~ poly(x2, 2)" }).contrasts).toBe("consecutive");
  });

  test("take numbered labels in their numbers' order, and keep the coefficients' coding", () => {
    const labelled = edited(rows, ({ t }) => ({ visit: `Week ${4 * t}` }));
    const request = (of, at) => ({ of: [of], contrasts: "consecutive", at });
    const result = fit(labelled, { formula: "y ~ visit", means: [request("visit")] });
    const byNumber = fit(rows, { formula: "y ~ factor(t)", means: [request("t")] });
    expectFigures(
      result.means[0].contrasts,
      byNumber.means[0].contrasts.map(({ estimate, p }) => ({ estimate, p })),
    );
    expect(result.coefficients[1].term).toBe("visitWeek 16");
  });

  test("the panel writes that order for a column that the formula gains, and for no other", () => {
    const [table, model] = inputs(
      edited(rows, ({ t }) => ({ visit: `Week ${4 * t}` })),
      { formula: "y ~ x1" },
    );
    const context = { catalogue: catalogue(), table: summarise(table, model) };
    expect(editedModel(model, { formula: "y ~ x1 + visit" }, context).levels).toEqual({
      visit: range(6, (t) => `Week ${4 * t + 4}`),
    });
    expect(
      editedModel({ ...model, formula: "y ~ visit" }, { formula: "y ~ x1 + visit" }, context).levels,
    ).toBeUndefined();
  });
});

describe("an event study", () => {
  const random = seeded(3);
  const units = (count, startOf) =>
    range(count).flatMap((g) =>
      range(8, (t) => ({
        g,
        t,
        treat: g % 2,
        since: startOf(g) === undefined ? -1 : t - startOf(g),
        y: random.normal() + 5 * (g % 2) * (t > 3),
      })),
    );
  const LAYOUT = { group: "g", time: "t", standardErrors: { type: "cr1" } };
  const RELATIVE = { ...LAYOUT, formula: "y ~ i(since, ref = -1) | g + t" };

  test("has as its effect the mean of the periods after the reference", () => {
    const { coefficients, means } = fit(
      units(40, () => 4),
      { ...LAYOUT, formula: "y ~ i(t, treat, ref = 3) | g + t", means: [{ of: ["treat"], contrasts: "control" }] },
    );
    expect(means[0].contrasts[0].estimate).toBeCloseTo(mean(coefficients.slice(3).map(({ estimate }) => estimate)), 9);
  });

  test("tests no lead that one cluster alone has", () => {
    const data = units(40, (g) => (g === 1 ? 6 : g % 2 ? 4 : undefined));
    const { eventStudies, tests } = fit(data, {
      ...RELATIVE,
      tests: ["`since::-4` = 0, `since::-3` = 0, `since::-2` = 0"],
    });
    expectFigures(eventStudies[0].before, { df1: 3, p: tests[0].p });
    expect(eventStudies[0].before.note).toMatch(/-6 and -5/);
  });

  test("has no test of earlier trends where all units are treated, since any trend would fit", () => {
    expect(
      fit(
        units(40, (g) => 2 + (g % 4)),
        RELATIVE,
      ).eventStudies[0].before.p,
    ).toBeNull();
  });
});

describe("a lag of the response", () => {
  const random = seeded(8);
  const dynamic = range(100).flatMap((g) => {
    const series = ar1Series(random, 7, 0.7).map((value) => Number((value + g / 20).toFixed(3)));
    return range(7, (t) => ({ g, t, y: series[t], last: series[t - 1] ?? null }));
  });

  test("has one bias however the regression is written", () => {
    const biases = ["y ~ lag(y)", "diff(y) ~ lag(y)", "y ~ last", "I(y - last) ~ last"].map(
      (formula) =>
        /by roughly ([\d.]+)/.exec(
          expectWarning(fit(dynamic, { formula: `${formula} | g`, group: "g", time: "t" }), "lagged-response").message,
        )[1],
    );
    expect(new Set(biases).size).toBe(1);
  });

  test("has no Student's p in Dickey and Fuller's regression of a series that wanders, and keeps it in one that does not", () => {
    let level = 0;
    const model = { formula: "diff(y) ~ lag(y)", time: "t" };
    const walk = fit(
      range(150, (t) => ({ t, y: (level += random.normal()) })),
      model,
    );
    expectWarning(walk, "unit-root", "Student");
    expect([walk.coefficients[1].p, walk.anova[0].p, walk.coefficients[1].t < 0]).toEqual([null, null, true]);
    const steady = fit(
      ar1Series(random, 150, 0.5).map((y, t) => ({ t, y })),
      model,
    );
    expect([warningCodes(steady), steady.coefficients[1].p < 0.001]).toEqual([["rows-dropped"], true]);
  });
});

test("a ratio whose divisor may be 0 has no interval", () => {
  const [weak, strong] = fit(rows, { formula: "y ~ x1 + x2 + w", tests: ["x1/w", "w/x2"] }).tests;
  expect([weak.deltaMethod.hasWeakDivisor, weak.lower, weak.p]).toEqual([true, null, null]);
  expect(strong.lower).toBeLessThan(strong.upper);
});

test("advice to take logarithms comes with that formula", () => {
  const random = seeded(3);
  const rows = range(120, (i) => ({ x: 1.05 ** i, y: 1.05 ** (i / 2) * Math.exp(random.normal(0, 0.3)) }));
  const { verdict, remedies } = rankErrorModels(...inputs(rows, { formula: "y ~ x" }));
  expect(verdict).toContain("log(y)");
  expect(remedies).toEqual([{ label: "Take the logarithm of y and x", patch: { formula: "log(y) ~ log(x)" } }]);
});
