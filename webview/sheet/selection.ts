import { clamp, type Span } from "./geometry";

/** The position of the row of headers. */
export const HEADER = -1;

/** `position` counts rows as they are sorted. */
export interface Place {
  readonly position: number;
  readonly column: number;
}

/** The rectangle between `anchor` and `corner`. The keyboard is at `active`. */
export interface Selection {
  readonly active: Place;
  readonly anchor: Place;
  readonly corner: Place;
}

export interface Size {
  readonly rows: number;
  readonly columns: number;
  /** The rows that fit the window. */
  readonly page: number;
}

export function only(place: Place): Selection {
  return { active: place, anchor: place, corner: place };
}

export function extended({ anchor }: Selection, place: Place): Selection {
  return { active: place, anchor, corner: place };
}

export function wholeRows({ active, anchor, corner }: Selection, size: Size): Selection {
  return { active, anchor: { ...anchor, column: 0 }, corner: { ...corner, column: size.columns - 1 } };
}

/** With their headers, so that a copy has the names. */
export function wholeColumns({ active, anchor, corner }: Selection, size: Size): Selection {
  return { active, anchor: { ...anchor, position: HEADER }, corner: { ...corner, position: size.rows - 1 } };
}

export function spans({ anchor, corner }: Selection): { rows: Span; columns: Span } {
  const between = (a: number, b: number) => ({ from: Math.min(a, b), to: Math.max(a, b) + 1 });
  return { rows: between(anchor.position, corner.position), columns: between(anchor.column, corner.column) };
}

export function holds(selection: Selection, { position, column }: Place): boolean {
  const { rows, columns } = spans(selection);
  return position >= rows.from && position < rows.to && column >= columns.from && column < columns.to;
}

export function inside({ position, column }: Place, size: Size): Place {
  return { position: clamp(position, HEADER, size.rows - 1), column: clamp(column, 0, size.columns - 1) };
}

/** Where a key leads, as in a spreadsheet; `far` is with Ctrl. Only a single step up reaches the headers. */
export function moved({ position, column }: Place, key: string, far: boolean, size: Size): Place | undefined {
  const top = Math.min(position, 0);
  const targets: Record<string, [number, number] | undefined> = {
    ArrowUp: [far ? top : position - 1, column],
    ArrowDown: [far ? Infinity : position + 1, column],
    ArrowLeft: [position, far ? 0 : column - 1],
    ArrowRight: [position, far ? Infinity : column + 1],
    PageUp: far ? undefined : [Math.max(top, position - size.page), column],
    PageDown: far ? undefined : [position + size.page, column],
    Home: [far ? 0 : position, 0],
    End: [far ? Infinity : position, Infinity],
  };
  const target = targets[key];
  return target && inside({ position: target[0], column: target[1] }, size);
}
