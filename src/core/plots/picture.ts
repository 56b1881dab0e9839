// A plot as plain, small data: what to draw, with no word on colours or pixels. Every number in it is finite.

export interface Axis {
  readonly label: string;
  /** Dates are days since 1970-01-01. `whole` puts ticks on whole numbers only; `share` shows 0.05 as 5%. */
  readonly kind?: "date" | "whole" | "share" | "log";
  /** Makes it an axis of names: a position is then an index into these. */
  readonly names?: readonly string[];
  /** In place of round numbers: the few values that the data take. */
  readonly ticks?: readonly number[];
  /** Its values grow towards the bottom. */
  readonly isDownward?: boolean;
  /** Values that the axis must reach, besides those drawn. */
  readonly include?: readonly number[];
}

/** What a layer stands for, which decides its colour. */
export type Tone = "data" | "model" | "rival" | "guide";

interface Styled {
  readonly tone: Tone;
  /** Which of several series it belongs to, each with a colour and a shape of its own. */
  readonly series?: number;
  /** Puts it in the legend. */
  readonly name?: string;
}

interface Positions {
  readonly x: readonly number[];
  readonly y: readonly number[];
}

export interface Points extends Styled, Positions {
  readonly mark: "points";
  /** Where points are rows: the table's row, from 0, and the file's line. */
  readonly rows?: readonly number[];
  readonly lines?: readonly number[];
  /** Where points are summaries: how many rows or pairs each stands for. */
  readonly counts?: readonly number[];
  readonly countsOf?: "rows" | "pairs";
  /** Where rows count unequally: the areas are in proportion to these. */
  readonly weights?: readonly number[];
  /** Drawn small and pale, so as not to outweigh the density or the line that they go with. */
  readonly faint?: boolean;
}

/** Too many points to draw: cells centred on `x` and `y`, shaded by how many they hold. */
export interface Density extends Styled, Positions {
  readonly mark: "density";
  readonly width: number;
  readonly height: number;
  readonly counts: readonly number[];
}

export interface Line extends Styled, Positions {
  readonly mark: "line";
  readonly dashed?: boolean;
  /** It is one of many. */
  readonly thin?: boolean;
  /** It only joins points, and is drawn thin and pale. */
  readonly faint?: boolean;
}

export interface Stems extends Styled, Positions {
  readonly mark: "stems";
}

export interface Band extends Styled {
  readonly mark: "band";
  readonly x: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** Segments from `lower` to `upper` along one axis, standing `at` positions on the other. */
export interface Intervals extends Styled {
  readonly mark: "intervals";
  readonly along: "x" | "y";
  readonly at: readonly number[];
  readonly lower: readonly number[];
  readonly upper: readonly number[];
}

/** A line across the chart at one value of an axis. */
export interface Rule extends Styled {
  readonly mark: "rule";
  readonly axis: "x" | "y";
  readonly at: number;
  readonly dashed?: boolean;
  /** It only parts the rows of a list. */
  readonly faint?: boolean;
}

/** A square matrix of correlations, row by row, on two axes of names. Null where there is no figure. */
export interface Heat {
  readonly mark: "heat";
  readonly values: readonly (number | null)[];
}

/** Values at places, shown by colour: as tiles of one size, or else as circles. */
export interface Field extends Positions {
  readonly mark: "field";
  readonly values: readonly number[];
  /** The values at the two ends of the colours. */
  readonly scale: readonly [number, number];
  /** The values are logarithms to this base, and the colours are labelled in the original units. */
  readonly base?: number;
  readonly tile?: { readonly width: number; readonly height: number };
}

export type Layer = Field | Points | Density | Line | Stems | Band | Intervals | Rule | Heat;

export interface Chart {
  readonly heading?: string;
  readonly x: Axis;
  readonly y: Axis;
  /** For a map: how many units of x are as long as one of y. */
  readonly aspect?: number;
  /** Columns of figures on the right, with a line for each name of `y`. */
  readonly asides?: readonly { readonly heading: string; readonly lines: readonly string[] }[];
  /** Back to front. */
  readonly layers: readonly Layer[];
}

export interface Picture {
  readonly title: string;
  /** What the marks are, where the legend does not say. A saved figure has it too. */
  readonly caption?: string;
  /** What to look for. */
  readonly guide: string;
  /** What was binned, thinned, left out or held fixed. */
  readonly notes: readonly string[];
  /** Side by side, under one legend. */
  readonly charts: readonly Chart[];
  /** The charts are long, so they stand one above the other. */
  readonly stacked?: boolean;
}

/** A plot that applies to a fit. */
export interface PlotOffer {
  readonly id: string;
  readonly title: string;
  /** It refits the model many times. */
  readonly costly: boolean;
  /** Its options are parts of one list, so a report has them all. */
  readonly isPaged?: boolean;
  /** What it can be drawn for (regressors, parameters, rivals); the first is the default. */
  readonly choice?: { readonly label: string; readonly options: readonly string[] };
}
