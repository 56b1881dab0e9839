import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { criticalT, designOf, form, gls } from "../support/regression-oracle.mjs";
import { mean, range } from "../support/simulation.mjs";
import { analysisOf, byRow, expectClose, fitted, layerOf } from "./support.mjs";

const PANEL = { groups: 8, visits: 7, gaps: 0.2 };
const AR1 = { group: "g", time: "t", correlation: { type: "ar1", fixed: { rho: 0.6 } } };
const { rows } = simulated(1, PANEL, AR1);
const column = (name, of = rows) => of.map((row) => row[name]);
const ols = (design) => gls(design, Matrix.eye(design.x.rows));
const heightOf = (fit, x) => Matrix.columnVector(x).dot(fit.beta);
const optionsOf = (analysis) => plotOffers(analysis).find(({ id }) => id === "fit").choice.options;

/** `rowAt` gives the row of X for a position on the axis. */
function expectLines(chart, name, fit, rowAt, { level = 0.95, vcov = fit.vcov } = {}) {
  const [line, band] = [layerOf(chart, name), layerOf(chart, "band")];
  const heights = line.x.map((x) => heightOf(fit, rowAt(x)));
  const margins = line.x.map(
    (x) => criticalT(level, fit.df) * Math.sqrt(form(Matrix.columnVector(rowAt(x)), vcov).get(0, 0)),
  );
  expectClose(line.y, heights);
  expectClose(
    band.lower,
    heights.map((height, k) => height - margins[k]),
  );
  expectClose(
    band.upper,
    heights.map((height, k) => height + margins[k]),
  );
}

describe("the data and the fit", () => {
  it("shows one regressor's rows as they are, with both lines and the band at the model's level", () => {
    const { analysis, oracle } = fitted(1, PANEL, { ...AR1, level: 0.9 }, {}, ["x1"]);
    const [chart] = drawPlot(analysis, "fit").charts;
    expect([byRow(chart, "x"), byRow(chart, "y")]).toEqual([column("x1"), column("y")]);
    expectLines(chart, "GLS", oracle, (x) => [1, x], { level: 0.9 });
    const { x, y } = layerOf(chart, "OLS");
    expectClose(
      y,
      x.map((value) => heightOf(ols(oracle), [1, value])),
    );
  });

  it("holds the other regressors at their means, and says so", () => {
    const { analysis, oracle } = fitted(1, PANEL, AR1);
    const { charts, notes } = drawPlot(analysis, "fit", "x2");
    const usual = mean(column("x1"));
    expectLines(charts[0], "GLS", oracle, (x) => [1, usual, x]);
    expectClose(
      byRow(charts, "y"),
      rows.map(({ y, x1 }) => y - oracle.beta.get(1, 0) * (x1 - usual)),
    );
    expect([charts[0].y.label, notes.join(" ")]).toEqual(["y, adjusted", expect.stringContaining("at their means")]);
  });

  it("draws several terms of one column as one curve", () => {
    const analysis = analysisOf(rows, { formula: "y ~ v + I(v^2) + sin(2*pi*v)" });
    const terms = (v) => [1, v, v * v, Math.sin(2 * Math.PI * v)];
    const oracle = ols({ x: new Matrix(column("v").map(terms)), y: Matrix.columnVector(column("y")) });
    expect(optionsOf(analysis)).toEqual(["v"]);
    expectLines(drawPlot(analysis, "fit").charts[0], "OLS", oracle, terms);
  });

  it("does not draw a wave that is faster than its curve's points", () => {
    const analysis = analysisOf(rows, { formula: "y ~ v + sin(400*v)" });
    expect(optionsOf(analysis)).toEqual(["v", "sin(400 * v)"]);
  });

  it("gives each level of an interacting category the line of its own rows, whatever the baseline", () => {
    const analysis = analysisOf(rows, { formula: "y ~ x1*k", baselines: { k: "c" } });
    const { charts } = drawPlot(analysis, "fit", "x1");
    expect(charts.map(({ heading }) => heading)).toEqual(["k: a", "k: b", "k: c"]);
    expect(byRow(charts, "y")).toEqual(column("y"));
    for (const [at, level] of [..."abc"].entries()) {
      const own = rows.filter(({ k }) => k === level);
      const { x, y } = layerOf(charts[at], "OLS");
      expectClose([x[0], x.at(-1)], [Math.min(...column("x1", own)), Math.max(...column("x1", own))]);
      expectClose(
        y,
        x.map((value) => heightOf(ols(designOf(own, ["x1"])), [1, value])),
      );
    }
  });

  it("shows each cell's mean for two categories, and nothing for a cell with no rows", () => {
    const kept = edited(rows, ({ t }) => ({ half: t > 3 ? "late" : "early" })).filter(
      ({ k, half }) => k !== "b" || half !== "late",
    );
    const { charts } = drawPlot(analysisOf(kept, { formula: "y ~ k*half" }), "fit", "k");
    const cell = (half, k) =>
      mean(
        column(
          "y",
          kept.filter((row) => row.half === half && row.k === k),
        ),
      );
    expectClose(
      layerOf(charts[0], "OLS").y,
      [..."abc"].map((k) => cell("early", k)),
    );
    expectClose(
      layerOf(charts[1], "OLS").y,
      [..."ac"].map((k) => cell("late", k)),
    );
  });

  it("takes its band from the chosen standard errors", () => {
    const oracle = ols(designOf(rows, ["x1"]));
    const vcov = form(oracle.estimator.transpose(), Matrix.diag(oracle.residuals.to1DArray().map((r) => r * r)));
    const analysis = analysisOf(rows, { formula: "y ~ x1", standardErrors: { type: "hc0" } });
    expectLines(drawPlot(analysis, "fit").charts[0], "OLS", oracle, (x) => [1, x], { vcov });
  });

  it("treats a frequency as a repeated row", () => {
    const counted = edited(rows, (_, i) => ({ count: 1 + (i % 3) }));
    const repeated = counted.flatMap((row) => range(row.count, () => ({ ...row })));
    const variance = { type: "power", on: "v", fixed: { power: 1 } };
    const analysis = analysisOf(counted, { variance, weights: { column: "count", as: "frequency" } });
    const design = designOf(repeated, ["x1", "x2"]);
    const rowAt = (x) => [1, x, mean(column("x2", repeated))];
    const [chart] = drawPlot(analysis, "fit").charts;
    expectLines(chart, "WLS", gls(design, omegaOf(repeated, { variance })), rowAt);
    const { x, y } = layerOf(chart, "OLS");
    expectClose(
      y,
      x.map((value) => heightOf(ols(design), rowAt(value))),
    );
  });
});
