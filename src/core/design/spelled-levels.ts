// Where a level has several spellings: the columns that keep them apart, and the texts of a model that may use any.
import { isList, withoutFactor } from "../formula/literals";
import type { Expression } from "../formula/expression";
import { parseFormula } from "../formula/formula";
import { type FitSpec } from "../model/fields";
import { unlessRefused } from "../problems";
import { findColumn } from "../table/names";
import type { Table } from "../table/table";
import type { Design } from "./design";

/** The columns that name groups or rows. Two identifiers may well differ by case alone. */
export function identifyingColumns(table: Table, { formula, group, label, read }: FitSpec): Set<string> {
  const parsed = unlessRefused(() => parseFormula(formula));
  const groupings = parsed ? [...parsed.random.map((term) => term.group), ...parsed.absorbed] : [];
  const names = [group, ...(group?.split(":") ?? []), label, ...groupings.flatMap(({ columns }) => columns)];
  return new Set([...names, ...(read?.keep ?? [])].flatMap((name) => (name && findColumn(table, name)) ?? []));
}

/** The column whose level a text names, from what the text stands in: arm == "A", or relevel(arm, ref = "A"). */
export function subjectOf(enclosing: readonly Expression[]): string | undefined {
  const outer = enclosing.findLast((node) => node.kind !== "brackets" && !(node.kind === "call" && isList(node)));
  const sides =
    outer?.kind === "binary" ? [outer.left, outer.right] : outer?.kind === "call" ? outer.args.slice(0, 1) : [];
  const subject = sides.map(withoutFactor).find((side) => side.kind === "name" && !side.isConstant);
  return subject?.kind === "name" ? subject.name : undefined;
}

/** A hypothesis with each coefficient under the spelling that its level has in the fit. */
export function withLevelsAsFitted({ encoder, layout }: Design, hypothesis: string): string {
  let text = hypothesis;
  for (const { label, expression, levels } of encoder.variables) {
    const inner = withoutFactor(expression);
    if (!levels || inner.kind !== "name") continue;
    for (const [rarer, level] of layout.frame.column(inner.name, "tests").respelled?.levelOf() ?? [])
      text = text.replaceAll(label + rarer, () => label + level);
  }
  return text;
}
