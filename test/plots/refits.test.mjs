// The plots that fit other models than the one shown.
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { drawPlot } from "../../src/core/plots/registry";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { MODEL_BASED } from "../support/fit.mjs";
import { coefficientTable, comparison, gls } from "../support/regression-oracle.mjs";
import { expectClose, fitted, layerOf } from "./support.mjs";

const MODEL = { time: "t", correlation: { type: "ar1" }, compare: [{ name: "OLS" }], ...MODEL_BASED };
const { rows, analysis, oracle, parameters } = fitted(6, { visits: 30 }, MODEL, { rho: 0.5 });
const ols = gls(oracle, Matrix.eye(30));
const at = (rho) => gls(oracle, omegaOf(rows, MODEL, { rho }));

describe("the estimates", () => {
  it("have each analysis's own interval, with the intercept last", () => {
    const { charts } = drawPlot(analysis, "estimates");
    expect(charts.map(({ heading }) => heading)).toEqual(["x1", "x2", "(Intercept)"]);
    expect(charts[1].y.names).toEqual(["This model", "OLS"]);
    const intervals = charts[1].layers.filter(({ mark }) => mark === "intervals");
    const expected = [oracle, ols].map(({ beta, vcov }) => coefficientTable(beta, vcov, [27, 27, 27])[2]);
    expectClose(
      intervals.flatMap(({ at: [place], lower, upper }) => [place, ...lower, ...upper]),
      expected.flatMap(({ lower, upper }, place) => [place, lower, upper]),
    );
  });
});

describe("the profile likelihood", () => {
  it("is the likelihood at each rho, cut half a chi-square below its peak", () => {
    const [chart] = drawPlot(analysis, "profile", "rho").charts;
    const { x, y } = layerOf(chart, "line");
    expectClose(
      y,
      x.map((rho) => at(rho).logLik),
      6,
    );
    expectClose([layerOf(chart, "rule").at], [oracle.logLik - 3.841459 / 2], 6);
    expect(layerOf(chart, "Estimate").x).toEqual([parameters.rho]);
  });
});

describe("a rival as the true rho varies", () => {
  it("has the oracle's efficiency and rejection rate for the chosen coefficient", () => {
    const [efficiency, size] = drawPlot(analysis, "rho", "OLS: x1").charts.map((chart) => layerOf(chart, "line"));
    const some = (values) => [values[1], values[values.length >> 1], values.at(-2)];
    const expected = some(efficiency.x).map((rho) => comparison(at(rho), ols).coefficients[1]);
    expectClose(
      some(efficiency.y),
      expected.map((figures) => figures.efficiency),
    );
    expectClose(
      some(size.y),
      expected.map((figures) => figures.size),
      5,
    );
  });
});
