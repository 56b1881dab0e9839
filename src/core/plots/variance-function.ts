import type { Analysis } from "../analysis/analysis";
import { varianceOf } from "../covariance/registry";
import { covariateOf } from "../covariance/variance/covariate";
import { isOrdinary } from "../formula/error-model";
import { recoded } from "../functions/values";
import { FITTED, varianceFunctions } from "../model/model";
import { inNumberedOrder } from "../model/numbered";
import { meansAlong, meansIn } from "./bins";
import type { Axis, Layer } from "./picture";
import type { Plot } from "./plot";
import { binner, extent } from "./reduce";
import { deviations, raw } from "./residuals";
import { jittered, originsOf, scatter } from "./scatter";
import { hasParameters, hasResiduals, hasShrunkenResiduals } from "./standing";

const LINE_POINTS = 200;
const [OBSERVED, MODELLED] = ["Root mean square", "Fitted standard deviation"];

/** What the standard deviation is a function of. Undefined where that is several columns, or the weights alone. */
function argumentOf({ model, design: { layout }, fit }: Analysis) {
  const functions = varianceFunctions(model);
  const sources = functions.flatMap(({ on }) => on).map(String);
  if (!fit.covariance.soFar || sources.length !== 1) return undefined;
  const [source] = sources;
  const { fields, feasible } = varianceOf(functions[0]);
  if (fields[0].kind === "category-column") {
    const levels = layout.levels(source, "variance");
    return {
      label: source,
      ...(layout.frame.orderOf(source) ? levels : recoded(levels, inNumberedOrder(levels.names))),
    };
  }
  const label = source !== FITTED ? source : feasible ? "Fitted value that the weights came from" : "Fitted value";
  const { table } = layout.frame;
  const isDate = table.names.includes(source) && table.typeOf(source) === "date";
  return { label, isDate, values: covariateOf(source, layout, fit.covariance.soFar) };
}

/** Each row's standard deviation by the variance function alone: what a row of weight 1 would have. */
function atUnitWeight({ fit }: Analysis, all: Float64Array): Float64Array {
  const { inverseSds, counts } = fit.covariance.weights;
  const entry = fit.covariance.correlations(fit.values);
  return all.map((deviation, i) => (deviation * (inverseSds && !counts ? inverseSds[i] : 1)) / Math.sqrt(entry(i, i)));
}

/** The function at a few of the rows, evenly along x and with both ends. */
function curve(x: Float64Array, y: Float64Array): Layer {
  const ends = extent(x);
  const binOf = binner(ends, LINE_POINTS);
  const chosen = new Int32Array(LINE_POINTS).fill(-1);
  for (let i = 0; i < x.length; i++) chosen[binOf(x[i])] = i;
  const rows = [x.indexOf(ends[0]), ...chosen.filter((i) => i >= 0), x.indexOf(ends[1])];
  return { mark: "line", tone: "model", name: MODELLED, x: rows.map((i) => x[i]), y: rows.map((i) => y[i]) };
}

export const varianceFunction: Plot = {
  id: "variance",
  title: "Fitted variance function",
  applies: (analysis) =>
    !isOrdinary({ weights: analysis.model.weights, variance: analysis.model.variance }) &&
    !analysis.model.knownVariance &&
    !analysis.design.outcome &&
    hasResiduals(analysis) &&
    !hasShrunkenResiduals(analysis) &&
    hasParameters(analysis, "variance") &&
    analysis.result.sigma !== null,
  draw(analysis) {
    const { counts } = analysis.fit.covariance.weights;
    const on = argumentOf(analysis);
    const all = deviations(analysis.fit);
    const fitted = on ? atUnitWeight(analysis, all) : all;
    const sizes = raw(analysis).values.map((residual, i) => (Math.abs(residual) * fitted[i]) / all[i]);
    const squares = sizes.map((size) => size * size);

    let axis: Axis, positions: Float64Array, means, model: Layer;
    if (on && "codes" in on) {
      const byLevel = (values: Float64Array) => meansIn((i) => on.codes[i], on.names.length, on.codes, values, counts);
      [axis, positions, means] = [{ label: on.label, names: on.names }, jittered(on.codes), byLevel(squares)];
      const { x, y } = byLevel(fitted);
      const [lower, upper] = [-0.35, 0.35].map((side) => x.map((level) => level + side));
      model = { mark: "intervals", tone: "model", name: MODELLED, along: "x", at: y, lower, upper };
    } else {
      [axis, positions] = [{ label: on?.label ?? MODELLED, ...(on?.isDate && { kind: "date" }) }, on?.values ?? fitted];
      [means, model] = [meansAlong(positions, squares, counts), curve(positions, fitted)];
    }
    const rows = scatter(positions, sizes, originsOf(analysis.design.layout));
    const observed: Layer = {
      mark: "points",
      tone: "rival",
      name: OBSERVED,
      ...means,
      y: means.y.map(Math.sqrt),
      countsOf: "rows",
    };
    const isRescaled = fitted.some((deviation, i) => Math.abs(deviation / all[i] - 1) > 1e-9);
    return {
      guide:
        "The root mean square of neighbouring residuals should follow the fitted standard deviation. About two rows in three lie below it.",
      notes: [
        ...(isRescaled
          ? [
              `Each residual is first rescaled to a row of weight 1${analysis.fit.covariance.random ? " with no random effects" : ""}.`,
            ]
          : []),
        ...rows.notes,
      ],
      charts: [{ x: axis, y: { label: "Absolute residual", include: [0] }, layers: [...rows.layers, model, observed] }],
    };
  },
};
