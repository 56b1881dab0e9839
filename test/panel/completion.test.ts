import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FUNCTIONS } from "../../src/core/functions/registry";
import { completionsAt } from "../../webview/ui/completion";

const columns = ["income", "income tax", "poverty", "x", "x2"].map((name) => ({ name, type: "number" }));

/** The caret stands at the §. */
function offered(marked: string): string[] {
  const completions = completionsAt(marked.replace("§", ""), marked.indexOf("§"), { columns, functions: FUNCTIONS });
  return completions.map(({ text, caret }) => `${text.slice(0, caret)}§${text.slice(caret)}`);
}

test.each([
  ["y ~ po§", ["y ~ poverty§", "y ~ poly(§)"]],
  ["y ~ log(Inc§) + x", ["y ~ log(income§) + x", "y ~ log(`income tax`§) + x"]],
  ["y ~ `income t§ + x", ["y ~ `income tax`§ + x"]],
  ["y ~ tax§", ["y ~ `income tax`§"]],
  ["y ~ sq§(x)", ["y ~ sqrt(§x)"]],
  ["y ~ x§", []],
  ["y ~ x + §", []],
  ['g == "po§', []],
  ["g %i§", []],
])("%s completes to %j", (marked, expected) => expect(offered(marked)).toEqual(expected));

test("the manual shows every function", () => {
  const manual = readFileSync(new URL("../../docs/formulas.md", import.meta.url), "utf8");
  expect(FUNCTIONS.map(({ name }) => name).filter((name) => !manual.includes(`\`${name}(`))).toEqual([]);
});
