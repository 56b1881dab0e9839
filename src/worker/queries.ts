import type { Catalogue } from "../core/covariance/description";
import type { Model } from "../core/model/model";
import type { QuickCheck, Result } from "../core/result";
import type { ColumnType, ReadReport } from "../core/table/table";
import type { Source } from "../protocol";

export interface TableSummary {
  readonly rowCount: number;
  readonly report: ReadReport;
  readonly columns: readonly { readonly name: string; readonly type: ColumnType }[];
  /** Columns that look like a time or a group. */
  readonly proposed: { readonly time?: string; readonly group?: string };
}

/** What the worker answers. An input has a `model` (or a bare source under that name), and may have more `models`. */
export interface Queries {
  catalogue: { input: null; output: Catalogue };
  table: { input: { model: Source }; output: TableSummary };
  /** The coefficients and their tests, without the slower parts. */
  fit: { input: { model: Model }; output: Result };
  quickCheck: { input: { model: Model }; output: QuickCheck };
}
