// What a formula and a filter may hold. Figures marked R are from R 4.5 on the same ten rows.
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { buildDesign } from "../../src/core/design/design";
import { FUNCTIONS } from "../../src/core/functions/registry";
import { AitkenError, attempt } from "../../src/core/problems";
import { expectRefusal, expectWarning, fit, inputs, notFinite, warningCodes } from "../support/fit.mjs";

const TEN = [1, 2, 3, 4, 5, 6, 7, 8, 9, 20].map((x, i) => ({ x, y: [2, 1, 4, 3, 7, 5, 9, 6, 12, 15][i] }));
const iso = (i) => new Date(Date.UTC(2019, 11, 1 + 9 * i)).toISOString().slice(0, 10);
const rows = Array.from({ length: 60 }, (_, i) => ({
  y: 30 + Math.sin(i * i) + i / 5,
  x: 1 + ((i * 7) % 11),
  z: 2 + Math.cos(i),
  g: "LMH"[i % 3],
  year: 2000 + (i % 5),
  d: iso(i),
}));
const designOf = (data, fields) => buildDesign(...inputs(data, fields).slice(0, 2), []);
const estimates = (result) => result.coefficients.map(({ estimate }) => estimate);
const names = (formula, fields) => designOf(rows, { formula, ...fields }).names.slice(1);
const closeTo = (values) => values.map((value) => expect.closeTo(value, 8));

describe("transforms that learn", () => {
  it.each([
    [
      "ns(x, df = 3)",
      [1.50691645379, 10.69790463827, 14.36579400693, 12.5804838741],
      [-0.526049692821, 7.132489922212, 16.118237865681],
    ],
    ["poly(x, 2)", [6.4, 12.09738263703, -3.01084405456], [-3.41774689266, 7.18586864407, 15.31036836158]],
  ])("%s learns from the rows used, and predicts beyond them as R does", (term, coefficients, predictions) => {
    const result = fit([...TEN, ...[-2, 6.5, 25].map((x) => ({ x, y: "" }))], {
      formula: `y ~ ${term}`,
      predict: true,
    });
    expect(estimates(result)).toEqual(closeTo(coefficients));
    expect(result.predictions.map(({ estimate }) => estimate)).toEqual(closeTo(predictions));
  });

  it.each(["ns(x, 3)", "poly(x, 2)", "scale(x)", "I(x - median(x))", "cut(x, 2)"])(
    "%s counts frequencies, and replays",
    (term) => {
      const formula = `y ~ ${term}`;
      const counted = TEN.map((row, i) => ({ ...row, n: 1 + (i % 3) }));
      const weighted = fit(counted, { formula, weights: { column: "n", as: "frequency" } });
      expect(estimates(weighted)).toEqual(
        closeTo(
          estimates(
            fit(
              counted.flatMap((row) => Array(row.n).fill(row)),
              { formula },
            ),
          ),
        ),
      );
      const design = designOf(TEN, { formula });
      expect(design.encoder.encode(inputs(TEN.slice(0, 3), {})[0]).x).toEqual(
        design.x.map((column) => column.slice(0, 3)),
      );
    },
  );

  it("refuses what the data cannot give", () => {
    expectRefusal(() => fit(rows, { formula: "y ~ poly(year, 5)" }), "bad-formula", "distinct");
    expectRefusal(() => fit(rows, { formula: "y ~ log(poly(x, 2))" }), "bad-formula", "several columns");
  });
});

