// The steps that a study of a series, of places or of species is offered, each followed to its figures.
import { describe, expect, test } from "vitest";
import { catalogue } from "../../src/core/catalogue";
import { nextStep } from "../../src/core/editing/study/next-steps";
import { studyOf } from "../../src/core/editing/study/studies";
import { withLoggedResponse } from "../../src/core/formula/terms";
import { patched } from "../../src/core/model/model";
import { resultTables } from "../../src/report/tables";
import { summarise } from "../../src/worker/summary";
import { expectWarning, fit, inputs, warningCodes } from "../support/fit.mjs";
import { ar1Series, mean, range, seeded, toCsv } from "../support/simulation.mjs";

const AR1 = { time: "month", correlation: { type: "ar1" } };
const monthAt = (t) => `${1990 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`;

function offered(rows, fields) {
  const [table, model] = inputs(rows, fields);
  const context = { catalogue: catalogue(), table: summarise(table, model) };
  const step = nextStep(model, context);
  return { kind: studyOf(model, context), model: step && patched(model, step.patch) };
}

function walk(random, length, drift, sd) {
  let position = 0;
  return range(length, () => (position += drift + sd * random.normal()));
}

describe("a monthly series", () => {
  const SEASONS = [0, -1.2, -0.8, -1.5, -0.7, -1, -0.5, -0.4, 0, 0.8, 1.9, 2.4];
  const monthly = (errors) =>
    errors.map((error, t) => ({
      month: monthAt(t),
      law: +(t >= 144),
      y: Math.exp(5 + (SEASONS[t % 12] + error) / 10 - 0.2 * (t >= 144)),
    }));
  const rows = monthly(ar1Series(seeded(1), 192, 0.5));

  test("is offered its seasons, once", () => {
    const { model } = offered(rows, { formula: "y ~ law", ...AR1 });
    expect(model.formula).toBe("y ~ law + factor(month(month))");
    expect(offered(rows, model).model).toBeUndefined();
    expect(offered(rows.slice(0, 30), { formula: "y ~ 1", ...AR1 }).model).toBeUndefined();
  });

  test("has means over all its seasons, and an effect in percent", () => {
    const means = [{ of: ["law"], contrasts: "control" }];
    const result = fit(rows, { formula: "log(y) ~ law + factor(month(month))", means });
    // Each period is whole years, so least squares gives the plain means.
    const [before, after] = [0, 1].map((law) =>
      mean(rows.filter((row) => row.law === law).map(({ y }) => Math.log(y))),
    );
    expect(result.means[0].rows.map(({ estimate }) => estimate)).toEqual([
      expect.closeTo(before, 9),
      expect.closeTo(after, 9),
    ]);
    const [percentages] = resultTables(result, ["percentages"]);
    expect(percentages.rows[0].cells[1].value).toBeCloseTo(Math.exp(after - before) - 1, 9);
  });

  test("is not taken for a random walk because of its seasons, and still is where it is one", () => {
    const rate = (errors) =>
      mean(
        range(
          60,
          (seed) =>
            +warningCodes(fit(monthly(errors(seeded(seed))), { formula: "log(y) ~ law", time: "month" })).includes(
              "unit-root",
            ),
        ),
      );
    expect(rate((random) => ar1Series(random, 192, 0.6).map((error) => 0.6 * error))).toBeLessThanOrEqual(0.05);
    expect(rate((random) => walk(random, 192, 0, 0.6))).toBeGreaterThanOrEqual(0.9);
  });
});

describe("two series that wander", () => {
  function wandering(seed, level) {
    const random = seeded(seed);
    const [x, y] = range(2, () => walk(random, 150, 0.02, 0.03).map(level));
    return range(150, (t) => ({ month: t, x: x[t], y: y[t] }));
  }
  const remediesFor = (rows) => expectWarning(fit(rows, { formula: "y ~ x", ...AR1 }), "unit-root").remedies;

  test("are offered growth rates only if they grow in proportion", () => {
    expect(remediesFor(wandering(1, Math.exp))[1].patch.formula).toBe("diff(log(y)) ~ diff(log(x))");
    expect(remediesFor(wandering(1, (value) => 1 + value))).toHaveLength(1);
  });

  test("are still offered them after plain changes", () => {
    const inflation = walk(seeded(5), 150, 0, 0.002);
    let level = 0;
    const rows = wandering(1, Math.exp).map((row, t) => ({ ...row, y: Math.exp((level += 0.03 + inflation[t])) }));
    const { remedies } = expectWarning(fit(rows, { formula: "diff(y) ~ diff(x)", time: "month" }), "unit-root");
    expect(remedies[1].patch.formula).toBe("diff(log(y)) ~ diff(log(x))");
  });

  test("seldom seem related in growth rates, as they often do in plain changes", () => {
    const [{ patch: changes }, { patch: growth }] = remediesFor(wandering(1, Math.exp));
    const rate = (patch) =>
      mean(
        range(100, (seed) => +(fit(wandering(seed, Math.exp), patched({ ...AR1 }, patch)).coefficients[1].p < 0.05)),
      );
    expect(rate(growth)).toBeLessThan(0.1);
    expect(rate(changes)).toBeGreaterThan(0.25);
  });

  test("are still a series once differenced, and are offered autocorrelation", () => {
    const { kind, model } = offered(wandering(1, Math.exp), { formula: "diff(y) ~ diff(x)", time: "month" });
    expect([kind, model.formula, model.correlation]).toEqual(["series", "diff(y) ~ diff(x)", { type: "ar1" }]);
  });
});

test("predictions below 0 are pointed out, and those of a logarithm are taken back", () => {
  const random = seeded(2);
  const rows = range(60, (i) => ({ x: i / 20, y: Math.exp(i / 20 + 0.3 * random.normal()) }));
  const predicted = (formula) => fit(rows, { formula, predict: { data: "new.csv" } }, { "new.csv": toCsv([{ x: 0 }]) });
  expect(predicted("y ~ x").predicted.belowZero).toMatch(/^In 1 row/);
  const { predictions, predicted: shared } = predicted(withLoggedResponse({ formula: "y ~ x" })[0].patch.formula);
  const [{ back, estimate, lower }] = predictions;
  expect([shared.belowZero, shared.logarithmOf]).toEqual([undefined, "y"]);
  expect([back.estimate, back.lower]).toEqual([
    expect.closeTo(Math.exp(estimate), 9),
    expect.closeTo(Math.exp(lower), 9),
  ]);
});

test("individuals are offered the slopes across and within their species", () => {
  const random = seeded(3);
  const centres = range(20, () => random.normal());
  const rows = centres.flatMap((centre, k) =>
    [-0.5, 0, 0.5].map((own) => ({ species: `s${k}`, x: centre + own, y: 2 * centre - own + 0.05 * random.normal() })),
  );
  const tree = { "t.nwk": `(${range(10, (k) => `(s${2 * k}:1,s${2 * k + 1}:1):1`)});` };
  const correlation = { type: "tree", file: "t.nwk", model: "brownian", nugget: true };
  const { model } = offered(rows, { formula: "y ~ x", label: "species", correlation });
  const result = fit(rows, model, tree);
  expect(result.coefficients.slice(1).map(({ estimate }) => estimate)).toEqual([
    expect.closeTo(2, 1),
    expect.closeTo(-1, 1),
  ]);
  expect(result.rows.tips).toBe(20);
  expect(resultTables(result, ["coefficients"])[0].notes.join()).toContain(
    "ave(x, species) is the slope across species",
  );
  expect(offered(rows, model).model).toBeUndefined();
});
