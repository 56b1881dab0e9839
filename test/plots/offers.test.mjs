// What every plot must hold to, whatever the fit.
import { parseHTML } from "linkedom";
import { describe, expect, it } from "vitest";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { silent } from "../../src/core/progress";
import { htmlReport } from "../../src/report/html-report";
import { reportPlots } from "../../src/report/plots/standalone";
import { STRUCTURES } from "../core/structures.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { expectRefusal, notFinite } from "../support/fit.mjs";
import { ar1Series, mean, range, seeded, sum } from "../support/simulation.mjs";
import { analysisOf, byRow, everyPicture, expectClose, fitted, layerOf, offered } from "./support.mjs";

const cheapPictures = (analysis) =>
  plotOffers(analysis).flatMap(({ id, costly }) => (costly ? [] : [drawPlot(analysis, id)]));

describe("the plots on offer", () => {
  const { rows } = simulated(1, { visits: 40 });

  it("are those that the model has a use for", () => {
    expect(offered(analysisOf(rows, {}))).toEqual(["fit", "residuals", "qq"]);
    const model = {
      time: "t",
      correlation: { type: "ar1" },
      weights: { column: "w", as: "sd" },
      compare: [{ name: "OLS" }],
    };
    expect(offered(analysisOf(rows, model))).toEqual([
      ...["fit", "estimates", "residuals", "residuals-in-time", "qq", "autocorrelation", "variance", "correlation"],
      ...["profile", "rho"],
    ]);
  });

  it("are the only ones drawn", () => {
    expectRefusal(() => drawPlot(analysisOf(rows, {}), "variance"), "bad-model", "variance");
    expectRefusal(() => drawPlot(analysisOf(rows, {}), "fit", "x3"), "bad-model", "x3");
  });

  it.each(STRUCTURES)("hold only finite numbers under $name", ({ model, source = model, small, truth }) => {
    const data = simulated(7, small, source, truth);
    const pictures = cheapPictures(analysisOf(data.rows, model, data.files));
    expect(pictures.map(({ title }) => title)).toEqual(expect.arrayContaining(["Data and fit", "Normal Q-Q"]));
    expect(notFinite(pictures)).toEqual([]);
  });
});

describe("a structure with no order", () => {
  it.each([
    ["exchangeable", { group: "g", time: "t", correlation: { type: "exchangeable" } }, { rho: 0.5 }],
    [
      "spatial",
      { coordinates: ["east", "north"], correlation: { type: "spatial", kernel: "exponential" } },
      { range: 2 },
    ],
    ["tree", { label: "name", correlation: { type: "tree", file: "tree.nwk", model: "brownian" } }, {}],
    ["matrix", { label: "name", correlation: { type: "matrix", file: "matrix.csv" } }, {}],
  ])("is never whitened: %s", (_, model, truth) => {
    const { analysis, standardised } = fitted(8, { groups: 8, visits: 6 }, model, truth);
    expectClose(byRow(drawPlot(analysis, "qq").charts, "y"), standardised);
    expect(JSON.stringify(cheapPictures(analysis))).not.toMatch(/Whitened residual|After whitening/);
  });

  it("has the same semivariogram in any order of the rows", () => {
    const model = {
      coordinates: ["east", "north"],
      correlation: { type: "spatial", kernel: "exponential", fixed: { range: 2 } },
    };
    const { rows } = simulated(8, { visits: 50 }, model);
    const [first, second] = [rows, seeded(1).shuffled(rows)].map((each) =>
      layerOf(drawPlot(analysisOf(each, model), "semivariogram").charts[0], "points"),
    );
    expect(second.counts).toEqual(first.counts);
    expectClose(second.y, first.y);
  });
});

