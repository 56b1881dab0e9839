import type { Tone } from "../../core/plots/picture";

/** Any CSS colours. Shades are made by opacity alone, so variables serve as well as fixed colours. */
export interface Palette {
  readonly font: string;
  /** Absent where the page shows through. */
  readonly background?: string;
  readonly text: string;
  readonly data: string;
  readonly model: string;
  readonly rival: string;
  readonly guide: string;
  readonly series: readonly string[];
}

/** For files and reports: on white, in colours that the colour-blind can tell apart. */
export const PAPER: Palette = {
  font: "Helvetica, Arial, sans-serif",
  background: "#ffffff",
  text: "#1f1f1f",
  data: "#444444",
  model: "#0072b2",
  rival: "#d55e00",
  guide: "#707070",
  series: ["#0072b2", "#d55e00", "#444444", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"],
};

export const colourOf = ({ tone, series }: { tone: Tone; series?: number }, palette: Palette) =>
  series === undefined ? palette[tone] : palette.series[series % palette.series.length];

/** The width of a picture on paper. */
export const PAGE_WIDTH = 640;
