// The design that the check reads from a table's values, the sandwiches that guard its advice, and the look unasked.
import { describe, expect, test } from "vitest";
import { FRESH, TUNED } from "../../bench/advice-studies.mjs";
import { analyseAndLook } from "../../src/core/analyse";
import { check } from "../../src/core/selection/check";
import { Factors } from "../../src/core/selection/factors";
import { summarise } from "../../src/worker/summary";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { fit, inputs } from "../support/fit.mjs";
import { designOf, gls } from "../support/regression-oracle.mjs";
import { ar1Series, range, seeded } from "../support/simulation.mjs";

const STUDIES = { ...TUNED, ...FRESH };
const checked = (rows, fields, quick = true) => check(...inputs(rows, { formula: "y ~ x", ...fields }), { quick });
const looked = (rows, fields) => analyseAndLook(...inputs(rows, { formula: "y ~ x", ...fields })).warnings;
const warning = (warnings, code) => warnings.find((each) => each.code === code);
const drawn = (name, seed = 1) => STUDIES[name].simulate(seeded(seed));
const slopeOf = (rows, model) => fit(rows, model).coefficients.find(({ term }) => term === "x");

describe("the design of a table", () => {
  const rolesOf = (rows, roles) =>
    Object.fromEntries(new Factors(inputs(rows, {})[0], roles).all.map(({ name, role }) => [name, role]));

  test("has units by their values alone, and a serial number within them is none", () => {
    const rows = drawn("cages").map(({ cage, animal, x, y }) => ({ a: cage, b: animal, x, y }));
    expect(rolesOf(rows, { ignored: ["y"], regressors: ["x"] })).toEqual({ a: "unit", b: "labels", x: "treatment" });
  });

  test("takes a number that the residuals follow smoothly for a measure", () => {
    const random = seeded(1);
    const rows = range(400, (i) => ({ age: 20 + Math.floor(i / 20), y: i / 100 + random.normal() }));
    const residuals = Float64Array.from(rows, ({ y }) => y - 2);
    expect(rolesOf(rows, { ignored: ["y"], residuals })).toEqual({ age: "measure" });
  });

  test("is of the rows that pass the filter", () => {
    const panel = range(6).flatMap((unit) =>
      ar1Series(seeded(unit), 10, 0.8).map((y, t) => ({ a: `u${unit}`, year: 2000 + t, y })),
    );
    const stacked = ["euros", "share"].flatMap((kind) => panel.map((row) => ({ kind, ...row })));
    expect(checked(stacked, { formula: "y ~ 1", filter: 'kind == "euros"' })).toMatchObject({
      group: "a",
      time: "year",
    });
  });

  test("names the columns that it considered, and one that it could not", () => {
    const rows = drawn("raters").map((row, i) => ({ ...row, room: i % 50 === 0 ? "" : `k${i % 7}` }));
    expect(checked(rows).summary.layout).toMatch(/considered "rater" and "picture". It could not consider "room"/);
  });

  test("gives a split plot its whole plots in any order of the rows, and the classical degrees of freedom", () => {
    const random = seeded(1);
    const splitPlot = range(6).flatMap((block) => {
      const level = random.normal(0, 2);
      return ["early", "late", "usual"].flatMap((sowing) => {
        const plot = level + random.normal(0, 2);
        return range(4, (dose) => ({ block: `b${block}`, sowing, dose, y: dose + plot + random.normal() }));
      });
    });
    for (const rows of [splitPlot, random.shuffled(splitPlot)]) {
      const { recommended, found } = checked(rows, { formula: "y ~ sowing + dose" });
      expect(recommended.formula).toContain("y ~ sowing + dose + (1 | block) + (1 | block:sowing)");
      expect(found.result.coefficients[1].df).toBeCloseTo((6 - 1) * (3 - 1), 2);
    }
    const { formula } = checked(splitPlot, { formula: "y ~ block + sowing + dose" }).recommended;
    expect(formula).toContain("y ~ block + sowing + dose + (1 | block:sowing)");
  });
});

