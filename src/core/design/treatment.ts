// The rows of a model with treated(x): when each group took the treatment up, and which rows can be compared.
import { deparse, type Expression, partsOf } from "../formula/expression";
import { readTerms, writeTerms } from "../formula/terms";
import { isTreatment, treatmentIn, withoutTreatment } from "../formula/treatment";
import { connected } from "../numeric/partition";
import { indicesWhere, lookedUp } from "../numeric/vectors";
import { quoted } from "../phrases";
import { AitkenError, type Remedy } from "../problems";
import type { Levels } from "../table/table";
import type { Clock } from "./clock";
import type { Frame } from "./frame";
import type { Inputs } from "./inputs";
import type { Mask } from "./mask";

export interface Treatment {
  readonly term: string;
  /** Per row of the table: 1, 0, or NaN. */
  readonly values: Float64Array;
  /** Per level of the group, its first treated row, or -1. */
  readonly firstRows: Int32Array;
}

/** The model's treated(x), which must be one term by itself. */
export function treatmentTermOf({ terms, expressions }: Inputs): Expression | undefined {
  const [call, ...others] = expressions.flatMap((expression) => partsOf(expression)).filter(isTreatment);
  if (!call) return undefined;
  if (others.length === 0 && terms.terms.some(({ variables }) => variables.length === 1 && variables[0] === call))
    return call;
  const message = `A formula takes one ${deparse(call)}, as a term by itself. For its effect in some of the groups, keep those and the untreated ones with a filter.`;
  throw new AitkenError("bad-formula", message, { field: "formula" });
}

function asRegressor({ model: { formula }, table }: Frame): Remedy[] {
  const [terms, term] = [readTerms(formula, table.names), treatmentIn(formula)];
  if (!terms || !term) return [];
  return [{ label: "Use it as an ordinary regressor", patch: { formula: writeTerms(withoutTreatment(terms, term)) } }];
}

/** Among these rows. `lapse` is an untreated row that is no earlier than a treated one of its group. */
export function adoptionIn({ codes, names }: Levels, times: Float64Array, values: Float64Array, rows: Int32Array) {
  const firstRows = new Int32Array(names.length).fill(-1);
  for (const row of rows) {
    const first = firstRows[codes[row]];
    if (values[row] === 1 && (first < 0 || times[row] < times[first])) firstRows[codes[row]] = row;
  }
  const lapse = rows.find((row) => values[row] === 0 && times[row] >= times[firstRows[codes[row]]]);
  return { firstRows, lapse };
}

export function treatmentOf(term: string, values: Float64Array, clock: Clock, kept: Uint8Array): Treatment {
  const { frame, groups, group } = clock;
  if (!groups || !group || !clock.time)
    throw new AitkenError("bad-model", `${term} needs a Group and a Time. Choose them.`, { field: "formula" });
  const times = clock.times();
  const rows = indicesWhere(
    kept.length,
    (row) => kept[row] === 1 && groups.codes[row] >= 0 && !Number.isNaN(times[row]),
  );
  const { firstRows, lapse } = adoptionIn(groups, times, values, rows);
  if (lapse === undefined) return { term, values, firstRows };
  const first = firstRows[groups.codes[lapse]];
  const lines = [first, lapse].map((row) => frame.table.lines[row]);
  const message = `${term} is for a treatment that stays on, and this one turns off again. Where ${quoted(group.name)} is ${quoted(frame.cell(group, lapse))}, it is on at ${clock.timeOf(first)} (line ${lines[0]}) and off at ${clock.timeOf(lapse)} (line ${lines[1]}). Leave out such groups with a filter, or keep it on from the first time.`;
  throw new AitkenError("bad-model", message, { field: "formula", lines, remedies: asRegressor(frame) });
}

/** A treated row is predicted from the untreated ones of its levels, and those must be linked to each other. */
export function dropUnpredictable(
  mask: Mask,
  effects: readonly (Levels & { label: string })[],
  { term, values }: Treatment,
  frame: Frame,
): void {
  const untreated = mask.used().filter((row) => values[row] === 0);
  const linked = untreated.length > 0 ? connected(effects.map(({ codes }) => lookedUp(codes, untreated))).codes : [];
  const sets = effects.map(({ label, names, codes }) => {
    const ofLevels = new Int32Array(names.length).fill(-1);
    untreated.forEach((row, i) => (ofLevels[codes[row]] = linked[i]));
    mask.drop(
      `it is treated, and its level of ${quoted(label)} has no untreated row`,
      (row) => ofLevels[codes[row]] < 0,
    );
    return (row: number) => ofLevels[codes[row]];
  });
  mask.drop("it is treated, and no untreated rows link its levels", (row) =>
    sets.some((setOf) => setOf(row) !== sets[0](row)),
  );
  if (mask.used().some((row) => values[row] === 1)) return;
  const message = `${term} has no treated row to compare. It needs groups that are seen before their treatment, and others that are still untreated afterwards. Check the column and the filter.`;
  throw new AitkenError("bad-model", message, { field: "formula", remedies: asRegressor(frame) });
}
