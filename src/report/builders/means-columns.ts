// The columns and the sections of a table of means or of contrasts.
import { cellLabel } from "../../core/model/means";
import { capitalised, rounded } from "../../core/phrases";
import type { Mean, Means, Result } from "../../core/result";
import { type Cell, figure, type ReportColumn, type ReportTable } from "../table";
import { DEGREES, estimateCells, intervalCells, intervalColumns, P_VALUE, STANDARD_ERROR } from "./columns";

export const keyOf = ({ at }: Mean, names: readonly string[]) => JSON.stringify(names.map((name) => at[name]));

/** With a logged response, the estimate and its interval are on the original scale, and the logarithm's follow them. */
export function figureParts(
  rows: readonly Mean[],
  estimate: ReportColumn,
  result: Result,
  scale = result.family?.scale ?? "log",
) {
  const isBack = rows.some(({ back }) => back);
  const isTested = rows.some(({ p }) => p !== undefined);
  const hasDegrees = !result.conventions.inference.isResampled && rows.some(({ df }) => df !== null);
  const interval = intervalColumns(result.level);
  const logged = {
    heading: capitalised(scale),
    fullName: `On the ${scale} scale`,
    help: "The same figure on the scale of the model.",
  };
  const loggedError = { ...STANDARD_ERROR, fullName: `SE on the ${scale} scale` };
  const columns = [
    ...(isBack ? [estimate, ...interval, logged, loggedError] : [estimate, STANDARD_ERROR, ...interval]),
    ...(hasDegrees ? [DEGREES] : []),
    ...(isTested ? [P_VALUE] : []),
  ];
  const cells = (row: Mean): Cell[] => {
    const { back, reason } = row;
    const original = back && {
      ...back,
      reason,
      se:
        back.upper === null || back.lower === null
          ? null
          : Math.min(back.upper - back.lower, 4 * (back.estimate ?? 0) * (row.se ?? 0)) / 4,
    };
    return [
      ...(original
        ? [estimateCells(original)[0], ...intervalCells(original), ...estimateCells(row)]
        : [...estimateCells(row), ...intervalCells(row)]),
      ...(hasDegrees ? [figure("df", row.df, { reason })] : []),
      ...(isTested ? [figure("p", row.p, { reason })] : []),
    ];
  };
  return { columns, cells };
}

type Parts = ReturnType<typeof figureParts>;

const LETTERS = { heading: "Letters", help: "Means that share a letter do not differ significantly." };
const COUNT = { heading: "n", help: "The rows of the fit in this cell." };
const MISSING = { heading: "Missing", help: "The rows in this cell that lack the response." };

/** The letters follow the model's figures, and then comes what was observed. */
export function withCells({ columns, cells }: Parts, { rows, response, hasOffset }: Means, { family }: Result): Parts {
  const has = (test: (row: Mean) => unknown, column: ReportColumn, cell: (row: Mean) => Cell) =>
    rows.some(test) ? [{ column, cell }] : [];
  const raw = (name: string) => ({
    heading: `Raw ${name}`,
    help: `The ${name} of ${response} in those rows, unadjusted.`,
  });
  const more = [
    ...has(
      ({ letters }) => letters,
      LETTERS,
      ({ letters = "" }) => letters,
    ),
    ...has(
      ({ observed }) => observed,
      COUNT,
      ({ observed }) => figure("count", observed?.n),
    ),
    ...has(
      ({ observed }) => observed?.missing,
      MISSING,
      ({ observed }) => figure("count", observed?.missing),
    ),
    ...has(
      ({ observed }) => observed && !hasOffset,
      raw("mean"),
      ({ observed }) => figure("number", observed?.mean ?? undefined),
    ),
    ...has(
      ({ observed }) => observed?.sd && !hasOffset && family?.trials === undefined,
      raw("SD"),
      ({ observed }) => figure("number", observed?.sd ?? undefined),
    ),
  ];
  return {
    columns: [...columns, ...more.map(({ column }) => column)],
    cells: (row) => [...cells(row), ...more.map(({ cell }) => cell(row))],
  };
}

/** In a mixed model, a difference also as a multiple of the SD that all its sources of variation give a row. */
export function withTotalSds({ columns, cells }: Parts, { slope }: Means, { totalSd }: Result): Parts {
  if (!totalSd || slope !== undefined) return { columns, cells };
  const help = `The difference over the total SD, ${rounded(totalSd, 4)}, which has the random terms in it. It is like Cohen's d.`;
  return {
    columns: [...columns, { heading: "In SDs", fullName: "In total SDs", help }],
    cells: (row) => [...cells(row), figure("statistic", row.estimate === null ? undefined : row.estimate / totalSd)],
  };
}

/** Rows stand under their `by`. Where each `by` has only one row, it names that row instead. */
export function tableParts<Row extends Mean>(
  rows: readonly Row[],
  by: readonly string[],
  first: { heading: string; name(row: Row): string },
  { columns, cells }: { columns: ReportColumn[]; cells(row: Row): Cell[] },
): Pick<ReportTable, "columns" | "rows" | "sectionHeading"> {
  const heading = by.join(", ");
  if (by.length > 0 && new Set(rows.map((row) => keyOf(row, by))).size === rows.length)
    return {
      columns: [{ heading }, ...columns],
      rows: rows.map((row) => ({ cells: [cellLabel(row, by), ...cells(row)] })),
    };
  const sectionOf = (row: Row) => by.map((name) => `${name} = ${cellLabel(row, [name])}`).join(", ") || undefined;
  return {
    columns: [{ heading: first.heading }, ...columns],
    sectionHeading: heading || undefined,
    rows: rows.map((row) => ({ section: sectionOf(row), cells: [first.name(row), ...cells(row)] })),
  };
}
