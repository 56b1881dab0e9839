import { numberIn } from "../formula/literals";
import { numeric, paired, type Value } from "./values";
import type { Call, FormulaFunction } from "./function";
import { wholeNumber } from "./settings";

const taken = (values: Float64Array, rows: Int32Array) =>
  values.map((_, row) => (rows[row] < 0 ? NaN : values[rows[row]]));

function shifted(value: Value, rows: Int32Array): Value {
  if (value.kind !== "category") return { kind: value.kind, values: taken(value.values, rows) };
  const { names, codes } = value.levels;
  return { kind: "category", levels: { names, codes: rows.map((row) => (row < 0 ? -1 : codes[row])) } };
}

function rowsAfter(call: Call, steps: number): Int32Array {
  const before = call.rowsBefore(steps);
  const after = before.map(() => -1);
  before.forEach((earlier, row) => {
    if (earlier < 0) return;
    if (after[earlier] >= 0)
      throw call.error(`${call.label} finds two rows with the same later time. Choose a Group that tells them apart.`);
    after[earlier] = row;
  });
  return after;
}

function shift(
  name: string,
  direction: "earlier" | "later",
  rowsAt: (call: Call, steps: number) => Int32Array,
): FormulaFunction {
  return {
    name,
    parameters: ["x", "k?"],
    example: `${name}(x, 1)`,
    help: `The value k steps ${direction} in the series. As a term, ${name}(x, 0:6) gives seven regressors.`,
    isSerial: true,
    shifts: direction,
    evaluate(call) {
      const count = call.optional("k")?.node;
      if (count && (numberIn(count) ?? 0) < 0)
        throw call.error(`The steps in ${call.label} cannot be negative. lag(x, 1) looks back, and lead(x, 1) ahead.`);
      const [value, steps] = [call.argument("x").value(), wholeNumber(call, "k", 0) ?? 1];
      return steps === 0 ? value : shifted(value, rowsAt(call, steps));
    },
  };
}

export const lag = shift("lag", "earlier", (call, steps) => call.rowsBefore(steps));
export const lead = shift("lead", "later", rowsAfter);

export const baseline: FormulaFunction = {
  name: "baseline",
  parameters: ["x"],
  example: "baseline(y)",
  help: "The value that the row's group had at the first time, such as a patient's before treatment.",
  isSerial: true,
  evaluate: (call) => shifted(call.argument("x").value(), call.rowsBefore(Infinity)),
};

export const diff: FormulaFunction = {
  name: "diff",
  parameters: ["x", "lag?"],
  example: "diff(x)",
  help: "The change since one step earlier, or since several: diff(x, 12).",
  isSerial: true,
  evaluate(call) {
    const values = call.argument("x").numbers();
    const before = call.rowsBefore(wholeNumber(call, "lag", 1) ?? 1);
    return numeric(paired(values, taken(values, before), (now, then) => now - then));
  },
};