describe("the advice", () => {
  test.each(Object.keys(STUDIES).filter((name) => name !== "field"))(
    "on %s is about as wide as an expert's",
    (name) => {
      const { given, expert } = STUDIES[name];
      const ratios = [1, 2, 3].map((seed) => {
        const rows = drawn(name, seed);
        return slopeOf(rows, checked(rows, given).recommended).se / slopeOf(rows, expert).se;
      });
      const [, median] = ratios.sort((a, b) => a - b);
      expect(median).toBeGreaterThan(0.85);
      expect(median).toBeLessThan(1.2);
    },
  );

  test.each([true, false])(
    "is least squares with a lag past the horizon, where responses overlap (quick: %s)",
    (quick) => {
      const outcome = checked(drawn("overlap"), STUDIES.overlap.given, quick);
      expect(outcome.recommended.correlation).toBeUndefined();
      expect(outcome.recommended.standardErrors.lag).toBeGreaterThan(3 * 6);
      expect(outcome.verdict ?? outcome.summary.advice).toMatch(/^Use OLS with Newey-West.*spans 6 steps/);
    },
  );

  test("is least squares with clusters, where a regressor goes with the units' own levels", () => {
    const random = seeded(1);
    const rows = range(40).flatMap((unit) => {
      const level = random.normal();
      return range(8, () => ({ a: `u${unit}`, x: level + random.normal(), y: 3 * level + random.normal() }));
    });
    const { recommended, remedies, summary } = checked(rows);
    expect(recommended).toMatchObject({ formula: "y ~ x", standardErrors: { type: "cr2", cluster: "a" } });
    expect(summary.advice).toMatch(/moves x from/);
    expect(remedies).toEqual([{ label: "Absorb a", patch: { formula: "y ~ x | a" } }]);
  });

  test("keeps the user's own standard errors, and says which are safer", () => {
    const { recommended, summary } = checked(drawn("classes"), {
      ...STUDIES.classes.given,
      standardErrors: { type: "hc1" },
    });
    expect(recommended.standardErrors).toEqual({ type: "hc1" });
    expect(summary.advice).toMatch(/stay, but CR2 standard errors clustered by school are safer/);
  });

  test("gives many clusters CR1, unless one of them is large", () => {
    const random = seeded(2);
    const rowsOf = (sizes) =>
      sizes.flatMap((size, g) => {
        const [x, shared] = [random.normal(), random.normal()];
        return range(size, () => ({ g: `g${g}`, x, y: shared + random.normal() }));
      });
    const alike = range(1500, () => 4);
    const typeFor = (sizes) => warning(looked(rowsOf(sizes)), "unmodelled").remedies[0].patch.standardErrors.type;
    expect([typeFor(alike), typeFor([...alike, 100])]).toEqual(["cr1", "cr2"]);
  });

  test("asks what the study is of the rows that pass the filter", () => {
    const rows = range(120, (i) => ({ year: 1980 + (i >> 2), measure: "abcd"[i % 4], y: Math.sin(i) }));
    const cluesUnder = (filter) => summarise(inputs(rows, {})[0], { data: "data.csv", filter }).clues;
    expect(cluesUnder('measure == "a"')).toMatchObject({ suggested: "series", rowCount: 30 });
    expect(cluesUnder("no_such_column > 1")).toMatchObject({ suggested: "panel", rowCount: 120 });
  });

  test.each([0, 3])("fits a field that lacks %i plots as its full matrix does", (lacking) => {
    const random = seeded(3);
    const cell = (i) => ({ east: (i % 7) ** 1.2, north: Math.floor(i / 7), x: random.normal(), y: random.normal() });
    const rows = range(42, (i) => cell((i * 11) % 42)).slice(lacking);
    const fixed = { "range[east]": 2, "range[north]": 5, nugget: 0.2 };
    const correlation = { type: "spatial", kernel: "exponential", distance: "separable", nugget: true, fixed };
    const model = { formula: "y ~ x", coordinates: ["east", "north"], correlation };
    const [dense, result] = [gls(designOf(rows, ["x"]), omegaOf(rows, model, fixed)), fit(rows, model)];
    expect(result.logLik).toBeCloseTo(dense.logLik, 9);
    expect(result.coefficients[1].estimate).toBeCloseTo(dense.beta.get(1, 0), 10);
    expect(result.coefficients[1].se ** 2).toBeCloseTo(dense.vcov.get(1, 1), 10);
  });

  test("finds a field by the likeness of its neighbours", () => {
    const { coordinates, correlation } = checked(drawn("field", 2)).recommended;
    expect([coordinates.toSorted(), correlation.distance]).toEqual([["across", "along"], "separable"]);
  });
});

describe("the look that a fit gets unasked", () => {
  test.each(["raters", "reactions", "classes", "overlap"])("warns of %s, and its remedy ends the warning", (name) => {
    const [rows, { given }] = [drawn(name), STUDIES[name]];
    const { patch } = warning(looked(rows, given), "unmodelled").remedies[0];
    const { data: _data, ...recommended } = checked(rows, given).recommended;
    expect(patch).toMatchObject(recommended);
    expect(warning(looked(rows, recommended), "unmodelled")).toBeUndefined();
  });

  test("is quiet on independent rows beside columns that look like groups", () => {
    const alarms = range(60).filter((seed) => warning(looked(drawn("decoys", seed)), "unmodelled"));
    expect(alarms.length).toBeLessThanOrEqual(3);
  });

  test("sees two random walks by their year column", () => {
    const random = seeded(4);
    let [x, y] = [0, 0];
    const rows = range(100, (t) => ({ year: 1920 + t, x: (x += random.normal()), y: (y += random.normal()) }));
    expect(looked(rows).map(({ code }) => code)).toEqual(["unmodelled", "unit-root"]);
  });

  test("samples a large table, and offers clusters", () => {
    const random = seeded(1);
    const rows = range(2000).flatMap((unit) => {
      const [x, shared] = [random.normal(), random.normal()];
      return range(10, () => ({ a: unit, x, y: shared + random.normal() }));
    });
    expect(warning(looked(rows), "unmodelled").remedies[0].patch.standardErrors.cluster).toBe("a");
    expect(looked(rows, { group: "a" })).toEqual([]);
  });

  test("says where each treatment has one litter, but not where it has another spelling", () => {
    const random = seeded(1);
    const rows = range(24, (i) => ({ x: i < 12 ? "low" : "high", y: random.normal() }));
    const beside = (name) => looked(rows.map((row, i) => ({ ...row, [name]: i < 12 ? 1 : 2 })));
    expect(warning(beside("litter"), "confounded").message).toMatch(/just one "litter"/);
    expect(warning(beside("dose"), "confounded")).toBeUndefined();
  });
});

