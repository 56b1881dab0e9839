import { quoted, suggestion } from "../phrases";
import { AitkenError, unlessRefused } from "../problems";
import { findOutside, spellingKey } from "./coefficient-names";
import { type Arithmetic, COEFFICIENT_FUNCTIONS, isLinear, type Operator, tangentOf } from "./equations";
import { eachLag } from "./expansion";
import { deparse } from "./expression";
import { parseExpression } from "./parser";

/** One row of Rβ = r. */
export interface Restriction {
  readonly weights: readonly number[];
  readonly value: number;
}

/** Linear restrictions, or one function of the coefficients that is zero under the hypothesis. */
export type Hypothesis = { readonly restrictions: readonly Restriction[] } | { readonly nonlinear: Arithmetic };

const binary = (operator: Operator, left: Arithmetic, right: Arithmetic): Arithmetic => ({
  kind: "binary",
  operator,
  left,
  right,
});
const ZERO: Arithmetic = { kind: "number", value: 0 };
const FUNCTION_NAMES = Object.keys(COEFFICIENT_FUNCTIONS) as (keyof typeof COEFFICIENT_FUNCTIONS)[];

const bare = (text: string) => text.replace(/[\s`]/g, "");
const NAME_PART = /[\p{L}\p{M}\p{N}_.]/u;
const DEEPEST = 50;

/** Coefficient names may hold brackets, signs and commas, so the parser looks for the known names first. */
class HypothesisParser {
  private at = 0;
  private readonly longestFirst: { name: string; index: number }[];

  constructor(
    private readonly text: string,
    private readonly names: readonly string[],
  ) {
    this.longestFirst = names
      .map((name, index) => ({ name: bare(name), index }))
      .sort((a, b) => b.name.length - a.name.length);
  }

  hypothesis(): Hypothesis {
    const equations: Arithmetic[] = [];
    do {
      const sides = [this.sum(0)];
      while (this.take("==") || this.take("=")) sides.push(this.sum(0));
      if (sides.length === 1) sides.push(ZERO);
      for (let side = 1; side < sides.length; side++) equations.push(binary("-", sides[side - 1], sides[side]));
    } while (this.take(",") || this.take(";"));
    if (this.rest() !== "") throw this.error(`has ${quoted(this.rest())} where +, -, *, = or a comma should be.`);
    if (equations.every(isLinear)) return { restrictions: equations.map((equation) => this.restriction(equation)) };
    if (equations.length === 1) return { nonlinear: equations[0] };
    throw this.error("is not linear, so it can hold only one equation. Test each by itself.");
  }

  private restriction(equation: Arithmetic): Restriction {
    const { value, gradient } = tangentOf(equation, new Float64Array(this.names.length));
    if (![value, ...gradient].every(Number.isFinite)) throw this.error("holds a number that is not finite.");
    if (gradient.every((weight) => weight === 0)) throw this.error("has an equation that restricts no coefficient.");
    return { weights: gradient, value: -value };
  }

  private sum(depth: number): Arithmetic {
    let total = this.product(depth);
    for (let sign = this.sign(); sign; sign = this.sign()) total = binary(sign, total, this.product(depth));
    return total;
  }

  private product(depth: number): Arithmetic {
    const next = () => (["*", "/"] as const).find((symbol) => this.take(symbol));
    let product = this.power(depth);
    for (let operator = next(); operator; operator = next()) product = binary(operator, product, this.power(depth));
    return product;
  }

  private power(depth: number): Arithmetic {
    if (depth > DEEPEST) throw this.error("is nested too deeply.");
    const start = this.at;
    const coefficient = this.coefficient() ?? this.respelled();
    const sign = coefficient === undefined && this.sign();
    if (sign) return binary(sign, ZERO, this.power(depth + 1));
    const base: Arithmetic =
      coefficient === undefined ? this.factor(depth) : { kind: "coefficient", index: coefficient };
    if (!this.take("^")) return base;
    const power = binary("^", base, this.power(depth + 1));
    const written = this.text.slice(start, this.at).trim();
    const namesake = this.names.find((name) => bare(name) === `I(${bare(written)})`);
    if (namesake === undefined) return power;
    throw this.error(
      `has ${quoted(written)}, which could be a coefficient or the power of one. Write ${namesake} for the first, or put the base in brackets.`,
    );
  }

  private factor(depth: number): Arithmetic {
    const number = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i.exec(this.rest())?.[0];
    if (number && this.take(number)) return { kind: "number", value: Number(number) };
    const name = FUNCTION_NAMES.find((known) => this.take(`${known}(`));
    if (name || this.take("(")) {
      const inner = this.sum(depth + 1);
      if (!this.take(")")) throw this.error("lacks a closing bracket.");
      return name ? { kind: "call", name, argument: inner } : inner;
    }
    const word = /^(`[^`]*`?|[^-+*/=,;\s]+)/.exec(this.rest())?.[0].replace(/`/g, "");
    if (word === undefined)
      throw this.error(`lacks a coefficient or a number at position ${this.at + 1}. Write it as x1 + 2*x2 = 1.`);
    throw this.error(`names ${quoted(word)}, which is not a coefficient of this fit.${suggestion(word, this.names)}`);
  }

  /** Takes the longest coefficient name that stands next, whatever its spaces and backticks. */
  private coefficient(): number | undefined {
    const rest = this.rest();
    const exact = this.names.findIndex(
      (name) => rest.startsWith(`\`${name}\``) && !/^:/.test(rest.slice(name.length + 2)),
    );
    if (exact >= 0 && this.take(`\`${this.names[exact]}\``)) return exact;
    for (const { name, index } of this.longestFirst) {
      let [end, matched] = [0, 0];
      for (; end < rest.length && matched < name.length; end++) {
        if (rest[end] === name[matched]) matched++;
        else if (bare(rest[end]) !== "") break;
      }
      if (matched < name.length) continue;
      if (rest[end] === "`") end++;
      if (NAME_PART.test(rest[end] ?? "") || rest[end] === ":") continue;
      if (this.longestFirst.some((other) => other.name === name && other.index !== index))
        throw this.error(
          `could mean either of two coefficients named like ${quoted(name)}. Put the exact name in backticks.`,
        );
      this.at += end;
      return index;
    }
    return undefined;
  }

  /** Takes the one coefficient that the next word is another spelling of. */
  private respelled(): number | undefined {
    const rest = this.rest();
    const word = rest.slice(0, findOutside(rest, /^[-−+*/=,;)]$/)).trimEnd();
    if (!/^[\p{L}_`]/u.test(word)) return undefined;
    const key = spellingKey(word, true);
    const matches = this.names.flatMap((name, index) => (spellingKey(name, false) === key ? [index] : []));
    return matches.length === 1 && this.take(word) ? matches[0] : undefined;
  }

  private sign(): "+" | "-" | undefined {
    return this.take("+") ? "+" : this.take("-") || this.take("−") ? "-" : undefined;
  }

  private rest(): string {
    while (/\s/.test(this.text[this.at] ?? "")) this.at++;
    return this.text.slice(this.at);
  }

  private take(symbol: string): boolean {
    const found = this.rest().startsWith(symbol);
    if (found) this.at += symbol.length;
    return found;
  }

  private error(fault: string): AitkenError {
    const pointers = { field: "tests", span: [this.at, this.text.length] as const };
    return new AitkenError("bad-model", `The hypothesis ${quoted(this.text)} ${fault}`, pointers);
  }
}

/** A range of lags that is set equal to something stands for each of them: lag(x, 1:3) = 0. */
function withEachLag(text: string): string {
  return text.replace(
    /(?<=^\s*|[,;=]\s*)(?:lag|lead)\((?:[^()]|\([^()]*\))*\)(?=\s*(?:$|[,;=]))/g,
    (call, at: number) => {
      const lags = unlessRefused(() => eachLag(parseExpression(call)).map(deparse)) ?? [];
      const isWhole = !/=\s*$/.test(text.slice(0, at)) && !/^\s*=/.test(text.slice(at + call.length));
      return lags.length > 1 ? lags.join(isWhole ? ", " : " = ") : call;
    },
  );
}

/** Reads equations such as "x1 + 2*x2 = 1, x3 = x4" or "x1/(1 - x2) = 1". One without "=" equals zero. */
export function parseHypothesis(text: string, coefficientNames: readonly string[]): Hypothesis {
  return new HypothesisParser(withEachLag(text), coefficientNames).hypothesis();
}
