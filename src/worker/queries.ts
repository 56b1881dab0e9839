import type { Catalogue } from "../core/model/description";
import type { ResponseKind } from "../core/model/family";
import type { MeansColumn, MeansRequest } from "../core/model/means";
import type { Model } from "../core/model/model";
import type { StudyClues } from "../core/model/study";
import type { Problem } from "../core/problems";
import type { QuickCheck, Ranking, Result } from "../core/result";
import type { Column, ColumnType, ReadReport } from "../core/table/table";
import type { Source } from "../protocol";
import type { Brief } from "./briefs/parts";
import type { ViewQueries } from "./sheet-queries";

export interface ColumnSummary {
  readonly name: string;
  readonly type: ColumnType;
  /** With the first few lines of each spelling. */
  readonly missing: Column["missing"];
  /** Its levels in the order of their numbers, where they sort otherwise as text. */
  readonly order?: readonly string[];
  /** Where a family could fit it. */
  readonly holds?: ResponseKind;
  readonly labels?: readonly string[];
  /** Points at the stray texts among its numbers or dates, if it has any. */
  readonly strays?: Problem;
}

export type Filtered = Source & Pick<Model, "filter">;

export interface TableSummary {
  readonly rowCount: number;
  readonly report: ReadReport;
  readonly warnings: readonly Problem[];
  readonly columns: readonly ColumnSummary[];
  /** Columns that look like a time, a group, a place or the rows' names. */
  readonly proposed: Pick<Model, "time" | "group" | "coordinates" | "label">;
  readonly clues: StudyClues;
}

export interface Effects {
  /** What a request can name. */
  readonly columns: readonly MeansColumn[];
  /** What every suggested request has. */
  readonly start: MeansRequest;
  /** The model's own, or else the one that is suggested for it. */
  readonly requests: readonly MeansRequest[];
  /** Its logarithm would give the effects in percent. */
  readonly couldBeLogged: boolean;
  /** Its `means` answer those. */
  readonly result: Result;
}

/** The fit's result, with one of the slower parts added. */
type Stage = { input: { model: Model }; output: Result };

/** What the worker answers. An input has a `model` (or a bare source under that name). */
export interface Queries extends ViewQueries {
  catalogue: { input: null; output: Catalogue };
  table: { input: { model: Filtered }; output: TableSummary };
  /** The file's first accented words, as each encoding spells them. */
  encodings: { input: { model: Source }; output: Readonly<Record<string, string>> };
  levels: { input: { model: Source; column: string }; output: readonly string[] };
  /** The coefficients and their tests, without the slower parts. */
  fit: { input: { model: Model }; output: Result };
  /** The warnings of what the table shows, and the model leaves out. */
  look: { input: { model: Model }; output: readonly Problem[] };
  diagnose: Stage;
  compare: Stage;
  profile: Stage;
  predict: Stage;
  /** Of a workbook, whether or not the chosen one holds a table. */
  sheets: { input: { model: Source }; output: readonly string[] };
  calibrate: Stage;
  effects: { input: { model: Model }; output: Effects };
  quickCheck: { input: { model: Model }; output: QuickCheck };
  rank: { input: { model: Model }; output: Ranking };
  sideBySide: Stage;
  /** A short name for the model's errors, such as "OLS with HC3". */
  errorsName: { input: { model: Model }; output: string };
  /** R that reproduces the fit. */
  code: { input: { model: Model }; output: { code: string; cleanTables: readonly string[] } };
  /** One of those that the code reads, by its name. */
  cleanTable: { input: { model: Model; name: string }; output: Uint8Array };
  /** A CSV file of the data with the fit's columns. */
  fittedData: { input: { model: Model }; output: Uint8Array };
  /** One self-contained HTML page. */
  report: { input: { model: Model; digits: number }; output: string };
  /** For the language-model tools. */
  describeBriefly: { input: { model: Model; columns: readonly string[] }; output: Brief };
  fitBriefly: { input: { model: Model; digits: number }; output: Brief };
  checkBriefly: { input: { model: Model; digits: number; isThorough: boolean }; output: Brief };
}