describe("an offset", () => {
  const data = [...rows, { ...rows[0], y: "" }];

  it("is a known part of the mean, also in predictions", () => {
    const offset = fit(data, { formula: "y ~ x + offset(3 * z)", predict: true });
    const moved = fit(data, { formula: "I(y - 3 * z) ~ x", predict: true });
    expect(estimates(offset)).toEqual(closeTo(estimates(moved)));
    expect(offset.predictions[0].estimate).toBeCloseTo(moved.predictions[0].estimate + 3 * rows[0].z, 9);
    expect(fit(TEN, { formula: "y ~ x + offset(x^2/10)" }).rSquared).toBeCloseTo(0.717484806032, 10); // R
  });

  it("changes nothing but the slope where it repeats a regressor, even if the variance follows the fit", () => {
    const errors = { variance: { type: "power", on: "(fitted)", fixed: { power: 2 } }, predict: true };
    const [plain, offset] = ["y ~ x + z", "y ~ x + z + offset(5 * z)"].map((formula) =>
      fit(data, { formula, ...errors }),
    );
    expect(offset.coefficients[2].estimate + 5).toBeCloseTo(plain.coefficients[2].estimate, 6);
    expect(offset.predictions[0].se).toBeCloseTo(plain.predictions[0].se, 6);
  });
});

describe("names and values, as in R", () => {
  const intervals = (term) => designOf(TEN, { formula: `y ~ 0 + ${term}` }).encoder.variables[0].levels;

  it("names intervals", () => {
    expect(intervals("cut(x, c(-Inf, 0, 2.125, 1000, 1001, Inf))")).toEqual(["(0,2.125]", "(2.125,1000]"]);
    expect(intervals("cut(x, c(0, 12.25, 1000), include.lowest = TRUE)")).toEqual(["[0,12.2]", "(12.2,1e+03]"]);
    expect(intervals("cut(x, 3)")).toEqual(["(0.981,7.33]", "(7.33,13.7]", "(13.7,20]"]);
  });

  it.each([
    ["round(0.15, 1)", 0.1],
    ["round(0.25, 1)", 0.2],
    ["round(0.35, 1)", 0.3],
    ["round(2.5)", 2],
    ["round(-1.5)", -2],
    ["round(2.675, 2)", 2.67],
    ["round(1250, -2)", 1200],
    ["I(1 %/% 0.1)", 9],
    ["I(-7 %% 3)", 2],
    ["log(1000, 10)", 3],
  ])("%s is %d", (term, value) => expect(designOf(TEN, { formula: `y ~ 0 + ${term}` }).x[0][0]).toBe(value));

  it("orders and combines levels", () => {
    expect(names("y ~ g", { levels: { g: ["L", "M", "H"] } })).toEqual(["gM", "gH"]);
    expect(names('y ~ relevel(g, "M")')).toEqual(['relevel(g, "M")H', 'relevel(g, "M")L']);
    expect(names("y ~ interaction(g, x > 5)")[0]).toBe("interaction(g, x > 5)L.FALSE");
    expect(names("y ~ i(year, z, ref = 2001:2003)")).toEqual(["year::2000:z", "year::2004:z"]);
    expectRefusal(() => names("y ~ g", { levels: { g: ["L", "m", "H"] } }), "bad-model", '"m"', '"M"');
  });

  it("takes lags and leads within groups, across a gap", () => {
    const data = [1, 2, 3, 5, 6, 7, 8].flatMap((t) =>
      ["a", "b"].map((g) => ({ g, t, x: (g === "a" ? 1 : -2) * t * t, y: Math.sin(t) })),
    );
    const design = designOf(data, { formula: "y ~ 0 + lead(x)", time: "t", group: "g" });
    expect([...design.x[0]]).toEqual([4, 9, 36, 49, 64, -8, -18, -72, -98, -128]);
    expect(names("y ~ lag(x, 0:2)")).toEqual(["x", "lag(x, 1)", "lag(x, 2)"]);
  });
});

