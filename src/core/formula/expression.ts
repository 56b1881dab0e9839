import { LIMITS } from "../limits";
import { quoted } from "../phrases";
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

interface Token {
  readonly kind: "number" | "text" | "name" | "symbol" | "end";
  readonly text: string;
  readonly span: Span;
}

/** R's binding powers. */
const BINARY = new Map(
  [
    ["~"],
    ["|"],
    ["&"],
    [],
    ["==", "!=", "<", "<=", ">", ">="],
    ["+", "-"],
    ["*", "/"],
    ["%in%", "%%", "%/%"],
    [":"],
    [],
    ["^"],
  ].flatMap((operators, index) => operators.map((operator) => [operator, index + 1] as const)),
);
const UNARY = new Map([
  ["!", 4],
  ["-", 10],
  ["+", 10],
]);
const SPELLINGS = new Map([
  ["&&", "&"],
  ["||", "|"],
  ["**", "^"],
  ["−", "-"],
]);
/** Operators in a row nest to the left, and every reader of the tree recurses on them. */
const MOST_TOKENS = 2 * LIMITS.coefficients + 500;

const NAME = String.raw`[\p{L}_.][\p{L}\p{M}\p{N}_.]*`;
const PLAIN_NAME = new RegExp(`^${NAME}$`, "u");
const TOKEN = new RegExp(
  [
    String.raw`(?<number>(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)`,
    `(?<name>${NAME})`,
    String.raw`\x60(?<ticked>(?:[^\x60\\]|\\.)*)\x60`,
    String.raw`(?<text>"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|“[^”]*”)`,
    String.raw`(?<symbol>%in%|%/?%|&&|\|\||\*\*|[=!<>]=|[-−+*/^:~&|!<>(),=])`,
  ].join("|"),
  "suy",
);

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

const unescaped = (text: string) => text.replace(/\\([\\`"'])/g, "$1");

function tokenise(source: string, field: string): Token[] {
  const tokens: Token[] = [];
  for (let at = 0; at < source.length;) {
    if (/\s/.test(source[at])) {
      at++;
      continue;
    }
    TOKEN.lastIndex = at;
    const groups = TOKEN.exec(source)?.groups;
    if (!groups) {
      const advice = /["'`“]/.test(source[at])
        ? "is never closed"
        : "has no meaning here. Put an odd column name in `backticks`";
      throw formulaError(field, [at, at + 1], `In the ${field}, ${source[at]} at position ${at + 1} ${advice}.`);
    }
    const span = [at, (at = TOKEN.lastIndex)] as const;
    if (groups.number) tokens.push({ kind: "number", text: groups.number, span });
    else if (groups.name) tokens.push({ kind: groups.name === "." ? "symbol" : "name", text: groups.name, span });
    else if (groups.text) tokens.push({ kind: "text", text: unescaped(groups.text.slice(1, -1)), span });
    else if (groups.symbol) tokens.push({ kind: "symbol", text: SPELLINGS.get(groups.symbol) ?? groups.symbol, span });
    else tokens.push({ kind: "name", text: unescaped(groups.ticked), span });
    if (tokens.length > MOST_TOKENS)
      throw new AitkenError(
        "too-large",
        `The ${field} is too long: the limit is ${MOST_TOKENS} names and signs. ${field === "formula" ? 'Write "." for all other columns' : "Compute part of it as a column"}.`,
        { field },
      );
  }
  return [...tokens, { kind: "end", text: "", span: [source.length, source.length] }];
}

