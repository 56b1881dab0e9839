import type { FormulaFunction } from "./function";

export const isNa: FormulaFunction = {
  name: "is.na",
  parameters: ["x"],
  example: "is.na(x)",
  help: "True where x is missing.",
  evaluate: (call) => ({
    kind: "condition",
    values: Float64Array.from(call.argument("x").levels().codes, (code) => +(code < 0)),
  }),
};
