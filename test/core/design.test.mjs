import { describe, expect, test } from "vitest";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, REGRESSORS, simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf } from "../support/figures.mjs";
import { fit, warningCodes } from "../support/fit.mjs";
import { designOf, resultOf } from "../support/regression-oracle.mjs";
import { range, seeded } from "../support/simulation.mjs";

const correlation = { type: "ar1", fixed: { rho: 0.6 } };
const iso = (...parts) => new Date(Date.UTC(...parts)).toISOString();
const day = (...parts) => iso(...parts).slice(0, 10);
const termsOf = (result) => result.coefficients.map(({ term }) => term);

/** The oracle's fit with `t` counted in steps. */
function expectSteps(result, rows, layout = {}) {
  expectFigures(result, resultOf(designOf(rows, REGRESSORS), omegaOf(rows, { time: "t", correlation, ...layout }), {}));
}

describe("a lag is a count of steps", () => {
  const { rows } = simulated(1, { visits: 60, gaps: 0.2 });

  // prettier-ignore
  test.each([
    ["every second year", (t) => 1900 + 2 * t, /^2\b/],
    ["negative numbers", (t) => 5 * t - 100, /^5\b/],
    ["quarters of a unit", (t) => t / 4, /^0\.25/],
    ["rounded decimal years", (t) => (1990 + t / 12).toFixed(3), /0\.083|month/],
    ["days across a leap day", (t) => day(2020, 1, t), /day/],
    ["weeks", (t) => day(2020, 0, 7 * t), /week/],
    ["weekdays", (t) => day(2024, 0, 1 + t + 2 * Math.floor(t / 5)), /weekday/],
    ["the first of each month", (t) => day(2000, t, 1), /month/],
    ["the last of each month", (t) => day(2000, t + 1, 0), /month/],
    ["the last of each quarter", (t) => day(2000, 3 * t, 0), /quarter/],
    ["quarters by name", (t) => `${1960 + (t >> 2)}Q${1 + (t % 4)}`, /quarter/],
    ["a day in each year", (t) => day(1950 + t, 6, 1), /year/],
    ["months as 199007", (t) => day(1990, t, 1).slice(0, 7).replace("-", ""), /month/],
    ["days as 20140101", (t) => day(2013, 11, t).replaceAll("-", ""), /day/],
    ["hours", (t) => iso(2021, 2, 27, t).slice(0, 16), /hour/],
    ["quarter hours", (t) => iso(2021, 2, 27, 20, 15 * t).slice(0, 16).replace("T", " "), /15 minutes/],
  ])("%s", (_, spell, step) => {
    const result = fit(seeded(1).shuffled(edited(rows, ({ t }) => ({ t: spell(t) }))), { time: "t", correlation });
    expectSteps(result, rows);
    expect(result.step).toMatch(step);
    expect(warningCodes(result)).toEqual(["time-gaps"]);
  });

  test("the step divides the differences within groups, wherever each group starts", () => {
    const panel = edited(simulated(2, { groups: 8, visits: 3 }).rows, ({ t }) => ({ t: [0, 2, 5][t - 1] }));
    const ages = edited(panel, ({ t, g }) => ({ t: 3 * t + Number(g.slice(1)) }));
    expectSteps(fit(ages, { group: "g", time: "t", correlation }), panel, { group: "g" });
  });

  test("consecutive spacing counts the file's distinct times, over all groups", () => {
    const panel = simulated(3, { groups: 6, visits: 6, gaps: 0.2 }).rows;
    const uneven = edited(panel, ({ t }) => ({ t: t ** 2.5 }));
    expectSteps(fit(uneven, { group: "g", time: "t", spacing: "consecutive", correlation }), panel, { group: "g" });
  });

  describe("without a time", () => {
    const series = simulated(4, { visits: 30 }).rows;
    const others = series.toSpliced(10, 1);

    test("a row with a missing value leaves a gap", () => {
      expectSteps(fit(series.with(10, { ...series[10], x1: null }), { correlation }), others);
    });

    test("a filtered row does not", () => {
      expectSteps(
        fit(series, { correlation, filter: "t != 11" }),
        edited(others, (_, i) => ({ t: i })),
      );
    });

    test("interleaved groups each count their own rows", () => {
      const panel = simulated(5, { groups: 4, visits: 6 }).rows;
      expectSteps(
        fit(
          panel.toSorted((a, b) => a.t - b.t),
          { group: "g", correlation },
        ),
        panel,
        { group: "g" },
      );
    });
  });
});

