import { numeric, paired, type Value } from "../values";
import type { Call, FormulaFunction } from "./function";

function stepsOf(call: Call): number {
  const count = call.optional("k")?.node;
  const steps = count === undefined ? 1 : count.kind === "number" ? count.value : NaN;
  if (Number.isInteger(steps) && steps >= 1) return steps;
  throw call.error(`In ${call.label}, the number of steps must be a whole number, 1 or more.`);
}

const taken = (values: Float64Array, rows: Int32Array) =>
  values.map((_, row) => (rows[row] < 0 ? NaN : values[rows[row]]));

function shifted(value: Value, rows: Int32Array): Value {
  if (value.kind !== "category") return { kind: value.kind, values: taken(value.values, rows) };
  const { names, codes } = value.levels;
  return { kind: "category", levels: { names, codes: rows.map((row) => (row < 0 ? -1 : codes[row])) } };
}

export const lag: FormulaFunction = {
  name: "lag",
  parameters: ["x", "k?"],
  example: "lag(x, 1)",
  help: "The value k steps earlier in the series.",
  isSerial: true,
  evaluate: (call) => shifted(call.argument("x").value(), call.rowsBefore(stepsOf(call))),
};

export const diff: FormulaFunction = {
  name: "diff",
  parameters: ["x", "k?"],
  example: "diff(x)",
  help: "The change since k steps earlier.",
  isSerial: true,
  evaluate(call) {
    const values = call.argument("x").numbers();
    return numeric(paired(values, taken(values, call.rowsBefore(stepsOf(call))), (now, then) => now - then));
  },
};
