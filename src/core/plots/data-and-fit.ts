import type { Analysis } from "../analysis/analysis";
import { coefficientsFrom } from "../fit/fit";
import { rFactorOf } from "../numeric/qr";
import { dot, evenly, product } from "../numeric/vectors";
import { levelText } from "../phrases";
import { estimatorOf } from "../plan/words";
import { dataScaleOf } from "./data-scale";
import { weightShares } from "./forest";
import { marginsOf } from "./margins";
import type { Axis, Chart, Layer } from "./picture";
import type { Plot } from "./plot";
import { extent, fewValues } from "./reduce";
import { CURVE_POINTS, labelOf, regressorsOf } from "./regressors";
import { sliceOf } from "./slice";
import { hasCoefficients } from "./standing";

const STRAIGHT_POINTS = 41;
/** Beside a level's rows stand the model's estimate, and then OLS's. */
const [MODEL_ASIDE, OLS_ASIDE] = [0.32, 0.43];

/** Undefined where the model is itself OLS. */
function ordinaryCoefficients({ plan, design, fit }: Analysis): Float64Array | undefined {
  if (plan.isOrdinary || plan.family) return undefined;
  const { counts, inverseSds } = fit.covariance.weights;
  if (!counts || !inverseSds) return coefficientsFrom(design.rFactor);
  return coefficientsFrom(rFactorOf([...design.x, design.y].map((column) => product(column, inverseSds))));
}

const nameOf = ({ plan }: Analysis) => estimatorOf(plan).short;

interface Estimates {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** The lower and the upper ends; NaN where there is no interval. */
  readonly ends: readonly (readonly number[])[];
  readonly ordinary?: readonly number[];
}

function bounds({ x, ends }: Estimates) {
  const known = [...x.keys()].filter((k) => Number.isFinite(ends[0][k] + ends[1][k]));
  const [lower, upper] = ends.map((end) => known.map((k) => end[k]));
  return { x: known.map((k) => x[k]), lower, upper };
}

function asLines(estimates: Estimates, name: string, level: string): Layer[] {
  const { x, y, ends, ordinary } = estimates;
  const layers: (Layer | false | undefined)[] = [
    ends.flat().every(Number.isFinite) && {
      mark: "band",
      tone: "model",
      name: `${level} confidence band`,
      ...bounds(estimates),
    },
    { mark: "line", tone: "model", name, x, y },
    ordinary && { mark: "line", tone: "rival", name: "OLS", x, y: ordinary, dashed: true },
  ];
  return layers.flatMap((layer) => layer || []);
}

function asPoints(estimates: Estimates, name: string, level: string): Layer[] {
  const { x, y, ordinary } = estimates;
  const { x: at, lower, upper } = bounds(estimates);
  const aside = (levels: readonly number[], by: number) => levels.map((position) => position + by);
  const layers: (Layer | false | undefined)[] = [
    { mark: "points", tone: "model", name, x: aside(x, MODEL_ASIDE), y },
    at.length > 0 && {
      mark: "intervals",
      tone: "model",
      name: `${level} confidence interval`,
      along: "y",
      at: aside(at, MODEL_ASIDE),
      lower,
      upper,
    },
    ordinary && { mark: "points", tone: "rival", name: "OLS", x: aside(x, OLS_ASIDE), y: ordinary },
  ];
  return layers.flatMap((layer) => layer || []);
}

export const dataAndFit: Plot = {
  id: "fit",
  title: "Data and fit",
  // Absorbed effects leave no intercept to draw the line through.
  applies: (analysis) =>
    hasCoefficients(analysis) && !analysis.fit.absorber && regressorsOf(analysis.design).length > 0,
  choice: ({ design }) => ({
    label: "Against",
    options: regressorsOf(design).map(({ expression }) => labelOf(expression)),
  }),
  draw(analysis, option) {
    const { design, fit, result } = analysis;
    const regressor = regressorsOf(design)[option];
    const { expression } = regressor;
    const slice = sliceOf(design, regressor, fit.covariance.weights.counts);
    const { along, split, rowsAt } = slice;
    const scale = dataScaleOf(analysis, slice);
    const isNumber = along instanceof Float64Array;
    const isDate = expression.kind === "name" && design.layout.frame.table.typeOf(expression.name) === "date";
    const x: Axis = isNumber
      ? { label: labelOf(expression), include: extent(along), ticks: fewValues(along), ...(isDate && { kind: "date" }) }
      : { label: along.label, names: along.names };
    const ordinary = ordinaryCoefficients(analysis);
    const shares = weightShares(analysis);
    const notes = new Set<string>(shares ? ["A point's area is its weight in the fit."] : []);
    const shareOf = new Map(shares?.map((share, i) => [design.layout.rows[i], share]));
    const bubbles = (layer: Layer): Layer =>
      shares && layer.mark === "points"
        ? { ...layer, weights: layer.rows?.map((row) => shareOf.get(row) ?? 0) }
        : layer;
    const drawn: number[] = [];

    const charts = (split?.names ?? [""]).map((name, level) => {
      const own = (values: Float64Array) =>
        split ? values.map((value, i) => (split.codes[i] === level ? value : NaN)) : values;
      const rows = scale.rows(own);
      // Only where this level has rows: elsewhere the model may say nothing.
      const grid = isNumber
        ? evenly(...extent(own(along)), regressor.column === undefined ? STRAIGHT_POINTS : CURVE_POINTS)
        : [...new Set(along.codes.filter((_, i) => !split || split.codes[i] === level))].sort((a, b) => a - b);
      const points = rowsAt(grid, level);
      const { margins, isApproximate } = marginsOf(points, analysis);
      const heights = points.map((row) => dot(row, fit.coefficients));
      const y = heights.map((height) => scale.inverse(height));
      const ends = [-1, 1].map((sign) => heights.map((height, k) => scale.inverse(height + sign * margins[k])));
      const estimates = { x: grid, y, ends, ordinary: ordinary && points.map((row) => dot(row, ordinary)) };
      const { lower, upper } = bounds(estimates);
      drawn.push(...rows.extent, ...y, ...lower, ...upper, ...(estimates.ordinary ?? []));
      rows.notes.forEach((note) => notes.add(note));
      if (lower.length < y.length)
        notes.add("No interval is drawn where the fit has no figure for the standard error.");
      else if (analysis.result.conventions.inference.isResampled)
        notes.add("The interval is approximate: it is from the standard error and t, and not from the bootstrap.");
      else if (isApproximate)
        notes.add("The interval is approximate: it takes the fewest degrees of freedom of any coefficient.");
      const layers = [
        ...rows.layers.map(bubbles),
        ...(isNumber ? asLines : asPoints)(estimates, nameOf(analysis), levelText(result.level)),
      ];
      return { ...(split && { heading: `${split.label}: ${name}` }), layers };
    });

    const y: Axis = { label: scale.label, include: extent(drawn) };
    return {
      guide: `The ${isNumber ? "band is a pointwise interval" : "interval is"} for the mean, not for single rows.`,
      notes: [...notes],
      charts: charts.map((chart): Chart => ({ ...chart, x, y })),
    };
  },
};
