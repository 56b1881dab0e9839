import * as Plot from "@observablehq/plot";
import { whole } from "../../core/phrases";
import type { Chart } from "../../core/plots/picture";
import { labelOf, rulerOf, type Ruler } from "./axes";
import { DAY } from "../../core/model/days";
import { BAR_HEIGHT, drawColourBar } from "./field";
import { marksOf } from "./marks";
import type { Palette } from "./palette";
import type { Canvas } from "./svg";
import { fitted, LINE_HEIGHT, widthOf, wrapped } from "./text";

/** A point that was drawn, for a pointer or the keyboard to find. */
export interface Target {
  /** In the picture's pixels. */
  readonly left: number;
  readonly top: number;
  readonly chart: Chart;
  readonly x: number;
  readonly y: number;
  readonly row?: number;
  readonly line?: number;
  /** What a summary stands for: "12 pairs". */
  readonly count?: string;
}

const TALLEST_MAP = 400;
/** A name's row, in a short list and in a long one; and each further line of a name. */
const [NAME_HEIGHT, TIGHT_HEIGHT, NAME_LINE] = [26, 17, 11];
const [LONG_LIST, MOST_LINES] = [12, 4];
/** Room for a tick and the gap after it. */
const TICK = 9;

interface Layout {
  readonly x: Ruler;
  readonly y: Ruler;
  /** The names along x are too long to stand level. */
  readonly isTilted: boolean;
  /** The axes' names, line by line. */
  readonly titles: Record<"x" | "y", readonly string[]>;
  readonly size: Record<"width" | "height" | "marginTop" | "marginRight" | "marginBottom" | "marginLeft", number>;
}

const widest = ({ ticks }: Ruler) => Math.max(0, ...ticks.flatMap(({ label }) => label.split("\n").map(widthOf)));

const deepest = ({ ticks }: Ruler) => Math.max(1, ...ticks.map(({ label }) => label.split("\n").length));

/** Long names go on in further lines. */
function folded({ domain, ticks }: Ruler, width: number, most = MOST_LINES): Ruler {
  return { domain, ticks: ticks.map(({ at, label }) => ({ at, label: wrapped(label, width, most).join("\n") })) };
}

/** Drops a last tick whose label would be cut off at the picture's edge. */
function withoutOverhang({ domain, ticks }: Ruler, wide: number, margin: number): Ruler {
  const roomAfter = (at: number) => (wide * (domain[1] - at)) / (domain[1] - domain[0]) + margin;
  return { domain, ticks: ticks.filter(({ at, label }) => widthOf(label) / 2 <= roomAfter(at)) };
}

/** How far to the right of the frame each column of figures ends. */
function asideEdges({ asides = [] }: Chart): number[] {
  let edge = 0;
  return asides.map(({ heading, lines }) => (edge += TICK + 5 + 1.04 * Math.max(...[heading, ...lines].map(widthOf))));
}

const fieldOf = ({ layers }: Chart) => layers.find((layer) => layer.mark === "field");

/** A map's height over its width. A very long region is stretched, so as to stay legible. */
function shapeOf(chart: Chart): number | undefined {
  if (chart.aspect === undefined) return undefined;
  const [across, up] = (["x", "y"] as const).map((side) => rulerOf(chart, side, 5).domain);
  return Math.min(3, Math.max(1 / 3, (chart.aspect * (up[1] - up[0])) / (across[1] - across[0])));
}

/** `tall` is the height inside the axes, unless the chart's own shape decides it. */
function layOut(chart: Chart, room: number, tall: number): Layout {
  const isSquare = chart.layers.some(({ mark }) => mark === "heat");
  const names = chart.y.names?.length;
  const y = folded(
    rulerOf(chart, "y", isSquare ? 20 : (names ?? Math.max(5, tall / 40))),
    0.38 * room,
    isSquare ? 1 : MOST_LINES,
  );
  const rowHeight = ((names ?? 0) > LONG_LIST ? TIGHT_HEIGHT : NAME_HEIGHT) + NAME_LINE * (deepest(y) - 1);
  const upright = chart.y.label
    ? wrapped(chart.y.label, (names && !isSquare ? names * rowHeight : tall) + 22, MOST_LINES)
    : [];
  // A least width keeps most stacked charts in line.
  const marginLeft = Math.ceil(Math.max(1.06 * widest(y), 25)) + TICK + upright.length * LINE_HEIGHT + 4;
  const marginRight = Math.max(14, Math.ceil(asideEdges(chart).at(-1) ?? 0) + 2);
  const shape = shapeOf(chart);
  const widestAllowed = isSquare ? Math.min(380, 64 * (names ?? 0)) : TALLEST_MAP / (shape ?? 0);
  const wide = Math.min(room - marginLeft - marginRight, widestAllowed);

  let x = rulerOf(chart, "x", chart.x.names ? Math.min(20, wide / 15) : wide / 60);
  const place = wide / x.ticks.length - 8;
  const canFold = x.ticks.every(({ label }) => label.split(" ").every((word) => widthOf(word) <= place));
  if (chart.x.names && canFold && deepest(folded(x, place, Infinity)) <= MOST_LINES) x = folded(x, place);
  const isCrowded = (widest(x) + 8) * x.ticks.length > wide;
  const isTilted = isCrowded && chart.x.names !== undefined;
  if (isTilted) x = folded(x, 200, Math.max(1, Math.floor(place / NAME_LINE)));
  else if (isCrowded) x = rulerOf(chart, "x", wide / (widest(x) + 30));
  const inside = withoutOverhang(x, wide, marginRight);
  if (!chart.x.names && chart.x.kind !== "log" && inside.ticks.length > 1) x = inside;
  const labels = isTilted ? Math.ceil(widest(x)) : chart.x.kind === "date" ? 24 : 1 + NAME_LINE * deepest(x);
  const level = chart.x.label ? wrapped(labelOf(chart.x, x), wide + 20, MOST_LINES) : [];
  const marginBottom = TICK + labels + level.length * LINE_HEIGHT + 4;

  const marginTop = ((chart.heading ?? chart.asides) ? LINE_HEIGHT + 6 : 6) + (fieldOf(chart) ? BAR_HEIGHT : 0);
  const height =
    marginTop + marginBottom + (isSquare ? wide : names ? names * rowHeight : shape ? Math.round(shape * wide) : tall);
  const width = marginLeft + wide + marginRight;
  return {
    x,
    y,
    isTilted,
    titles: { x: level, y: upright },
    size: { width, height, marginTop, marginRight, marginBottom, marginLeft },
  };
}

