// What a paper reports beside its coefficients, against definitions and closed forms.
import { describe, expect, test } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { drawPlot } from "../../src/core/plots/registry";
import { reportedIn } from "../../src/core/selection/reported-studies";
import { figureText, sharedDecimals } from "../../src/report/figures";
import { methodsParagraph } from "../../src/report/methods";
import { resultTables } from "../../src/report/tables";
import { expectRefusal, fit, inputs, MODEL_BASED } from "../support/fit.mjs";
import { mean, range, seeded, sum } from "../support/simulation.mjs";

const squares = (values) => sum(values.map((value) => (value - mean(values)) ** 2));
const valuesOf = (rows, name, test = () => true) => rows.filter(test).map((row) => row[name]);

describe("a trial with dropouts", () => {
  const random = seeded(3);
  const rows = range(40).flatMap((id) => {
    const level = random.normal();
    return range(3, (week) => {
      const isSeen = id > 1 && (week < 2 || id % 5 > 0);
      return { id, week, arm: id % 2 ? "a" : "b", y: isSeen ? level + week + random.normal() : "" };
    });
  });
  const model = { formula: "y ~ arm * factor(week) + (1 | id)", means: [{ of: ["arm"], by: ["week"] }] };
  const result = fit(rows, model);

  test("has each cell's own figures beside its mean", () => {
    for (const { at, observed } of result.means[0].rows) {
      const all = valuesOf(rows, "y", ({ arm, week }) => arm === at.arm && String(week) === at.week);
      const seen = all.filter((y) => y !== "");
      expect(observed).toEqual({
        ...{ n: seen.length, missing: all.length - seen.length },
        mean: expect.closeTo(mean(seen), 10),
        sd: expect.closeTo(Math.sqrt(squares(seen) / (seen.length - 1)), 10),
      });
    }
  });

  test("counts its subjects, and names what it assumes of the lost", () => {
    expect(methodsParagraph(model, result)).toMatch(
      /40 subjects \(id\); 38 contributed.* 2 had no usable row.*\(week 2\), 9 of the 40.*missing at random/,
    );
    const byOls = { formula: "y ~ arm", group: "id", time: "week" };
    expect(methodsParagraph(byOls, fit(rows, byOls))).toMatch(/missing completely at random/);
    const trimmed = { ...model, filter: "is.na(y) | y < 3" };
    expect(fit(rows, trimmed).subjects.last.lost).toBe(9);
    const whole = { ...model, filter: "id > 1 & week < 2" };
    expect(methodsParagraph(whole, fit(rows, whole))).not.toMatch(/at random|last visit/);
  });
});

test.each(range(8))("two means share a letter just when they do not differ, seed %i", (seed) => {
  const random = seeded(seed);
  const rows = range(9).flatMap((k) =>
    range(2 + random.integer(12), () => ({ v: `v${k}`, y: k / 2 + random.normal() })),
  );
  const [{ rows: means, contrasts }] = fit(rows, {
    formula: "y ~ v",
    means: [{ of: ["v"], contrasts: "pairwise" }],
  }).means;
  for (const { later, earlier, p } of contrasts)
    expect([...means[later].letters].some((letter) => means[earlier].letters.includes(letter))).toBe(p >= 0.05);
  expect(means.toSorted((a, b) => a.estimate - b.estimate)[0].letters[0]).toBe("a");
});

describe("nested categories", () => {
  const random = seeded(5);
  const rows = range(5).flatMap((k) =>
    range(2 + k, () => ({ breed: k < 3 ? "a" : "b", sire: `s${k}`, number: `n${k % 3}`, y: k + random.normal() })),
  );
  const sires = range(5, (k) => mean(valuesOf(rows, "y", ({ sire }) => sire === `s${k}`)));
  const breeds = [mean(sires.slice(0, 3)), mean(sires.slice(3))];
  const estimates = (formula, request) =>
    fit(rows, { formula, means: [request] }).means[0].rows.map(({ estimate }) => estimate);
  const near = (values) => values.map((value) => expect.closeTo(value, 9));

  test.each(["y ~ breed/sire", "y ~ breed + sire", "y ~ breed/number"])("%s averages within the parents", (formula) => {
    expect(estimates(formula, { of: ["breed"] })).toEqual(near(breeds));
    expect(estimates(formula, {})).toEqual(near([mean(breeds)]));
    const raw = ["a", "b"].map((name) => mean(valuesOf(rows, "y", ({ breed }) => breed === name)));
    expect(estimates(formula, { of: ["breed"], weights: "proportional" })).toEqual(near(raw));
  });

  test("a level's mean is in its own parent", () => {
    expect(estimates("y ~ breed + sire", { of: ["sire"] })).toEqual(near(sires));
  });
});

