import { expect } from "vitest";
import { fitModel } from "../../src/core/analysis/analysis";
import { drawPlot, plotOffers } from "../../src/core/plots/registry";
import { omegaOf } from "../support/covariance-oracle.mjs";
import { edited, simulated } from "../support/datasets.mjs";
import { estimatesOf, inputs } from "../support/fit.mjs";
import { designOf, gls } from "../support/regression-oracle.mjs";

export const analysisOf = (data, fields, files) => fitModel(...inputs(data, fields, files));

export const offered = (analysis) => plotOffers(analysis).map(({ id }) => id);

export const everyPicture = (analysis) =>
  plotOffers(analysis).flatMap(({ id, choice }) =>
    (choice?.options ?? [undefined]).map((option) => drawPlot(analysis, id, option)),
  );

/** A simulated table, its fit, and the dense oracle's fit at the same error parameters. */
export function fitted(seed, shape, model, truth, regressors = ["x1", "x2"]) {
  // Correlated errors are drawn with one variance, and the rows scaled afterwards.
  const drawn = simulated(seed, shape, model.correlation ? { ...model, variance: undefined } : model, truth);
  const { given, files } = drawn;
  const rows = model.correlation && model.variance ? edited(drawn.rows, ({ y, v }) => ({ y: y * v })) : drawn.rows;
  const analysis = analysisOf(rows, { formula: `y ~ ${regressors.join(" + ")}`, ...model }, files);
  const parameters = estimatesOf(analysis.result);
  const oracle = gls(designOf(rows, regressors), omegaOf(rows, model, parameters, { given }), model);
  const residuals = oracle.residuals.to1DArray();
  const standardised = residuals.map((residual, i) => residual / oracle.sigma / Math.sqrt(oracle.omega.get(i, i)));
  return { rows, files, analysis, parameters, oracle, residuals, standardised };
}

/** The first layer with this mark, or of this name. */
export const layerOf = (chart, key) => chart.layers.find(({ mark, name }) => mark === key || name === key);

/** One coordinate of the points that are rows, by the table's row. */
export function byRow(charts, side) {
  const values = [];
  for (const layer of [charts].flat().flatMap(({ layers }) => layers))
    layer.rows?.forEach((row, k) => (values[row] = layer[side][k]));
  return values;
}

export function expectClose(actual, expected, digits = 8) {
  expect(expected.length).toBeGreaterThan(0);
  expect(actual).toEqual(expected.map((value) => expect.closeTo(value, digits)));
}