describe("dates", () => {
  const spellings = {
    iso: (d) => d,
    "day first": (d) => d.split("-").reverse().join("/"),
    "month first, short year": (d) => `${d.slice(5, 7)}/${d.slice(8)}/${d.slice(2, 4)}`,
    "with a time of day": (d) => `${d} 18:30`,
  };
  describe.each(Object.entries(spellings))("written %s", (_, spell) => {
    const data = rows.map((row) => ({ ...row, d: spell(row.d) }));
    it.each([
      ['d <= "2020"', (d) => d < "2021"],
      ['d == "2020"', (d) => d.startsWith("2020")],
      ['"2020Q1" < d', (d) => d >= "2020-04"],
      ['d != "2020-02"', (d) => !d.startsWith("2020-02")],
      ['d %in% c("2019", "2021")', (d) => !d.startsWith("2020")],
      ['d <= "2020-03-09"', (d) => d <= "2020-03-09"],
      [`d > "${spell("2020-04-03")}"`, (d) => d > "2020-04-03"],
      ["year(d) == 2020 & month(d) %in% 3:8", (d) => d >= "2020-03" && d < "2020-09"],
      ["weekday(d) > 5", (d) => new Date(d).getUTCDay() % 6 === 0],
    ])("%s", (filter, holds) => {
      expect(designOf(data, { formula: "y ~ x", filter }).rows.used).toBe(rows.filter(({ d }) => holds(d)).length);
    });
  });

  it("refuses a day that could be a month, and a year without quotes", () => {
    expectRefusal(
      () => fit(rows, { formula: "y ~ x", filter: 'd > "03/04/2020"' }),
      "bad-formula",
      "day from the month",
    );
    for (const filter of ["d >= 2020.25", "d %in% 2019:2020"])
      expectRefusal(() => fit(rows, { formula: "y ~ x", filter }), "bad-formula", '"d"');
  });

  it("gives a slope per day, also for a time in digits, and offers it per year", () => {
    const daily = fit(rows, { formula: "y ~ d" });
    const yearly = fit(rows, expectWarning(daily, "date-regressor", "per day").remedies[0].patch);
    expect(estimates(yearly)[1]).toBeCloseTo(365.25 * estimates(daily)[1], 9);
    expect(warningCodes(yearly)).not.toContain("date-regressor");
    const digits = rows.map((row) => ({ ...row, d: row.d.replaceAll("-", "") }));
    expect(estimates(fit(digits, { formula: "y ~ d", time: "d" }))).toEqual(closeTo(estimates(daily)));
    const since = designOf(digits, { formula: "y ~ I(d - 20191201)", time: "d", filter: "d >= 20200101" });
    expect([...since.x[1].slice(0, 2)]).toEqual([36, 45]);
  });
});

describe("other spellings", () => {
  it.each([
    ["formula", "y ~ i.year + i.g", "y ~ factor(year) + g"],
    ["formula", "y ~ c.x##c.x", "y ~ x + I(x^2)"],
    ["formula", "y ~ year##c.x##c.x", "y ~ factor(year) * (x + I(x^2))"],
    ["formula", "y ~ i.g#c.x + ib2002.year", 'y ~ g:x + relevel(factor(year), ref = "2002")'],
    ["formula", "D.y ~ L.x + L(0/6).z + L2D.x + F.x", "diff(y) ~ lag(x) + lag(z, 0:6) + lag(diff(x), 2) + lead(x)"],
    ["formula", "ln(y) ~ inrange(x, 2, 5) + splines::ns(z, 2)", "log(y) ~ I(x >= 2 & x <= 5) + ns(z, 2)"],
    ["formula", "y ~ z + x*x", "y ~ z + I(x^2)"],
    ["formula", "y ~ z*x*x", "y ~ z*I(x^2)"],
    ["formula", "y ~ z + x/1000", "y ~ z + I(x/1000)"],
    ["filter", "g == L", 'g == "L"'],
    ["filter", 'x ~= 3 and g = "L" OR z > 2', 'x != 3 & g == "L" | z > 2'],
    ["formula", "y ~ x + x^2", "y ~ x + I(x^2)"],
    ["filter", 'inlist(g, "L", "i.g") & !missing(x)', '(g %in% c("L", "i.g")) & !is.na(x)'],
    ["filter", "year == 2001:2003", "year %in% 2001:2003"],
    ["filter", "d >= 2020", 'd >= "2020"'],
  ])("the %s %s is offered as %s", (field, typed, ours) => {
    const refusal = attempt(() => designOf(rows, { formula: "y ~ x", [field]: typed }));
    expect(refusal.problem.remedies[0].patch).toEqual({ [field]: ours });
    expect(designOf(rows, { formula: "y ~ x", [field]: ours }).rows.used).toBeGreaterThan(0);
  });

  it("finds a coefficient under any of them", () => {
    const formula = "y ~ lag(x) + I(z^2) + z:x + factor(year) + ns(x, df = 2)";
    const same = [
      ["lag(x) = 1", "lag(x, 1) = 1"],
      ["lag(x)", "L.x"],
      ["2*I(z^2) = z:x", "2*I(z*z) = x:z"],
      ["factor(year)2001", "as.factor(year)2001"],
      ["ns(x, df = 2)2", "ns(x, 2)2"],
    ];
    const statistics = (side) => fit(rows, { formula, tests: same.map((pair) => pair[side]) }).tests.map(({ p }) => p);
    expect(statistics(1)).toEqual(statistics(0));
    expectRefusal(() => fit(rows, { formula, tests: ["lag(x, 2)"] }), "bad-model", "not a coefficient");
  });
});

