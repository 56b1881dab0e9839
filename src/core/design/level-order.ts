import { withoutFactor } from "../formula/literals";
import { functionOf } from "../functions/registry";
import { recoded } from "../functions/values";
import { inNumberedOrder } from "../model/numbered";
import { once } from "../numeric/vectors";
import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import type { Column } from "../table/table";
import type { Variable } from "./coding";
import type { Frame } from "./frame";

/**
 * The column with these levels first, and any others after them. A listed level that no row has is harmless, unless
 * another goes unlisted: then it is most likely that one, mistyped.
 */
export function inOrder(column: Column, order: readonly string[], refusesTypos: boolean): Column {
  const levels = once(() => {
    const own = column.levels();
    const [present, wanted] = [new Set(own.names), new Set(order)];
    const unlisted = own.names.filter((name) => !wanted.has(name));
    const absent = order.find((name) => !present.has(name));
    if (refusesTypos && absent !== undefined && unlisted.length > 0) {
      const message = `The order of levels names ${quoted(absent)}, which ${quoted(column.name)} does not hold.${suggestion(absent, unlisted)}`;
      const remedies = [{ label: "Sort the levels as usual", patch: { levels: null } }];
      throw new AitkenError("bad-model", message, { field: "levels", column: column.name, remedies });
    }
    return recoded(own, [...[...wanted].filter((name) => present.has(name)), ...unlisted]);
  });
  return { ...column, levels };
}

/** A category's levels as means and plots show them: in their numbers' order, unless the model or the formula gives one. */
export function orderOfLevels(frame: Frame, { expression, levels = [] }: Variable): readonly string[] {
  const inner = withoutFactor(expression);
  const subject = inner.kind === "call" && functionOf(inner)?.movesBaseline ? withoutFactor(inner.args[0]) : inner;
  const isGiven =
    subject.kind !== "name" ||
    frame.orderOf(subject.name) ||
    (expression.kind === "call" && !functionOf(expression)?.movesBaseline && expression.args.length > 1);
  return isGiven ? levels : inNumberedOrder(levels);
}
