// Expected values are differences of residual sums of squares, of regressions on columns that are coded here.
import { describe, expect, test } from "vitest";
import { resultTables } from "../../src/report/tables";
import { expectFigures } from "../support/figures.mjs";
import { fit } from "../support/fit.mjs";
import { mean, range, seeded } from "../support/simulation.mjs";

const random = seeded(7);
const rows = range(90, (i) => {
  const [a, b, x] = [random.pick(["p", "p", "q"]), random.pick(["u", "v", "v", "w"]), random.normal(5)];
  const y = +(a === "q") * (1 + x) + +(b === "w") + random.normal();
  return { g: Math.floor(i / 3), a, b, x, y, weight: random.uniform(0.5, 2), count: 1 + (i % 3) };
});
const centre = mean(rows.map(({ x }) => x));
const coded = rows.map((row) => {
  const [a1, b1, b2] = [
    row.a === "p" ? 1 : -1,
    +(row.b === "u") - +(row.b === "w"),
    +(row.b === "v") - +(row.b === "w"),
  ];
  const xc = row.x - centre;
  return { ...row, a1, b1, b2, xc, ab1: a1 * b1, ab2: a1 * b2, ax: a1 * xc };
});
const COLUMNS = { a: ["a1"], b: ["b1", "b2"], x: ["xc"], "a:b": ["ab1", "ab2"], "a:x": ["ax"] };
const TERMS = Object.keys(COLUMNS);
const formula = "y ~ a*b + a*x";

const ERRORS = {
  OLS: {},
  GLS: {
    group: "g",
    correlation: { type: "exchangeable", fixed: { rho: 0.4 } },
    weights: { column: "weight", as: "sd" },
  },
};

function expected(errors, othersOf) {
  const on = (terms) => fit(coded, { ...errors, formula: `y ~ ${terms.flatMap((term) => COLUMNS[term]).join(" + ")}` });
  const squares = ({ sigma, dfResidual }) => sigma ** 2 * dfResidual;
  const { sigma, dfResidual } = on(TERMS);
  return TERMS.map((term) => {
    const df1 = COLUMNS[term].length;
    const gained = squares(on(othersOf(term))) - squares(on([...othersOf(term), term]));
    return { hypothesis: term, f: gained / df1 / sigma ** 2, df1, df2: dfResidual };
  });
}

describe.each(Object.entries(ERRORS))("under %s", (_, errors) => {
  test("type 2 tests a term after those that do not contain it", () => {
    const anova = expected(errors, (term) =>
      TERMS.filter((other) => other !== term && !other.split(":").includes(term)),
    );
    expectFigures(fit(rows, { ...errors, formula }), { anova });
  });

  test("type 3 tests it after all the others, coded to sum to zero and centred", () => {
    const anova = expected(errors, (term) => TERMS.filter((other) => other !== term));
    expectFigures(fit(rows, { ...errors, formula, anovaType: 3 }), { anova });
  });
});

const withEmptyCell = rows.filter(({ a, b }) => a !== "p" || b !== "u");
const figuresOf = (data, model) => fit(data, model).anova.map(({ f, df1, p }) => ({ f, df1, p }));

describe.each([2, 3])("type %d", (anovaType) => {
  test.each([
    [formula, rows],
    ["y ~ 0 + a + b", rows],
    ["y ~ a + a:b", rows],
    ["y ~ a:x + b:x", rows],
    [formula, withEmptyCell],
  ])("depends on no baseline in %s", (formula, data) => {
    const model = { formula, anovaType, standardErrors: { type: "cr2", cluster: "g" } };
    const anova = figuresOf(data, model);
    expect(anova.some(({ f }) => f > 0)).toBe(true);
    expectFigures(fit(data, { ...model, baselines: { a: "q", b: "w" } }), { anova }, 1e-7);
  });

  test("takes frequencies as repeated rows", () => {
    const anova = figuresOf(
      rows.flatMap((row) => range(row.count, () => row)),
      { formula, anovaType },
    );
    expectFigures(fit(rows, { formula, anovaType, weights: { column: "count", as: "frequency" } }), { anova });
  });
});

test("type 3 has no test of the terms that an empty cell touches, and type 2 has", () => {
  const untested = (anovaType) =>
    fit(withEmptyCell, { formula: "y ~ a*b + x", anovaType }).anova.flatMap(({ hypothesis, p }) =>
      p === null ? [hypothesis] : [],
    );
  expect([untested(2), untested(3)]).toEqual([[], ["a", "b", "a:b"]]);
});

test("a term that the others span has no test, whichever of the columns went", () => {
  const nested = rows.map((row) => ({ ...row, arm: row.g % 2 }));
  expectFigures(fit(nested, { formula: "y ~ arm + factor(g)" }), { anova: [{ f: null, df1: 0 }, { df1: 28 }] });
});

test("a square does not contain its variable", () => {
  const { anova, coefficients } = fit(rows, { formula: "y ~ x + I(x^2)" });
  expect(anova[0].p).toBeCloseTo(coefficients[1].p, 10);
});

test("the table of terms shows it, and names its type", () => {
  const result = fit(rows, { formula, anovaType: 3 });
  const [table] = resultTables(result, ["terms"]);
  expect(table.rows[0].cells[1].value).toBe(result.anova[0].f);
  expect(table.notes[0]).toMatch(/^Type 3/);
});
