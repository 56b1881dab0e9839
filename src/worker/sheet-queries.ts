import type { Model } from "../core/model/model";
import type { Picture, PlotOffer } from "../core/plots/picture";
import type { Source } from "../protocol";

/** A column of the file, of the fit's figures per row, or of the whitened y and X. */
export interface ColumnAddress {
  readonly part: "data" | "figures" | "whitened";
  readonly index: number;
}

export interface SheetSort {
  readonly column: ColumnAddress;
  readonly descending: boolean;
}

export interface ComputedColumn {
  readonly name: string;
  readonly help: string;
  readonly type: "number" | "category";
}

/** What a header shows besides its name. */
export interface ColumnProfile {
  readonly missing: number;
  readonly strays: number;
  /** The row of the first stray text. */
  readonly firstStray?: number;
  /** A histogram's counts, or those of the commonest levels. */
  readonly bars: readonly number[];
  /** For people: "from 3 to 17.5", "4 levels: …". */
  readonly summary: string;
  /** Of a sample of the file's cells: the most characters before the decimal mark, and the most from it on. */
  readonly lengths?: { readonly whole: number; readonly fraction: number };
  /** Of computed figures: the median and the largest absolute value, by which to choose their decimals. */
  readonly sizes?: { readonly typical: number; readonly largest: number };
}

export interface ColumnCells {
  /** The file's own text, or a computed figure; null where there is none. */
  readonly cells: readonly (string | number | null)[];
  /** Offsets into `cells`. */
  readonly strays: readonly number[];
  readonly missing: readonly number[];
}

export interface SheetBlock {
  readonly rows: readonly {
    /** The table's row, from 0. */
    readonly row: number;
    readonly line: number;
    /** Why the fit does not use it. */
    readonly reason?: string;
  }[];
  readonly columns: readonly ColumnCells[];
}

/** The table, and in `models` the fit whose figures go beside it, if there is one. */
export interface SheetSource {
  readonly model: Source;
  readonly models: readonly Model[];
}

/** Positions `from` up to but not including `to`, in the sorted order. */
export interface SheetRange extends SheetSource {
  readonly sort?: SheetSort;
  readonly from: number;
  readonly to: number;
  readonly columns: readonly ColumnAddress[];
}

/** What the worker answers for the sheet and the plots. */
export interface ViewQueries {
  /** The computed columns of one part. */
  sheetComputed: {
    input: { model: Model; part: "figures" | "whitened" };
    output: readonly ComputedColumn[];
  };
  sheetProfiles: { input: SheetSource & { columns: readonly ColumnAddress[] }; output: readonly ColumnProfile[] };
  sheetBlock: { input: SheetRange; output: SheetBlock };
  /** Where a row of the table stands in the sorted order. */
  sheetPosition: { input: SheetSource & { sort?: SheetSort; row: number }; output: number };
  /** Tab-separated, as spreadsheets paste it, with computed figures at full precision. */
  sheetText: { input: SheetRange & { names: boolean }; output: string };
  plotOffers: { input: { model: Model }; output: readonly PlotOffer[] };
  plot: { input: { model: Model; id: string; option?: string }; output: Picture };
}
