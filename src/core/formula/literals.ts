// The parts of an expression that hold no column: 3, -1, "M", TRUE, 1980:1990 and c(…) of those.
import type { Expression } from "./expression";
import { ARITHMETIC, CONSTANTS } from "./operations";

export function withoutBrackets(node: Expression): Expression {
  return node.kind === "brackets" ? withoutBrackets(node.inner) : node;
}

/** The value of arithmetic on numbers alone. */
export function numberIn(node: Expression): number | undefined {
  if (node.kind === "number") return node.value;
  if (node.kind === "brackets") return numberIn(node.inner);
  if (node.kind === "name") return node.isConstant ? CONSTANTS.get(node.name) : undefined;
  if (node.kind === "unary" && node.operator !== "!") {
    const operand = numberIn(node.operand);
    return operand !== undefined && node.operator === "-" ? -operand : operand;
  }
  if (node.kind !== "binary") return undefined;
  const [left, right] = [numberIn(node.left), numberIn(node.right)];
  return left === undefined || right === undefined ? undefined : ARITHMETIC.get(node.operator)?.(left, right);
}

/** The ends of a run of whole numbers such as 0:6, as written. */
export function rangeIn(node: Expression): { from: number; to: number } | undefined {
  const inner = withoutBrackets(node);
  if (inner.kind !== "binary" || inner.operator !== ":") return undefined;
  const [from = NaN, to = NaN] = [numberIn(inner.left), numberIn(inner.right)];
  return Number.isInteger(from) && Number.isInteger(to) ? { from, to } : undefined;
}

export function isList(node: Expression): boolean {
  const inner = withoutBrackets(node);
  return (inner.kind === "call" && inner.name === "c") || rangeIn(inner) !== undefined;
}

/** The items of c(…), and any other expression itself. */
export function itemsOf(node: Expression): Expression[] {
  const inner = withoutBrackets(node);
  return inner.kind === "call" && inner.name === "c" ? inner.args.flatMap(itemsOf) : [inner];
}

const LONGEST_RANGE = 1000;

/** The numbers in seq(0, 60, 10) or seq(0, 60, by = 10). */
function sequenceIn(node: Expression): number[] | undefined {
  if (node.kind !== "call" || node.name !== "seq" || node.args.length !== 3) return undefined;
  if (node.labels?.some((label, at) => label !== undefined && label !== ["from", "to", "by"][at])) return undefined;
  const [from = NaN, to = NaN, by = NaN] = node.args.map(numberIn);
  const steps = Math.floor((to - from) / by + 1e-10);
  return steps >= 0 && steps < LONGEST_RANGE
    ? Array.from({ length: steps + 1 }, (_, step) => from + step * by)
    : undefined;
}

/** The numbers in c(1, 3:5), or undefined where any item is something else. */
export function numbersIn(node: Expression): number[] | undefined {
  const numbers = itemsOf(node).flatMap((item) => {
    const range = rangeIn(item);
    if (!range) return sequenceIn(item) ?? [numberIn(item)];
    const length = Math.abs(range.to - range.from) + 1;
    if (length > LONGEST_RANGE) return [undefined];
    return Array.from({ length }, (_, step) => range.from + step * Math.sign(range.to - range.from));
  });
  return numbers.every((number) => number !== undefined) ? numbers : undefined;
}

/** The text in "M", or in as.Date("2020-01-31"). */
export function textIn(node: Expression): string | undefined {
  const inner = withoutBrackets(node);
  if (inner.kind === "call" && inner.name === "as.Date" && inner.args.length === 1) return textIn(inner.args[0]);
  return inner.kind === "text" ? inner.value : undefined;
}

export const isDifference = (node: Expression) => node.kind === "call" && node.name === "diff";

/** The x of factor(x), and any other expression itself. */
export function withoutFactor(variable: Expression): Expression {
  return variable.kind === "call" && /^(as\.)?factor$/.test(variable.name) ? variable.args[0] : variable;
}

/** The x of the text "factor(x)", where that is all of it. */
export const columnOfFactor = (text: string) => /^(?:as\.)?factor\((`[^`]*`|[^(),]+)\)$/.exec(text)?.[1];
