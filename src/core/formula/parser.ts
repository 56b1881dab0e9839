import { LIMITS } from "../limits";
import { quoted } from "../phrases";
import { AitkenError } from "../problems";
import { type Expression, formulaError, NAME, type Span } from "./expression";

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
