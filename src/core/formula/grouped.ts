// The parts of a formula that name groups of rows: random terms, as in lme4, and absorbed effects, as in fixest.
import { deparse, type Expression, formulaError, quoteName } from "./expression";

/** A column of categories, or the combinations of several. */
export interface Grouping {
  /** Such as "a:b", which names a category wherever a model takes one. */
  readonly label: string;
  readonly columns: readonly string[];
}

export type Bar = Expression & { kind: "binary" };

const isBar = (node: Expression): node is Bar => node.kind === "binary" && node.operator === "|";

/** The bar of a random term such as (x | g). */
function barOf(node: Expression): Bar | undefined {
  if (node.kind !== "brackets") return undefined;
  return isBar(node.inner) ? node.inner : barOf(node.inner);
}

/** Parts the right of a formula into its regressors and what follows the bar. */
export function splitAtBar(right: Expression): { regressors: Expression; absorbed?: Expression } {
  if (!isBar(right)) return { regressors: right };
  if (!isBar(right.left) && !right.isDoubled) return { regressors: right.left, absorbed: right.right };
  const advice = "Absorbed effects follow one bar, as in y ~ x | firm + year. A random term goes in brackets: (1 | g).";
  throw formulaError("formula", right.span, `The formula has more than one "|" outside brackets. ${advice}`);
}

/** Takes the random terms out of a sum. What is left is undefined where there were only those. */
export function withoutBars(node: Expression, bars: Bar[]): Expression | undefined {
  const bar = barOf(node);
  if (bar) {
    bars.push(bar);
    return undefined;
  }
  if (node.kind === "brackets") {
    const inner = withoutBars(node.inner, bars);
    return inner && { ...node, inner };
  }
  if (node.kind !== "binary" || (node.operator !== "+" && node.operator !== "-")) return node;
  const left = withoutBars(node.left, bars);
  const right = node.operator === "+" ? withoutBars(node.right, bars) : node.right;
  if (left && right) return { ...node, left, right };
  if (right && node.operator === "-") return { kind: "unary", operator: "-", operand: right, span: node.span };
  return left ?? right;
}

/** The lists of columns in a + b, a:b (fixest's a^b) and a/b. */
function columnLists(node: Expression): string[][] {
  if (node.kind === "name") return [[node.name]];
  if (node.kind === "brackets") return columnLists(node.inner);
  if (node.kind === "call" && /^(as\.)?factor$/.test(node.name) && node.args.length === 1)
    return columnLists(node.args[0]);
  if (node.kind !== "binary" || !["+", ":", "^", "/"].includes(node.operator)) {
    const message = `After "|" come columns that name groups, such as g, a:b or a/b, and ${deparse(node)} is none. A condition goes inside I(…).`;
    throw formulaError("formula", node.span, message);
  }
  const [left, right] = [columnLists(node.left), columnLists(node.right)];
  if (node.operator === "+") return [...left, ...right];
  if (node.operator === "/") return [...left, ...right.map((inner) => [...new Set([...left.flat(), ...inner])])];
  if (left.length * right.length > 100) throw formulaError("formula", node.span, 'Too many groupings follow "|".');
  return left.flatMap((first) => right.map((second) => [...new Set([...first, ...second])]));
}

export function groupingsOf(node: Expression): Grouping[] {
  const lists = new Map(columnLists(node).map((columns) => [JSON.stringify([...columns].sort()), columns]));
  return [...lists.values()].map((columns) => ({ label: columns.map(quoteName).join(":"), columns }));
}
