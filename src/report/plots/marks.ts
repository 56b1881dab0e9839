// Each kind of layer as marks of Observable Plot.
import * as Plot from "@observablehq/plot";
import type { Chart, Density, Heat, Intervals, Layer, Points } from "../../core/plots/picture";
import { DAY } from "../../core/model/days";
import { field } from "./field";
import { colourOf, type Palette } from "./palette";

export const DASHES = "5 4";
export const BAND_OPACITY = 0.18;
/** The shade of a correlation of ±1, still light enough to write on. */
export const HEAT_OPACITY = 0.75;

/** One for each series, so that a print in grey tells them apart too. */
const SHAPES = ["circle", "square", "triangle", "diamond", "cross", "star", "wye"] as const;

interface Frame {
  readonly palette: Palette;
  /** Inside the axes, in pixels. */
  readonly width: number;
  /** Positions in the units of the scales. */
  x(values: readonly number[], shift?: number): number[];
}

export function marksOf(chart: Chart, palette: Palette, width: number): Plot.Markish[] {
  const unit = chart.x.kind === "date" ? DAY : 1;
  const frame: Frame = {
    palette,
    width,
    x: (values, shift = 0) => values.map((value) => (value + shift) * unit),
  };
  return chart.layers.map((layer) => markOf(layer, frame));
}

function markOf(layer: Layer, frame: Frame): Plot.Markish {
  if (layer.mark === "heat") return heat(layer, frame);
  if (layer.mark === "field") return field(layer, frame.palette);
  const colour = colourOf(layer, frame.palette);
  const strokeDasharray = "dashed" in layer && layer.dashed ? DASHES : undefined;
  switch (layer.mark) {
    case "points":
      return points(layer, colour, frame);
    case "density":
      return density(layer, colour, frame);
    case "intervals":
      return intervals(layer, colour, frame);
    case "line": {
      const weight = layer.faint
        ? { strokeWidth: 0.8, strokeOpacity: 0.3 }
        : layer.thin
          ? { strokeWidth: 1, strokeOpacity: 0.7 }
          : { strokeWidth: 1.8 };
      return Plot.line(layer.x, { x: frame.x(layer.x), y: layer.y, stroke: colour, strokeDasharray, ...weight });
    }
    case "stems":
      return Plot.ruleX(layer.x, { x: frame.x(layer.x), y1: 0, y2: layer.y, stroke: colour, strokeWidth: 3 });
    case "band": {
      const { x, lower, upper } = layer;
      return Plot.areaY(x, { x: frame.x(x), y1: lower, y2: upper, fill: colour, fillOpacity: BAND_OPACITY });
    }
    case "rule": {
      const style = { stroke: colour, strokeDasharray, ...(layer.faint && { strokeOpacity: 0.3 }) };
      return layer.axis === "x" ? Plot.ruleX(frame.x([layer.at]), style) : Plot.ruleY([layer.at], style);
    }
  }
}

/** A series' mark by itself, centred on the origin, for a legend. */
export function shapeOf(series: number, fill: string, document: Document): Element | null {
  const dot = Plot.dot([0], {
    symbol: SHAPES[series % SHAPES.length],
    r: 3.5,
    fill,
    frameAnchor: "middle",
    x: null,
    y: null,
  });
  const path = Plot.plot({ document, marks: [dot] }).querySelector("path, circle");
  for (const name of ["transform", "cx", "cy"]) path?.removeAttribute(name);
  return path;
}

function points({ x, y, counts, weights, rows, faint, series = 0 }: Points, fill: string, frame: Frame): Plot.Markish {
  const most = Math.max(...(counts ?? [1]));
  const radius = faint ? 1.9 : !rows ? 3.5 : x.length <= 150 ? 3 : x.length <= 600 ? 2.3 : 1.7;
  const heaviest = Math.max(...(weights ?? [1]));
  const r =
    counts?.map((count) => 2 + 3 * Math.sqrt(count / most)) ??
    weights?.map((weight) => Math.max(1.5, 2.2 * radius * Math.sqrt(Math.max(0, weight) / heaviest))) ??
    radius;
  return Plot.dot(x, {
    x: frame.x(x),
    y,
    r,
    fill,
    symbol: SHAPES[series % SHAPES.length],
    fillOpacity: !rows ? 1 : faint ? 0.35 : 0.6,
  });
}

function density({ x, y, width, height, counts }: Density, fill: string, frame: Frame): Plot.Markish {
  const most = Math.max(...counts);
  return Plot.rect(x, {
    x1: frame.x(x, -width / 2),
    x2: frame.x(x, width / 2),
    y1: y.map((centre) => centre - height / 2),
    y2: y.map((centre) => centre + height / 2),
    fill,
    fillOpacity: counts.map((count) => Number((0.14 + 0.56 * Math.sqrt(count / most)).toFixed(2))),
    shapeRendering: "crispEdges",
  });
}

function intervals({ along, at, lower, upper }: Intervals, stroke: string, frame: Frame): Plot.Markish {
  const style = { stroke, strokeWidth: 1.8 };
  return along === "x"
    ? Plot.ruleY(at, { y: at, x1: frame.x(lower), x2: frame.x(upper), ...style })
    : Plot.ruleX(at, { x: frame.x(at), y1: lower, y2: upper, ...style });
}

function heat({ values }: Heat, { palette, width }: Frame): Plot.Markish {
  const size = Math.sqrt(values.length);
  const cells = values.map((value, at) => ({ value: value ?? NaN, x: at % size, y: Math.floor(at / size) }));
  type Cell = (typeof cells)[number];
  const shaded = (sign: number, fill: string) =>
    Plot.rect(
      cells.filter(({ value }) => sign * value >= 0.005),
      {
        x1: ({ x }: Cell) => x - 0.5,
        x2: ({ x }: Cell) => x + 0.5,
        y1: ({ y }: Cell) => y - 0.5,
        y2: ({ y }: Cell) => y + 0.5,
        fill,
        fillOpacity: ({ value }: Cell) => Number((HEAT_OPACITY * Math.abs(value)).toFixed(3)),
        shapeRendering: "crispEdges",
      },
    );
  const text = ({ value }: Cell) =>
    Number.isNaN(value)
      ? "?"
      : value
          .toFixed(2)
          .replace(/^-(?=0\.00)/, "")
          .replace("-", "−");
  const hasRoom = width / size >= 32;
  return [
    shaded(1, palette.model),
    shaded(-1, palette.rival),
    Plot.text(
      cells.filter(({ value }) => hasRoom || Number.isNaN(value)),
      { x: "x", y: "y", text, fill: palette.text },
    ),
  ];
}
