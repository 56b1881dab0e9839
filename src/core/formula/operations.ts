// The operators and constants of a formula or a filter. NaN is a missing value throughout.

type Operations<Result> = ReadonlyMap<string, (a: number, b: number) => Result>;

export const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, TRUE: 1, FALSE: 0, T: 1, F: 0, Inf: Infinity, NA: NaN }),
);

/** With the sign of the divisor. */
function modulo(a: number, b: number): number {
  const rest = a % b;
  return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest + 0;
}

export const ARITHMETIC: Operations<number> = new Map([
  ["+", (a, b) => a + b],
  ["-", (a, b) => a - b],
  ["*", (a, b) => a * b],
  ["/", (a, b) => a / b],
  ["^", (a, b) => (Number.isNaN(a) ? a : a ** b)],
  ["%%", modulo],
  ["%/%", (a, b) => Math.round((a - modulo(a, b)) / b)],
]);

export const COMPARISONS: Operations<boolean> = new Map([
  ["==", (a, b) => a === b],
  ["!=", (a, b) => a !== b],
  ["<", (a, b) => a < b],
  ["<=", (a, b) => a <= b],
  [">", (a, b) => a > b],
  [">=", (a, b) => a >= b],
]);

/** Three-valued: false and unknown is false, true or unknown is true. */
export const LOGIC: Operations<number> = new Map([
  ["&", (a, b) => (a === 0 || b === 0 ? 0 : a * b)],
  ["|", (a, b) => (a === 1 || b === 1 ? 1 : a + b)],
]);