describe("shares of the variance", () => {
  const [groups, size] = [12, 4];
  const layout = (seed, sd) => {
    const random = seeded(seed);
    return range(groups).flatMap((g) => {
      const [level, slope] = [sd * random.normal(), random.normal()];
      return range(size, (t) => ({
        g,
        t,
        arm: g % 2,
        y: level + random.normal(),
        z: level + slope * t + random.normal(),
      }));
    });
  };

  test.each([
    [1, 1],
    [2, 3],
    [3, 0.3],
    [4, 0],
  ])("the ICC's limits are where its closed-form likelihood has fallen by 1.92, seed %i", (seed, sd) => {
    const rows = layout(seed, sd);
    const cells = range(groups, (k) => valuesOf(rows, "y", ({ g }) => g === k));
    const [between, within] = [size * squares(cells.map(mean)), sum(cells.map(squares))];
    const deviance = (icc) => {
      const ratio = 1 + (size * icc) / (1 - icc);
      return (groups - 1) * Math.log(ratio) + (groups * size - 1) * Math.log(between / ratio + within);
    };
    const [{ estimate, lower, upper }] = fit(rows, { formula: "y ~ 1 + (1 | g)", intervals: true }).varianceShares;
    const f = between / (groups - 1) / (within / (groups * (size - 1)));
    expect(estimate).toBeCloseTo(Math.max(0, (f - 1) / (f - 1 + size)), 5);
    expect(deviance(upper) - deviance(estimate)).toBeCloseTo(3.8415, 2);
    expect(deviance(lower) - deviance(estimate)).toBeCloseTo(Math.min(3.8415, deviance(0) - deviance(estimate)), 2);
  });

  test("groups' own slopes include their arm's, and average to its fitted one", () => {
    const { groupEffects, coefficients } = fit(layout(1, 1), { formula: "z ~ arm * t + (t | g)", diagnostics: true });
    const beta = Object.fromEntries(coefficients.map(({ term, estimate }) => [term, estimate]));
    for (const { level, own, estimate } of groupEffects[1].levels)
      expect(own).toBeCloseTo(beta.t + (level % 2) * beta["arm:t"] + estimate, 9);
  });
});

