import { designOf } from "../analysis/design-of";
import { type Design } from "../design/design";
import { describeFormula } from "../formula/formula";
import { type Model, patched } from "../model/model";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Table } from "../table/table";
import { proposeLayout } from "./layout-columns";

/** The design with the time and group that the columns suggest, where those are sound and leave the same regression. */
export function withProposedLayout(table: Table, model: Model, progress: Progress): Design {
  const given = designOf(table, model, progress);
  if (model.time !== undefined || given.hasLags) return given;
  const proposed = proposeLayout(table, [describeFormula(model.formula, table.names).response]);
  const group = model.group ?? proposed.group;
  for (const time of new Set([proposed.time, undefined])) {
    if (time === undefined && group === model.group) break;
    const design = attempt(() => designOf(table, patched(model, { time, group }), progress));
    if (design instanceof AitkenError || design.rows.used < given.rows.used) continue;
    if (!(attempt(design.layout.assertOrdered) instanceof AitkenError)) return design;
  }
  return given;
}