describe("lag and diff", () => {
  const { rows } = simulated(6, { groups: 6, visits: 12, gaps: 0.15 });
  const before = (row, steps, among = rows) => among.find(({ g, t }) => g === row.g && t === row.t - steps);
  const model = { formula: "y ~ lag(x1) + lag(log(v), 2) + diff(x2)", group: "g", time: "t" };
  const byHand = edited(rows, (row) => ({
    a: before(row, 1)?.x1,
    b: before(row, 2) && Math.log(before(row, 2).v),
    c: before(row, 1) && row.x2 - before(row, 1).x2,
  }));

  test("look back whole steps within the group, in any row order", () => {
    expectFigures(fit(seeded(6).shuffled(rows), model), figuresOf(fit(byHand, { formula: "y ~ a + b + c" })));
  });

  test("given a time, see rows that the filter leaves out", () => {
    const filter = "t >= 5";
    expectFigures(fit(rows, { ...model, filter }), figuresOf(fit(byHand, { formula: "y ~ a + b + c", filter })));
  });

  test("without a time, see only the rows that pass it", () => {
    const kept = rows.filter(({ k }) => k !== "a");
    const lagged = edited(kept, ({ g }, i) => ({ a: kept[i - 1]?.g === g ? kept[i - 1].x1 : null }));
    expectFigures(
      fit(rows, { formula: "y ~ lag(x1)", group: "g", filter: 'k != "a"' }),
      figuresOf(fit(lagged, { formula: "y ~ a" })),
    );
  });

  test("nest", () => {
    const twice = fit(rows, { ...model, formula: "y ~ diff(diff(x1))" });
    expectFigures(twice, figuresOf(fit(rows, { ...model, formula: "y ~ I(x1 - 2*lag(x1) + lag(x1, 2))" })));
  });
});

describe("categories and dates", () => {
  const { rows } = simulated(7, { visits: 40 });
  const cycling = (...levels) => edited(rows, (_, i) => ({ k: levels[i % levels.length] }));

  test("text sorts by code point, and numbers by value", () => {
    expect(termsOf(fit(cycling("b", "é", "Z", "a", "😀", "ｚ"), { formula: "y ~ k" }))).toEqual([
      "(Intercept)",
      "ka",
      "kb",
      "ké",
      "kｚ",
      "k😀",
    ]);
    expect(termsOf(fit(cycling(10, 9, -1), { formula: "y ~ factor(k)" }))).toEqual([
      "(Intercept)",
      "factor(k)9",
      "factor(k)10",
    ]);
  });

  test("a level with no row left is dropped, even the first", () => {
    const result = fit(cycling("a", "b", "c"), { formula: "y ~ k", filter: 'k != "a"' });
    expect([termsOf(result), result.warnings]).toEqual([["(Intercept)", "kc"], []]);
  });

  test("a chosen baseline is what the other levels are compared with", () => {
    const data = cycling("a", "b", "c");
    const [a, b, c] = fit(data, { formula: "y ~ 0 + k" }).coefficients.map(({ estimate }) => estimate);
    const expected = [
      { term: "(Intercept)", estimate: b },
      { term: "ka", estimate: a - b },
      { term: "kc", estimate: c - b },
    ];
    expectFigures(fit(data, { formula: "y ~ k", baselines: { k: "b" } }).coefficients, expected);
  });

  test("a date counts as days since 1970", () => {
    const dated = edited(rows, ({ t }) => ({ when: day(1970, 0, 1 + 10 * t) }));
    expectFigures(fit(dated, { formula: "y ~ when" }), figuresOf(fit(rows, { formula: "y ~ I(10*t)" })));
  });
});

describe("a filter keeps the rows where it holds", () => {
  const rows = edited(simulated(8, { visits: 80 }).rows, ({ v }, i) => ({ v: i % 10 ? v : null }));

  test.each([
    ['t >= 20 & k == "a" | t < 5', ({ t, k }) => (t >= 20 && k === "a") || t < 5],
    ["!(t <= 30 | k != 'b')", ({ t, k }) => t > 30 && k === "b"],
    ["!t > 30", ({ t }) => t <= 30],
    ["-x1^2 > -1 & abs(x2) < 2*w", ({ x1, x2, w }) => x1 * x1 < 1 && Math.abs(x2) < 2 * w],
    ["v != 1", ({ v }) => v !== null],
    ["!(v > 2)", ({ v }) => v !== null && v <= 2],
    ["v > 2 | t > 40", ({ v, t }) => v > 2 || t > 40],
  ])("%s", (filter, holds) => expectFigures(fit(rows, { filter }), figuresOf(fit(rows.filter(holds), {}))));
});

test("a 100,000-tip comb simply fits", () => {
  // Tip i leaves the spine at depth i + 1, on a branch of length 1.
  const [count, random] = [100_000, seeded(9)];
  let spine = 0;
  const rows = range(count, (i) => {
    const x = random.normal();
    spine += random.normal();
    return { name: `t${i}`, x, y: 2 * x + spine + random.normal() };
  });
  const newick = `(${rows.map(({ name }) => `(${name}:1`).join(",")}${"):1".repeat(count)});`;
  const model = { formula: "y ~ x", label: "name", correlation: { type: "tree", file: "comb.nwk", model: "brownian" } };
  const { coefficients, sigma } = fit(rows, model, { "comb.nwk": newick });
  expect(Math.abs(coefficients[1].estimate - 2)).toBeLessThan(3.5 * coefficients[1].se);
  // C is divided by the tips' mean depth, so σ² is that depth.
  expect(sigma / Math.sqrt((count + 3) / 2)).toBeCloseTo(1, 1.5);
});