describe("aliasing", () => {
  it.each([1e3, 1.7e9, 1.7e12])("finds end − start beside times near %d, and names what depends on it", (origin) => {
    const data = rows.map(({ y, x, z }, i) => {
      const start = origin + (origin / 1e5) * i * i;
      return { y, z, start, end: start + (origin / 1e7) * x, duration: (origin / 1e7) * x };
    });
    const result = fit(data, { formula: "y ~ z + start + end + duration" });
    expect(result.aliased).toEqual(["duration"]);
    expect(expectWarning(result, "aliased", '"start"', '"end"').message).not.toContain('"z"');
  });
});

it("any call of any function, whole or damaged, gives a result or a coded error", () => {
  const leaves = [
    "x",
    "z",
    "g",
    "d",
    "year",
    "0",
    "1",
    "2",
    "-1",
    "0.5",
    "1e300",
    "TRUE",
    "NA",
    "Inf",
    '"M"',
    '"2020"',
    "0:2",
    "c(1, 5)",
    ".",
  ];
  const { expression } = fc.letrec((tie) => ({
    expression: fc.oneof(
      { depthSize: "small", maxDepth: 3 },
      fc.constantFrom(...leaves),
      tie("call"),
      tie("call"),
      tie("operation"),
    ),
    operation: fc
      .tuple(
        tie("expression"),
        fc.constantFrom("%in%", "%/%", ":", "*", "<=", "==", "|", "||", "##", "-"),
        tie("expression"),
      )
      .map((parts) => `(${parts.join(" ")})`),
    call: fc.constantFrom(...FUNCTIONS).chain(({ name, parameters }) =>
      fc
        .array(
          fc.tuple(
            fc.constantFrom("", "", "", ...parameters.map((each) => `${each.replace("?", "")} = `)),
            tie("expression"),
          ),
          {
            minLength: 1,
            maxLength: parameters.length,
          },
        )
        .map((args) => `${name}(${args.map((parts) => parts.join("")).join(", ")})`),
    ),
  }));
  const [table, model] = inputs(rows, {});
  let built = 0;
  const check = (text, cut, isFilter) => {
    const damaged = cut < text.length ? text.slice(0, cut) + text.slice(cut + 1) : text;
    const fields = isFilter ? { formula: "y ~ x", filter: damaged } : { formula: `y ~ ${damaged}` };
    const outcome = attempt(() => buildDesign(table, { ...model, ...fields }, []));
    if (outcome instanceof AitkenError) return void expect(outcome.message).not.toMatch(/undefined|\[object|NaN/);
    built++;
    expect(notFinite(outcome.x)).toEqual([]);
    expect(outcome.encoder.encode(table).x).toHaveLength(outcome.x.length);
  };
  fc.assert(fc.property(expression, fc.nat(200), fc.boolean(), check), { seed: 17, numRuns: 1500 });
  expect(built).toBeGreaterThan(100);
});
