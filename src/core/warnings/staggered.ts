// Two-way effects compare the newly treated with those who were treated earlier. Where a treatment's effect changes
// with time, that biases its coefficient, even to the wrong sign.
import type { Design } from "../design/design";
import { adoptionIn } from "../design/treatment";
import { deparse, quoteName } from "../formula/expression";
import { termText } from "../formula/formula";
import { withoutFactor } from "../formula/literals";
import { withAbsorbed } from "../formula/random-terms";
import { readTerms, variablesOf, withoutTerm, writeTerms } from "../formula/terms";
import { TREATED, withTreatment } from "../formula/treatment";
import type { StandardErrorsSpec } from "../model/model";
import { counted, quoted } from "../phrases";
import { type Problem, type Remedy, unlessRefused } from "../problems";
import type { Levels } from "../table/table";

/** How many times a 0/1 column turns on at. It is 0 if it ever turns off, and 1 if all could have turned on at once. */
export function adoptionTimes(groups: Levels, times: Float64Array, values: Float64Array, rows: Int32Array): number {
  const { firstRows, lapse } = adoptionIn(groups, times, values, rows);
  if (lapse !== undefined) return 0;
  const startOf = (row: number) => times[firstRows[groups.codes[row]]];
  const earlier = rows.filter((row) => values[row] === 0 && firstRows[groups.codes[row]] >= 0);
  const starts = new Set(Array.from(earlier, startOf));
  const first = Math.min(...starts);
  return earlier.some((row) => times[row] >= first) ? starts.size : Math.min(1, starts.size);
}

export interface Staggered {
  readonly term: string;
  readonly group: string;
  readonly time: string;
  readonly count: number;
}

/** The columns that have an effect for each level, absorbed or as dummies. */
function effectsIn({ inputs, terms, names }: Design): { column: string; term?: string }[] {
  const dummies = terms.flatMap((term) => {
    const inner = withoutFactor(term.variables[0]);
    const isOwn = term.variables.length === 1 && term.columns.length > 1 && inner.kind === "name";
    return isOwn && names[term.columns[0]] !== term.label ? { column: inner.name, term: termText(term) } : [];
  });
  // Effects of a region's years hold those of the years.
  return [...inputs.absorbed.flatMap(({ columns }) => columns.map((column) => ({ column }))), ...dummies];
}

export function staggeredIn(design: Design): Staggered | undefined {
  const { model, layout, terms, treatment, instruments } = design;
  const { frame, rows } = layout;
  const columns = effectsIn(design).map(({ column }) => column);
  if (treatment || instruments || columns.length < 2) return undefined;
  const timesOf = (name: string) => {
    if (name === layout.clock.time?.name) return unlessRefused(() => layout.clock.times());
    const column = frame.column(name, "formula");
    return frame.daysOf(column) ?? (column.type === "category" ? undefined : column.values);
  };
  const isPreferred = (name: string) => +(name === model.group || name === model.time);
  const ordered = columns.toSorted((a, b) => isPreferred(b) - isPreferred(a));
  for (const term of terms.filter(({ variables, columns }) => variables.length === 1 && columns.length === 1)) {
    const values = unlessRefused(() =>
      layout.evaluate(`${TREATED}(${deparse(withoutFactor(term.variables[0]))})`, "formula"),
    );
    for (const time of values ? ordered : [])
      for (const group of ordered.filter((name) => name !== time)) {
        const times = timesOf(time);
        const count = times && values && adoptionTimes(frame.column(group, "formula").levels(), times, values, rows);
        if (count && count > 1) return { term: termText(term), group, time, count };
      }
  }
  return undefined;
}

/** Nothing where the treatment is also in an interaction. */
export function toImputation(
  design: Design,
  { term, group, time }: Staggered,
  named?: StandardErrorsSpec,
): Remedy | undefined {
  const { model, layout } = design;
  const terms = readTerms(model.formula, layout.frame.table.names);
  if (!terms || terms.terms.some((other) => other !== term && variablesOf(other).includes(term))) return undefined;
  const absorbing = effectsIn(design).reduce(
    (all, { column, term: dummies }) =>
      dummies && [group, time].includes(column) ? withAbsorbed(withoutTerm(all, dummies), [column]) : all,
    terms,
  );
  const cluster = [named?.cluster ?? model.group ?? []].flat().find((name) => name !== time);
  const standardErrors = cluster === undefined || cluster === group ? null : { type: "jackknife", cluster };
  const patch = { formula: writeTerms(withTreatment(absorbing, term)), group, time, standardErrors };
  return { label: `Use ${TREATED}(${term})`, patch };
}

export const staggeredInWords = ({ term, group, time, count }: Staggered) =>
  `${term} turns on at ${counted(count, "different time")} of ${quoted(time)}, and stays on. With effects for each ${quoteName(group)} and ${quoteName(time)}, its coefficient uses those who were treated earlier as controls. If the effect changes over time, that is biased, and can have the wrong sign.`;

export function staggered(design: Design, named?: StandardErrorsSpec): Problem[] {
  const found = staggeredIn(design);
  if (!found) return [];
  const remedy = design.outcome ? undefined : toImputation(design, found, named);
  return [{ code: "staggered", message: staggeredInWords(found), field: "formula", remedies: remedy && [remedy] }];
}
