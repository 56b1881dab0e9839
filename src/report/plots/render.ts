import type { Picture } from "../../core/plots/picture";
import { drawChart, type Target } from "./chart";
import { drawLegend } from "./legend";
import type { Palette } from "./palette";
import { Canvas } from "./svg";
import { LINE_HEIGHT, widthOf, wrapped } from "./text";

export interface RenderOptions {
  readonly document: Document;
  readonly palette: Palette;
  readonly width: number;
  /** Puts the title and the notes inside the picture, for a file that stands alone. */
  readonly captioned?: boolean;
}

export function renderPicture(picture: Picture, { document, palette, width, captioned }: RenderOptions) {
  const canvas = new Canvas(document, palette);
  const margin = captioned ? 12 : 0;
  const room = width - 2 * margin;
  let top = margin;
  for (const line of captioned ? wrapped(picture.title, 0.72 * room) : []) {
    canvas.text(line, margin, top + 13, { "font-size": 14, "font-weight": 600 });
    top += 22;
  }
  top += drawLegend(picture, canvas, margin, top, room);

  const { charts } = picture;
  // Charts with names down their side need more width.
  const names = charts.flatMap(({ y }) => y.names?.slice(0, 100) ?? []);
  const narrowest = names.length > 0 ? Math.max(300, 200 + Math.max(...names.map(widthOf))) : 200;
  const across = charts.length > 1 && !picture.stacked && room >= 2 * narrowest ? 2 : 1;
  const tall =
    charts.length > 2 || (picture.stacked && charts.length > 1)
      ? 130
      : Math.round(Math.max(170, Math.min(280, (0.62 * room) / across)));
  const targets: Target[] = [];
  for (let first = 0; first < charts.length; first += across) {
    const drawn = charts.slice(first, first + across).map((chart, at) =>
      drawChart(chart, canvas, {
        left: margin + Math.floor((at * room) / across),
        top,
        room: Math.floor(room / across),
        tall,
      }),
    );
    targets.push(...drawn.flatMap((chart) => chart.targets));
    top += Math.max(...drawn.map(({ height }) => height)) + (first + across < charts.length ? 6 : 0);
  }

  for (const line of captioned
    ? wrapped([picture.caption ?? picture.guide, ...picture.notes].join(" ").trim(), 0.96 * room)
    : []) {
    top += LINE_HEIGHT;
    canvas.text(line, margin, top - 2, { fill: palette.guide });
  }
  return { svg: canvas.finish(width, top + margin), targets };
}
