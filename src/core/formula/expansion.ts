import { LIMITS } from "../limits";
import { quoted, whole } from "../phrases";
import { AitkenError } from "../problems";
import { deparse, type Expression, formulaError, Misspelling } from "./expression";
import { isList, numbersIn } from "./literals";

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
    if (left.length === 0 || right.length === 0) throw this.meantAsArithmetic(node);
    if (operator === "/") return distinct([...left, ...right.map((product) => joined(...left, product))]);
    return distinct([...(operator === "*" ? [...left, ...right] : []), ...this.crossed(left, right)]);
  }

  private meantAsArithmetic(node: Expression & { kind: "binary" }): Misspelling {
    const inside = `I(${deparse(node)})`;
    const use = node.operator === "^" ? "crosses terms. For a power" : "combines terms. For arithmetic";
    return new Misspelling(this.field, node.span, `In a formula "${node.operator}" ${use}, write ${inside}.`, inside);
  }

  /** R reads x*x as x, in silence, and refuses x/1000 without saying why. */
  private refuseArithmetic(node: Expression & { kind: "binary" }): void {
    const { operator, left, right } = node;
    if (operator !== "*" && operator !== ":" && operator !== "/") return;
    if (operator !== ":" && (left.kind === "number") !== (right.kind === "number")) throw this.meantAsArithmetic(node);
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
    if (base.length < 2 || !Number.isInteger(degree) || degree < 1) throw this.meantAsArithmetic(node);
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
