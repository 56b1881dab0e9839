// Predicted random effects, the residual tests that need no order, and the plots and words of models that are sums.
import { inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { complete } from "../../src/core/analyse";
import { fitModel } from "../../src/core/analysis/analysis";
import { rowFigures } from "../../src/core/analysis/row-figures";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { methodsParagraph } from "../../src/report/methods";
import { resultTables } from "../../src/report/tables";
import { fit, inputs } from "../support/fit.mjs";
import { range, seeded } from "../support/simulation.mjs";

/** Groups g with a level and a slope each, crossed with h. `error` gives each row's own. */
function simulated(seed, groups, error = (random) => random.normal(0, 1)) {
  const random = seeded(seed);
  const ofH = range(5, () => random.normal(0, 1.5));
  return range(groups).flatMap((g) => {
    const [level, slope] = [random.normal(0, 2), random.normal(0, 0.7)];
    return range(4 + (g % 3), (t) => {
      const row = {
        g: `G${10 + g}`,
        h: `H${(g + t) % 5}`,
        t,
        pair: t >> 1,
        x: random.normal(0, 1),
        v: random.uniform(0.2, 2),
      };
      return { ...row, y: 1 + 2 * row.x + level + slope * t + ofH[(g + t) % 5] + error(random, row) };
    });
  });
}

const analysed = (rows, model) => fitModel(...inputs(rows, model));
const parameter = (result, name) => result.errorParameters.find((each) => each.name === name).estimate;
const expectClose = (found, expected) => expected.forEach((value, k) => expect(found[k]).toBeCloseTo(value, 6));

test("predicted effects and their SDs are those of the normal distribution, given y", () => {
  const rows = simulated(1, 12);
  const model = { formula: "y ~ x + (t | g) + (1 | h)", weights: { column: "v", as: "variance" }, diagnostics: true };
  const analysis = analysed(rows, model);
  const result = complete(analysis);
  const [a, b, r, c] = ["sd((Intercept)|g)", "sd(t|g)", "cor((Intercept),t|g)", "sd((Intercept)|h)"].map((name) =>
    parameter(result, name),
  );
  // Each effect's variance, and its covariance with a row of its level.
  const effects = [
    ["g", a * a, ({ t }) => a * a + r * a * b * t],
    ["g", b * b, ({ t }) => r * a * b + b * b * t],
    ["h", c * c, () => c * c],
  ];
  const between = (one, other) =>
    (one.g === other.g ? effects[0][2](one) + other.t * effects[1][2](one) : 0) +
    (one.h === other.h ? c * c : 0) +
    (one === other ? result.sigma ** 2 * one.v : 0);
  const precision = inverse(new Matrix(rows.map((one) => rows.map((other) => between(one, other)))));
  const [intercept, slope] = result.coefficients.map(({ estimate }) => estimate);
  const weighted = precision.mmul(Matrix.columnVector(rows.map(({ x, y }) => y - intercept - slope * x)));
  effects.forEach(([column, variance, withRow], k) => {
    for (const { level, estimate, sd } of result.groupEffects[k].levels) {
      const shared = Matrix.rowVector(rows.map((row) => (row[column] === level ? withRow(row) : 0)));
      const explained = shared.mmul(precision).mmul(shared.transpose()).get(0, 0);
      expectClose([estimate, sd], [shared.mmul(weighted).get(0, 0), Math.sqrt(variance - explained)]);
    }
  });
  // What the effects leave is the row's own variance times Σ⁻¹·r.
  const { values } = rowFigures(analysis).columns.find(({ id }) => id === "fittedWithEffects");
  expectClose(
    values,
    rows.map(({ y, v }, i) => y - result.sigma ** 2 * v * weighted.get(i, 0)),
  );
});

describe("the residual tests that need no order", () => {
  const MODEL = { formula: "y ~ x + h + (t | g)", standardErrors: { type: "model" }, diagnostics: true };
  const ps = (rows) => {
    const { spread, normality, outlyingGroup } = fit(rows, MODEL).diagnostics;
    return [spread.p, normality.p, outlyingGroup.p];
  };

  test("are quiet on the true model, in any order of the rows", () => {
    const rows = simulated(2, 40);
    const found = ps(rows);
    expect(Math.min(...found)).toBeGreaterThan(0.05);
    ps(seeded(1).shuffled(rows)).forEach((p, k) => expect(p).toBeCloseTo(found[k], 4));
  });

  test("each find their own fault", () => {
    expect(ps(simulated(3, 150, (random, { x }) => random.normal(0, Math.exp(x / 1.5))))[0]).toBeLessThan(0.001);
    expect(ps(simulated(3, 40, (random) => Math.exp(random.normal(0, 1))))[1]).toBeLessThan(0.001);
    const shifted = simulated(3, 40, (random, { g }) => random.normal(g === "G17" ? 15 : 0, 1));
    const { p, convention } = fit(shifted, MODEL).diagnostics.outlyingGroup;
    expect(p).toBeLessThan(0.001);
    expect(convention).toContain('g "G17"');
  });
});

const SAMPLING = { knownVariance: { column: "v", as: "variance" } };

test.each([
  ["a random slope", { formula: "y ~ x + (t | g)", time: "t", group: "g" }, "groups"],
  ["crossed terms", { formula: "y ~ 1 + (1 | g) + (1 | h)", variance: { type: "power", on: "v" } }, "correlation"],
  ["a meta-analysis", { formula: "y ~ 1", ...SAMPLING }, "forest"],
  [
    "a nugget",
    { formula: "y ~ x", time: "pair", group: "g", correlation: { type: "ar1", nugget: true } },
    "correlation",
  ],
])("%s has every plot and table, with no gap in them", (_, model, expected) => {
  const analysis = analysed(simulated(4, 12), { ...model, diagnostics: true });
  const ids = plotOffers(analysis).flatMap(({ id, costly }) => (costly ? [] : id));
  expect(ids).toContain(expected);
  for (const id of ids) expect(JSON.stringify(drawPlot(analysis, id)), id).not.toMatch(/null|undefined|NaN/);
  const result = complete(analysis);
  expect(JSON.stringify(resultTables(result)) + methodsParagraph(analysis.model, result)).not.toMatch(/undefined|NaN/);
});

test("a forest plot has each study's own interval, and then the model's", () => {
  const rows = simulated(5, 3);
  const analysis = analysed(rows, { formula: "y ~ 1", ...SAMPLING });
  const [own, pooled] = drawPlot(analysis, "forest").charts[0].layers.filter(({ mark }) => mark === "intervals");
  expectClose(
    own.upper,
    rows.map(({ y, v }) => y + 1.959963985 * Math.sqrt(v)),
  );
  const { coefficients, heterogeneity } = analysis.result;
  expect(pooled.lower).toEqual([coefficients[0].lower, heterogeneity.prediction.lower, heterogeneity.common.lower]);
  expect(methodsParagraph(analysis.model, analysis.result)).toMatch(/random-effects meta-analysis.*τ = .*Q was.*I²/);
});
