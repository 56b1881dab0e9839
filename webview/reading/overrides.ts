import type { ModelPatch, ReadOptions } from "../../src/core/model/model";
import { isEmpty } from "../../src/core/model/same";
import { counted } from "../../src/core/phrases";
import { SEPARATORS } from "../../src/report/builders/fit";
import type { TableSummary } from "../../src/worker/queries";

/** Changes some of the overrides. One that is undefined or empty goes back to being detected. */
export function overriding(read: ReadOptions | undefined, changes: ReadOptions): ModelPatch {
  const kept = Object.entries({ ...read, ...changes }).filter(([, value]) => !isEmpty(value));
  return { read: kept.length > 0 ? Object.fromEntries(kept) : null };
}

/** For the top line. What was left out or doubted comes before what is usual, as a narrow window cuts the end. */
export function detected({ rowCount, columns, report }: TableSummary, read: ReadOptions | undefined): string[] {
  const leftOut = report.leftOut.reduce((lines, { from, to }) => lines + to - from + 1, 0);
  const strays = columns.filter((column) => column.strays).length;
  const missing = columns.flatMap((column) => column.missing).reduce((cells, { count }) => cells + count, 0);
  return [
    report.sheets && `sheet ${report.sheet}${report.sheets.length > 1 ? ` (one of ${report.sheets.length})` : ""}`,
    counted(rowCount, "row"),
    read?.unpivot && "made long",
    strays > 0 && `stray text in ${counted(strays, "column")}`,
    leftOut > 0 && `${counted(leftOut, "line")} left out`,
    report.headerLine === 0 && "no header",
    report.decimal === "," && "decimal comma",
    missing > 0 && `${counted(missing, "cell")} missing`,
    ...(report.format
      ? [report.format]
      : [SEPARATORS[report.separator] ?? report.separator, report.encoding.toUpperCase()]),
  ].filter((part) => typeof part === "string");
}
