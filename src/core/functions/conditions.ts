import { sortByCodePoint } from "../table/levels";
import { numberIn, textIn } from "../formula/literals";
import { levelsOfValue, recoded, type Value } from "./values";
import type { Argument, FormulaFunction } from "./function";

export const isNa: FormulaFunction = {
  name: "is.na",
  isFinal: true,
  parameters: ["x"],
  example: "is.na(x)",
  help: "True where x is missing.",
  evaluate: (call) => ({
    kind: "condition",
    values: Float64Array.from(call.argument("x").levels().codes, (code) => +(code < 0)),
  }),
};

/** A branch of ifelse may be a text. */
function branchOf(argument: Argument, rowCount: number): Value {
  const text = textIn(argument.node);
  if (text === undefined) return argument.value();
  return { kind: "category", levels: { names: [text], codes: new Int32Array(rowCount) } };
}

export const ifelse: FormulaFunction = {
  name: "ifelse",
  needsTextInR: true,
  parameters: ["test", "yes", "no"],
  example: "ifelse(x > 10, 1, 0)",
  help: "One value where a condition holds and another where it does not. Texts give a category.",
  evaluate(call) {
    const test = call.argument("test").condition();
    const branches = [call.argument("no"), call.argument("yes")];
    const [no, yes] = branches.map((branch) => branchOf(branch, test.length));
    if (no.kind !== "category" && yes.kind !== "category") {
      const isTruth = ({ node }: Argument, { kind }: Value) =>
        kind === "condition" ||
        (node.kind === "name" && node.name !== "pi" && node.name !== "Inf" && numberIn(node) !== undefined);
      const values = test.map((truth, row) => (Number.isNaN(truth) ? NaN : (truth ? yes : no).values[row]));
      return { kind: isTruth(branches[0], no) && isTruth(branches[1], yes) ? "condition" : "number", values };
    }
    const levels = [no, yes].map(levelsOfValue);
    const names = sortByCodePoint([...new Set(levels.flatMap((branch) => branch.names))]);
    const codes = levels.map((branch) => recoded(branch, names).codes);
    return {
      kind: "category",
      levels: { names, codes: Int32Array.from(test, (truth, row) => (Number.isNaN(truth) ? -1 : codes[truth][row])) },
    };
  },
  r: (call) => `ifelse(${call.condition("test")}, ${call.code("yes")}, ${call.code("no")})`,
};