describe("a figure that the result gives as null", () => {
  const random = seeded(9);
  const drifting = range(50, (t) => ({ t, zero: 0, x1: random.normal(), x2: random.normal() })).map((row) => ({
    ...row,
    y: row.x1 + (row.t / 5) ** 2,
  }));

  it("leaves a random walk without a band or standardised residuals", () => {
    const analysis = analysisOf(drifting, { time: "t", correlation: { type: "ar1" }, compare: [{ name: "OLS" }] });
    expect([analysis.result.sigma, analysis.result.coefficients[0].se]).toEqual([null, null]);
    const { charts, notes } = drawPlot(analysis, "fit");
    expect([layerOf(charts[0], "band"), notes.join(" ")]).toEqual([undefined, expect.stringContaining("No interval")]);
    const intercept = drawPlot(analysis, "estimates").charts.at(-1);
    expect(intercept.layers.filter(({ mark }) => mark === "intervals").map(({ at }) => at)).toEqual([[1]]);
    expect(intercept.y.names).toEqual(["* This model", "OLS"]);
    expect(layerOf(drawPlot(analysis, "qq").charts[0], "points").rows).not.toContain(0);
    const pictures = everyPicture(analysis);
    expect(JSON.stringify(pictures)).not.toContain("Standardised residual");
    expect(notFinite(pictures)).toEqual([]);
  });

  it("leaves an endless range without a curve, a heat map or a marked estimate", () => {
    const analysis = analysisOf(drifting, {
      coordinates: ["t", "zero"],
      correlation: { type: "spatial", kernel: "exponential" },
    });
    expect(analysis.result.errorParameters[0].estimate).toBeNull();
    expect(offered(analysis)).not.toContain("correlation");
    const names = everyPicture(analysis).flatMap(({ charts }) =>
      charts.flatMap(({ layers }) => layers.map(({ name }) => name)),
    );
    expect(names).toContain("Observed, larger for more pairs");
    expect(names.filter((name) => name === "Fitted" || name === "Estimate")).toEqual([]);
  });

  it("leaves a blank for two visits that no subject shares", () => {
    const model = { group: "g", time: "t", correlation: { type: "unstructured" } };
    const { rows } = simulated(9, { groups: 40, visits: 3 });
    const analysis = analysisOf(
      rows.filter(({ t }, i) => t !== (i < 60 ? 1 : 3)),
      model,
    );
    const [a, , b] = analysis.result.errorParameters.map(({ estimate }) => estimate);
    expect(drawPlot(analysis, "correlation").charts[0].layers[0].values).toEqual([1, a, null, a, 1, b, null, b, 1]);
  });

  it("leaves a level whose one row has no spread without an interval or a variance function", () => {
    const rows = edited(drifting, ({ t, x2 }) => ({ y: x2, k: t === 0 ? "z" : "ab"[t % 2] }));
    const analysis = analysisOf(rows, { formula: "y ~ k + x1", variance: { type: "by-group", on: "k" } });
    expect(analysis.result.errorParameters[1].estimate).toBeNull();
    expect(offered(analysis)).not.toContain("variance");
    expect(layerOf(drawPlot(analysis, "fit", "k").charts[0], "intervals")).toBeUndefined();
  });

  it("leaves a perfect fit without plots of its rounding errors", () => {
    const exact = edited(drifting, ({ t }) => ({ y: 0.1 + 0.3 * t }));
    expect(offered(analysisOf(exact, { formula: "y ~ t", time: "t" }))).toEqual(["fit"]);
  });
});

describe("many rows", () => {
  const random = seeded(10);
  const errors = ar1Series(random, 30_000, 0.5).with(12_345, 9);
  const rows = errors.map((error, t) => ({ t, east: random.uniform(), north: random.uniform(), x1: t % 97, y: error }));
  const analysis = analysisOf(rows, { formula: "y ~ x1", time: "t", coordinates: ["east", "north"] });

  it.each(["fit", "residuals", "residuals-in-time"])(
    "are binned in %s, which loses neither a row nor the outlier",
    (id) => {
      const { charts, notes } = drawPlot(analysis, id);
      const [density, points] = [layerOf(charts[0], "density"), layerOf(charts[0], "points")];
      expect(sum(density.counts) + points.rows.length).toBe(30_000);
      expect(points.rows).toContain(12_345);
      expect(notes.join(" ")).toContain("binned");
    },
  );

  it("are thinned in the Q-Q plot, at their ranks among all", () => {
    const { charts, notes } = drawPlot(analysis, "qq");
    const { x, rows: drawn } = layerOf(charts[0], "points");
    expect(drawn.length).toBeLessThan(1_000);
    expect(drawn.at(-1)).toBe(12_345);
    // The normal quantile of 1 − 1/60,000.
    expect(x.at(-1)).toBeCloseTo(4.1494, 3);
    expect(notes.join(" ")).toContain("thinned");
  });

  it("have their pairs sampled in the semivariogram, which is level at 1 without a pattern in space", () => {
    const { charts, notes } = drawPlot(analysis, "semivariogram");
    const { y, counts } = layerOf(charts[0], "points");
    expect(sum(counts)).toBeLessThan(1_000_000);
    expect(Math.abs(mean(y) - 1)).toBeLessThan(0.02);
    expect(notes.join(" ")).toContain("thinned");
  });
});

describe("the report's plots", () => {
  const name = "<img src=x onerror=alert(1)>&amp;";
  const rows = edited(simulated(11, { visits: 40 }).rows, ({ x1, k }) => ({ [name]: x1, k: `</svg><script>${k}` }));
  const model = { formula: `y ~ \`${name}\`*k`, time: "t", correlation: { type: "ar1" }, compare: [{ name }] };
  const analysis = analysisOf(rows, model);
  const plots = reportPlots(analysis, analysis.result, silent);

  it("keep a user's names as text", () => {
    const { document } = parseHTML(htmlReport({ ...analysis, plots, digits: 4 }));
    expect(document.querySelectorAll("figure > svg")).toHaveLength(plots.filter(({ svg }) => svg).length);
    expect(document.querySelectorAll("img, script, [onerror]")).toHaveLength(0);
    expect([...document.querySelectorAll("svg text")].map((text) => text.textContent)).toContain(name);
  });

  it("include a costly one only beside its figures", () => {
    const titles = (result) => reportPlots(analysis, result, silent).flatMap(({ title, svg }) => (svg ? title : []));
    const errorParameters = analysis.result.errorParameters.map((parameter) => ({ ...parameter, lower: -1, upper: 1 }));
    expect(titles(analysis.result)).not.toContain("Profile likelihood");
    expect(titles({ ...analysis.result, errorParameters })).toContain("Profile likelihood");
  });
});
