import { AitkenError } from "../problems";

export type Span = readonly [number, number];

/** A formula's or a filter's text as a tree. It is only ever interpreted, never run as code. */
export type Expression = { readonly span: Span } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
  | {
      readonly kind: "name";
      readonly name: string;
      /** Once resolved: it is no column, but pi, TRUE or the like. */
      readonly isConstant?: boolean;
      /** Once resolved: a time such as 20221120 is that number here, and not a count of days. */
      readonly isAsWritten?: boolean;
    }
  | { readonly kind: "dot" }
  | { readonly kind: "brackets"; readonly inner: Expression }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | {
      readonly kind: "binary";
      readonly operator: string;
      readonly left: Expression;
      readonly right: Expression;
      /** Written "||", which differs from "|" only in a random term. */
      readonly isDoubled?: boolean;
    }
  | {
      readonly kind: "call";
      readonly name: string;
      readonly args: readonly Expression[];
      /** Per argument, its name in `name = value`. Absent where none has one. */
      readonly labels?: readonly (string | undefined)[];
    }
);

export type CallNode = Expression & { readonly kind: "call" };

/** The pattern of a name that needs no backticks. */
export const NAME = String.raw`[\p{L}_.][\p{L}\p{M}\p{N}_.]*`;
const PLAIN_NAME = new RegExp(`^${NAME}$`, "u");

export function formulaError(field: string, span: Span, message: string): AitkenError {
  return new AitkenError("bad-formula", message, { field, span });
}

/** An error that `spelling` mends, in the place of the span. */
export class Misspelling extends AitkenError {
  constructor(
    field: string,
    span: Span,
    message: string,
    readonly spelling: string,
  ) {
    super("bad-formula", message, { field, span });
  }
}

/** A column's name as a formula must spell it. */
export function quoteName(name: string): string {
  return PLAIN_NAME.test(name) && !/^\.(\d|$)/.test(name) ? name : `\`${name.replace(/[\\`]/g, "\\$&")}\``;
}

/** As R prints it: in scientific notation where that is shorter. */
function numberText(value: number): string {
  if (!Number.isFinite(value)) return "1e999";
  const scientific = value
    .toExponential()
    .replace(/e([-+])(\d)$/, (_, sign: string, digit: string) => `e${sign}0${digit}`);
  return scientific.length < String(value).length || String(value).includes("e") ? scientific : String(value);
}

/** The expression as R would print it, which is how its coefficient is named. It parses back to the same tree. */
export function deparse(expression: Expression): string {
  switch (expression.kind) {
    case "number":
      return numberText(expression.value);
    case "text":
      return `"${expression.value.replace(/[\\"]/g, "\\$&")}"`;
    case "name":
      return quoteName(expression.name);
    case "dot":
      return ".";
    case "brackets":
      return `(${deparse(expression.inner)})`;
    case "unary":
      return expression.operator + deparse(expression.operand);
    case "binary": {
      const gap = ["^", "/", ":", "%%", "%/%"].includes(expression.operator) ? "" : " ";
      return [deparse(expression.left), expression.operator, deparse(expression.right)].join(gap);
    }
    case "call":
      return `${quoteName(expression.name)}(${labelled(expression, expression.args.map(deparse)).join(", ")})`;
  }
}

/** A call's printed arguments, each after its name if it has one. */
export function labelled({ labels }: CallNode, args: readonly string[]): string[] {
  return args.map((argument, at) => (labels?.[at] ? `${quoteName(labels[at])} = ${argument}` : argument));
}

/** The expression and all its parts, outermost first. */
export function partsOf(expression: Expression, parts: Expression[] = []): Expression[] {
  parts.push(expression);
  if (expression.kind === "brackets") partsOf(expression.inner, parts);
  if (expression.kind === "unary") partsOf(expression.operand, parts);
  if (expression.kind === "binary") partsOf(expression.right, partsOf(expression.left, parts));
  if (expression.kind === "call") for (const argument of expression.args) partsOf(argument, parts);
  return parts;
}

export function namesIn(expression: Expression): string[] {
  return [...new Set(partsOf(expression).flatMap((part) => (part.kind === "name" ? [part.name] : [])))];
}

export type NameNode = Expression & { readonly kind: "name" };

/** The expression with each name passed through `rename`, which also sees what the name stands in, innermost last. */
export function renamed(
  expression: Expression,
  rename: (name: NameNode, enclosing: readonly Expression[]) => NameNode,
): Expression {
  return withLeaves(expression, (leaf, enclosing) => (leaf.kind === "name" ? rename(leaf, enclosing) : leaf));
}

/** The same for every name, number and text. */
export function withLeaves(
  expression: Expression,
  change: (leaf: Expression, enclosing: readonly Expression[]) => Expression,
  enclosing: Expression[] = [],
): Expression {
  const within = (part: Expression) => {
    enclosing.push(expression);
    const result = withLeaves(part, change, enclosing);
    enclosing.pop();
    return result;
  };
  switch (expression.kind) {
    case "brackets":
      return { ...expression, inner: within(expression.inner) };
    case "unary":
      return { ...expression, operand: within(expression.operand) };
    case "binary":
      return { ...expression, left: within(expression.left), right: within(expression.right) };
    case "call":
      return { ...expression, args: expression.args.map(within) };
    default:
      return change(expression, enclosing);
  }
}

/** The expression with each time such as 20221120 counted in days, wherever it stands. */
export const inDays = (expression: Expression) => renamed(expression, (name) => ({ ...name, isAsWritten: false }));
