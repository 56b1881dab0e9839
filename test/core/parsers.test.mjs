import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { deparse } from "../../src/core/formula/expression";
import { parseExpression } from "../../src/core/formula/parser";
import { parseHypothesis } from "../../src/core/formula/hypothesis";
import { AitkenError, attempt } from "../../src/core/problems";
import { simulated } from "../support/datasets.mjs";
import { expectFigures, figuresOf } from "../support/figures.mjs";
import { fit, notFinite } from "../support/fit.mjs";
import { seeded } from "../support/simulation.mjs";

const holds = (arbitrary, check, numRuns = 300) => fc.assert(fc.property(arbitrary, check), { seed: 1, numRuns });
const { rows } = simulated(1, { groups: 3, visits: 8 });

/** Anything but an AitkenError is rethrown by `attempt`, and fails the test. */
function expectResultOrCodedError(work) {
  const outcome = attempt(work);
  if (outcome instanceof AitkenError) expect(outcome.message).not.toMatch(/undefined|\[object/);
  else expect(notFinite(outcome)).toEqual([]);
}

/** The text with a few pieces cut out, or put in. */
function damaged(texts, pieces) {
  const edit = fc.record({
    at: fc.nat(),
    cut: fc.nat(3),
    insert: fc.constantFrom("", "", "\0", "\n", "😀", "\ud800", ...pieces),
  });
  const apply = (text, { at, cut, insert }) =>
    text.slice(0, at % (text.length + 1)) + insert + text.slice((at % (text.length + 1)) + cut);
  return fc
    .tuple(texts, fc.array(edit, { minLength: 1, maxLength: 3 }))
    .map(([text, edits]) => edits.reduce(apply, text));
}

const SYMBOLS = [
  ..."()+-*/^:~,.=<>!&|`\"'\\ 0",
  "1e999",
  "lag(",
  "factor(",
  "I(",
  "k",
  "name",
  "__proto__",
  "constructor",
];
const joined = (left, operators, right) =>
  fc.tuple(left, fc.constantFrom(...operators), right).map((parts) => parts.join(" "));
const called = (names, argument) =>
  fc.tuple(fc.constantFrom(...names), argument).map(([name, inner]) => `${name}(${inner})`);

const { arithmetic, terms, condition } = fc.letrec((tie) => ({
  arithmetic: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom("x1", "x2", "v", "`w`", "t", "pi", "0", "2", "0.5", "1e3"),
    joined(tie("arithmetic"), "+-*/^", tie("arithmetic")),
    called(["", "-", "log", "sqrt", "exp", "abs", "sin", "lag", "diff"], tie("arithmetic")),
  ),
  terms: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.constantFrom("x1", "x2", "k", "g", "factor(t)", "0", "1"), called(["I"], tie("arithmetic"))),
    joined(tie("terms"), "++-:*", tie("terms")),
    called([""], tie("terms")),
  ),
  condition: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      joined(tie("arithmetic"), ["<", "<=", ">", ">=", "==", "!="], tie("arithmetic")),
      fc.constantFrom('k == "a"', "g != 'G0001'"),
    ),
    joined(tie("condition"), "&|", tie("condition")),
    called(["", "!"], tie("condition")),
  ),
}));
const formulas = joined(fc.oneof(fc.constant("y"), arithmetic), "~", terms);

