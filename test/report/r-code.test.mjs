// What can be checked without R. `npm run check:r` runs the same cases in R.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CASES } from "../../scripts/check-r/cases.mjs";
import { fitModel } from "../../src/core/analysis/analysis";
import { CORRELATIONS, VARIANCES } from "../../src/core/covariance/registry";
import { referencedFiles } from "../../src/core/model/model";
import { rCode } from "../../src/report/r/code";
import { comment, Names, string } from "../../src/report/r/syntax";
import { inputs, MODEL_BASED } from "../support/fit.mjs";
import { STANDARD_ERRORS } from "../../src/core/standard-errors/registry";

const sample = (name) => readFileSync(new URL(`../../samples/${name}`, import.meta.url), "utf8");
const codeFor = (data, model, files) => rCode(fitModel(...inputs(data, model, files))).code;

function sampleCode(model) {
  const files = Object.fromEntries(referencedFiles(model).map((path) => [path, sample(path)]));
  return codeFor(sample(model.data), model, files);
}

const caseCode = (name) => sampleCode(CASES.find((each) => each.name === `models: ${name}`).model);

/** What R would run: the script without its comments and the contents of its strings. */
const runnable = (code) => code.replace(/"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|#.*/g, "");

function expectWellFormed(code) {
  expect(code).not.toMatch(/undefined|\[object|NaN/);
  let brackets = runnable(code).replace(/[^()[\]{}"']/g, "");
  for (let last; brackets !== last;) [last, brackets] = [brackets, brackets.replace(/\(\)|\[\]|\{\}/g, "")];
  expect(brackets).toBe("");
}

describe("every choice has code", () => {
  test.each([
    ...VARIANCES.map(({ type }) => ["variance", type]),
    ...CORRELATIONS.map(({ type }) => ["correlation", type]),
    ...STANDARD_ERRORS.filter(({ type }) => type !== "model").map(({ type }) => ["standardErrors", type]),
  ])("%s %s", (field, type) => {
    const { model } = CASES.find((each) => !each.files && each.model[field]?.type === type);
    const code = sampleCode(model);
    expectWellFormed(code);
    const fitting = (script) =>
      script.slice(script.indexOf("# The fit"), script.indexOf("# Results")).replace(/#.*/g, "");
    expect(fitting(code)).not.toBe(
      fitting(sampleCode({ ...model, ...(field === "standardErrors" ? MODEL_BASED : { [field]: undefined }) })),
    );
  });
});

describe("a comment says where R differs", () => {
  test.each([
    ["ar1", /corAR1\(0\.\d\d?\d?,/, /starts at Aitken's/],
    ["spatial matern32", /optim\(/, /nlme has no Matern kernel/],
    ["ar1 at its edge", /rho = 0\.999999/, /not checked here: rho/],
    ["hac, ar1, gaps", /estfun\(whitened\)/, /NeweyWest pairs neighbouring rows/],
  ])("%s", (name, statement, remark) => {
    const code = caseCode(name);
    expect(runnable(code)).toMatch(statement);
    expect(code.replaceAll("\n# ", " ")).toMatch(remark);
  });
});

describe("a user's text stays text", () => {
  test("in strings", () => {
    expect(string('a"b\\c')).toBe('"a\\"b\\\\c"');
    expect(string("a\r\nb\u202e")).toBe('"a\\U{d}\\U{a}b\\U{202e}"');
  });

  test("in comments", () => {
    expect(comment("a\nb\rc\u2028d")).toBe("# a b c d");
    expect(runnable(comment("word ".repeat(100))).trim()).toBe("");
  });

  test("in names, which stay distinct", () => {
    const columns = ["a b", "a_b", "if", "2020", "`", "..1", "売上"];
    const names = new Names(columns);
    expect(columns.map((column) => names.of(column))).toEqual(["a_b_2", "a_b", "if_2", "x2020", "x", "x..1", "売上"]);
  });

  test.each(['"); stop(1); ("', "'); stop(1); ('", "\nstop(1)\n", "\rstop(1)#", '\\"); stop(1) #'])(
    "in a whole script: %j",
    (odd) => {
      const cell = (text) => `"${text.replaceAll('"', '""')}"`;
      const rows = Array.from({ length: 30 }, (_, i) => [Math.sin(i * i), i % 7, cell(`${"abc"[i % 3]}${odd}z`)]);
      const data = [["y", cell(`x${odd}z`), cell(`g${odd}z`)], ...rows].join("\n");
      const [, x, g] = inputs(data, {})[0].names;
      const level = inputs(data, {})[0].column(g).levels().names[1];
      const code = codeFor(data, {
        data: `data${odd}.csv`,
        formula: "y ~ .",
        baselines: { [g]: level },
        weights: { column: x, as: "inverse-variance" },
        variance: { type: "by-group", on: g },
        standardErrors: { type: "cr1", cluster: x },
      });
      expectWellFormed(code);
      expect(code).toContain("stop(1)");
      expect(runnable(code)).not.toContain("stop(1)");
      expect(code).not.toContain("\r");
    },
  );
});
