import type { Expression } from "../formula/expression";
import { parseFormula } from "../formula/formula";
import { quoted } from "../phrases";
import type { Problem } from "../problems";
import type { Variable } from "./coding";
import type { Frame } from "./frame";

/** Where a formula's right side has a name as a whole variable. */
function asVariable(node: Expression, name: string): Expression[] {
  if (node.kind === "name") return node.name === name ? [node] : [];
  if (node.kind === "brackets") return asVariable(node.inner, name);
  if (node.kind !== "binary" || !"+-*/:^".includes(node.operator)) return [];
  return [...asVariable(node.left, name), ...asVariable(node.right, name)];
}

/** A date's slope is tiny and its intercept lies in 1970, and nothing in a table of coefficients would say so. */
export function dateRegressors(frame: Frame, variables: readonly Variable[]): Problem[] {
  return variables.flatMap(({ expression, label }): Problem[] => {
    const column = frame.columnIn(expression);
    if (!column || !frame.daysOf(column)) return [];
    const { formula } = frame.model;
    const { right } = parseFormula(formula, (side) => frame.resolved(side, "formula"));
    const perYear = asVariable(right, column.name).reduceRight(
      (text, { span }) => `${text.slice(0, span[0])}I(${label}/365.25)${text.slice(span[1])}`,
      formula,
    );
    const message = `${quoted(column.name)} holds dates, so its slope is per day, and its zero is 1 January 1970.`;
    const remedies = perYear === formula ? [] : [{ label: "Give the slope per year", patch: { formula: perYear } }];
    return [{ code: "date-regressor", message, field: "formula", column: column.name, remedies }];
  });
}
