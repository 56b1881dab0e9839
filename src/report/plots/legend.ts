import type { Field, Heat, Layer, Picture } from "../../core/plots/picture";
import { BAND_OPACITY, DASHES, HEAT_OPACITY, shapeOf } from "./marks";
import { colourOf } from "./palette";
import type { Canvas } from "./svg";
import { fitted, LINE_HEIGHT, widthOf } from "./text";

const SWATCH = 18;

interface Entry {
  readonly name: string;
  /** Draws its swatch from `x`, centred on `y`. */
  draw(x: number, y: number): void;
}

function box(canvas: Canvas, fill: string, opacity: number): Entry["draw"] {
  return (x, y) => canvas.add("rect", { x, y: y - 5, width: SWATCH, height: 10, fill, "fill-opacity": opacity });
}

function swatch(layer: Exclude<Layer, Heat | Field>, canvas: Canvas): Entry["draw"] {
  const colour = colourOf(layer, canvas.palette);
  const shape = layer.mark === "points" && layer.series ? shapeOf(layer.series, colour, canvas.document) : null;
  if (shape)
    return (x, y) => canvas.add("g", { transform: `translate(${x + SWATCH - 6},${y})`, fill: colour }).append(shape);
  if (layer.mark === "points")
    return (x, y) => canvas.add("circle", { cx: x + SWATCH - 6, cy: y, r: 3.5, fill: colour });
  if (layer.mark === "band") return box(canvas, colour, BAND_OPACITY);
  if (layer.mark === "density") return box(canvas, colour, 0.45);
  const style = {
    stroke: colour,
    "stroke-width": 1.8,
    "stroke-dasharray": "dashed" in layer && layer.dashed ? DASHES : undefined,
  };
  return (x, y) => canvas.add("line", { x1: x, x2: x + SWATCH, y1: y, y2: y, ...style });
}

function entriesOf(layer: Layer, canvas: Canvas): Entry[] {
  if (layer.mark === "field") return [];
  if (layer.mark !== "heat") return layer.name === undefined ? [] : [{ name: layer.name, draw: swatch(layer, canvas) }];
  const { model, rival } = canvas.palette;
  const shades = layer.values.some((value) => value !== null && value <= -0.005)
    ? [-1, -0.5, -0.25, 0.25, 0.5, 1]
    : [0.1, 0.25, 0.5, 0.75, 1];
  return shades.map((value) => ({
    name: String(value).replace("-", "−"),
    draw: box(canvas, value < 0 ? rival : model, HEAT_OPACITY * Math.abs(value)),
  }));
}

/** Draws the named layers, once each, in as many lines as they need. Returns the height used. */
export function drawLegend(picture: Picture, canvas: Canvas, left: number, top: number, width: number): number {
  const all = picture.charts.flatMap(({ layers }) => layers.flatMap((layer) => entriesOf(layer, canvas)));
  const entries = new Map(all.map((entry) => [entry.name, entry]));
  let [x, line] = [0, 0];
  for (const { name, draw } of entries.values()) {
    const text = fitted(name, width - SWATCH - 5);
    const length = SWATCH + 5 + widthOf(text);
    if (x > 0 && x + length > width) [x, line] = [0, line + 1];
    const middle = top + (line + 0.5) * LINE_HEIGHT;
    draw(left + x, middle);
    canvas.text(text, left + x + SWATCH + 5, middle + 4);
    x += length + 12;
  }
  return entries.size > 0 ? (line + 1) * LINE_HEIGHT + 2 : 0;
}
