import { describe, expect, it } from "vitest";
import { parseArguments } from "../../src/cli/arguments";
import { patchFlags, withFlags } from "../../src/cli/model-flags";
import { outputOf } from "../../src/cli/output";
import { UsageError } from "../../src/cli/usage";
import { parseModel } from "../../src/core/validation/schema";

const BASE = { version: 1, data: "data.csv", formula: "y ~ x" };

/** Splits as a shell does: at spaces, outside quotes. */
const wordsOf = (line) =>
  (line.match(/(?:'[^']*'|"(?:[^"]|"")*"|[^ '"])+/g) ?? []).map((word) =>
    word.replace(/'([^']*)'|"((?:[^"]|"")*)"/g, (_, single, double) => single ?? double.replaceAll('""', '"')),
  );

const flagsOf = (line) => parseArguments(["fit", "data.csv", ...wordsOf(line)]).flags;
const modelOf = (line, base = {}) => parseModel(withFlags({ ...BASE, ...base }, flagsOf(line)));

const FIELDS = Object.entries({
  "-f 'y ~ a + b' --level 0.9": { formula: "y ~ a + b", level: 0.9 },
  [`--filter 'site == "A b"' --baseline site=B --baseline 'dose=a=b'`]: {
    filter: 'site == "A b"',
    baselines: { site: "B", dose: "a=b" },
  },
  "--time t --spacing consecutive --group g --label l": { time: "t", spacing: "consecutive", group: "g", label: "l" },
  [`--coordinates 'east,"north, m"'`]: { coordinates: ["east", "north, m"] },
  "--weights n": { weights: { column: "n", as: "inverse-variance" } },
  "--weights s --weights-as sd --scale known": { weights: { column: "s", as: "sd" }, scale: "known" },
  "--variance power": { variance: { type: "power", on: "(fitted)" } },
  "--variance 'power:dose (mg),power=0.5'": { variance: { type: "power", on: "dose (mg)", fixed: { power: 0.5 } } },
  "--variance abs-residuals:a,b --iterate": { variance: { type: "abs-residuals", on: ["a", "b"] }, iterate: true },
  "--correlation ar1:rho=-0.5": { correlation: { type: "ar1", fixed: { rho: -0.5 } } },
  "--correlation arma:2,1 --method ml": { correlation: { type: "arma", p: 2, q: 1 }, method: "ml" },
  "--correlation 'unstructured:cor[1,2]=0.3'": { correlation: { type: "unstructured", fixed: { "cor[1,2]": 0.3 } } },
  "--correlation spatial:gaussian,nugget=0.1,great-circle": {
    correlation: {
      type: "spatial",
      kernel: "gaussian",
      nugget: true,
      distance: "great-circle",
      fixed: { nugget: 0.1 },
    },
  },
  "--correlation tree:C:/a.nwk,pagel": { correlation: { type: "tree", file: "C:/a.nwk", model: "pagel" } },
  "--se hac --lag 4": { standardErrors: { type: "hac", lag: 4 } },
  "--se cr2:firm": { standardErrors: { type: "cr2", cluster: "firm" } },
  "--endogenous x --instrument a,b": { instruments: { endogenous: ["x"], using: ["a", "b"] } },
  "--test 'a = 0, b = 0' --test a=b": { tests: ["a = 0, b = 0", "a=b"] },
  "--simulate 500 --seed 7": { simulate: { draws: 500, seed: 7 } },
  "--interval cor[1,2] --interval sd[b]": { intervals: ["cor[1,2]", "sd[b]"] },
  "--predict --diagnostics --intervals": { predict: true, diagnostics: true, intervals: true },
  "--separator tab --decimal comma --encoding gbk --header-line 0": {
    read: { separator: "\t", decimal: ",", encoding: "gbk", headerLine: 0 },
  },
  "--missing -999 --missing=--- --date-order dmy --column id=category": {
    read: { missing: ["-999", "---"], dateOrder: "dmy", columns: { id: "category" } },
  },
  "--unpivot '1960,2020,year,Gini index'": {
    read: { unpivot: { from: "1960", to: "2020", names: "year", values: "Gini index" } },
  },
});