class Parser {
  private next = 0;
  private depth = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly field: string,
  ) {}

  whole(): Expression {
    const expression = this.expression(0);
    if (this.tokens[this.next].kind !== "end") throw this.unexpected("an operator such as +");
    return expression;
  }

  private expression(least: number): Expression {
    if (++this.depth > LIMITS.formulaNesting) {
      const message = `The ${this.field} is nested more than ${LIMITS.formulaNesting} deep. Compute part of it as a column.`;
      throw new AitkenError("too-large", message, { field: this.field });
    }
    let left = this.operand();
    for (;;) {
      const { kind, text: operator, span } = this.tokens[this.next];
      const power = kind === "symbol" ? BINARY.get(operator) : undefined;
      if (power === undefined || power <= least) break;
      if (power === BINARY.get("<") && left.kind === "binary" && BINARY.get(left.operator) === power)
        throw formulaError(
          this.field,
          this.tokens[this.next].span,
          `The ${this.field} chains two comparisons. Join them with &, as in x > 1 & x < 5.`,
        );
      this.next++;
      const right = this.expression(operator === "^" ? power - 1 : power);
      const isDoubled = operator === "|" && span[1] - span[0] === 2;
      left = {
        kind: "binary",
        operator,
        left,
        right,
        span: [left.span[0], right.span[1]],
        ...(isDoubled && { isDoubled }),
      };
    }
    this.depth--;
    return left;
  }

  private operand(): Expression {
    const { kind, text, span } = this.tokens[this.next];
    if (kind === "end" || (kind === "symbol" && !UNARY.has(text) && text !== "(" && text !== "."))
      throw this.unexpected("a column or a number");
    this.next++;
    if (kind === "number") return { kind, value: Number(text), span };
    if (kind === "text") return { kind, value: text, span };
    if (kind === "name") return this.take("(") ? this.call(text, span[0]) : { kind, name: text, span };
    if (text === ".") return { kind: "dot", span };
    if (text === "(") return { kind: "brackets", inner: this.expression(0), span: [span[0], this.close()] };
    const operand = this.expression(UNARY.get(text) ?? 0);
    return { kind: "unary", operator: text, operand, span: [span[0], operand.span[1]] };
  }

  private call(name: string, start: number): Expression {
    const args: Expression[] = [];
    const labels: (string | undefined)[] = [];
    do {
      labels.push(this.label());
      args.push(this.expression(0));
    } while (this.take(","));
    return { kind: "call", name, args, span: [start, this.close()], ...(labels.some(Boolean) && { labels }) };
  }

  private label(): string | undefined {
    const [name, sign] = this.tokens.slice(this.next, this.next + 2);
    if (name.kind !== "name" || name.text === "" || sign.kind !== "symbol" || sign.text !== "=") return undefined;
    this.next += 2;
    return name.text;
  }

  private close(): number {
    if (!this.take(")")) throw this.unexpected("a closing bracket");
    return this.tokens[this.next - 1].span[1];
  }

  private take(symbol: string): boolean {
    const { kind, text } = this.tokens[this.next];
    const found = kind === "symbol" && text === symbol;
    if (found) this.next++;
    return found;
  }

  private unexpected(wanted: string): AitkenError {
    const { kind, text, span } = this.tokens[this.next];
    if (kind === "end") return formulaError(this.field, span, `The ${this.field} ends where ${wanted} should follow.`);
    const advice =
      text === "="
        ? ` Write ${this.field === "formula" ? "~ between the response and the regressors" : "== to compare"}.`
        : kind === "symbol"
          ? ""
          : " A column name with spaces, or one that starts with a digit, goes in `backticks`.";
    const message = `The ${this.field} has ${quoted(text)} at position ${span[0] + 1}, where ${wanted} should be.`;
    return formulaError(this.field, span, message + advice);
  }
}

/** `field` names the text in errors. */
export function parseExpression(text: string, field = "formula"): Expression {
  return new Parser(tokenise(text, field), field).whole();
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
  enclosing: Expression[] = [],
): Expression {
  const within = (part: Expression) => {
    enclosing.push(expression);
    const result = renamed(part, rename, enclosing);
    enclosing.pop();
    return result;
  };
  switch (expression.kind) {
    case "name":
      return rename(expression, enclosing);
    case "brackets":
      return { ...expression, inner: within(expression.inner) };
    case "unary":
      return { ...expression, operand: within(expression.operand) };
    case "binary":
      return { ...expression, left: within(expression.left), right: within(expression.right) };
    case "call":
      return { ...expression, args: expression.args.map(within) };
    default:
      return expression;
  }
}

/** The expression with each time such as 20221120 counted in days, wherever it stands. */
export const inDays = (expression: Expression) => renamed(expression, (name) => ({ ...name, isAsWritten: false }));
