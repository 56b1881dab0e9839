import type { FormulaFunction } from "./function";

export const factor: FormulaFunction = {
  name: "factor",
  parameters: ["x"],
  example: "factor(x)",
  help: "Takes each distinct value as a category.",
  categorical: ["x"],
  evaluate: (call) => ({ kind: "category", levels: call.argument("x").levels() }),
};
