import type { Palette } from "./palette";
import { FONT_SIZE } from "./text";

const SVG = "http://www.w3.org/2000/svg";

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** An SVG being drawn. It uses attributes only, so it looks the same in a file as in a page. */
export class Canvas {
  readonly root: SVGSVGElement;

  constructor(
    readonly document: Document,
    readonly palette: Palette,
  ) {
    this.root = document.createElementNS(SVG, "svg");
    assign(this.root, { "font-family": palette.font, "font-size": FONT_SIZE, fill: palette.text });
    if (palette.background) this.add("rect", { width: "100%", height: "100%", fill: palette.background });
  }

  add(tag: string, attributes: Attributes = {}): SVGElement {
    const added = this.document.createElementNS(SVG, tag);
    assign(added, attributes);
    this.root.append(added);
    return added;
  }

  text(text: string, x: number, y: number, attributes: Attributes = {}): void {
    if (text) this.add("text", { x, y, ...attributes }).textContent = text;
  }

  finish(width: number, height: number): SVGSVGElement {
    assign(this.root, { width, height, viewBox: `0 0 ${width} ${height}` });
    for (const cell of this.root.querySelectorAll('[shape-rendering="crispEdges"] rect')) snap(cell);
    // Hundredths of a pixel are plenty, and halve the file.
    for (const shape of this.root.querySelectorAll("circle, rect, line, path"))
      for (const { name, value } of [...shape.attributes])
        shape.setAttribute(name, value.replace(/(\.\d\d)\d{3,}/g, "$1"));
    return this.root;
  }
}

/** Rounds a cell's edges, not its size, so that no seam opens between it and the next. */
function snap(cell: Element): void {
  for (const [start, size] of [
    ["x", "width"],
    ["y", "height"],
  ]) {
    const from = Number(cell.getAttribute(start));
    const [near, far] = [from, from + Number(cell.getAttribute(size))].map((edge) => Math.round(edge + 1e-3));
    assign(cell, { [start]: near, [size]: far - near });
  }
}

function assign(element: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes))
    if (value !== undefined) element.setAttribute(name, String(value));
}
