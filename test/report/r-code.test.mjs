// What can be checked without R. `npm run check:r` runs the same cases in R.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { CASES } from "../../scripts/check-r/cases.mjs";
import { fitModel } from "../../src/core/analysis/analysis";
import { CORRELATIONS, VARIANCES } from "../../src/core/covariance/registry";
import { referencedFiles } from "../../src/core/model/paths";
import { rCode } from "../../src/report/r/code";
import { comment, Names, string } from "../../src/report/r/syntax";
import { inputs } from "../support/fit.mjs";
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

/** The call by which R's own packages do each thing, or else the formula that the script must write out. */
const CALLS = {
  variance: {
    power: /varPower\(/,
    exponential: /varExp\(/,
    "constant-plus-power": /p\[1\] \+ abs\(data\$concentration\)\^p\[2\]/,
    "by-group": /varIdent\(/,
    "abs-residuals": /abs\(residual\)/,
    "squared-residuals": /residual\^2/,
    "log-squared-residuals": /log\(residual\^2\)/,
  },
  correlation: {
    ar1: /corAR1\(/,
    arma: /corARMA\(/,
    car1: /corCAR1\(/,
    exchangeable: /corCompSymm\(/,
    toeplitz: /match\(lags, /,
    antedependence: /prod\(/,
    unstructured: /corSymm\(/,
    spatial: /corExp\(/,
    tree: /corBrownian\(|vcv\(/,
    matrix: /read\.table\(/,
  },
  standardErrors: {
    model: /covariance <- vcov\(fit\)/,
    "kenward-roger": /method = "Kenward-Roger"/,
    satterthwaite: /mmrm::df_1d\(/,
    "knapp-hartung": /test = "knha"/,
    ...Object.fromEntries([0, 1, 2, 3, 4].map((k) => [`hc${k}`, new RegExp(`vcovHC\\(.*"HC${k}"`)])),
    hac: /NeweyWest\(|estfun\(/,
    cr0: /vcovCL\(.*"HC0", cadjust = FALSE/,
    cr1: /vcovCL\(.*"HC1"/,
    cr2: /vcovCR\(.*"CR2"/,
    cr3: /vcovCL\(.*"HC3"/,
    "wild-bootstrap": /bootstrap <- function/,
    "driscoll-kraay": /rowsum\(estfun\(\w+\), period\)/,
    "panel-corrected": /crossprod\(errors\) \/ pmax\(crossprod\(present/,
    conley: /distances <= 100 /,
    survey: /tcrossprod\(colSums\(sums\)\)/,
  },
};

describe("every choice is fitted by its own call, and held against Aitken's figures", () => {
  test.each([
    ...VARIANCES.map(({ type }) => ["variance", type]),
    ...CORRELATIONS.map(({ type }) => ["correlation", type]),
    ...STANDARD_ERRORS.filter(({ needsTreatment }) => !needsTreatment).map(({ type }) => ["standardErrors", type]),
  ])("%s %s", (field, type) => {
    const { model } = CASES.find(
      ({ files, model }) => !files && !model.family && !model.formula.includes("|") && model[field]?.type === type,
    );
    const statements = (code) => code.slice(code.indexOf("# The data"), code.indexOf("# Results")).replace(/#.*/g, "");
    const code = sampleCode(model);
    expect(code).not.toMatch(/undefined|\[object|NaN/);
    expect(statements(code)).toMatch(CALLS[field][type]);
    const other = { type: type === "model" || type === "survey" ? "hc1" : "model" };
    const without = sampleCode({ ...model, [field]: field === "standardErrors" ? other : undefined });
    expect(statements(without)).not.toMatch(CALLS[field][type]);
  });
});

describe("the data", () => {
  const ROWS = ["1.5,a,3", "2.5,b,-999", "4,=1+1,5", "3,a,7", "8,b,6", "7,=1+1,4", "5,a,5"];
  const scriptFor = (text) => rCode(fitModel(...inputs(text, { formula: "y ~ k + x", read: { missing: ["-999"] } })));

  test("of a plain file are read from it, past its title and without its missing codes", () => {
    const { code, cleanTables } = scriptFor(["Made up", "", "y,k,x", ...ROWS].join("\n"));
    expect(cleanTables).toEqual([]);
    expect(code).toMatch(/read\.csv\(\s*"data\.csv", header = FALSE, skip = 3, nrows = 7,/);
    expect(code).toContain('x = as.numeric(without(cells[[3]], "-999"))');
  });

  test("of any other come in a clean table, whose text no spreadsheet runs, and are not in the script", () => {
    const { code, cleanTables } = scriptFor(["y,k,x", ...ROWS.map((row) => `$${row}`)].join("\n"));
    const [{ name, text }] = cleanTables;
    expect([...text()].join("").split("\n").slice(0, 4)).toEqual([
      '"line","y","k","x"',
      '2,1.5,"a",3',
      '3,2.5,"b",',
      `4,4,"'=1+1",5`,
    ]);
    expect(code).toMatch(new RegExp(`read\\.csv\\(\\s*"${name}"`));
    expect(code).not.toContain("2.5");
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

      expect(code).toContain("stop(1)");
      expect(runnable(code)).not.toContain("stop(1)");
      expect(code).not.toContain("\r");
    },
  );
});
