// A row's line in these files is its index plus 2.
import { describe, expect, test } from "vitest";
import { patched } from "../../src/core/model/model";
import { edited, simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf } from "../support/figures.mjs";
import { estimatesOf, expectWarning, fit, MODEL_BASED, notFinite, warningCodes } from "../support/fit.mjs";
import { range, seeded, sum } from "../support/simulation.mjs";

const PANEL = { group: "g", time: "t" };
const AR1 = { ...PANEL, correlation: { type: "ar1" } };
const { rows } = simulated(1, { groups: 40, visits: 5 }, AR1, { rho: 0.5 });
const withCell = (index, cells) => edited(rows, (_, i) => (i === index ? cells : {}));

test("a sound model on sound data raises none", () => {
  for (const model of [{}, AR1, { ...AR1, standardErrors: { type: "cr2" }, diagnostics: true, intervals: true }]) {
    expect(fit(rows, model).warnings).toEqual([]);
  }
});

describe("rows-dropped", () => {
  test.each([
    ["a missing response", { y: null }, {}],
    ["a missing regressor", { x2: "NA" }, {}],
    ["the log of 0", { v: 0 }, { formula: "y ~ log(v)" }],
    ["a zero weight", { w: 0 }, { weights: { column: "w", as: "inverse-variance" } }],
    ["a missing cluster", { g: null }, { standardErrors: { type: "cr1", cluster: "g" } }],
    ["a missing time", { t: null }, AR1],
    ["a missing covariate of the variance", { v: null }, { variance: { type: "power", on: "v" } }],
  ])("%s: the fit is that without the row", (_, cells, model) => {
    const result = fit(withCell(7, cells), model);
    expectWarning(result, "rows-dropped");
    expect(result.rows).toMatchObject({ read: 200, used: 199, dropped: [{ count: 1, lines: [9] }] });
    expectFigures(result, figuresOf(fit(rows.toSpliced(7, 1), model)));
  });

  test("a row that a rival lacks is dropped from every analysis or fails that rival", () => {
    const result = fit(withCell(7, { w: null }), {
      compare: [{ name: "weighted", weights: { column: "w", as: "sd" } }],
    });
    expect(result.rows.used === 199 || result.comparison[0].error !== undefined).toBe(true);
  });

  test("neither a filter nor a hole in an unused column is a drop", () => {
    const result = fit(withCell(7, { w: null }), { filter: "t != 5" });
    expect([result.rows.used, result.rows.filtered, result.warnings]).toEqual([160, 40, []]);
  });
});

test("time-gaps", () => expectWarning(fit(rows.toSpliced(7, 1), AR1), "time-gaps"));

test("suspect-missing, only in a column that the model uses", () => {
  expectWarning(fit(withCell(7, { x2: -999 }), {}), "suspect-missing", "x2");
  expect(fit(withCell(7, { v: -999 }), {}).warnings).toEqual([]);
});

test("labels that are one number are pointed out, and can be kept apart", () => {
  const labelled = edited(rows, ({ g }) => ({ g: `1.${Number(g.slice(1)) + 1}` }));
  const { remedies } = expectWarning(fit(labelled, { group: "g" }), "similar-levels", '"1.1"', '"1.10"');
  expect(fit(labelled, patched({ group: "g" }, remedies[0].patch)).rows.groups).toBe(40);
});

test("aliased: the later column goes, and the fit is that without it", () => {
  const result = fit(
    edited(rows, ({ x1, x2 }) => ({ both: x1 - 2 * x2 })),
    { ...AR1, formula: "y ~ x1 + x2 + both + v" },
  );
  expectWarning(result, "aliased", "both");
  const { coefficients, logLik, aic } = fit(rows, { ...AR1, formula: "y ~ x1 + x2 + v" });
  expectFigures(result, { coefficients, logLik, aic, aliased: ["both"] }, 1e-7);
});

test.each([{}, AR1, { variance: { type: "power", on: "v" } }, { standardErrors: { type: "hc3" } }])(
  "perfect-fit with %j",
  (model) => {
    const exact = edited(rows, ({ x1, x2 }) => ({ y: 1 + 2 * x1 - x2 }));
    const result = fit(exact, { ...model, diagnostics: true, compare: [{ name: "OLS" }] });
    expectWarning(result, "perfect-fit");
    expectFigures(result.coefficients, [{ estimate: 1 }, { estimate: 2 }, { estimate: -1 }]);
    expect(notFinite(result)).toEqual([]);
  },
);