describe("studies", () => {
  const random = seeded(2);
  const rows = range(12, (k) => {
    const n = 20 + 15 * k;
    return { study: `S${k}`, ai: k === 0 ? 0 : 2 + random.integer(8), n1i: n, ci: 4 + random.integer(12), n2i: n + 3 };
  });
  const formula = "logOR(ai, n1i, ci, n2i) ~ 1";
  const worked = rows.map(({ ai, n1i, ci, n2i }) => {
    const [a, b, c, d] = [ai, n1i - ai, ci, n2i - ci].map((cell) => cell + (ai === 0 ? 0.5 : 0));
    return { y: Math.log((a * d) / (b * c)), v: 1 / a + 1 / b + 1 / c + 1 / d };
  });
  const byHand = (some) => fit(some, { formula: "y ~ 1", knownVariance: { column: "v", as: "variance" } });

  test("an effect size brings its variance and its scale, and each row is left out in turn", () => {
    const result = fit(rows, { formula, diagnostics: true });
    expect(result.logOf).toBe("odds ratio");
    expect(result.coefficients[0].se).toBeCloseTo(byHand(worked).coefficients[0].se, 7);
    expect(result.heterogeneity.common.estimate).toBeCloseTo(
      sum(worked.map(({ y, v }) => y / v)) / sum(worked.map(({ v }) => 1 / v)),
      9,
    );
    result.leaveOneOut.forEach(({ lower }, k) =>
      expect(lower).toBeCloseTo(byHand(worked.toSpliced(k, 1)).coefficients[0].lower, 6),
    );
  });

  test("a variance that another effect size left in the model is not used", () => {
    const stale = { column: "samplingVariance(RD(ai, n1i, ci, n2i))", as: "variance" };
    expect(fit(rows, { formula, knownVariance: stale }).coefficients).toEqual(fit(rows, { formula }).coefficients);
  });

  test("events past their total are refused, and a missing figure drops its row", () => {
    expectRefusal(() => fit(rows.with(3, { ...rows[3], ai: 900 }), { formula }), "bad-formula", "line 5", "total");
    expect(fit(rows.with(3, { ...rows[3], ai: "" }), { formula }).rows.used).toBe(11);
  });

  test("the table speaks only where the common effect leaves the pooled interval", () => {
    const notes = (some) => resultTables(byHand(some), ["pooled"])[0].notes.join(" ");
    const small = range(12, (k) => ({ y: 1 + (k % 3) / 10, v: 0.1 }));
    expect(notes(small)).not.toMatch(/disagree/);
    expect(notes([...small, { y: 0, v: 1e-4 }])).toMatch(/disagree/);
  });

  test.each([
    ["event.c,n.c,event.e,n.e", "logOR(event.e, n.e, event.c, n.c)"],
    ["tpos,tneg,cpos,cneg", "logOR(tpos, tpos + tneg, cpos, cpos + cneg)"],
    ["n1i,m1i,sd1i,n2i,m2i,sd2i", "SMD(m1i, sd1i, n1i, m2i, sd2i, n2i)"],
    ["x1,x2,n,y", undefined],
  ])("the columns %s suggest %s", (names, expected) => {
    const table = range(3, () => Object.fromEntries(names.split(",").map((name) => [name, 5])));
    expect(reportedIn(inputs(table, { formula })[0])).toBe(expected);
  });

  test("a forest of several effects per study is grouped, with the weights that give the pooled mean", () => {
    const mixed = worked.map((row, k) => ({ ...row, y: row.y + (k % 4), paper: `P${k % 4}` }));
    const analysis = fitModel(
      ...inputs(mixed, { formula: "y ~ 1 + (1 | paper)", knownVariance: { column: "v", as: "variance" } }),
    );
    const [{ y, layers }] = drawPlot(analysis, "forest").charts;
    const { x, weights } = layers.at(-1);
    expect(y.names.slice(0, 7)).toEqual(["P0", "", "", "P1", "", "", "P2"]);
    expect(sum(x.map((effect, k) => effect * weights[k]))).toBeCloseTo(analysis.result.coefficients[0].estimate, 9);
  });
});

describe("calibration", () => {
  const random = seeded(4);
  const rows = range(30, (i) => {
    const x = 1 + 4 * (i % 6);
    return {
      x,
      y: 2 + 3 * x + 0.1 * x * random.normal(),
      w: 1 / x ** 2,
      hump: 40 - (x - 11) ** 2 / 4 + random.normal(),
    };
  });
  const calibrate = { column: "x", readings: [30] };

  test.each([
    { formula: "y ~ x" },
    { formula: "y ~ x", weights: { column: "1/x^2", as: "inverse-variance" } },
    { formula: "y ~ poly(x, 2)", variance: { type: "power", on: "x" } },
    { formula: "y ~ x", variance: { type: "power", on: "(fitted)" }, ...MODEL_BASED },
    { formula: "log(y) ~ log(x)" },
  ])("a prediction at each limit has the reading at its end: %j", (model) => {
    const [{ estimate, lower, upper }] = fit(rows, { ...model, calibrate }).calibration;
    const targets = [estimate, lower, upper].map((x) => ({ ...rows[0], x, y: "" }));
    const [middle, low, high] = fit([...rows, ...targets], { ...model, predict: true }).predictions.map(
      (own) => own.back ?? own,
    );
    expect([middle.estimate, low.upper, high.lower]).toEqual(range(3, () => expect.closeTo(30, 4)));
  });

  test("replicates divide the reading's own variance, and not the curve's", () => {
    const result = fit(rows, { formula: "y ~ x", calibrate: { ...calibrate, replicates: 4 } });
    const [intercept, slope] = result.coefficients;
    const [{ upper }] = result.calibration;
    const xs = valuesOf(rows, "x");
    const se = result.sigma * Math.sqrt(1 / 4 + 1 / 30 + (upper - mean(xs)) ** 2 / squares(xs));
    expect(intercept.estimate + slope.estimate * upper - 30).toBeCloseTo(
      (se * (slope.upper - slope.estimate)) / slope.se,
      6,
    );
  });

  test("a column of weights is interpolated to about what its formula gives", () => {
    const at = (column) =>
      fit(rows, { formula: "y ~ x", weights: { column, as: "inverse-variance" }, calibrate }).calibration[0];
    expect(at("w").upper - at("w").lower).toBeCloseTo(at("1/x^2").upper - at("1/x^2").lower, 1);
  });

  test("a reading past the top standard stays on the standards' branch", () => {
    const bent = rows.map(({ x, y }) => ({ x, y: Math.log(x) ** 2 + y / 100 }));
    const model = { formula: "y ~ log(x) + I(log(x)^2)", calibrate: { column: "x", readings: [13] } };
    expect(fit(bent, model).calibration[0].estimate).toBeGreaterThan(21);
  });

  test("a curve that turns, or that never gets there, gives no figure", () => {
    const { calibration } = fit(rows, { formula: "hump ~ x + I(x^2)", calibrate: { column: "x", readings: [30, 90] } });
    expect(calibration.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/turns/),
      expect.stringMatching(/never/),
    ]);
    expectRefusal(() => fit(rows, { formula: "y ~ x + w", calibrate }), "bad-model", '"w"');
  });
});

