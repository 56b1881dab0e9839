// Where rows and columns are, in pixels.

export const ROW_HEIGHT = 22;
export const HEADER_HEIGHT = 56;
/** Browsers cut an element off at 17 million pixels or so, and at less on a dense or zoomed screen. */
export const TALLEST = 4_000_000;

export interface Span {
  readonly from: number;
  /** Not included. */
  readonly to: number;
}

export function clamp(value: number, least: number, greatest: number): number {
  return Math.max(least, Math.min(value, greatest));
}

export function indices({ from, to }: Span): number[] {
  return Array.from({ length: to - from }, (_, offset) => from + offset);
}

/** The rows under a window of `height`. Where they are taller than `TALLEST`, the scroll bar stands for them to scale. */
export class RowScale {
  /** The height of the element that the browser scrolls. */
  readonly scrollHeight: number;
  /** The furthest that the window's top goes into the rows. */
  readonly lastOffset: number;
  /** Pixels of rows per pixel of scrolling. */
  readonly ratio: number;

  constructor(
    private readonly count: number,
    private readonly height: number,
  ) {
    this.scrollHeight = Math.min(count * ROW_HEIGHT, TALLEST);
    this.lastOffset = Math.max(0, count * ROW_HEIGHT - height);
    this.ratio = this.lastOffset > 0 ? this.lastOffset / (this.scrollHeight - height) : 1;
  }

  offsetAt(scrollTop: number): number {
    // A browser may stop a fraction of a pixel short of the end, which to scale would hide the last rows.
    const atEnd = scrollTop > 0 && scrollTop >= this.scrollHeight - this.height - 1;
    return atEnd ? this.lastOffset : clamp(Math.round(scrollTop * this.ratio), 0, this.lastOffset);
  }

  visible(offset: number): Span {
    const to = Math.min(this.count, Math.ceil((offset + this.height) / ROW_HEIGHT));
    return { from: Math.min(to, Math.floor(offset / ROW_HEIGHT)), to };
  }
}

/** Each column's left edge, and then the last one's right edge. */
export function edgesOf(widths: readonly number[]): number[] {
  const edges = [0];
  for (const width of widths) edges.push(edges[edges.length - 1] + width);
  return edges;
}

/** The column that holds `x`, or the nearest. */
export function columnAt(edges: readonly number[], x: number): number {
  return clamp(
    edges.findLastIndex((edge) => edge <= x),
    0,
    edges.length - 2,
  );
}

export function visibleColumns(edges: readonly number[], left: number, width: number): Span {
  return edges.length < 2 ? { from: 0, to: 0 } : { from: columnAt(edges, left), to: columnAt(edges, left + width) + 1 };
}

/** The offset nearest to this one at which a window of `size` shows `start` to `end`, or at least `start`. */
export function revealing(offset: number, size: number, start: number, end: number): number {
  return Math.min(start, Math.max(offset, end - size));
}
