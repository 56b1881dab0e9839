import { clamp, columnAt, edgesOf, HEADER_HEIGHT, revealing, ROW_HEIGHT, RowScale, visibleColumns } from "./geometry";
import { HEADER, type Place } from "./selection";

/** Which part of the sheet its window shows. The browser's scroll bars follow this, and lead it when they are moved. */
export class Scroller {
  /** How far the window's top is into the rows, and its left into the columns. */
  offset = 0;
  left = 0;
  /** The width of the line numbers. */
  gutter = 0;
  edges = [0];
  scale = new RowScale(0, 0);
  /** The window, less its scroll bars. */
  width = 0;
  height = 0;
  private written = { top: 0, left: 0 };

  constructor(private readonly viewport: HTMLElement) {}

  get rows() {
    return this.scale.visible(this.offset);
  }

  get columns() {
    return visibleColumns(this.edges, this.left, this.width - this.gutter);
  }

  get bodyHeight(): number {
    return Math.max(0, this.height - HEADER_HEIGHT);
  }

  layOut(rowCount: number, widths: readonly number[], gutter: number): void {
    // Columns take their widths as they come into view; that must not move the first one on show.
    const first = columnAt(this.edges, this.left);
    const edges = edgesOf(widths);
    if (edges.length === this.edges.length) this.left += edges[first] - this.edges[first];
    [this.edges, this.gutter] = [edges, gutter];
    [this.width, this.height] = [this.viewport.clientWidth, this.viewport.clientHeight];
    this.scale = new RowScale(rowCount, this.bodyHeight);
    this.moveBy(0, 0);
  }

  moveBy(across: number, down: number): void {
    this.offset = clamp(Math.round(this.offset + down), 0, this.scale.lastOffset);
    this.left = clamp(Math.round(this.left + across), 0, this.edges[this.edges.length - 1] + this.gutter - this.width);
  }

  reveal({ position, column }: Place): void {
    const top = position * ROW_HEIGHT;
    if (position !== HEADER) this.offset = revealing(this.offset, this.bodyHeight, top, top + ROW_HEIGHT);
    if (column + 1 < this.edges.length)
      this.left = revealing(this.left, this.width - this.gutter, this.edges[column], this.edges[column + 1]);
  }

  centreOn(position: number): void {
    this.moveBy(0, (position + 0.5) * ROW_HEIGHT - this.bodyHeight / 2 - this.offset);
  }

  /** The column is -1 over the line numbers. Beyond the rows, the position is out of their range. */
  placeAt({ clientX, clientY }: { clientX: number; clientY: number }): Place {
    const box = this.viewport.getBoundingClientRect();
    const [x, y] = [clientX - box.left - this.gutter, clientY - box.top - HEADER_HEIGHT];
    return {
      position: Math.floor((this.offset + y) / ROW_HEIGHT),
      column: x < 0 ? -1 : columnAt(this.edges, this.left + x),
    };
  }

  /** Takes up a move of the scroll bars, unless it is only the echo of `writeScrollBars`. */
  readScrollBars(): void {
    const { scrollTop, scrollLeft } = this.viewport;
    if (scrollTop !== this.written.top) this.offset = this.scale.offsetAt(scrollTop);
    if (scrollLeft !== this.written.left) this.left = Math.round(scrollLeft);
    this.written = { top: scrollTop, left: scrollLeft };
  }

  /** Touches them only where they are out of step, since that would end a smooth scroll. */
  writeScrollBars(): void {
    const { viewport, offset, left, scale } = this;
    if (scale.offsetAt(viewport.scrollTop) !== offset) viewport.scrollTop = offset / scale.ratio;
    if (Math.round(viewport.scrollLeft) !== left) viewport.scrollLeft = left;
    this.written = { top: viewport.scrollTop, left: viewport.scrollLeft };
  }
}
