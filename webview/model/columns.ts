import type { ColumnType } from "../../src/core/table/table";
import type { TableSummary } from "../../src/worker/queries";
import type { Option } from "../ui/picker";

export const NONE: Option = { value: "", label: "None" };

/** The table's columns as a picker's options: all of them, or those of some types. */
export function columnOptions(summary: TableSummary, ...types: ColumnType[]): Option[] {
  const columns = summary.columns.filter(({ type }) => types.length === 0 || types.includes(type));
  return columns.map(({ name, type }) => ({ value: name, label: name, detail: type }));
}
