import { deparse, quoteName } from "../../src/core/formula/expression";
import { parseExpression } from "../../src/core/formula/parser";
import { unlessRefused } from "../../src/core/problems";

/** A filter's comparison of a column with a value. Anything but a plain number is quoted. */
export function condition(column: string, operator: string, value: string, isNumber: boolean): string {
  const isPlain = isNumber && value.trim() !== "" && Number.isFinite(Number(value));
  return `${quoteName(column)} ${operator} ${isPlain ? Number(value) : deparse({ kind: "text", value, span: [0, 0] })}`;
}

/** The filter that keeps only the rows which also meet the condition. */
export function narrowed(filter: string | undefined, added: string): string {
  if (!filter?.trim()) return added;
  const tree = unlessRefused(() => parseExpression(filter));
  const isEither = tree?.kind === "binary" && tree.operator === "|";
  return `${isEither ? `(${filter})` : filter} & ${added}`;
}