function plot(chart: Chart, { x, y, isTilted, size }: Layout, document: Document, palette: Palette) {
  const wide = size.width - size.marginLeft - size.marginRight;
  const isDate = chart.x.kind === "date";
  const ticksOf = ({ ticks }: Ruler) => ({
    ticks: ticks.map(({ at }) => at),
    // As `text`, since a log scale would blank some of what a `tickFormat` gives.
    text: (value: number) => ticks.find(({ at }) => at === value)?.label,
  });
  const axis = { label: null, color: palette.text, tickSize: 4 };
  return Plot.plot({
    ...size,
    document,
    x: isDate
      ? { type: "utc", domain: x.domain.map((days) => new Date(days * DAY)) }
      : { type: chart.x.kind === "log" ? "log" : "linear", domain: x.domain },
    y: { type: "linear", domain: y.domain },
    r: { type: "identity" },
    opacity: { type: "identity" },
    marks: [
      chart.y.names ? null : Plot.gridY({ ticks: ticksOf(y).ticks, stroke: palette.text, strokeOpacity: 0.09 }),
      Plot.frame({ stroke: palette.guide, strokeOpacity: 0.5 }),
      Plot.axisX({
        ...axis,
        ...(isDate ? { ticks: Math.max(2, Math.floor(wide / 80)) } : ticksOf(x)),
        tickRotate: isTilted ? -90 : 0,
      }),
      Plot.axisY({ ...axis, ...ticksOf(y) }),
      ...marksOf(chart, palette, wide),
    ],
  });
}

/** Draws a chart with its top left corner at `left` and `top`. */
export function drawChart(
  chart: Chart,
  canvas: Canvas,
  { left, top, room, tall }: Record<"left" | "top" | "room" | "tall", number>,
): { height: number; targets: Target[] } {
  const layout = layOut(chart, room, tall);
  const { width, height, marginTop, marginRight, marginBottom, marginLeft } = layout.size;
  const drawn = plot(chart, layout, canvas.document, canvas.palette);
  const group = canvas.add("g", { transform: `translate(${left},${top})`, "text-anchor": "middle" });
  // Plot's own style sheet stays behind: a content security policy would refuse it, and nothing here needs it.
  group.append(...[...drawn.children].filter(({ localName }) => localName !== "style"));
  for (const labelled of group.querySelectorAll("[aria-label]")) labelled.removeAttribute("aria-label");

  const [wide, high] = [width - marginLeft - marginRight, height - marginTop - marginBottom];
  const centred = { "text-anchor": "middle" };
  if (chart.heading) canvas.text(fitted(chart.heading, wide), left + marginLeft, top + 14, { "font-weight": 600 });
  layout.titles.x.forEach((line, k, { length }) =>
    canvas.text(line, left + marginLeft + wide / 2, top + height - 5 - (length - 1 - k) * LINE_HEIGHT, centred),
  );
  const colours = fieldOf(chart);
  if (colours) drawColourBar(colours, canvas, left + marginLeft, top + marginTop - BAR_HEIGHT, wide);
  const upright = `translate(${left + 12},${top + marginTop + high / 2}) rotate(-90)`;
  layout.titles.y.forEach((line, k) => canvas.text(line, 0, k * LINE_HEIGHT, { ...centred, transform: upright }));

  const [across, down] = [drawn.scale("x"), drawn.scale("y")];
  chart.asides?.forEach(({ heading, lines }, k) => {
    const right = left + marginLeft + wide + asideEdges(chart)[k];
    const flush = { "text-anchor": "end" };
    canvas.text(heading, right, top + 14, flush);
    lines.forEach((line, place) => canvas.text(line, right, top + Number(down?.apply(place)) + 4, flush));
  });
  const unit = chart.x.kind === "date" ? DAY : 1;
  const targets = chart.layers.flatMap((layer) => {
    if (layer.mark !== "points" && layer.mark !== "stems") return [];
    const { rows, lines, counts, countsOf } = layer.mark === "points" ? layer : ({} as Record<string, undefined>);
    return layer.x.map((x, i) => ({
      left: left + Number(across?.apply(x * unit)),
      top: top + Number(down?.apply(layer.y[i])),
      chart,
      x,
      y: layer.y[i],
      row: rows?.[i],
      line: lines?.[i],
      count: counts && `${whole(counts[i])} ${countsOf}`,
    }));
  });
  return { height, targets };
}
