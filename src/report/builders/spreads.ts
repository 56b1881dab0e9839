import { ARBITRARY } from "../../core/phrases";
import type { Result } from "../../core/result";
import { figure, type ReportTable } from "../table";

export function levelSdsTable({ levelSds }: Result): ReportTable | undefined {
  if (!levelSds) return undefined;
  const help = "The errors' standard deviation in the response's units; with weights, that of a row whose weight is 1.";
  return {
    id: "sds",
    title: `Error SD by ${levelSds.column}`,
    columns: [{ heading: levelSds.column }, { heading: "SD", help }],
    rows: levelSds.levels.map(({ level, sd }) => ({ cells: [level, figure("number", sd, { reason: ARBITRARY })] })),
    notes: [],
  };
}

export function errorCovarianceTable({ errorCovariance }: Result): ReportTable | undefined {
  if (!errorCovariance) return undefined;
  const { column, times, holds, matrix } = errorCovariance;
  const reason = "the data do not determine it";
  return {
    id: "covariance",
    title: `Error ${holds} by ${column}`,
    columns: [{ heading: column }, ...times.map((time) => ({ heading: time }))],
    rows: matrix.map((row, a) => ({ cells: [times[a], ...row.map((entry) => figure("number", entry, { reason }))] })),
    notes: [
      holds === "covariances"
        ? "Of one group's errors, in the response's units squared. The variances are on the diagonal."
        : `Rows of one ${column} differ in their variance, so there is no one matrix of covariances.`,
    ],
  };
}
