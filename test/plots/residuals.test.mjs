import { inverse, Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { smoothed } from "../../src/core/plots/bins";
import { drawPlot } from "../../src/core/plots/registry";
import { edited } from "../support/datasets.mjs";
import { cholesky } from "../support/regression-oracle.mjs";
import { mean, range, seeded } from "../support/simulation.mjs";
import { analysisOf, byRow, expectClose, fitted, layerOf, offered } from "./support.mjs";

const PANEL = { groups: 12, visits: 8, gaps: 0.2 };
const MODEL = { group: "g", time: "t", correlation: { type: "ar1" }, variance: { type: "power", on: "v" } };
const TRUTH = { rho: 0.6, power: 0.8 };

const whitenedOf = ({ omega, residuals, sigma }) => inverse(cholesky(omega)).mmul(residuals).div(sigma).to1DArray();

function pairsOf(rows) {
  return rows.flatMap((a, i) => rows.flatMap((b, j) => (j > i && a.g === b.g ? [{ a, b, i, j }] : [])));
}

describe("residual plots", () => {
  it.each(["reml", "ml"])("show raw, standardised and whitened residuals under %s", (method) => {
    const { rows, analysis, oracle, residuals, standardised } = fitted(2, PANEL, { ...MODEL, method }, TRUTH);
    const [raw, scaled] = drawPlot(analysis, "residuals").charts;
    expectClose(byRow(raw, "x"), oracle.x.mmul(oracle.beta).to1DArray());
    expectClose(byRow(raw, "y"), residuals);
    expectClose(byRow(scaled, "y"), standardised);
    const [before, after] = drawPlot(analysis, "residuals-in-time").charts;
    expect(byRow(before, "x")).toEqual(rows.map(({ t }) => t));
    expectClose(byRow(before, "y"), standardised);
    expectClose(byRow(after, "y"), whitenedOf(oracle));
  });

  it("name each point's own row and line, where rows are shuffled and some are dropped", () => {
    const rows = seeded(5).shuffled(edited(fitted(2, PANEL, MODEL, TRUTH).rows, (_, i) => i % 7 === 3 && { y: null }));
    const points = layerOf(drawPlot(analysisOf(rows, { ...MODEL, formula: "y ~ x1" }), "fit").charts[0], "points");
    expect(points.rows).toHaveLength(rows.filter(({ y }) => y !== null).length);
    expect(points.y).toEqual(points.rows.map((row) => rows[row].y));
    expect(points.lines).toEqual(points.rows.map((row) => row + 2));
  });

  it("leave out the first rows, which Cochrane-Orcutt does not whiten", () => {
    const { rows } = fitted(2, { groups: 3, visits: 20 }, MODEL, TRUTH);
    const analysis = analysisOf(rows, { ...MODEL, variance: undefined, method: "cochrane-orcutt" });
    const drawn = layerOf(drawPlot(analysis, "qq").charts[0], "points").rows;
    expect(drawn.toSorted((a, b) => a - b)).toEqual(range(60).filter((row) => row % 20 > 0));
  });

  it("smooth a straight line into itself", () => {
    const x = [0, 1, 3, 4, 8, 9, 15];
    const y = x.map((value) => 2 - value / 2);
    expectClose(smoothed({ x, y, counts: [5, 9, 2, 7, 7, 3, 4] }), y);
  });
});

describe("the Q-Q plot", () => {
  it("has the quantiles of R's qqnorm, and a band of car's width", () => {
    const rows = [3, -1, 4, 1.5, -9].map((y) => ({ y }));
    const [chart] = drawPlot(analysisOf(rows, { formula: "y ~ 1" }), "qq").charts;
    const { x, rows: order } = layerOf(chart, "points");
    // qnorm(ppoints(5))
    expectClose(x, [-1.1797611, -0.4972006, 0, 0.4972006, 1.1797611], 6);
    expect(order).toEqual([4, 1, 3, 0, 2]);
    // At the median: 1.96·√(0.25/5)/φ(0).
    const band = layerOf(chart, "band");
    expect(band.upper[(band.x.length - 1) / 2]).toBeCloseTo((1.959964 * Math.sqrt(0.05)) / 0.3989423, 5);
  });

  it("sorts the whitened residuals", () => {
    const { analysis, oracle } = fitted(2, PANEL, MODEL, TRUTH);
    const { y } = layerOf(drawPlot(analysis, "qq").charts[0], "points");
    expectClose(
      y,
      whitenedOf(oracle).sort((a, b) => a - b),
    );
  });
});

describe("the correlogram", () => {
  it("has the mean products at each lag before and after whitening, and the fitted powers of rho", () => {
    const { rows, analysis, oracle, standardised, parameters } = fitted(2, PANEL, MODEL, TRUTH);
    const { charts } = drawPlot(analysis, "autocorrelation");
    const at = (lag) => pairsOf(rows).filter(({ a, b }) => b.t - a.t === lag);
    const acf = (values, lag) =>
      mean(at(lag).map(({ i, j }) => values[i] * values[j])) / mean(values.map((r) => r * r));
    for (const [stage, values] of [standardised, whitenedOf(oracle)].entries()) {
      const { x, y } = layerOf(charts[stage], "stems");
      expectClose(
        y,
        x.map((lag) => acf(values, lag)),
      );
      const [first, second] = y;
      expectClose(layerOf(charts[2 + stage], "stems").y.slice(0, 2), [first, (second - first ** 2) / (1 - first ** 2)]);
    }
    const { x, y } = layerOf(charts[0], "Fitted");
    expectClose(
      y,
      x.map((lag) => parameters.rho ** lag),
    );
    expect(layerOf(charts[0], "band").upper[0]).toBeCloseTo(1.959964 / Math.sqrt(at(1).length), 6);
  });
});

describe("the variance function", () => {
  it("is sigma times the power, against residuals brought to a weight of 1", () => {
    const model = { variance: MODEL.variance, weights: { column: "w", as: "sd" } };
    const { rows, analysis, oracle, residuals, parameters } = fitted(3, PANEL, model, TRUTH);
    const [chart] = drawPlot(analysis, "variance").charts;
    const { x, y } = layerOf(chart, "line");
    expectClose(
      y,
      x.map((v) => oracle.sigma * v ** parameters.power),
    );
    expectClose(
      byRow(chart, "y"),
      residuals.map((residual, i) => Math.abs(residual) / rows[i].w),
    );
  });

  it("has each level's fitted and observed spread", () => {
    const model = { variance: { type: "by-group", on: "k" } };
    const { rows, analysis, oracle, residuals, parameters } = fitted(3, PANEL, model, { "sd[b]": 2, "sd[c]": 0.5 });
    const [chart] = drawPlot(analysis, "variance").charts;
    const observed = (level) => Math.sqrt(mean(residuals.filter((_, i) => rows[i].k === level).map((r) => r * r)));
    expectClose(
      layerOf(chart, "intervals").at,
      [1, parameters["sd[b]"], parameters["sd[c]"]].map((ratio) => ratio * oracle.sigma),
    );
    expectClose(layerOf(chart, "Root mean square").y, [..."abc"].map(observed));
  });
});

describe("the semivariogram", () => {
  const inSpace = { group: "g", coordinates: ["east", "north"] };
  const kernel = { type: "spatial", kernel: "exponential", nugget: true };
  const radians = (degrees) => (degrees * Math.PI) / 180;
  const byCosines = (a, b) => {
    const [from, to] = [radians(a.north), radians(b.north)];
    return (
      6371 *
      Math.acos(Math.sin(from) * Math.sin(to) + Math.cos(from) * Math.cos(to) * Math.cos(radians(a.east - b.east)))
    );
  };
  const fading = ({ range: reach, nugget }, distance) => (1 - nugget) * Math.exp(-distance / reach);

  it.each([
    [
      "places",
      { ...inSpace, correlation: kernel },
      { range: 3, nugget: 0.2 },
      (a, b) => Math.hypot(a.east - b.east, a.north - b.north),
      fading,
    ],
    [
      "the globe",
      { ...inSpace, correlation: { ...kernel, distance: "great-circle" } },
      { range: 300, nugget: 0.2 },
      byCosines,
      fading,
    ],
    [
      "irregular times",
      { group: "g", time: "moment", correlation: { type: "car1" } },
      { rho: 0.7 },
      (a, b) => b.moment - a.moment,
      ({ rho }, distance) => rho ** distance,
    ],
  ])(
    "of %s averages pairs within groups, nearest first, under the fitted curve",
    (_, model, truth, between, correlation) => {
      const { rows, analysis, standardised, parameters } = fitted(4, { groups: 4, visits: 30 }, model, truth);
      const [chart] = drawPlot(analysis, "semivariogram").charts;
      const pairs = pairsOf(rows)
        .map(({ a, b, i, j }) => ({ distance: between(a, b), half: (standardised[i] - standardised[j]) ** 2 / 2 }))
        .sort((a, b) => a.distance - b.distance);
      const points = layerOf(chart, "points");
      const bins = points.counts.map((count) => pairs.splice(0, count));
      expect(bins.length).toBeGreaterThan(10);
      expectClose(
        points.x,
        bins.map((bin) => mean(bin.map(({ distance }) => distance))),
        6,
      );
      expectClose(
        points.y,
        bins.map((bin) => mean(bin.map(({ half }) => half))),
      );
      const { x, y } = layerOf(chart, "line");
      expectClose(
        y,
        x.map((distance) => 1 - correlation(parameters, distance)),
      );
    },
  );

  it("takes the correlogram's place where times are not whole steps apart", () => {
    const ids = offered(fitted(4, { visits: 40 }, { time: "moment" }).analysis);
    expect([ids.includes("semivariogram"), ids.includes("autocorrelation")]).toEqual([true, false]);
  });
});

describe("the heat map", () => {
  it.each([
    ["a ragged tree", { type: "tree", file: "tree.nwk", model: "pagel", fixed: { lambda: 0.7 } }],
    ["a given matrix", { type: "matrix", file: "matrix.csv" }],
  ])("of %s holds correlations, not covariances, under the rows' names", (_, correlation) => {
    const { rows, analysis, oracle } = fitted(5, { visits: 20 }, { label: "name", correlation });
    const [{ x, layers }] = drawPlot(analysis, "correlation").charts;
    const order = x.names.map((name) => rows.findIndex((row) => row.name === name));
    const scale = Matrix.diag(oracle.omega.diag().map((variance) => variance ** -0.5));
    expect(new Set(order).size).toBe(20);
    expectClose(layers[0].values, scale.mmul(oracle.omega).mmul(scale).selection(order, order).to1DArray());
  });

  it("of a series keeps its gaps", () => {
    const model = { time: "t", correlation: { type: "ar1", fixed: { rho: -0.5 } } };
    const { charts, notes } = drawPlot(fitted(5, { visits: 60, gaps: 0.3 }, model).analysis, "correlation");
    const times = charts[0].x.names.map(Number);
    expectClose(
      charts[0].layers[0].values,
      times.flatMap((s) => times.map((t) => (-0.5) ** Math.abs(s - t))),
    );
    expect(notes.join(" ")).toContain("first 24");
  });
});
