import { LIMITS } from "../limits";
import { quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { deparse, type Expression, formulaError, Misspelling, namesIn, parseExpression } from "./expression";
import { type Bar, type Grouping, groupingsOf, splitAtBar, withoutBars } from "./grouped";
import { isList, numbersIn } from "./literals";

export interface Formula {
  readonly response: Expression;
  /** The regressors: all that is right of the ~ but the random terms and the absorbed effects. */
  readonly right: Expression;
  /** As in lme4, (x || g) and (1 | a/b) are two each. */
  readonly random: readonly RandomTerm[];
  readonly absorbed: readonly Grouping[];
}

/** Effects that vary from group to group, and may be correlated within one. */
export interface RandomTerm {
  /** Such as "(x | a:b)". */
  readonly label: string;
  readonly terms: Terms;
  readonly group: Grouping;
}

/** A main effect or an interaction: the product of its variables. */
export interface Term {
  readonly label: string;
  readonly variables: readonly Expression[];
}

export interface Terms {
  readonly intercept: boolean;
  /** In R's order: by degree, then as written. */
  readonly terms: readonly Term[];
  /** The calls of offset(), whose coefficient is 1. */
  readonly offsets: readonly Expression[];
}

function sidesOf(text: string, resolve: (side: Expression) => Expression) {
  const example = "Write it as response ~ regressors, such as y ~ x1 + x2.";
  if (text.trim() === "") throw formulaError("formula", [0, 0], `The formula is empty. ${example}`);
  const tree = parseExpression(text);
  if (tree.kind !== "binary" || tree.operator !== "~")
    throw formulaError("formula", tree.span, `The formula has no ~. ${example}`);
  if (tree.left.kind === "binary" && tree.left.operator === "~")
    throw formulaError("formula", tree.span, "A formula has only one ~. Instruments have a field of their own.");
  const response = resolve(tree.left);
  const { regressors, absorbed } = splitAtBar(resolve(tree.right));
  const bars: Bar[] = [];
  const right: Expression = withoutBars(regressors, bars) ?? { kind: "number", value: 1, span: regressors.span };
  return { response, right, bars, absorbed: absorbed ? groupingsOf(absorbed) : [] };
}

function randomTermsOf({ left, right, isDoubled, span }: Bar): RandomTerm[] {
  const { intercept, terms, offsets } = expandTerms(left, []);
  if (offsets.length > 0 || (!intercept && terms.length === 0))
    throw formulaError("formula", span, 'Before its "|", a random term has 1, regressors or both, as in (1 + x | g).');
  const apart = [
    ...(intercept ? [{ intercept, terms: [] }] : []),
    ...terms.map((term) => ({ intercept: false, terms: [term] })),
  ];
  return groupingsOf(right).flatMap((group) =>
    (isDoubled ? apart : [{ intercept, terms }]).map((effects) => ({
      label: `(${sumText(effects.intercept, effects.terms.map(termText))} | ${group.label})`,
      terms: { ...effects, offsets },
      group,
    })),
  );
}

/** `resolve` may put the table's own spellings in place of the names. */
export function parseFormula(text: string, resolve = (side: Expression) => side): Formula {
  const { bars, ...sides } = sidesOf(text, resolve);
  const random = new Map(bars.flatMap(randomTermsOf).map((term) => [term.label, term]));
  return { ...sides, random: [...random.values()] };
}

/** Each product is the ascending indices of its variables. */
type Products = (readonly number[])[];

function distinct(products: Products): Products {
  return [...new Map(products.map((product) => [product.join(), product])).values()];
}

const joined = (...products: Products) => [...new Set(products.flat())].sort((a, b) => a - b);

/** The variables that lag(x, 0:2) stands for: x, lag(x, 1) and lag(x, 2). Any other variable is itself. */
export function eachLag(node: Expression): Expression[] {
  if (node.kind !== "call" || !/^(lag|lead)$/.test(node.name) || node.args.length !== 2 || !isList(node.args[1]))
    return [node];
  const [x, { span }] = node.args;
  const isVariable = x.kind === "name" || x.kind === "call";
  const lagged = (value: number): Expression =>
    value === 0 && isVariable
      ? x
      : { kind: "call", name: node.name, args: [x, { kind: "number", value, span }], span: node.span };
  return numbersIn(node.args[1])?.map(lagged) ?? [node];
}

/** Wilkinson and Rogers's algebra of terms. */
class Expansion {
  intercept = true;
  readonly variables: Expression[] = [];
  private readonly indices = new Map<string, number>();

  constructor(
    private readonly others: readonly string[],
    private readonly field: string,
  ) {}

  /** `adding` is false under a minus sign. */
  expand(node: Expression, adding: boolean): Products {
    switch (node.kind) {
      case "number":
        if (node.value !== 0 && node.value !== 1) {
          const advice = "Arithmetic goes inside I(…), and a column with such a name in `backticks`.";
          throw formulaError(this.field, node.span, `The number ${node.value} is not a term. ${advice}`);
        }
        this.intercept = (node.value === 1) === adding;
        return [];
      case "text":
        throw formulaError(
          this.field,
          node.span,
          `Write the column ${quoted(node.value)} in \`backticks\`, not in quotes.`,
        );
      case "dot":
        return this.others.map((name) => this.variable({ kind: "name", name, span: node.span }));
      case "brackets":
        return this.expand(node.inner, adding);
      case "unary":
        if (node.operator === "+") return this.expand(node.operand, adding);
        if (node.operator === "!") return [this.variable(node)];
        this.expand(node.operand, !adding);
        return [];
      case "binary":
        return this.combine(node, adding);
      default:
        if (!adding && isOffset(node))
          throw formulaError(this.field, node.span, "An offset is always added. To subtract x, write + offset(-x).");
        return eachLag(node).map((variable) => this.variable(variable));
    }
  }

  private combine(node: Expression & { kind: "binary" }, adding: boolean): Products {
    const { operator, span } = node;
    if (operator === "~") throw formulaError(this.field, span, "A formula has only one ~.");
    if (operator === "|") {
      const advice = "A random term is added by itself, as in y ~ x + (1 | g). A condition goes inside I(…).";
      throw formulaError(this.field, span, `The "|" cannot stand here. ${advice}`);
    }
    if (!["+", "-", ":", "*", "/", "^"].includes(operator)) return [this.variable(node)];
    this.refuseArithmetic(node);
    const left = this.expand(node.left, adding);
    if (operator === "^") return this.power(left, node);
    const right = this.expand(node.right, operator === "-" ? !adding : adding);
    if (operator === "+") return distinct([...left, ...right]);
    if (operator === "-") {
      const removed = new Set(right.map(String));
      return left.filter((product) => !removed.has(String(product)));
    }
    if (left.length === 0 || right.length === 0)
      throw new Misspelling(
        this.field,
        span,
        `In a formula "${operator}" combines terms. For arithmetic, write I(${deparse(node)}).`,
        `I(${deparse(node)})`,
      );
    if (operator === "/") return distinct([...left, ...right.map((product) => joined(...left, product))]);
    return distinct([...(operator === "*" ? [...left, ...right] : []), ...this.crossed(left, right)]);
  }

  /** R reads x*x as x, in silence, and refuses x/1000 without saying why. */
  private refuseArithmetic(node: Expression & { kind: "binary" }): void {
    const { operator, left, right } = node;
    if (operator !== "*" && operator !== ":" && operator !== "/") return;
    if (operator !== ":" && (left.kind === "number") !== (right.kind === "number")) {
      const inside = `I(${deparse(node)})`;
      throw new Misspelling(
        this.field,
        node.span,
        `In a formula "${operator}" combines terms. For arithmetic, write ${inside}.`,
        inside,
      );
    }
    const before = left.kind === "binary" && left.operator === operator ? left.right : left;
    const isVariable = right.kind === "name" || right.kind === "call";
    if (operator === "/" || !isVariable || deparse(before) !== deparse(right) || eachLag(right).length > 1) return;
    const [x, square] = [deparse(right), `I(${deparse(right)}^2)`];
    const message = `In a formula "${operator}" crosses terms, so ${x}${operator}${x} is only ${x}. For a square, write ${square}.`;
    throw new Misspelling(this.field, [before.span[0], right.span[1]], message, square);
  }

  private power(base: Products, node: Expression & { kind: "binary" }): Products {
    const degree = node.right.kind === "number" ? node.right.value : NaN;
    // R reads x^2 as x, in silence.
    if (base.length < 2 || !Number.isInteger(degree) || degree < 1)
      throw new Misspelling(
        this.field,
        node.span,
        `In a formula "^" crosses terms. For a power, write I(${deparse(node)}).`,
        `I(${deparse(node)})`,
      );
    let products = base;
    for (let done = 1; done < Math.min(degree, base.length); done++) products = this.crossed(base, products);
    return products;
  }

  private crossed(left: Products, right: Products): Products {
    const tooMany = () => {
      const message = `The interactions make more than ${whole(LIMITS.coefficients)} terms. Write out those that you need.`;
      return new AitkenError("too-large", message, { field: this.field });
    };
    if (left.length * right.length > 50 * LIMITS.coefficients) throw tooMany();
    const products = distinct(left.flatMap((first) => right.map((second) => joined(first, second))));
    if (products.length > LIMITS.coefficients) throw tooMany();
    return products;
  }

  private variable(node: Expression): number[] {
    const label = deparse(node);
    if (!this.indices.has(label)) this.indices.set(label, this.variables.push(node) - 1);
    return [this.indices.get(label) ?? 0];
  }
}

const isOffset = (variable: Expression) => variable.kind === "call" && variable.name === "offset";

/** The terms of a right-hand side; `others` are the columns that "." stands for. */
export function expandTerms(right: Expression, others: readonly string[], field = "formula"): Terms {
  const expansion = new Expansion(others, field);
  const products = expansion.expand(right, true);
  if (products.length > LIMITS.coefficients) {
    const message = `The formula has ${whole(products.length)} terms, and the limit is ${whole(LIMITS.coefficients)} coefficients. Name those that you need.`;
    throw new AitkenError("too-large", message, { field });
  }
  const terms = products
    .sort((a, b) => a.length - b.length)
    .map((product) => {
      const variables = product.map((index) => expansion.variables[index]);
      return { label: variables.map(deparse).join(":"), variables };
    });
  const offsets = terms.filter(({ variables }) => variables.some(isOffset));
  const crossed = offsets.find(({ variables }) => variables.length > 1);
  if (crossed)
    throw formulaError(
      field,
      right.span,
      `An offset has no coefficient, so it cannot be in the interaction ${crossed.label}.`,
    );
  return {
    intercept: expansion.intercept,
    terms: terms.filter((term) => !offsets.includes(term)),
    offsets: offsets.map(({ variables }) => variables[0]),
  };
}

export function expandFormula({ response, right, random, absorbed }: Formula, columnNames: readonly string[]): Terms {
  const groups = [...random.map(({ group }) => group), ...absorbed];
  const taken = new Set([...namesIn(response), ...groups.flatMap(({ columns }) => columns)]);
  return expandTerms(
    right,
    columnNames.filter((name) => !taken.has(name)),
  );
}

/** A comparison binds more loosely than "+", so as a term it needs its brackets. */
function asTermText(variable: Expression): string {
  return variable.kind === "binary" || variable.kind === "unary" ? `(${deparse(variable)})` : deparse(variable);
}

const termText = ({ variables }: Pick<Term, "variables">) => variables.map(asTermText).join(":");

const sumText = (intercept: boolean, terms: readonly string[]) =>
  (intercept ? terms : ["0", ...terms]).join(" + ") || "1";

/** A formula as the pickers show it. Every label is valid formula text, and the offsets are among the terms. */
export function describeFormula(text: string, columnNames: readonly string[]) {
  const formula = parseFormula(text);
  const { intercept, terms, offsets } = expandFormula(formula, columnNames);
  return {
    response: deparse(formula.response),
    intercept,
    terms: [...terms, ...offsets.map((offset) => ({ variables: [offset] }))].map((term) => ({
      label: termText(term),
      columns: [...new Set(term.variables.flatMap(namesIn))],
    })),
    /** As they were written, each in its brackets. */
    random: sidesOf(text, (side) => side).bars.map(
      ({ left, right, isDoubled }) => `(${deparse(left)} ${isDoubled ? "||" : "|"} ${deparse(right)})`,
    ),
    absorbed: formula.absorbed.map(({ label }) => label),
  };
}

export function writeFormula(formula: {
  response: string;
  intercept: boolean;
  terms: readonly string[];
  random?: readonly string[];
  absorbed?: readonly string[];
}): string {
  const { response, intercept, terms, random = [], absorbed = [] } = formula;
  const effects = absorbed.length > 0 ? ` | ${absorbed.join(" + ")}` : "";
  return `${response} ~ ${sumText(intercept, [...terms, ...random])}${effects}`;
}
