// Staggered treatments, instruments and survey designs, against their definitions with dense matrices.
import { inverse, Matrix, pseudoInverse, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { check } from "../../src/library";
import { expectRefusal, expectWarning, fit, MODEL_BASED, notFinite, warningCodes } from "../support/fit.mjs";
import { form, fTail, product } from "../support/regression-oracle.mjs";
import { ar1Series, mean, range, seeded, sum, toCsv } from "../support/simulation.mjs";

const expectNear = (actual, expected, digits = 7) =>
  expect(actual).toEqual(expected.map((value) => (value === null ? null : expect.closeTo(value, digits))));
const distinct = (rows, name) => [...new Set(rows.map((row) => row[name]))];
const vectorOf = (rows, of) => Matrix.columnVector(rows.map(of));

function panel(seed, starts, { units = 12, gaps = 0, rho = 0.5, drift = 0 } = {}) {
  const random = seeded(seed);
  return range(units).flatMap((g) => {
    const start = starts[g % starts.length];
    return ar1Series(random, 7, rho).flatMap((error, t) => {
      const [x, on] = [random.normal(), +(t >= start)];
      const y = g + t / 2 + x + on * (1 + t - start) + error + drift * t * (start < 9);
      const row = { g, t, x, on, y, start, region: g % 2, pair: g >> 1, w: 1 + random.integer(3) };
      return t !== start && random.uniform() < gaps ? [] : row;
    });
  });
}

/** By dummies. A treated row is predicted if it lies in the span of the untreated ones. */
function imputed(rows, effects, weightOf) {
  const levels = effects.map((effect) => [...new Set(rows.map(effect))]);
  const designOf = (row) => [
    row.x,
    ...effects.flatMap((effect, k) => levels[k].map((level) => +(effect(row) === level))),
  ];
  const untreated = rows.filter(({ on }) => !on);
  const x = new Matrix(untreated.map((row) => designOf(row).map((entry) => entry * Math.sqrt(weightOf(row)))));
  const products = x.transpose().mmul(x);
  const bread = pseudoInverse(products, 1e-10);
  const beta = product(
    bread,
    x.transpose(),
    vectorOf(untreated, (row) => row.y * Math.sqrt(weightOf(row))),
  );
  const span = bread.mmul(products);
  const treated = rows.filter((row) => {
    const own = Matrix.rowVector(designOf(row));
    return row.on && own.mmul(span).sub(own).norm() < 1e-7;
  });
  const average = (isIn) => {
    const own = treated.filter(isIn);
    return (
      sum(own.map((row) => weightOf(row) * (row.y - Matrix.rowVector(designOf(row)).dot(beta)))) /
      sum(own.map(weightOf))
    );
  };
  return [
    beta.get(0, 0),
    average(() => true),
    average(({ t, start }) => t - start === 1),
    average(({ start }) => start === 2),
  ];
}

const IMPUTATION = { formula: "y ~ x + treated(on) | g + t", group: "g", time: "t" };

describe("treated(x)", () => {
  test.each([
    ["balanced", panel(1, [2, 4, 9]), {}],
    ["with gaps and weights", panel(2, [2, 3, 5, 9], { gaps: 0.15 }), { weights: { column: "w", as: "probability" } }],
    ["with no unit that stays untreated", panel(3, [2, 4, 5]), {}],
    ["with one unit that does", panel(4, [2, 4, 2, 4, 3, 3, 9], { units: 7 }), {}],
    ["in larger clusters", panel(5, [2, 4, 9]), { standardErrors: { type: "cr2", cluster: "pair" } }],
    ["with effects of a region's times", panel(6, [2, 4, 9]), { formula: "y ~ x + treated(on) | g + region:t" }],
    ["with no effect to sweep", panel(7, [2, 4, 9]), { formula: "y ~ x + treated(on) | start + t" }],
  ])("%s, the jackknife is that of whole refits", (_, rows, fields) => {
    const result = fit(rows, { ...IMPUTATION, ...fields });
    const effects = result.absorbed.effects.map(
      ({ name }) =>
        (row) =>
          name
            .split(":")
            .map((column) => row[column])
            .join(),
    );
    const figuresOf = (some) => imputed(some, effects, ({ w }) => (fields.weights ? w : 1));
    const column = fields.standardErrors?.cluster ?? "g";
    const [all, clusters] = [figuresOf(rows), distinct(rows, column)];
    const refits = clusters.map((out) => figuresOf(rows.filter((row) => row[column] !== out)));
    const ses = all.map((own, k) =>
      Math.sqrt((clusters.length - 1) * mean(refits.map((refit) => (refit[k] - own) ** 2))),
    );
    const found = [...result.coefficients, result.adoption.since[1], result.adoption.cohorts[0]];
    expectNear(
      found.flatMap(({ estimate, se, df }) => [estimate, se, df]),
      all.flatMap((own, k) => [own, ses[k], clusters.length - 1]),
    );
    expect(notFinite(result)).toEqual([]);
  });

  test("the steps before adoption are those of dummies on the untreated rows", () => {
    const rows = panel(8, [3, 5, 6, 9], { units: 16 });
    const { steps } = fit(rows, IMPUTATION).adoption.before;
    const leads = [3, 2, 1].map((steps) => `(start < 9 & start - t == ${steps})`).join(" + ");
    const { coefficients } = fit(rows, { formula: `y ~ ${leads} + x | g + t`, filter: "on == 0" });
    expect(steps.map(({ name }) => name)).toEqual(["-3", "-2", "-1"]);
    expectNear(
      steps.map(({ estimate }) => estimate),
      coefficients.slice(0, 3).map(({ estimate }) => estimate),
    );
  });

  test("their test keeps its level, and sees a drift", () => {
    const pOf = (seed, drift) => fit(panel(seed, [3, 5, 6, 9], { units: 24, drift }), IMPUTATION).adoption.before.p;
    expect(mean(range(100, (seed) => +(pOf(seed, 0) < 0.05)))).toBeLessThan(0.1);
    expectWarning(fit(panel(1, [3, 5, 6, 9], { units: 60, drift: 1 }), IMPUTATION), "pre-trends");
  });

  test("it says what it cannot compare, and is quiet otherwise", () => {
    const result = fit(panel(3, [2, 4, 5]), IMPUTATION);
    expectWarning(result, "all-treated");
    expectWarning(result, "rows-dropped", 24, '"t" has no untreated row');
    expectWarning(fit(panel(4, [2, 4, 2, 4, 3, 3, 9], { units: 7 }), IMPUTATION), "few-clusters", '"6"');
    expect(warningCodes(fit(panel(1, [2, 4, 9]), IMPUTATION))).toEqual([]);
  });

  test("one treated unit gives an estimate and no standard error", () => {
    const result = fit(panel(1, [3, ...range(11, () => 9)]), IMPUTATION);
    expect(result.coefficients.map(({ estimate, se }) => [estimate !== null, se !== null])).toEqual([
      [true, true],
      [true, false],
    ]);
    expect(result.adoption.cohorts[0].se).toBeNull();
  });

  test.each([
    ["turns off", (row) => ({ on: row.g === 0 && row.t === 5 ? 0 : row.on }), {}, "bad-model", ["turns off", 4, 7]],
    ["is a dose", (row) => ({ on: 2 * row.on }), {}, "bad-formula", ["0 before"]],
    ["is never on", () => ({ on: 0 }), {}, "bad-model", ["no treated row"]],
    ["has no time", () => ({}), { time: undefined }, "bad-model", ["Time"]],
    ["is in an interaction", () => ({}), { formula: "y ~ x * treated(on) | g + t" }, "bad-formula", ["by itself"]],
    ["stands beside a regressor of treated rows", (row) => ({ x: row.x * row.on }), {}, "bad-model", ["slope of x"]],
    ["has a correlation", () => ({}), { correlation: { type: "ar1" } }, "bad-model", ["AR(1)"]],
  ])("a treatment that %s is refused", (_, change, fields, code, mentions) => {
    const rows = panel(1, [2, 4, 9]).map((row) => ({ ...row, ...change(row) }));
    expectRefusal(() => fit(rows, { ...IMPUTATION, ...fields }), code, ...mentions);
  });
});

describe("two-way effects", () => {
  const rows = panel(1, [2, 4, 9]);
  const { estimate } = fit(rows, IMPUTATION).coefficients[1];

  test.each(["y ~ x + on | g + t", "y ~ x + on + factor(g) + factor(t)", "y ~ x + (t >= start) | t + g"])(
    "%s is pointed out, and led to the imputation",
    (formula) => {
      const { remedies } = expectWarning(fit(rows, { formula }), "staggered", 2);
      const { standardErrors: _none, ...patch } = remedies[0].patch;
      expect(fit(rows, patch).coefficients[1].estimate).toBeCloseTo(estimate, 9);
      for (const quick of [true, false])
        expect(
          check({ version: 1, data: "d.csv", formula }, { "d.csv": toCsv(rows) }, { quick }).recommended,
        ).toMatchObject(patch);
    },
  );

  test.each([
    ["one date, with gaps", panel(2, [3, 9], { gaps: 0.2 }).filter(({ g, t }) => g !== 0 || t !== 3), "y ~ on | g + t"],
    ["a switch that goes on and off", rows, "y ~ (x > 0) | g + t"],
    ["no effects of the times", rows, "y ~ on | g"],
  ])("%s is left alone", (_, data, formula) => {
    expect(warningCodes(fit(data, { formula }))).not.toContain("staggered");
  });
});

describe("instruments", () => {
  const drawn = (strength, seed = 1) => {
    const random = seeded(seed);
    return range(200, (i) => {
      const [z1, z2, z3, w, shared] = range(5, () => random.normal());
      const [x, v] = [strength * (z1 + z2) + w + shared, z1 + z3 + random.normal()];
      return { g: i % 25, z1, z2, z3, w, x, v, y: x + w + shared * (1 + Math.abs(z1)) + random.normal() };
    });
  };
  const rows = drawn(0.4);
  const formula = "y ~ w | x ~ z1 + z2";
  const KINDS = [{ type: "model" }, { type: "hc1" }, { type: "cr2", cluster: "g" }];
  const jointTest = (data, own, hypothesis, standardErrors) =>
    fit(data, { formula: own, tests: [hypothesis], standardErrors }).tests[0];

  test("fixest's formula is the model with instruments", () => {
    const instruments = { endogenous: ["x"], using: ["z1", "z2"] };
    expect(fit(rows, { formula: "y ~ w | g | x ~ z1 + z2" })).toEqual(
      fit(rows, { formula: "y ~ x + w | g", instruments }),
    );
  });

  test.each(KINDS)(
    "under $type, F is the first stage's, and the interval ends where the test rejects",
    (standardErrors) => {
      const [{ f, andersonRubin, coefficients }] = fit(rows, { formula, standardErrors }).firstStage;
      expect(f).toBeCloseTo(jointTest(rows, "x ~ w + z1 + z2", "z1, z2", standardErrors).f, 7);
      expect(coefficients.map(({ term }) => term)).toEqual(["z1", "z2"]);
      const pAt = (b) => jointTest(rows, `I(y - ${b} * x) ~ w + z1 + z2`, "z1, z2", standardErrors).p;
      expectNear([pAt(andersonRubin.lower), pAt(andersonRubin.upper)], [0.05, 0.05]);
    },
  );

  test("irrelevant instruments leave an interval without ends, and a warning", () => {
    const result = fit(drawn(0), { formula });
    expect(result.firstStage[0].andersonRubin).toMatchObject({
      lower: null,
      upper: null,
      reason: expect.stringMatching(/weak/),
    });
    expectWarning(result, "weak-instruments", "Anderson-Rubin");
  });

  test("two endogenous terms have Sanderson and Windmeijer's F", () => {
    const [{ f }] = fit(rows, { formula: "y ~ w | x + v ~ z1 + z2 + z3" }).firstStage;
    const { estimate } = fit(rows, { formula: "x ~ w | v ~ z1 + z2 + z3" }).coefficients[1];
    expect(f).toBeCloseTo(1.5 * jointTest(rows, `I(x - ${estimate} * v) ~ w + z1 + z2 + z3`, "z1, z2, z3").f, 7);
  });

  test("under clusters, Hansen's J is that of two-step GMM, and Wu-Hausman that of a control function", () => {
    const standardErrors = { type: "cr1", cluster: "g" };
    const { diagnostics, coefficients } = fit(rows, { formula, standardErrors, diagnostics: true });
    const [z, x] = [({ w, z1, z2 }) => [1, w, z1, z2], ({ x, w }) => [1, x, w]].map((of) => new Matrix(rows.map(of)));
    const y = vectorOf(rows, (row) => row.y);
    const residuals = Matrix.sub(y, x.mmul(vectorOf(coefficients, ({ estimate }) => estimate)));
    const sums = new Matrix(range(25, (g) => rows.map((row, i) => (row.g === g) * residuals.get(i, 0)))).mmul(z);
    const weight = form(z.transpose(), inverse(sums.transpose().mmul(sums)));
    const left = Matrix.sub(y, x.mmul(solve(form(x, weight), product(x.transpose(), weight, y))));
    const predicted = z
      .mmul(
        solve(
          z,
          vectorOf(rows, (row) => row.x),
        ),
      )
      .to1DArray();
    const control = jointTest(
      rows.map((row, i) => ({ ...row, u: row.x - predicted[i] })),
      "y ~ x + w + u",
      "u",
      standardErrors,
    );
    expectNear(
      [diagnostics.hansen.statistic, diagnostics.wuHausman.statistic],
      [form(left, weight).get(0, 0), control.f],
    );
  });
});

describe("a survey design", () => {
  const random = seeded(1);
  const rows = range(240, (i) => {
    const [stratum, x] = [i % 6, random.normal()];
    return {
      stratum,
      psu: random.integer(2 + (stratum % 2)),
      x,
      w: random.uniform(1, 9),
      y: x + random.normal(stratum),
    };
  });
  const model = { formula: "y ~ x", weights: { column: "w", as: "probability" } };
  const design = (fields) => ({ ...model, standardErrors: { type: "survey", ...fields } });

  test("a subpopulation keeps the clusters in which it has no row", () => {
    const isIn = ({ stratum, psu }) => stratum > 1 || psu === 0;
    const result = fit(rows, { ...design({ strata: "stratum", cluster: "psu" }), filter: "stratum > 1 | psu == 0" });
    const [a, b] = result.coefficients.map(({ estimate }) => estimate);
    const x = new Matrix(rows.filter(isIn).map((row) => [1, row.x]));
    const bread = inverse(form(x, Matrix.diag(rows.filter(isIn).map(({ w }) => w))));
    const influence = (row) =>
      isIn(row) * row.w * (row.y - a - b * row.x) * (bread.get(1, 0) + bread.get(1, 1) * row.x);
    const variances = range(6, (stratum) => {
      const totals = range(2 + (stratum % 2), (psu) =>
        sum(rows.filter((row) => row.stratum === stratum && row.psu === psu).map(influence)),
      );
      return (sum(totals.map((total) => (total - mean(totals)) ** 2)) * totals.length) / (totals.length - 1);
    });
    expectNear([result.coefficients[1].se, result.coefficients[1].df], [Math.sqrt(sum(variances)), 15 - 6]);
  });

  test("a weighted fit that leaves out a survey's columns is led to them, and an unweighted one is not", () => {
    const { remedies } = expectWarning(
      fit(rows, { ...model, weights: { column: "w", as: "inverse-variance" } }),
      "unmodelled",
    );
    expect({ ...model, ...remedies[0].patch }).toEqual(design({ strata: "stratum", cluster: "psu" }));
    expect(warningCodes(fit(rows, { formula: "y ~ x" }))).toEqual([]);
  });

  test("a stratum of one cluster is refused, with a way out that fits", () => {
    const lonely = rows.map((row) => (row.stratum === 4 ? { ...row, psu: 0 } : row));
    const { remedies } = expectRefusal(
      () => fit(lonely, design({ strata: "stratum", cluster: "psu" })),
      "bad-model",
      '"4"',
    );
    expect(fit(lonely, { ...model, ...remedies[0].patch }).coefficients[1].df).toBe(14 - 1);
  });
});

test("Wooldridge's test is that of the differences' residuals on their lag", () => {
  const rows = panel(1, [9], { units: 30, gaps: 0.1 });
  const layout = { group: "g", time: "t" };
  const { wooldridge } = fit(rows, { formula: "y ~ x | g", ...layout, diagnostics: true }).diagnostics;
  const [{ estimate: b }] = fit(rows, { formula: "diff(y) ~ 0 + diff(x)", ...layout }).coefficients;
  const formula = `diff(y - ${b} * x) ~ 0 + lag(diff(y - ${b} * x))`;
  const [{ estimate, se }] = fit(rows, { formula, ...layout, standardErrors: { type: "cr1" } }).coefficients;
  const f = ((estimate + 0.5) / se) ** 2;
  expectNear([wooldridge.statistic, wooldridge.p], [f, fTail(f, 1, wooldridge.df2)]);
});

test("a range of lags in a hypothesis stands for each of them", () => {
  const tests = ["lag(x, 1:2) = 0", "lag(x, 1) = 0, lag(x, 2) = 0", "lag(x, 0:2)", "x, lag(x, 1), lag(x, 2)"];
  const found = fit(panel(1, [9]), { formula: "y ~ lag(x, 0:2)", group: "g", time: "t", tests, ...MODEL_BASED }).tests;
  expect(found.map(({ df1 }) => df1)).toEqual([2, 2, 3, 3]);
  expectNear([found[0].f, found[2].f], [found[1].f, found[3].f]);
});
