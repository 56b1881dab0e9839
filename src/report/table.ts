// A table as plain data, in no format and at full precision.
import type { Figure } from "../core/result";

/** How a figure is rounded for people; see figures.ts. */
export type FigureKind = "number" | "tabled" | "tabled-p" | "statistic" | "count" | "line" | "df" | "p" | "share";

export interface FigureCell {
  readonly value: Figure;
  readonly kind: FigureKind;
  /** Why the value is null. */
  readonly reason?: string;
  /** A standard error: the figure keeps enough digits to show a change of this size. */
  readonly uncertainty?: Figure;
  readonly inParentheses?: boolean;
  /** A sign after the figure, which one of the table's notes explains. */
  readonly mark?: { readonly symbol: string; readonly meaning: string };
}

/** The empty text is a cell to which its column does not apply. */
export type Cell = string | FigureCell;

export interface ReportColumn {
  readonly heading: string;
  /** Where the heading is a number or an abbreviation that only the layout explains. */
  readonly fullName?: string;
  /** The statistic in plain words. */
  readonly help?: string;
  /** Further lines under the heading. */
  readonly subheadings?: readonly string[];
  /** Its headings and texts are centred on its figures, as in a regression table. */
  readonly isCentred?: boolean;
}

export interface ReportRow {
  /** The first names the row. */
  readonly cells: readonly Cell[];
  /** Where the first cell is empty or abridged. */
  readonly fullName?: string;
  readonly help?: string;
  /** Successive rows of one section stand under its name; "" is a section with only a rule above it. */
  readonly section?: string;
  /** It has a rule above it, though its section has the name of the last. */
  readonly startsSection?: boolean;
  /** The row of the data table that this one is about, from 0. */
  readonly dataRow?: number;
}

export interface ReportTable {
  /** For `--table`, and for a saved file's name. */
  readonly id: string;
  readonly title: string;
  /** What matters most, to be read before the figures. */
  readonly lead?: string;
  readonly columns: readonly ReportColumn[];
  /** What the sections' names are, for a format that makes them a column. */
  readonly sectionHeading?: string;
  readonly rows: readonly ReportRow[];
  readonly notes: readonly string[];
  /** Of a table of several fits, which carries them into every format. */
  readonly warnings?: readonly string[];
}

type Extras = Omit<FigureCell, "value" | "kind">;

export function figure(kind: FigureKind, value: Figure | undefined, extras: Extras = {}): Cell {
  if (value === undefined) return "";
  return value === null ? { kind, value, reason: extras.reason } : { ...extras, kind, value, reason: undefined };
}

/** The lines of subheadings, each with a text for every column. */
export function subheadingRows(columns: readonly ReportColumn[]): string[][] {
  const count = Math.max(0, ...columns.map(({ subheadings = [] }) => subheadings.length));
  return Array.from({ length: count }, (_, line) => columns.map(({ subheadings }) => subheadings?.[line] ?? ""));
}
