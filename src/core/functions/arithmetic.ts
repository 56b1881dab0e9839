import { numeric, ofEach, paired } from "./values";
import type { FormulaFunction } from "./function";
import { wholeNumber } from "./settings";

function elementwise(name: string, compute: (x: number) => number, help: string): FormulaFunction {
  return { name, parameters: ["x"], example: `${name}(x)`, help, evaluate: (call) => ofEach(call, compute) };
}

function rowwise(name: string, choose: (a: number, b: number) => number, which: string): FormulaFunction {
  return {
    name,
    parameters: ["x", "..."],
    example: `${name}(x, 0)`,
    help: `The ${which} of several values, row by row.`,
    evaluate: (call) =>
      numeric(
        call.rest.reduce((chosen, other) => paired(chosen, other.numbers(), choose), call.argument("x").numbers()),
      ),
  };
}

/** Bases 2 and 10 are exact at their own powers, which a ratio of logarithms is not. */
function logarithm(x: number, base: number): number {
  return base === 10 ? Math.log10(x) : base === 2 ? Math.log2(x) : Math.log(x) / Math.log(base);
}

/** To the nearer of its two neighbours, and from halfway to the even one, as R does. */
function rounded(x: number, digits: number): number {
  const [unit, shifted] = [10 ** Math.abs(digits), Math.abs(x) * 10 ** digits];
  if (!(shifted < 1e15)) return x;
  const [below, above] = [Math.floor(shifted), Math.ceil(shifted)].map((whole) =>
    digits < 0 ? whole * unit : whole / unit,
  );
  const lean = Math.abs(x) - below - (above - Math.abs(x));
  return Math.sign(x) * (lean < 0 || (lean === 0 && Math.floor(shifted) % 2 === 0) ? below : above) + 0;
}

export const ARITHMETIC_FUNCTIONS: readonly FormulaFunction[] = [
  {
    name: "I",
    parameters: ["x"],
    example: "I(x^2)",
    help: "Arithmetic as it stands, where +, *, / and ^ would combine terms.",
    evaluate: (call) => call.argument("x").value(),
  },
  {
    name: "offset",
    isFinal: true,
    parameters: ["x"],
    example: "offset(x)",
    help: "A term whose coefficient is 1, and is not estimated.",
    evaluate: (call) => numeric(call.argument("x").numbers()),
    r: (call) => `(${call.code("x")})`,
  },
  {
    name: "log",
    parameters: ["x", "base?"],
    example: "log(x)",
    help: "The natural logarithm, or that to a base: log(x, 10).",
    evaluate(call) {
      const [x, base] = [call.argument("x").numbers(), call.optional("base")?.numbers()];
      return numeric(base ? paired(x, base, logarithm) : x.map(Math.log));
    },
  },
  elementwise("log10", Math.log10, "The logarithm to base 10."),
  elementwise("log2", Math.log2, "The logarithm to base 2."),
  elementwise("log1p", Math.log1p, "The natural logarithm of 1 + x."),
  elementwise("sqrt", Math.sqrt, "The square root."),
  elementwise("exp", Math.exp, "The exponential."),
  elementwise("abs", Math.abs, "The absolute value."),
  elementwise("sin", Math.sin, "The sine, of radians."),
  elementwise("cos", Math.cos, "The cosine, of radians."),
  elementwise("tan", Math.tan, "The tangent, of radians."),
  { ...elementwise("floor", Math.floor, "Rounds down to a whole number."), rounds: true },
  elementwise("ceiling", Math.ceil, "Rounds up to a whole number."),
  {
    name: "round",
    rounds: true,
    parameters: ["x", "digits?"],
    example: "round(x, 1)",
    help: "Rounds to a number of decimals, by default none. A half goes to the even digit.",
    evaluate(call) {
      const digits = wholeNumber(call, "digits", -15, 15) ?? 0;
      return ofEach(call, (x) => rounded(x, digits));
    },
  },
  elementwise("sign", Math.sign, "−1, 0 or 1."),
  elementwise("asinh", Math.asinh, "The inverse hyperbolic sine: like a logarithm, but it takes zero and less."),
  elementwise("as.numeric", (x) => x, "A condition as 1 or 0."),
  elementwise("as.integer", Math.trunc, "Drops the decimals, and takes a condition as 1 or 0."),
  rowwise("pmin", Math.min, "least"),
  rowwise("pmax", Math.max, "greatest"),
];
