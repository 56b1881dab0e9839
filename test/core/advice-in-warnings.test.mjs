// Warnings whose advice depends on the case: each where it should speak, and where it should not.
import { describe, expect, test } from "vitest";
import { expectRefusal, expectWarning, fit, warningCodes } from "../support/fit.mjs";
import { mean, range, seeded } from "../support/simulation.mjs";

/** y follows its own past with the coefficient 0.5. `error` is given the previous y and error. */
function dynamic(seed, groups, length, error) {
  const random = seeded(seed);
  return range(groups).flatMap((g) => {
    const level = groups > 1 ? random.normal() : 0;
    let [y, e] = [2 * level + random.normal(), 0];
    return range(length, (t) => {
      e = error(random, t, e);
      y = level + 0.5 * y + e;
      return { g, t, y, x: random.normal() };
    });
  });
}

describe("lagged-response", () => {
  const rate = (error) =>
    mean(
      range(
        150,
        (seed) =>
          +warningCodes(fit(dynamic(seed, 1, 150, error), { formula: "y ~ lag(y)", time: "t" })).includes(
            "lagged-response",
          ),
      ),
    );

  test("stays near its level where only the variance changes", () =>
    expect(rate((random, t) => random.normal(0, t > 130 ? 6 : 1))).toBeLessThan(0.1));

  test("finds correlated errors", () => expect(rate((random, _, e) => random.normal(0.6 * e))).toBeGreaterThan(0.8));

  test("names Nickell's bias beside a dummy for each unit, and its advice removes it", () => {
    const rows = dynamic(1, 300, 6, (random) => random.normal());
    const panel = { group: "g", time: "t" };
    const result = fit(rows, { ...panel, formula: "y ~ lag(y) + factor(g)" });
    expectWarning(result, "lagged-response", "Nickell", "0.3");
    expect(result.coefficients[1].estimate).toBeLessThan(0.3);
    const instruments = { endogenous: ["diff(lag(y))"], using: ["lag(y, 2)"] };
    const advised = fit(rows, {
      ...panel,
      formula: "diff(y) ~ diff(lag(y))",
      instruments,
      standardErrors: { type: "cr1" },
    });
    expect(Math.abs(advised.coefficients[1].estimate - 0.5)).toBeLessThan(2 * advised.coefficients[1].se);
  });
});

describe("unit-leverage under clustering", () => {
  const rows = dynamic(2, 8, 6, (random) => random.normal());
  const messageOf = (formula) =>
    expectWarning(fit(rows, { formula, standardErrors: { type: "cr1", cluster: "g" } }), "unit-leverage").message;

  test("does not tell dummies of the clusters themselves to merge", () => {
    expect(messageOf("y ~ x + factor(g)")).toMatch(/fixed effects.*not affected\.$/);
    expect(messageOf("y ~ x + factor(g)")).not.toMatch(/merge|model-based/i);
  });

  test("still names a regressor that varies in one cluster alone", () =>
    expect(messageOf("y ~ factor(g) + I(x * (g == 3))")).toMatch(/"I\(x.*" rests on a single cluster/));
});

describe("on a tree", () => {
  const random = seeded(4);
  const rows = [..."abcdefgh"].map((species) => ({ species, x: random.normal(), y: random.normal() }));
  const fitWith = (data, length, model = "brownian") =>
    fit(
      data,
      { formula: "y ~ x", label: "species", correlation: { type: "tree", file: "t.nwk", model } },
      { "t.nwk": `(((a:${length},b:${length}):2,(c:1,d:1):1):1,((e:1,f:1):1,(g:1,h:1):1):1);` },
    );

  test("two tiny sister tips that decide the slope are named", () => {
    const result = fitWith(rows, 1e-8);
    const [a, b] = rows;
    expect(result.coefficients[1].estimate).toBeCloseTo((a.y - b.y) / (a.x - b.x), 4);
    expect(expectWarning(result, "close-pair", '"a" and "b"', "decides x").lines).toEqual([2, 3]);
  });

  test("so are two that inflate every standard error", () =>
    expectWarning(fitWith(rows.with(1, { ...rows[1], x: rows[0].x }), 1e-8), "close-pair", "inflates"));

  test("but not on ordinary branches, nor once the advice is followed", () => {
    for (const result of [fitWith(rows, 0.3), fitWith(rows.slice(1), 1e-8), fitWith(rows, 1e-8, "pagel")])
      expect(warningCodes(result)).not.toContain("close-pair");
  });

  test("several rows of a species are not told to weigh by their count", () =>
    expectRefusal(() => fitWith([...rows, rows[0]], 1), "label-mismatch", "leave their count out"));
});
