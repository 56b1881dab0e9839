// Values at places, as colours, and the bar that explains them.
import * as Plot from "@observablehq/plot";
import type { Field } from "../../core/plots/picture";
import { labelled, logarithmic, roundTicks } from "./axes";
import type { Palette } from "./palette";
import type { Canvas } from "./svg";

export const BAR_HEIGHT = 26;
const SWATCHES = 48;

/** Viridis reads alike on light and dark grounds, in grey, and to the colour-blind. */
function coloursOf({ scale: [least, greatest] }: Field): (value: number) => string {
  const scale = Plot.scale({ color: { scheme: "viridis", domain: [least, greatest > least ? greatest : least + 1] } });
  return (value) => String(scale.apply(value));
}

export function field(layer: Field, palette: Palette): Plot.Markish {
  const { x, y, values, tile } = layer;
  const fill = { value: values.map(coloursOf(layer)), scale: null };
  if (!tile) return Plot.dot(x, { x, y, fill, r: x.length > 300 ? 1.8 : 2.6, stroke: palette.text, strokeWidth: 0.5 });
  const edge = (centres: readonly number[], by: number) => centres.map((centre) => centre + by / 2);
  return Plot.rect(x, {
    ...{ x1: edge(x, -tile.width), x2: edge(x, tile.width), y1: edge(y, -tile.height), y2: edge(y, tile.height) },
    fill,
    shapeRendering: "crispEdges",
  });
}

/** Each with its share of the way along the bar. */
function barTicks({ scale, base }: Field, count: number) {
  const [least, greatest] = scale;
  if (greatest - least <= 1e-9 * Math.abs(least))
    return [{ share: 0.5, label: labelled([Number((base ? base ** least : least).toPrecision(3))])[0].label }];
  const shareOf = (value: number) => (value - least) / (greatest - least);
  if (!base) return labelled(roundTicks(scale, count)).map(({ at, label }) => ({ share: shareOf(at), label }));
  const decades = Math.log10(base);
  const { ticks } = logarithmic([least * decades, greatest * decades], 1.4 * count);
  return ticks.map(({ at, label }) => ({ share: shareOf(Math.log10(at) / decades), label }));
}

export function drawColourBar(layer: Field, canvas: Canvas, left: number, top: number, width: number): void {
  const [least, greatest] = layer.scale;
  const colourOf = coloursOf(layer);
  for (let k = 0; k < SWATCHES; k++) {
    const fill = colourOf(least + ((k + 0.5) / SWATCHES) * (greatest - least));
    const place = { x: left + (k * width) / SWATCHES, y: top, width: width / SWATCHES, height: 7 };
    canvas.add("rect", { ...place, fill, "shape-rendering": "crispEdges" });
  }
  for (const { share, label } of barTicks(layer, width / 50))
    canvas.text(label, left + share * width, top + 20, { "text-anchor": "middle" });
}
