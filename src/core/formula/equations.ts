// Arithmetic on the coefficients, as a tree, and its value and gradient at any coefficients.
export const COEFFICIENT_FUNCTIONS = {
  exp: { value: Math.exp, slope: Math.exp },
  log: { value: Math.log, slope: (x: number) => 1 / x },
  log10: { value: Math.log10, slope: (x: number) => 1 / (x * Math.LN10) },
  log2: { value: Math.log2, slope: (x: number) => 1 / (x * Math.LN2) },
  sqrt: { value: Math.sqrt, slope: (x: number) => 0.5 / Math.sqrt(x) },
} as const;

export type Operator = "+" | "-" | "*" | "/" | "^";

export type Arithmetic =
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "coefficient"; readonly index: number }
  | { readonly kind: "call"; readonly name: keyof typeof COEFFICIENT_FUNCTIONS; readonly argument: Arithmetic }
  | { readonly kind: "binary"; readonly operator: Operator; readonly left: Arithmetic; readonly right: Arithmetic };

export interface Tangent {
  readonly value: number;
  readonly gradient: readonly number[];
}

function isConstant(node: Arithmetic): boolean {
  if (node.kind === "binary") return isConstant(node.left) && isConstant(node.right);
  return node.kind === "call" ? isConstant(node.argument) : node.kind === "number";
}

export function isLinear(node: Arithmetic): boolean {
  if (node.kind !== "binary") return node.kind !== "call" || isConstant(node);
  const { operator, left, right } = node;
  if (operator === "+" || operator === "-") return isLinear(left) && isLinear(right);
  if (operator === "^") return isConstant(node);
  return (isLinear(left) && isConstant(right)) || (operator === "*" && isConstant(left) && isLinear(right));
}

/** All that is divided by, other than numbers. */
export function divisorsIn(node: Arithmetic): Arithmetic[] {
  if (node.kind !== "binary") return node.kind === "call" ? divisorsIn(node.argument) : [];
  const own = node.operator === "/" && !isConstant(node.right) ? [node.right] : [];
  return [...own, ...divisorsIn(node.left), ...divisorsIn(node.right)];
}

/** An operator's value, and its derivatives by its two sides. */
const OPERATORS: Record<Operator, (a: number, b: number) => { value: number; byLeft: number; byRight: number }> = {
  "+": (a, b) => ({ value: a + b, byLeft: 1, byRight: 1 }),
  "-": (a, b) => ({ value: a - b, byLeft: 1, byRight: -1 }),
  "*": (a, b) => ({ value: a * b, byLeft: b, byRight: a }),
  "/": (a, b) => ({ value: a / b, byLeft: 1 / b, byRight: -a / b / b }),
  "^": (a, b) => ({ value: a ** b, byLeft: b * a ** (b - 1), byRight: a ** b * Math.log(a) }),
};

/** A side that does not depend on a coefficient adds nothing, even where the outer derivative is undefined. */
const chained = (outer: number, inner: number) => (inner === 0 ? 0 : outer * inner);

export function tangentOf(node: Arithmetic, at: ArrayLike<number>): Tangent {
  if (node.kind === "number") return { value: node.value, gradient: Array.from(at, () => 0) };
  if (node.kind === "coefficient")
    return { value: at[node.index], gradient: Array.from(at, (_, j) => +(j === node.index)) };
  if (node.kind === "call") {
    const { value, slope } = COEFFICIENT_FUNCTIONS[node.name];
    const inner = tangentOf(node.argument, at);
    return { value: value(inner.value), gradient: inner.gradient.map((entry) => chained(slope(inner.value), entry)) };
  }
  const left = tangentOf(node.left, at);
  const right = tangentOf(node.right, at);
  const { value, byLeft, byRight } = OPERATORS[node.operator](left.value, right.value);
  return {
    value,
    gradient: left.gradient.map((entry, j) => chained(byLeft, entry) + chained(byRight, right.gradient[j])),
  };
}
