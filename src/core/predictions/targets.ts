// The rows that are to be predicted: the data's own that lack only the response, or those of a second file.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import type { Encoded } from "../design/encoder";
import type { NeededColumn } from "../design/inputs";
import type { Layout } from "../design/layout";
import { namesIn } from "../formula/expression";
import { indicesWhere } from "../numeric/vectors";
import { listed, quoted } from "../phrases";
import { AitkenError } from "../problems";
import { findColumn } from "../table/names";
import { readLike, stacked } from "../table/stacked";
import type { Table } from "../table/table";

/** The level of a group that the second file does not name. */
export const UNNAMED = "(not named)";

export interface Targets {
  /** The fit's rows, in a table that also has the targets. */
  readonly layout: Layout;
  readonly all: Encoded;
  /** Per target: what the error model needs of it, and it lacks. */
  readonly lacks: readonly (string | undefined)[];
  /** Those that have a mean and lack nothing. */
  readonly complete: Encoded;
  readonly second?: Table;
  readonly notes: readonly string[];
}

export function ownTargets(design: Design): Targets {
  const all = design.targets();
  return { layout: design.layout, all, lacks: [], complete: all, notes: [] };
}

/** The groups whose rows are tied to each other. */
export function groupingsOf({ model, random }: Design): string[] {
  const own = model.correlation && model.group !== undefined ? [model.group] : [];
  return [...new Set([...own, ...random.map(({ group }) => group)])];
}

/** A column that only a lag takes can be absent, as the response is from a forecast's file. */
function assertHasRegressors(second: Table, regressors: readonly string[], design: Design): void {
  const responses = design.hasLags ? namesIn(design.response) : [];
  const absent = regressors.filter((name) => findColumn(second, name) === undefined && !responses.includes(name));
  if (absent.length === 0) return;
  const message = `The formula needs ${listed(absent.map(quoted))}, but the columns are ${listed(second.names.map(quoted), 12)}. Add or rename ${absent.length > 1 ? "those columns" : "that column"}.`;
  throw new AitkenError("unknown-column", message);
}

function lacksOf({ model, inputs }: Design, layout: Layout, needed: readonly NeededColumn[], rows: Int32Array) {
  const { frame, clock } = layout;
  const { needs = [], uses = [] } = model.correlation ? correlationOf(model.correlation) : {};
  const takes = (part: "time" | "coordinates" | "label") => needs.includes(part) || uses.includes(part);
  const named = (field: string, as: NeededColumn["as"], columns: readonly string[]) =>
    columns.map((column) => ({ column, field, as }));
  const all = [
    ...needed,
    ...named("coordinates", "number", takes("coordinates") ? (model.coordinates ?? []) : []),
    ...named("label", "category", takes("label") && model.label !== undefined ? [model.label] : []),
  ];
  const checks = all.map(({ column, field, as }) => {
    const isCategory = as === "either" ? frame.isCategory(column) : as === "category";
    const values = isCategory ? frame.column(column, field).levels().codes : layout.evaluate(column, field);
    return { column, has: (row: number) => (isCategory ? values[row] >= 0 : Number.isFinite(values[row])) };
  });
  const { time, keys } = clock;
  if (time && keys && takes("time")) checks.push({ column: time.name, has: (row) => Number.isFinite(keys[row]) });
  for (const name of inputs.random.flatMap(({ terms }) =>
    terms.terms.flatMap(({ variables }) => variables.flatMap(namesIn)),
  )) {
    const codes = frame.has(name) ? frame.column(name, "formula").levels().codes : undefined;
    if (codes) checks.push({ column: name, has: (row) => codes[row] >= 0 });
  }
  return Array.from(rows, (row) => {
    const lack = checks.find(({ has }) => !has(row));
    return lack && `${quoted(lack.column)} is missing, and the error model needs it`;
  });
}

/** New times between the fit's would shorten its step, and so change what a lag or a correlation means. */
function assertSameSteps({ layout: own, inputs, model }: Design, layout: Layout): void {
  if (!inputs.countsSteps && !(model.correlation && correlationOf(model.correlation).countsSteps)) return;
  const [before, after] = [own.clock.steps(), layout.clock.steps()];
  const gap = (steps: Float64Array, i: number) => steps[own.rows[i]] - steps[own.rows[i - 1]];
  const starts = new Set(own.groupStarts);
  const isKept = own.rows.every((_, i) => starts.has(i) || gap(before.values, i) === gap(after.values, i));
  if (isKept && before.label === after.label) return;
  const message = `Some times fall between the fit's steps of ${before.label}. Keep to those steps, or use continuous-time AR(1) (car1).`;
  throw new AitkenError("irregular-time", message);
}

export function targetsIn(bytes: Uint8Array, design: Design, needed: readonly NeededColumn[]): Targets {
  const { layout, inputs, model } = design;
  return targetsUnder(readLike(bytes, layout.frame.table, inputs.columns, model.read), design, needed);
}

/** The rows of a second table. `needed` are the columns of the model's own weights and structures. */
export function targetsUnder(second: Table, design: Design, needed: readonly NeededColumn[]): Targets {
  const { encoder, model, inputs, random } = design;
  const { frame } = design.layout;
  const regressors = encoder.predictors().map(({ name }) => name);
  assertHasRegressors(second, regressors, design);
  const groups = [...(model.group === undefined ? [] : [model.group]), ...random.map(({ group }) => group)]
    .flatMap((group) => frame.sourcesOf(frame.resolve(group, "group")))
    .filter((name) => !regressors.includes(name));
  const fills = new Map(groups.map((name) => [name, UNNAMED]));
  // What is predicted is one observation, so a row needs no frequency.
  const frequency = model.weights?.as === "frequency" ? findColumn(frame.table, model.weights.column) : undefined;
  if (frequency !== undefined) fills.set(frequency, "1");

  const table = stacked(frame.table, second, fills);
  const layout = encoder.layoutIn(table);
  assertSameSteps(design, layout);
  const rows = Int32Array.from(second.lines, (_, row) => frame.table.rowCount + row);
  const encode = (some: Int32Array) => encoder.encode(table, { rows: some, clock: layout.clock });
  const all = encode(rows);
  const lacks = lacksOf(design, layout, needed, rows);
  const whole = indicesWhere(rows.length, (k) => all.isEstimable[k] && lacks[k] === undefined);
  const used = inputs.columns.flatMap((name) => findColumn(second, name) ?? []);
  const warnings = [...second.warnings, ...used.flatMap((name) => second.column(name).warnings)];
  const notes = [...new Set(warnings.map(({ message }) => `In the second file: ${message}`))];
  return {
    layout,
    all,
    lacks,
    complete: whole.length === rows.length ? all : encode(whole.map((k) => rows[k])),
    second,
    notes,
  };
}
