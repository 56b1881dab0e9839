import type { Analysis } from "../analysis/analysis";
import { hasSerialErrors } from "../diagnostics/serial";
import { membersOf } from "../fit/classes";
import { matricesByTime } from "../fit/spreads";
import { quoted, whole } from "../phrases";
import type { ErrorCovariance } from "../result";
import type { Plot } from "./plot";
import { spread } from "./reduce";
import { hasLatentTies, hasParameters } from "./standing";

/** How many rows are shown: of a series, of a group in which all pairs are alike, and otherwise. */
const [MOST_TIMES, MOST_ALIKE, MOST_ROWS] = [24, 8, 64];

const MOST_LEVELS = 4;

interface Matrix {
  readonly label: string;
  /** Of the correlation's `by` column. */
  readonly level?: string;
  readonly names: readonly string[];
  readonly values: readonly (number | null)[];
  readonly notes: readonly string[];
}

/** Every pair of visits, whether or not one subject has them all. */
function ofVisits({ column, times, level, matrix }: ErrorCovariance): Matrix {
  const values = matrix.flat();
  const notes = values.includes(null) ? ["A pair marked ? has no estimate."] : [];
  return { label: column, level, names: times, values, notes };
}

/** Each next row is the one most alike to any before it, which keeps clades and clusters together. */
function clustered(rows: readonly number[], correlation: (row: number, other: number) => number): number[] {
  const alike = rows.map((row) => rows.map((other) => correlation(row, other)));
  const totals = alike.map((entries) => entries.reduce((sum, entry) => sum + entry));
  const left = new Set(rows.keys());
  let closeness = totals.map((total) => -total);
  const order: number[] = [];
  while (left.size > 0) {
    const next = [...left].reduce((best, k) => (closeness[k] > closeness[best] + 1e-12 ? k : best));
    closeness = order.length === 0 ? alike[next] : closeness.map((value, k) => Math.max(value, alike[next][k]));
    left.delete(next);
    order.push(rows[next]);
  }
  return order;
}

function namesOf(analysis: Analysis, rows: readonly number[]): Pick<Matrix, "label" | "names"> {
  const { layout } = analysis.design;
  const { frame, clock } = layout;
  const { label } = analysis.model;
  const column = hasSerialErrors(analysis.fit) || label === undefined ? clock.time : frame.column(label, "label");
  const names = column && rows.map((i) => frame.cell(column, layout.rows[i]));
  return column && names && new Set(names).size === rows.length
    ? { label: column.name, names }
    : { label: "Line of the file", names: rows.map((i) => String(layout.line(i))) };
}

/** The wanted rows of whichever independent set has most of them. */
function largestBlock({ fit }: Analysis, isWanted: (row: number) => boolean): Int32Array {
  return membersOf(fit.covariance.blocks())
    .map((rows) => rows.filter(isWanted))
    .reduce((largest, rows) => (rows.length > largest.length ? rows : largest));
}

/** Such as 'school "A"', where one column's levels are the independent sets of rows. */
function blockName({ fit, design: { layout, random } }: Analysis, row: number): string | undefined {
  const { count } = fit.covariance.blocks();
  const term = random.find(({ levels }) => levels.names.length === count);
  if (term) return `${term.group} ${quoted(term.levels.names[term.levels.codes[row]])}`;
  const { group } = layout.clock;
  if (!group || layout.groupCount !== count) return undefined;
  return `${group.name} ${quoted(layout.frame.cell(group, layout.rows[row]))}`;
}

function ofRows(analysis: Analysis, isWanted: (row: number) => boolean = () => true): Matrix {
  const { model, fit } = analysis;

  const block = largestBlock(analysis, isWanted);
  const size = block.length;
  const leading = hasSerialErrors(analysis.fit)
    ? MOST_TIMES
    : analysis.plan.correlation?.isExchangeable
      ? MOST_ALIKE
      : undefined;
  const chosen = spread(Math.min(size, leading ?? size), MOST_ROWS).map((k) => block[k]);
  const entry = fit.covariance.correlations(fit.values);
  const correlation = (row: number, other: number) =>
    entry(row, other) / Math.sqrt(entry(row, row) * entry(other, other));
  const needs = analysis.plan.correlation?.needs;
  const isClustered = needs ? needs.includes("coordinates") || needs.includes("label") : model.time === undefined;
  const rows = isClustered ? clustered(chosen, correlation) : chosen;
  const where = blockName(analysis, block[0]);
  return {
    ...namesOf(analysis, rows),
    values: rows.flatMap((row) => rows.map((other) => correlation(row, other))),
    notes: [
      ...(where ? [`The rows are those of ${where}; rows of different groups are uncorrelated.`] : []),
      ...(rows.length < size
        ? [
            leading
              ? `Only the first ${rows.length} of ${whole(size)} rows are shown.`
              : `The ${whole(size)} rows are thinned to ${rows.length}.`,
          ]
        : []),
      ...(isClustered ? ["Alike rows are put side by side."] : []),
    ],
  };
}

function matricesOf(analysis: Analysis): Matrix[] {
  const byTime = isByVisit(analysis) ? matricesByTime(analysis.fit, "correlations") : [];
  if (byTime.length > 0) return byTime.slice(0, MOST_LEVELS).map(ofVisits);
  const byLevel = analysis.fit.covariance.correlation?.byLevel;
  if (!byLevel) return [ofRows(analysis)];
  return byLevel.names
    .slice(0, MOST_LEVELS)
    .map((level, code) => ({ ...ofRows(analysis, (row) => byLevel.codes[row] === code), level }));
}

const isByVisit = ({ fit: { covariance } }: Analysis) =>
  !covariance.isSum && covariance.correlation?.byTime !== undefined;

export const correlationMap: Plot = {
  id: "correlation",
  title: "Fitted correlation",
  applies: (analysis) =>
    analysis.fit.covariance.tiesRows &&
    !hasLatentTies(analysis) &&
    !analysis.fit.isPerfect &&
    (analysis.fit.covariance.random ? !analysis.fit.twin : analysis.design.layout.largestGroup() > 1) &&
    (isByVisit(analysis) || hasParameters(analysis, "correlation")),
  draw(analysis) {
    const matrices = matricesOf(analysis);
    const byLevel = analysis.fit.covariance.correlation?.byLevel;
    const isCut = byLevel && byLevel.names.length > MOST_LEVELS;
    return {
      guide: "The correlation that the model gives the errors of two rows.",
      notes: [
        ...new Set(matrices.flatMap(({ notes }) => notes)),
        ...(isCut ? [`Only the first ${MOST_LEVELS} of ${whole(byLevel.names.length)} levels are shown.`] : []),
      ],
      charts: matrices.map(({ label, level, names, values }) => ({
        ...(byLevel && { heading: `${byLevel.column}: ${level}` }),
        x: { label, names },
        y: { label, names },
        layers: [{ mark: "heat", values }],
      })),
    };
  },
};
