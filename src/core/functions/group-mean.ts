import type { FormulaFunction } from "./function";
import { numeric } from "./values";

export const groupMean: FormulaFunction = {
  name: "ave",
  parameters: ["x", "group"],
  categorical: ["group"],
  example: "ave(x, group)",
  help: "The mean of x in the row's group, which parts a slope between groups from the slope within them.",
  evaluate(call) {
    const x = call.argument("x").numbers();
    const { names, codes } = call.argument("group").levels();
    const means = call.learn(({ rows, counts }) => {
      const [sums, sizes] = [new Float64Array(names.length), new Float64Array(names.length)];
      for (const row of rows) {
        if (codes[row] < 0 || !Number.isFinite(x[row])) continue;
        sums[codes[row]] += (counts?.[row] ?? 1) * x[row];
        sizes[codes[row]] += counts?.[row] ?? 1;
      }
      return new Map(names.flatMap((name, code) => (sizes[code] > 0 ? [[name, sums[code] / sizes[code]]] : [])));
    });
    return numeric(Float64Array.from(codes, (code) => means.get(names[code]) ?? NaN));
  },
  r(call) {
    if (call.learnsAnew) return call.asWritten;
    const means = [...call.learned<Map<string, number>>()];
    const entries = means.map(([name, mean]) => `${call.level("group", name)} = ${call.number(mean)}`);
    return `unname(c(${entries.join(", ")})[as.character(${call.code("group")})])`;
  },
};