describe("formulas and filters", () => {
  const layout = { group: "g", time: "t" };

  test("print as text that parses to the same", () =>
    holds(fc.oneof(formulas, condition), (text) => {
      const printed = deparse(parseExpression(text));
      expect(deparse(parseExpression(printed))).toBe(printed);
      expect(printed.replace(/[\s`']/g, "").replaceAll('"', "")).toBe(
        text.replace(/[\s`'"]/g, "").replaceAll("1e3", "1000"),
      );
    }));

  test("a generated or damaged formula gives a result or a coded error", () =>
    holds(
      fc.oneof(formulas, damaged(formulas, SYMBOLS)),
      (formula) => expectResultOrCodedError(() => fit(rows, { ...layout, formula })),
      600,
    ));

  test("a generated or damaged filter gives a result or a coded error", () =>
    holds(fc.oneof(condition, damaged(condition, SYMBOLS)), (filter) =>
      expectResultOrCodedError(() => fit(rows, { ...layout, filter })),
    ));

  test.each([
    ["a long sum", `y ~ I(${"x1 + ".repeat(20_000)}1)`],
    ["a long chain of signs", `y ~ I(${"-".repeat(20_000)}x1)`],
    ["a long tower of powers", `y ~ I(${"v^".repeat(20_000)}1)`],
    ["a product of forty terms", `y ~ ${Array.from({ length: 40 }, (_, i) => `I(x1 + ${i})`).join("*")}`],
  ])("%s neither overflows the stack nor hangs", (_, formula) =>
    expectResultOrCodedError(() => fit(rows, { formula })),
  );
});

describe("hypotheses", () => {
  const NAMES = ["(Intercept)", "x1", "k:x2", "I(v^2)"];
  const side = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 5, maxLength: 5 });
  const spelt = (weights) =>
    `${NAMES.map((name, j) => `${weights[j]}*\`${name}\``).join(" + ")} + ${weights[4]}`.replaceAll("+ -", "- ");
  const equations = fc.tuple(side, side).filter(([left, right]) => NAMES.some((_, j) => left[j] !== right[j]));
  const texts = fc
    .array(
      equations.map((sides) => sides.map(spelt).join(" = ")),
      { minLength: 1, maxLength: 4 },
    )
    .map((list) => list.join(", "));

  test("an equation's two sides come to R and r", () =>
    holds(equations, ([left, right]) => {
      const expected = { weights: NAMES.map((_, j) => left[j] - right[j]), value: right[4] - left[4] };
      expectFigures(parseHypothesis(`${spelt(left)} = ${spelt(right)}`, NAMES).restrictions, [expected], 0);
    }));

  test("a generated or damaged one gives a result or a coded error", () =>
    holds(fc.oneof(texts, damaged(texts, SYMBOLS)), (text) => {
      const tests = [text.replaceAll("k:x2", "x1:x2")];
      expectResultOrCodedError(() => fit(rows, { formula: "y ~ x1 + x1:x2 + I(v^2)", tests }));
    }));

  test("deep brackets do not overflow the stack", () => {
    expectResultOrCodedError(() => fit(rows, { tests: [`${"(".repeat(50_000)}x1${")".repeat(50_000)} = 0`] }));
  });
});

describe("Newick", () => {
  const model = { label: "name", correlation: { type: "tree", file: "tree.nwk", model: "brownian" } };
  const trees = fc.nat(1000).map((seed) => ({ seed, ...simulated(seed, { visits: 8 }, model) }));
  const fitOn = (data, newick, fields = model) => fit(data, fields, { "tree.nwk": newick });

  test("comments, quotes, spaces, labels of inner nodes and exponents change nothing", () =>
    holds(
      trees,
      ({ seed, rows: species, files }) => {
        const random = seeded(seed);
        const filler = () => random.pick(["", "", " ", "\r\n", "[a (comment), with: marks;]"]);
        const dressed = files["tree.nwk"]
          .replace(/row(\d+)/g, (_, i) =>
            i === "0" ? "'it''s (odd), 0'" : random.pick([`row_${i}`, `'row ${i}'`, `'row_${i}'`]),
          )
          .replace(/\):/g, () => `)${random.pick(["", "95", "Clade"])}:`)
          .replace(
            /:([\d.]+)/g,
            (_, length) => `${filler()}:${filler()}${random.pick([length, Number(length).toExponential()])}${filler()}`,
          );
        const renamed = species.map((row, i) => ({ ...row, name: i === 0 ? `"it's (odd), 0"` : `row ${i}` }));
        expectFigures(fitOn(renamed, `[&R] ${dressed}`), figuresOf(fitOn(species, files["tree.nwk"])), 0);
      },
      60,
    ));

  test("a damaged tree gives a result or a coded error", () => {
    const { rows: species, files } = simulated(1, { visits: 8 }, model);
    const texts = damaged(fc.constant(files["tree.nwk"]), [..."(),:;[]'-e0 ", ":0", "1e999", "row1", "()"]);
    holds(fc.tuple(texts, fc.constantFrom("brownian", "pagel", "ou")), ([newick, kind]) =>
      expectResultOrCodedError(() =>
        fitOn(species, newick, { ...model, correlation: { ...model.correlation, model: kind } }),
      ),
    );
  });
});
