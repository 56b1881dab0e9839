// The rows of each level of a correlation's `by` column.
import type { Layout } from "../../design/layout";
import { LIMITS } from "../../limits";
import type { StructureSpec } from "../../model/model";
import { bucketed, indicesWhere } from "../../numeric/vectors";
import { quoted, whole } from "../../phrases";
import { AitkenError } from "../../problems";
import type { Levels } from "../../table/table";

export interface Strata extends Levels {
  readonly column: string;
  /** Per level, ascending. */
  readonly rows: readonly Int32Array[];
}

/** The first two fitted rows that share a group and not a level. */
function changeWithinGroup(layout: Layout, codes: Int32Array): [number, number] | undefined {
  for (let group = 0; group < layout.groupCount; group++) {
    let previous: number | undefined;
    for (let row = layout.groupStarts[group]; row < layout.groupStarts[group + 1]; row++) {
      if (!layout.isObserved(row)) continue;
      if (previous !== undefined && codes[row] !== codes[previous]) return [previous, row];
      previous = row;
    }
  }
  return undefined;
}

export function strataOf(spec: StructureSpec, layout: Layout): Strata {
  const column = String(spec.by);
  const { names, codes } = layout.levels(column, "correlation");
  const oneForAll = {
    label: "Use one correlation for all",
    patch: { correlation: { ...spec, by: undefined, fixed: undefined } },
  };
  const change = changeWithinGroup(layout, codes);
  if (change) {
    const { group } = layout.clock;
    const [first, second] = change.map((row) => `${quoted(names[codes[row]])} on line ${layout.line(row)}`);
    const where = group
      ? `${group.name} ${quoted(layout.frame.cell(group, layout.rows[change[0]]))} has`
      : "without a Group all rows are one group, which has";
    const combined = group ? `${group.name}:${column}` : column;
    const message = `A correlation for each level of ${quoted(column)} needs that column to be constant within groups, but ${where} ${first} and ${second}. Choose another column, or take rows of different levels as uncorrelated by making ${quoted(combined)} the Group.`;
    throw new AitkenError("bad-model", message, {
      field: "correlation",
      column,
      lines: layout.linesOf(change).lines,
      remedies: [oneForAll, { label: `Use ${combined} as Group`, patch: { group: combined } }],
    });
  }
  if (names.length > LIMITS.correlationLevels) {
    const message = `${quoted(column)} has ${whole(names.length)} levels, and at most ${LIMITS.correlationLevels} can have a correlation each. Choose a column with fewer levels, or clustered standard errors.`;
    throw new AitkenError("too-large", message, { field: "correlation", column, remedies: [oneForAll] });
  }
  const { order, starts } = bucketed(
    codes,
    names.length,
    indicesWhere(codes.length, (row) => codes[row] >= 0),
  );
  return { column, names, codes, rows: names.map((_, level) => order.subarray(starts[level], starts[level + 1])) };
}
