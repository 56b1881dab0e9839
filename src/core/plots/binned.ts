// Zeros and ones show nothing one by one, so the rows are drawn as the means of bins.
import type { Analysis } from "../analysis/analysis";
import { isBinary, type Outcome } from "../design/outcome";
import { meansAt, type Working } from "../design/working";
import { total } from "../numeric/vectors";
import { runsInTime } from "../warnings/unit-root";
import { binsAlong, meansIn } from "./bins";
import type { Chart, Layer, Points } from "./picture";
import type { Plot } from "./plot";
import { hasResiduals } from "./standing";
import { timeAxis } from "./time";

const MOST_STEPS = 30;

/** The shift of these rows' predictors at which their means add up to their events. */
function shiftOf(
  { link, y }: Outcome,
  predictor: Float64Array,
  rows: readonly number[],
  counts?: Float64Array,
): number {
  const sum = (valueOf: (row: number) => number) => total(rows.map((row) => (counts?.[row] ?? 1) * valueOf(row)));
  const events = sum((row) => y[row]);
  if (events === 0 || events === sum(() => 1)) return events === 0 ? -Infinity : Infinity;
  let shift = 0;
  for (let steps = 0, step = Infinity; steps < MOST_STEPS && Math.abs(step) > 1e-4; steps++) {
    step =
      (events - sum((row) => link.mean(predictor[row] + shift))) / sum((row) => link.slope(predictor[row] + shift));
    shift += Math.max(-1, Math.min(1, step));
  }
  return shift;
}

/**
 * The share of events in each bin along x, had its rows' predictors been `heights`. Rows whose x is NaN are left out,
 * and `areLevels` gives each value of x a bin.
 */
export function binnedShares(
  { fit }: Analysis,
  [outcome, { predictor }]: [Outcome, Working],
  x: Float64Array,
  heights: Float64Array,
  areLevels: boolean,
): Points {
  const { counts } = fit.covariance.weights;
  const levels = x.reduce((most, value) => (value >= most ? value + 1 : most), 0);
  const { binOf, count } = areLevels ? { binOf: (i: number) => x[i], count: levels } : binsAlong(x);
  const members = Array.from({ length: count }, (): number[] => []);
  x.forEach((value, i) => Number.isNaN(value) || members[binOf(i)].push(i));
  const shifts = members.map((rows) => shiftOf(outcome, predictor, rows, counts));
  const shares = heights.map((height, i) => (Number.isNaN(x[i]) ? NaN : outcome.link.mean(height + shifts[binOf(i)])));
  return {
    mark: "points",
    tone: "data",
    name: "Share of the rows",
    countsOf: "rows",
    ...meansIn(binOf, count, x, shares, counts),
  };
}

/** Against the fitted probabilities, or else `along` something else. */
function binnedPicture(
  { design: { outcome, working }, fit: { covariance } }: Analysis,
  along?: { readonly axis: Chart["x"]; readonly positions: Float64Array },
) {
  if (!outcome || !working) throw new Error("Only a family's fit has binned residuals.");
  const fitted = meansAt(outcome, working);
  const { axis = { label: "Fitted probability" }, positions = fitted } = along ?? {};
  const { binOf, count } = binsAlong(positions);
  const binned = (values: Float64Array) => meansIn(binOf, count, positions, values, covariance.weights.counts);
  const residuals = binned(fitted.map((mean, i) => outcome.y[i] - mean));
  const reaches = binned(fitted.map((mean) => mean * (1 - mean))).y.map(
    (variance, bin) => 2 * Math.sqrt(variance / residuals.counts[bin]),
  );
  const range = {
    tone: "model",
    name: "±2 standard errors",
    lower: reaches.map((reach) => -reach),
    upper: reaches,
  } as const;
  const layers: Layer[] = [
    reaches.length > 2
      ? { mark: "band", x: residuals.x, ...range }
      : { mark: "intervals", along: "y", at: residuals.x, ...range },
    { mark: "rule", tone: "guide", axis: "y", at: 0 },
    { mark: "points", tone: "data", countsOf: "rows", ...residuals },
  ];
  return {
    guide:
      "Each point is a bin of rows: its share of events, less the fitted one. About 19 in 20 should lie within the range. A curve means that the formula misses something.",
    notes: [
      ...(covariance.correlation ? ["The range takes the rows as independent, so it is too narrow."] : []),
      ...(covariance.random && !along
        ? ["The predicted effects are shrunk towards 0, so an upward tilt is to be expected."]
        : []),
    ],
    charts: [{ x: axis, y: { label: "Mean residual" }, layers }],
  };
}

const hasBins = (analysis: Analysis) => isBinary(analysis.design.outcome) && hasResiduals(analysis);

export const binnedResiduals: Plot = {
  id: "residuals",
  title: "Binned residuals against fitted values",
  applies: (analysis) => hasBins(analysis) && analysis.design.names.length > +analysis.design.intercept,
  draw: (analysis) => binnedPicture(analysis),
};

export const binnedResidualsByTime: Plot = {
  id: "residuals-in-time",
  title: "Binned residuals against time",
  applies: (analysis) => hasBins(analysis) && runsInTime(analysis.standardErrors),
  draw: (analysis) => binnedPicture(analysis, timeAxis(analysis)),
};
