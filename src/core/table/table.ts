import type { ReadOptions } from "../model/model";
import type { Problem } from "../problems";
import type { Progress } from "../progress";

export type ColumnType = "number" | "category" | "date";

/** A column seen as categories. Numbers and dates sort by value, text by code point. */
export interface Levels {
  readonly names: readonly string[];
  /** Per row, an index into `names`, or -1 where the cell is missing. */
  readonly codes: Int32Array;
}

export interface Cell {
  readonly row: number;
  readonly text: string;
}

/** Cells that can be read in two ways. Its remedies are the readings, the likeliest first. */
export interface Question extends Omit<Problem, "code"> {
  concerns(row: number): boolean;
  /** The numbers that its first remedy takes as missing. */
  readonly codes?: readonly number[];
}

export interface Column {
  readonly name: string;
  readonly type: ColumnType;
  /** Numbers, or dates as days since 1970-01-01 UTC. NaN for a missing cell, a stray text and all of a category. */
  readonly values: Float64Array;
  /** A text of a long table that a large sample shows to differ in every row. Its levels are slow to find. */
  readonly isIdentifier?: boolean;
  /** Any type of column has levels. Identifiers such as 007, and stray texts, stay distinct. */
  levels(): Levels;
  /** The texts in a column of numbers or dates that are neither that nor missing. */
  readonly strays: readonly Cell[];
  /** No cell tells day from month, and the two readings differ. `values` then holds one of them. */
  readonly ambiguousDate: boolean;
  /** To be raised when a model uses the column: `guessed-format`, `suspect-missing`, `similar-levels`. */
  readonly warnings: readonly Problem[];
  /** To be asked when a model computes with the column. */
  questions?(): readonly Question[];
  /** Of a category: each rarer spelling with the level that it was taken for, and the column with them all apart. */
  readonly respelled?: { levelOf(): ReadonlyMap<string, string>; apart(): Column };
  /** The cells taken as missing, by spelling; "" is the empty cell. */
  readonly missing: readonly { readonly text: string; readonly count: number; readonly lines: readonly number[] }[];
}

/** What the reader detected, and what it left out. */
export interface ReadReport {
  readonly encoding: string;
  /** One character; a space stands for runs of spaces. */
  readonly separator: string;
  readonly decimal: "." | ",";
  /** From 1; 0 for no header. */
  readonly headerLine: number;
  readonly leftOut: readonly {
    readonly from: number;
    readonly to: number;
    /** For people: "title", "units", "notes", "second table". */
    readonly reason: string;
    /** The start of the first such line. */
    readonly text: string;
  }[];
  /** Of a file that is no plain text: "workbook", "Parquet" or "gzip". A workbook has the sheet that was read, and all. */
  readonly format?: string;
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  /** The columns that were unpacked from the first, and follow it. */
  readonly unpacked?: readonly string[];
  /** In a table that was made long: the column that numbers the wide rows. */
  readonly sourceRow?: string;
  /** Present when the table looks wide: the `read.unpivot` that would make it long. */
  readonly wide?: { readonly from: string; readonly to: string; readonly names: string; readonly values: string };
}

/** Columns are typed when first asked for, and kept. */
export interface Table {
  readonly names: readonly string[];
  readonly rowCount: number;
  /** Per row, the file's own line, from 1. */
  readonly lines: Int32Array;
  readonly report: ReadReport;
  /** The memory that it holds by now, where that may be much. */
  readonly bytes?: number;
  /** About the whole file, whichever columns a model uses. */
  readonly warnings: readonly Problem[];
  /** The same file under other overrides. */
  reread?(options: ReadOptions): Table;
  /** Only these rows, in ascending order, as a table of their own. Undefined where that would be no quicker. */
  someRows?(rows: Int32Array): Table | undefined;
  /** Types these columns in one pass over the file, which is faster than asking for each. */
  load(names: readonly string[], progress?: Progress): void;
  /** Cheap: judged from a sample of the rows, and exact once the column is loaded. */
  typeOf(name: string): ColumnType;
  /** By its exact name. */
  column(name: string): Column;
  /** Another line near the top that has this name among its cells, unless the header's line was chosen. */
  lineNaming?(name: string): number | undefined;
  /** Whether the rows are consecutive lines of UTF-8, which any reader of CSV splits into these very cells. */
  isPlain?(): boolean;
  /** A row's cells as the file spells them, for columns `from` up to but not including `to`. */
  cells(row: number, from: number, to: number): string[];
}