test.each(["hc2", "hc3", "hc4"])(
  "unit-leverage: under %s only the coefficient that rests on the row loses its standard error",
  (type) => {
    const result = fit(
      edited(rows, (_, i) => ({ only: Number(i === 7) })),
      { formula: "y ~ x1 + only", standardErrors: { type } },
    );
    expectWarning(result, "unit-leverage", 9);
    expect(result.coefficients.map(({ se, p }) => [se === null, p === null].join())).toEqual([
      "false,false",
      "false,false",
      "true,true",
    ]);
    expect(notFinite(result)).toEqual([]);
  },
);

test("few-clusters, under 30", () => {
  const model = { group: "g", standardErrors: { type: "cr1" } };
  expectWarning(fit(rows.slice(0, 29 * 5), model), "few-clusters", 29);
  expect(fit(rows.slice(0, 30 * 5), model).warnings).toEqual([]);
});

test("short-series, for 20 rows at rho 0.7 and not for 400, nor for a given rho", () => {
  const series = (visits) => simulated(4, { visits }, AR1, { rho: 0.7 }).rows;
  const model = { formula: "y ~ t", time: "t", correlation: { type: "ar1" }, ...MODEL_BASED };
  expectWarning(fit(series(20), { ...model, method: "prais-winsten" }), "short-series");
  // Where a correction applies, it comes only beside an interval that the correction would widen.
  const codes = range(10, (seed) => warningCodes(fit(simulated(seed, { visits: 20 }, AR1, { rho: 0.7 }).rows, model)));
  expect(codes.map((each) => each.includes("short-series"))).toEqual(
    codes.map((each) => each.includes("small-sample")),
  );
  expect(codes.flat()).toContain("short-series");
  expect(fit(series(400), model).warnings).toEqual([]);
  expect(fit(series(20), { ...model, correlation: { type: "ar1", fixed: { rho: 0.7 } } }).warnings).toEqual([]);
});

test("between-groups, for a term that varies only between few groups, and not under CR2", () => {
  const arms = edited(rows.slice(0, 6 * 5), ({ g }) => ({ arm: g < "G0003" ? "control" : "treated" }));
  const model = { group: "g", correlation: { type: "exchangeable" }, formula: "y ~ x1 + arm", ...MODEL_BASED };
  expectWarning(fit(arms, model), "between-groups", "arm", 6);
  expect(warningCodes(fit(arms, { ...model, standardErrors: { type: "cr2" } }))).not.toContain("between-groups");
});

test("a lagged response beside autocorrelated errors is warned of", () => {
  const notes = (model) =>
    fit(rows, model).warnings.filter(({ message }) => /lag/.test(message) && /correlated/.test(message));
  expect(notes({ ...AR1, formula: "y ~ lag(y) + x1" })).toHaveLength(1);
  expect(notes({ ...AR1, formula: "y ~ lag(x2) + x1" })).toHaveLength(0);
});

