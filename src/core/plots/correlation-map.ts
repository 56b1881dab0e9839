import type { Analysis } from "../analysis/analysis";
import type { Layout } from "../design/layout";
import { correlationsByTime } from "../fit/spreads";
import { quoted, whole } from "../phrases";
import type { Plot } from "./plot";
import { spread } from "./reduce";
import { hasParameters } from "./standing";
import { isSerial } from "./time";

/** How many rows are shown: of a series, of a group in which all pairs are alike, and otherwise. */
const [MOST_TIMES, MOST_ALIKE, MOST_ROWS] = [24, 8, 64];

interface Matrix {
  readonly label: string;
  readonly names: readonly string[];
  readonly values: readonly (number | null)[];
  readonly notes: readonly string[];
}

/** Every pair of visits, whether or not one subject has them all. */
function ofVisits({ fit }: Analysis): Matrix | undefined {
  const byTime = correlationsByTime(fit);
  if (!byTime) return undefined;
  const values = byTime.matrix.flat();
  const notes = values.includes(null) ? ["A pair marked ? has no estimate."] : [];
  return { label: byTime.column, names: byTime.times, values, notes };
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
  const column = isSerial(analysis) || label === undefined ? clock.time : frame.column(label, "label");
  const names = column && rows.map((i) => frame.cell(column, layout.rows[i]));
  return column && names && new Set(names).size === rows.length
    ? { label: column.name, names }
    : { label: "Line of the file", names: rows.map((i) => String(layout.line(i))) };
}

function largestGroup({ groupStarts, largestGroup }: Layout): number {
  return groupStarts[groupStarts.findIndex((start, group) => groupStarts[group + 1] - start === largestGroup())];
}

function ofRows(analysis: Analysis): Matrix {
  const { model, design, fit } = analysis;
  const { layout } = design;
  const type = model.correlation?.type;
  const [first, size] = [largestGroup(layout), layout.largestGroup()];
  const leading = isSerial(analysis) ? MOST_TIMES : type === "exchangeable" ? MOST_ALIKE : undefined;
  const chosen = spread(Math.min(size, leading ?? size), MOST_ROWS).map((k) => first + k);
  const entry = fit.covariance.correlations(fit.values);
  const correlation = (row: number, other: number) =>
    entry(row, other) / Math.sqrt(entry(row, row) * entry(other, other));
  const isClustered = type === "spatial" || type === "tree";
  const rows = isClustered ? clustered(chosen, correlation) : chosen;
  const { group } = layout.clock;
  const where = group && `${group.name} ${quoted(layout.frame.cell(group, layout.rows[first]))}`;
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

const isByVisit = ({ fit }: Analysis) => fit.covariance.correlation?.byTime !== undefined;

export const correlationMap: Plot = {
  id: "correlation",
  title: "Fitted correlation",
  applies: (analysis) =>
    analysis.model.correlation !== undefined &&
    !analysis.fit.isPerfect &&
    analysis.design.layout.largestGroup() > 1 &&
    (isByVisit(analysis) || hasParameters(analysis, "correlation")),
  draw(analysis) {
    const { label, names, values, notes } = ofVisits(analysis) ?? ofRows(analysis);
    return {
      guide: "The correlation that the model gives the errors of two rows.",
      notes,
      charts: [{ x: { label, names }, y: { label, names }, layers: [{ mark: "heat", values }] }],
    };
  },
};