test("means over a time are curves, one series to an arm, and visits in days are lags of visits", () => {
  const random = seeded(1);
  const rows = range(40).flatMap((id) => [0, 7, 15, 22].map((day) => ({ id, day, diet: id % 4, y: random.normal() })));
  const model = {
    formula: "y ~ factor(diet) * factor(day)",
    group: "id",
    time: "day",
    means: [{ of: ["day", "diet"] }],
  };
  const analysis = fitModel(...inputs(rows, model));
  const [{ x, layers }] = drawPlot(analysis, "effects").charts;
  expect(x).toEqual({ label: "day", ticks: [0, 7, 15, 22] });
  expect(layers.filter(({ name }) => name).map(({ name, series }) => [series, name])).toEqual(
    range(4, (k) => [k, `diet = ${k}`]),
  );
  expect(drawPlot(analysis, "autocorrelation").charts[0].layers[2].x).toEqual([1, 2, 3]);
});

test.each([
  [
    [9.871, 12.34, 101.5],
    ["9.871", "12.340", "101.500"],
  ],
  [
    [0.04321, 12.34, 15.5],
    ["0.04321", "12.34000", "15.50000"],
  ],
  [
    [0.0004321, 1234.5],
    ["0.0004321", "1235"],
  ],
])("a column of %j reads %j", (values, texts) => {
  const cells = values.map((value) => ({ kind: "number", value }));
  expect(cells.map((cell) => figureText(cell, 4, sharedDecimals(cells, 4)))).toEqual(texts);
});

describe("means of a family", () => {
  const random = seeded(6);
  const rows = range(60).flatMap((id) =>
    range(3, (t) => ({
      id,
      t,
      arm: id % 2 ? "a" : "b",
      days: 5 + (id % 7),
      y: random.integer(2),
      k: random.integer(9),
    })),
  );

  test("over the rows, a baseline splits them by their first value", () => {
    const means = [{ by: ["y"], over: "rows" }];
    const model = { formula: "k ~ baseline(y)", family: "poisson", group: "id", time: "t", means };
    const expected = [0, 1].map((first) => mean(valuesOf(rows, "k", ({ id }) => rows[3 * id].y === first)));
    expect(fit(rows, model).means[0].rows.map(({ estimate }) => estimate)).toEqual(
      expected.map((value) => expect.closeTo(value, 6)),
    );
  });

  test("are called rates only for one unit of exposure", () => {
    const headings = (at) => {
      const model = { formula: "k ~ arm + offset(log(days))", family: "poisson", means: [{ of: ["arm"], at }] };
      return resultTables(fit(rows, model), ["means"])[0].columns.map(({ heading }) => heading);
    };
    expect(headings({})).toEqual(expect.arrayContaining(["Mean", "Log mean"]));
    expect(headings({ days: [1] })).toEqual(expect.arrayContaining(["Rate", "Log rate"]));
  });
});