describe("boundary", () => {
  describe("REML on errors that wander further than a random walk", () => {
    const random = seeded(2);
    const cumulative = (values) => values.map((_, t) => sum(values.slice(0, t + 1)));
    const errors = cumulative(cumulative(range(40, () => random.normal())));
    const series = errors
      .map((error, t) => ({ t, x: random.normal(0, 10), error }))
      .map((row) => ({ ...row, y: 2 * row.x + row.error }));
    const model = { formula: "y ~ x", time: "t", correlation: { type: "ar1" }, compare: [{ name: "OLS" }] };

    test("keeps the slope of the first differences, and withholds what only says where the search stopped", () => {
      const result = fit(series, model);
      expectWarning(result, "boundary", "rho");
      const { estimate, se } = fit(series, { formula: "diff(y) ~ 0 + diff(x)", time: "t" }).coefficients[0];
      expectFigures(
        result,
        {
          sigma: null,
          coefficients: [
            { se: null, p: null, lower: null },
            { estimate, se },
          ],
        },
        1e-4,
      );
      expect(result.errorParameters[0].atBoundary).toBe(true);
      expect(result.coefficients[0].reason).toBeTruthy();
      expect([result.vcov[0][0], result.comparison[0].coefficients[0].trueSe]).toEqual([null, null]);
      expect(notFinite(result)).toEqual([]);
    });

    test("offers ways out that work", () => {
      const { remedies } = expectWarning(fit(series, model), "boundary");
      expect(remedies.map(({ label }) => label)).toEqual(["Use first differences"]);
      for (const { patch } of remedies)
        expect(warningCodes(fit(series, patched(model, patch)))).not.toContain("boundary");
    });

    test("holds a feasible rho just inside 1", () => {
      const explosive = series.map((row) => ({ ...row, y: row.x + 1.3 ** row.t }));
      const result = fit(explosive, { ...model, method: "prais-winsten" });
      expectWarning(result, "boundary");
      expect(estimatesOf(result).rho).toSatisfy((rho) => rho > 0.999 && rho < 1);
    });
  });

  test("continuous AR(1) on negatively correlated errors ends at independence, where every figure stands", () => {
    const alternating = simulated(3, { groups: 20, visits: 6 }, AR1, { rho: -0.6 }).rows;
    const result = fit(alternating, { ...PANEL, correlation: { type: "car1" } });
    expectWarning(result, "boundary", "rho");
    const { coefficients, sigma } = fit(alternating, {});
    expectFigures(result, { coefficients, sigma }, 1e-4);
  });

  test("a nugget that the data do not want ends at 0, with the fit of the model without one", () => {
    const smooth = { coordinates: ["east", "north"], correlation: { type: "spatial", kernel: "matern32" } };
    const places = simulated(4, { visits: 80 }, smooth, { range: 0.7 }).rows;
    const rough = (nugget) =>
      fit(places, { ...smooth, correlation: { type: "spatial", kernel: "exponential", nugget }, method: "ml" });
    const [result, { coefficients, logLik }] = [rough(true), rough(false)];
    expectWarning(result, "boundary", "nugget");
    expectFigures(result, { coefficients, logLik }, 1e-4);
  });

  test("a moving average of over-differenced noise ends at −1", () => {
    const noise = simulated(6, { visits: 60 }).rows;
    const result = fit(noise, {
      formula: "diff(y) ~ diff(x1) + diff(x2)",
      time: "t",
      correlation: { type: "arma", p: 0, q: 1 },
      method: "ml",
    });
    expectWarning(result, "boundary", "ma1");
    expect(estimatesOf(result).ma1).toBeCloseTo(-1, 3);
  });
});

describe("a parameter that the data cannot determine is named, and has no estimate", () => {
  const named = (result, name) => result.warnings.some(({ message }) => message.includes(name));

  test("two visits that no subject shares", () => {
    const apart = rows.filter(({ g, t }) => t === 2 || t === (g < "G0020" ? 1 : 3));
    const result = fit(apart, { ...PANEL, correlation: { type: "unstructured" } });
    expect([named(result, "cor[1,3]"), estimatesOf(result)["cor[1,3]"]]).toEqual([true, null]);
    expect(result.coefficients.every(({ se }) => se > 0)).toBe(true);
  });

  test.each(["ar1", "exchangeable"])("%s in groups of one row", (type) => {
    const result = fit(rows, { group: "name", correlation: { type } });
    expect([named(result, "rho"), estimatesOf(result).rho]).toEqual([true, null]);
    expectFigures(result.coefficients, fit(rows, {}).coefficients);
  });

  test.each([
    ["reml", "z"],
    ["ml", "z"],
    ["reml", "A"],
    ["ml", "A"],
  ])("by %s, the spread of a level %s with one row, and with it the error of that level's mean", (method, level) => {
    const lone = edited(rows, ({ k }, i) => ({ k: i === 7 ? level : k }));
    const result = fit(lone, { formula: "y ~ 0 + k + x1", variance: { type: "by-group", on: "k" }, method });
    expect(result.coefficients.find(({ term }) => term === `k${level}`)).toMatchObject({ se: null, p: null });
    expect(warningCodes(result)).toContain(method === "ml" ? "boundary" : "undetermined");
  });

  test("variances of many small levels, some of which a line can fit exactly, leave no tiny standard error", () => {
    const pairs = edited(rows.slice(0, 24), (_, i) => ({ k: `k${i >> 1}` }));
    for (const method of ["reml", "ml"]) {
      const { coefficients } = fit(pairs, { variance: { type: "by-group", on: "k" }, method });
      expect(coefficients.filter(({ se }) => se !== null && se < 1e-3)).toEqual([]);
    }
  });

  test("a power of a constant", () => {
    const result = fit(
      edited(rows, () => ({ v: 3 })),
      { variance: { type: "power", on: "v" } },
    );
    expect([named(result, "power"), estimatesOf(result).power]).toEqual([true, null]);
    expectFigures(result.coefficients, fit(rows, {}).coefficients);
  });
});
