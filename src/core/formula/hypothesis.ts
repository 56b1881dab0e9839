import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import { findOutside, spellingKey } from "./coefficient-names";

/** One row of Rβ = r. */
export interface Restriction {
  readonly weights: readonly number[];
  readonly value: number;
}

/** Weights on the coefficients, then a constant. */
type Linear = number[];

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

  restrictions(): Restriction[] {
    const restrictions: Restriction[] = [];
    do {
      const sides = [this.sum(0)];
      while (this.take("==") || this.take("=")) sides.push(this.sum(0));
      if (sides.length === 1) sides.push(this.constant(0));
      for (let side = 1; side < sides.length; side++) {
        const difference = sides[side - 1].map((weight, index) => weight - sides[side][index]);
        const weights = difference.slice(0, -1);
        if (!difference.every(Number.isFinite)) throw this.error("holds a number that is not finite.");
        if (weights.every((weight) => weight === 0)) throw this.error("has an equation that restricts no coefficient.");
        restrictions.push({ weights, value: -difference[this.names.length] });
      }
    } while (this.take(",") || this.take(";"));
    if (this.rest() !== "") throw this.error(`has ${quoted(this.rest())} where +, -, *, = or a comma should be.`);
    return restrictions;
  }

  private sum(depth: number): Linear {
    let total = this.product(depth);
    for (let sign; (sign = this.sign());) {
      const [term, factor] = [this.product(depth), sign];
      total = total.map((weight, index) => weight + factor * term[index]);
    }
    return total;
  }

  private product(depth: number): Linear {
    let left = this.factor(depth);
    for (let times; (times = this.take("*")) || this.take("/");) {
      const right = this.factor(depth);
      const [leftNumber, rightNumber] = [this.numberIn(left), this.numberIn(right)];
      if (rightNumber !== undefined) left = left.map((weight) => (times ? weight * rightNumber : weight / rightNumber));
      else if (times && leftNumber !== undefined) left = right.map((weight) => weight * leftNumber);
      else throw this.error("is not linear: a coefficient can only be multiplied or divided by a number.");
    }
    return left;
  }

  private factor(depth: number): Linear {
    if (depth > DEEPEST) throw this.error("is nested too deeply.");
    const coefficient = this.coefficient() ?? this.respelled();
    if (coefficient !== undefined) return this.constant(0).fill(1, coefficient, coefficient + 1);
    const sign = this.sign();
    if (sign) return this.factor(depth + 1).map((weight) => sign * weight);
    const number = /^(\d+\.?\d*|\.\d+)(e[-+]?\d+)?/i.exec(this.rest())?.[0];
    if (number && this.take(number)) return this.constant(Number(number));
    if (this.take("(")) {
      const inner = this.sum(depth + 1);
      if (!this.take(")")) throw this.error("lacks a closing bracket.");
      return inner;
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

  private sign(): number {
    return this.take("+") ? 1 : this.take("-") || this.take("−") ? -1 : 0;
  }

  private constant(value: number): Linear {
    return [...this.names.map(() => 0), value];
  }

  private numberIn(linear: Linear): number | undefined {
    return linear.slice(0, -1).every((weight) => weight === 0) ? linear[this.names.length] : undefined;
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

/** Reads equations such as "x1 + 2*x2 = 1, x3 = x4". One without "=" equals zero. */
export function parseHypothesis(text: string, coefficientNames: readonly string[]): Restriction[] {
  return new HypothesisParser(text, coefficientNames).restrictions();
}