describe("flags", () => {
  it.each(FIELDS)("%s", (line, fields) => {
    expect(modelOf(line)).toEqual({ ...BASE, ...fields });
  });

  it.each(FIELDS)("are written back, for a remedy: %s", (_, fields) => {
    expect(modelOf(patchFlags(fields, BASE))).toEqual({ ...BASE, ...fields });
  });

  it("describe a rival in words", () => {
    expect(modelOf("--compare ols --compare 'ar1:rho=0.5 ml cr2' --compare weights:s,sd").compare).toMatchObject([
      { name: "OLS" },
      { correlation: { type: "ar1", fixed: { rho: 0.5 } }, method: "ml", standardErrors: { type: "cr2" } },
      { weights: { column: "s", as: "sd" } },
    ]);
  });

  it("change a saved model, and keep what they do not name", () => {
    const saved = { read: { missing: ["x"], decimal: "," }, correlation: { type: "ar1" }, time: "t", predict: true };
    expect(modelOf("--missing y --correlation none --without predict", saved)).toEqual({
      ...BASE,
      read: { missing: ["x", "y"], decimal: "," },
      time: "t",
    });
  });

  it("can take back an earlier flag, so that a remedy may be added to any command", () => {
    expect(modelOf(`--correlation ar1 ${patchFlags({ correlation: null }, modelOf("--correlation ar1"))}`)).toEqual(
      BASE,
    );
  });

  it.each([
    ["--corelation ar1", /--correlation\?/],
    ["--time --group g", /needs a value/],
    ["--predict=no", /takes no value/],
    ["--se cr1 --cluster a --cluster b", /twice/],
    ["-f y ~ x", /in quotes/],
    ["--correlation ar2", /"ar1"/],
    ["--correlation arma", /arma:p=N,q=N/],
    ["--correlation ar1:0.5", /NAME=NUMBER/],
    ["--lag 2", /--se hac/],
    ["--cluster g", /cr2/],
    ["--weights-as sd", /--weights/],
    ["--level 95", /0\.95/],
    ["--header-line two", /number/],
    ["--endogenous x", /together/],
    ["--compare 'hc0 hc3'", /its own --compare/],
    ["--without tme", /no "tme"/],
  ])("%s is wrong usage", (line, message) => {
    expect(() => modelOf(line)).toThrow(UsageError);
    expect(() => modelOf(line)).toThrow(message);
  });
});

describe("the format", () => {
  it.each([
    ["", "text"],
    ["-o a.TEX", "latex"],
    ["-o a.R", "r"],
    ["-o a.html", "report"],
    ["-o a.html --table coefficients", "html"],
    ["-o a.csv --json", "json"],
  ])("of %j is %s", (line, format) => {
    expect(outputOf("fit", flagsOf(line)).format).toBe(format);
  });

  it.each(["--json --format csv", "--json --table fit", "--format csv --table fit,vcov", "--digits 0", "--quick"])(
    "refuses %s",
    (line) => expect(() => outputOf("fit", flagsOf(line))).toThrow(UsageError),
  );
});

it("sets the regression table's style, over a model's own", () => {
  const line = "--stars '0.1,0.05' --hide BIC --first x --rename 'ns(x, df = 4)1=Dose' --model-name Main";
  expect(modelOf(line, { regressionTable: { labels: { y: "Yield" } } }).regressionTable).toEqual({
    name: "Main",
    stars: [0.1, 0.05],
    hide: ["BIC"],
    order: ["x"],
    labels: { y: "Yield", "ns(x, df = 4)1": "Dose" },
  });
  expect(modelOf("--stars none").regressionTable).toEqual({ stars: false });
  expect(() => modelOf("--rename x")).toThrow(UsageError);
});
