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
};

/** The width of a picture on paper. */
export const PAGE_WIDTH = 640;
