import { numeric } from "../values";
import type { FormulaFunction } from "./function";

function elementwise(name: string, compute: (x: number) => number, help: string): FormulaFunction {
  return {
    name,
    parameters: ["x"],
    example: `${name}(x)`,
    help,
    evaluate: (call) =>
      numeric(
        call
          .argument("x")
          .numbers()
          .map((x) => compute(x)),
      ),
  };
}

export const ARITHMETIC_FUNCTIONS: readonly FormulaFunction[] = [
  {
    name: "I",
    parameters: ["x"],
    example: "I(x^2)",
    help: "Arithmetic as it stands, where +, *, / and ^ would combine terms.",
    evaluate: (call) => call.argument("x").value(),
  },
  elementwise("log", Math.log, "The natural logarithm."),
  elementwise("log10", Math.log10, "The logarithm to base 10."),
  elementwise("log2", Math.log2, "The logarithm to base 2."),
  elementwise("log1p", Math.log1p, "The natural logarithm of 1 + x."),
  elementwise("sqrt", Math.sqrt, "The square root."),
  elementwise("exp", Math.exp, "The exponential."),
  elementwise("abs", Math.abs, "The absolute value."),
  elementwise("sin", Math.sin, "The sine, of radians."),
  elementwise("cos", Math.cos, "The cosine, of radians."),
  elementwise("tan", Math.tan, "The tangent, of radians."),
  elementwise("floor", Math.floor, "Rounds down to a whole number."),
];
