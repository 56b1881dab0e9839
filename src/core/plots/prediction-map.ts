import type { Analysis } from "../analysis/analysis";
import { predictionsFor } from "../analysis/predict";
import { observedResponse } from "../design/fitted-values";
import { hasSerialErrors } from "../diagnostics/serial";
import { logarithmOf } from "../effects/logarithm";
import { predictedFile } from "../model/model";
import type { Chart, Field } from "./picture";
import type { Plot } from "./plot";
import { extent, spread } from "./reduce";
import { labelOf } from "./regressors";
import { originsOf, rowPoints } from "./scatter";

/** A finer grid is averaged to this many tiles along each side. */
const MOST_ACROSS = 110;
/** Places that fill less of their lattice than this are scattered, and are drawn as squares of one size. */
const LEAST_FILLED = 0.15;
const MOST_OBSERVED = 1_000;

type Places = Pick<Field, "x" | "y" | "values">;

export function hasPredictions({ model, result }: Analysis): boolean {
  return predictedFile(model) !== undefined || result.rows.dropped.some(({ isPredicted }) => isPredicted);
}

export function isMapped({ model, fit }: Analysis): boolean {
  return model.coordinates?.length === 2 && !hasSerialErrors(fit);
}

function leastGap(values: readonly number[]): number {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  return sorted.slice(1).reduce((least, value, k) => Math.min(least, value - sorted[k]), Infinity);
}

function averaged({ x, y, values }: Places, width: number, height: number): Places {
  const [[left], [bottom]] = [extent(x), extent(y)];
  const tiles = new Map<string, { column: number; row: number; sum: number; count: number }>();
  values.forEach((value, k) => {
    const [column, row] = [Math.round((x[k] - left) / width), Math.round((y[k] - bottom) / height)];
    const { sum = 0, count = 0 } = tiles.get(`${column} ${row}`) ?? {};
    tiles.set(`${column} ${row}`, { column, row, sum: sum + value, count: count + 1 });
  });
  const all = [...tiles.values()];
  return {
    x: all.map(({ column }) => left + column * width),
    y: all.map(({ row }) => bottom + row * height),
    values: all.map(({ sum, count }) => sum / count),
  };
}

/** `side` is the map's longer one, in units of y. */
function tiled(places: Places, side: number, aspect: number): Places & Pick<Field, "tile"> {
  const { x, y } = places;
  const [across, up] = [x, y].map((values) => {
    const [[least, greatest], gap] = [extent(values), leastGap(values)];
    return { gap, count: (greatest - least) / gap + 1 };
  });
  const isGrid = Math.min(across.count, up.count) > 3 && x.length >= LEAST_FILLED * across.count * up.count;
  const size = side / Math.min(MOST_ACROSS, Math.max(30, 1.5 * Math.sqrt(x.length)));
  const [width, height] = isGrid
    ? [across, up].map(({ gap, count }) => gap * Math.ceil(count / MOST_ACROSS))
    : [size * aspect, size];
  const isTooFine = isGrid ? width > across.gap || height > up.gap : x.length > MOST_ACROSS ** 2;
  return { ...(isTooFine ? averaged(places, width, height) : places), tile: { width, height } };
}

export const predictionMap: Plot = {
  id: "map",
  title: "Map of the predictions",
  applies: (analysis) => hasPredictions(analysis) && isMapped(analysis),
  draw(analysis, _, progress) {
    const { model, design } = analysis;
    const { predictions, targets } = predictionsFor(analysis, progress);
    const names = model.coordinates ?? [];
    const [east, north] = names.map((name) => targets.layout.evaluate(name, "coordinates"));
    const placesOf = (
      rows: ArrayLike<number>,
      values: readonly (number | null)[],
      some = [...values.keys()],
    ): Places => {
      const drawn = some.filter((k) => Number.isFinite((values[k] ?? NaN) + east[rows[k]] + north[rows[k]]));
      return {
        x: drawn.map((k) => east[rows[k]]),
        y: drawn.map((k) => north[rows[k]]),
        values: drawn.map((k) => values[k] ?? NaN),
      };
    };
    const response = observedResponse(design);
    const { layout } = design;
    const sampled = spread(layout.count, MOST_OBSERVED);
    const observed = placesOf(layout.rows, [...response], sampled);
    const estimates = placesOf(
      targets.all.rows,
      predictions.map(({ estimate }) => estimate),
    );
    const errors = placesOf(
      targets.all.rows,
      predictions.map(({ se }) => se),
    );

    const [[left, right], [bottom, top]] = [
      extent([...observed.x, ...estimates.x]),
      extent([...observed.y, ...estimates.y]),
    ];
    const aspect = model.correlation?.distance === "great-circle" ? 1 / Math.cos(((bottom + top) * Math.PI) / 360) : 1;
    const side = Math.max((right - left) / aspect, top - bottom) || 1;
    const axes = {
      x: { label: names[0], include: [left, right] },
      y: { label: names[1], include: [bottom, top] },
      aspect,
    };
    const scale = extent([...estimates.values, ...observed.values]);
    const logarithm = logarithmOf(design);
    const colours = { mark: "field", scale, ...(logarithm && { base: logarithm.base }) } as const;
    const charts: Chart[] = [
      {
        ...axes,
        heading: logarithm ? `${logarithm.of} (median)` : labelOf(design.response),
        layers: [
          { ...colours, ...tiled(estimates, side, aspect) },
          { ...colours, ...observed },
        ],
      },
    ];
    if (errors.values.length > 0)
      charts.push({
        ...axes,
        heading: logarithm ? `SE of ${labelOf(design.response)}` : "Standard error",
        layers: [
          { mark: "field", scale: extent(errors.values), ...tiled(errors, side, aspect) },
          { ...rowPoints(layout.pick(east), layout.pick(north), originsOf(layout), sampled), faint: true },
        ],
      });
    const notes = [
      "Squares are predictions, and circles are the data.",
      estimates.values.length < predictions.length && "Rows without a prediction or a place are not drawn.",
      observed.values.length < response.length && "Only some of the data are drawn.",
      Math.max(new Set(estimates.x).size, new Set(estimates.y).size) > MOST_ACROSS &&
        "Places that are close may share a square.",
      model.group !== undefined && `All levels of ${model.group} are on one map.`,
    ];
    return {
      guide: "A prediction is surest near the data, and far from them falls back on the regression.",
      notes: notes.filter((note) => typeof note === "string"),
      charts,
    };
  },
};
