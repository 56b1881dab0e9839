import { ARBITRARY } from "../../core/phrases";
import type { ErrorCovariance, Result } from "../../core/result";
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

export function errorCovarianceTable({
  errorCovariance,
  errorCovariances,
  errorParameters,
}: Result): ReportTable | undefined {
  const matrices = errorCovariances?.matrices ?? (errorCovariance ? [errorCovariance] : []);
  if (matrices.length === 0) return undefined;
  const { column, holds } = matrices[0];
  // Some levels may lack a time.
  const times = [
    ...new Set(matrices.toSorted((a, b) => b.times.length - a.times.length).flatMap((each) => each.times)),
  ];
  const reason = "the data do not determine it";
  const isPart = errorParameters.some(({ of }) => of === "random" || of === "scale");
  const rowsOf = ({ level, times: own, matrix }: ErrorCovariance) =>
    matrix.map((row, a) => ({
      cells: [
        level === undefined ? own[a] : `${level}:${own[a]}`,
        ...times.map((time) => figure("number", row[own.indexOf(time)] ?? null, { reason })),
      ],
    }));
  return {
    id: "covariance",
    title: `Error ${holds} by ${column}${errorCovariances ? `, for each ${errorCovariances.by}` : ""}`,
    columns: [
      { heading: errorCovariances ? `${errorCovariances.by}:${column}` : column },
      ...times.map((time) => ({ heading: time })),
    ],
    rows: matrices.flatMap(rowsOf),
    notes: [
      holds === "covariances"
        ? "Of one group's errors, in the response's units squared. The variances are on the diagonal."
        : `Rows of one ${column} differ in their variance, so there is no one matrix of covariances.`,
      ...(isPart ? ["Any random terms and known variances add to this."] : []),
    ],
  };
}