describe("the warning of a unit root", () => {
  const share = (holds) => range(100).filter((seed) => holds(seeded(1000 + seed))).length / 100;
  const fitted = (ys, xs) =>
    fit(
      ys.map((y, t) => ({ t, x: xs[t], y })),
      { formula: "y ~ x", time: "t", correlation: { type: "ar1" } },
    );

  test("is rare on a stationary series with a stationary regressor", () => {
    const isWarned = (random) =>
      warning(fitted(ar1Series(random, 60, 0.7), ar1Series(random, 60, 0.5)).warnings, "unit-root");
    expect(share(isWarned)).toBeLessThanOrEqual(0.2);
  });

  test("leaves few walks under noise both significant and unwarned", () => {
    const walk = (random, level = 0) => range(100, () => (level += random.normal()) + random.normal(0, 3));
    const misleads = (random) => {
      const { coefficients, warnings } = fitted(walk(random), walk(random));
      return coefficients[1].p < 0.05 && !warning(warnings, "unit-root");
    };
    expect(share(misleads)).toBeLessThanOrEqual(0.1);
  });
});

test("the fixed-b correction has the mean and the variance of Bartlett's estimate under independent errors", () => {
  const [count, lag] = [200, 39];
  const random = seeded(1);
  const rows = range(count, (t) => ({ t, y: random.normal() }));
  const [plain, adjusted] = [false, true].map(
    (adjust) =>
      fit(rows, { formula: "y ~ 1", time: "t", standardErrors: { type: "hac", lag, adjust } }).coefficients[0],
  );
  // The estimate is a quadratic form in the errors, whose matrix is Bartlett's weights, centred both ways.
  const weights = range(count, (i) => range(count, (j) => Math.max(0, 1 - Math.abs(i - j) / (lag + 1))));
  const means = weights.map((row) => row.reduce((sum, weight) => sum + weight) / count);
  const grand = means.reduce((sum, mean) => sum + mean) / count;
  const centred = weights.map((row, i) => row.map((weight, j) => (weight - means[i] - means[j] + grand) / count));
  const trace = centred.reduce((sum, row, i) => sum + row[i], 0);
  const squares = centred.flat().reduce((sum, entry) => sum + entry ** 2, 0);
  expect((plain.se / adjusted.se) ** 2).toBeCloseTo(trace, 3);
  expect(adjusted.df).toBeCloseTo(trace ** 2 / squares, 1);
});

describe("what the check says of real layouts", () => {
  test("units that each have their own value of a number are units, and the arms of a dose are not", () => {
    const roleWith = (count) => {
      const rows = range(4 * count, (i) => ({ oil: `o${i >> 2}`, x: 0.37 * (i >> 2), y: i }));
      return new Factors(inputs(rows, {})[0], { ignored: ["y"], regressors: ["x"] }).named("oil").role;
    };
    expect([roleWith(10), roleWith(5)]).toEqual(["unit", "treatment"]);
  });

  test("a time of day that starts anew at midnight leaves the rows in the file's order", () => {
    const rows = ar1Series(seeded(2), 20, 0.7).map((y, i) => {
      return { day: i < 14 ? 307 : 308, time: (10 + i) % 24, x: Math.sin(i), y };
    });
    expect(checked(rows).recommended).toMatchObject({ time: "(file order)", correlation: { type: "ar1" } });
    expect(checked(rows.map(({ day: _day, ...row }) => row)).time).toBe("time");
  });

  test("no unproved sandwich is recommended that would leave a term without a test", () => {
    for (const seed of range(12)) {
      const random = seeded(seed);
      const rows = range(6).flatMap((block) => {
        const [level, second] = [random.normal(), random.normal(0, 0.5)];
        return range(3).flatMap((plot) => {
          const own = random.normal();
          const y = (cut) => level + own + random.normal() + (cut === 1 && plot === 0 ? 5 * second : 0);
          return range(4, (cut) => ({ block: `b${block}`, variety: `v${plot}`, cut: `c${cut}`, y: y(cut) }));
        });
      });
      const { recommended, summary } = checked(rows, { formula: "y ~ variety * cut" });
      if (!/may be chance/.test(summary.advice)) continue;
      expect(fit(rows, recommended).anova.map(({ p }) => p)).not.toContain(null);
    }
    expect.hasAssertions();
  });
});
