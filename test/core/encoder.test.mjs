// A design replayed on other rows, and the parts of a formula that name groups.
import { describe, expect, it } from "vitest";
import { buildDesign } from "../../src/core/design/design";
import { referenceGrid } from "../../src/core/design/grid";
import { parseFormula } from "../../src/core/formula/formula";
import { describeFormula, writeFormula } from "../../src/core/formula/writing";
import { expectRefusal, fit, inputs } from "../support/fit.mjs";

const rows = Array.from({ length: 24 }, (_, i) => ({
  y: Math.sin(i * i) + i / 5,
  x: 1 + ((i * 7) % 11),
  a: "pqr"[i % 3],
  b: "uv"[(i >> 2) % 2],
  year: 2000 + (i % 4),
}));
const designOf = (fields, data = rows) => buildDesign(...inputs(data, fields).slice(0, 2), []);
const rowsOf = (columns) => Array.from(columns[0], (_, i) => columns.map((column) => column[i]));

describe("an encoder", () => {
  it("gives the design back for the table of the fit", () => {
    const design = designOf({ formula: "y ~ log(x) * a + factor(year) + (x > 4)", baselines: { a: "q" } });
    expect(design.encoder.encode(inputs(rows, {})[0]).x).toEqual(design.x);
  });

  it("codes a second table by the levels of the fit, and names a new one", () => {
    const { encoder, names } = designOf({ formula: "y ~ a + factor(year) + log(x)" });
    const { x, reasons } = encoder.encode(
      inputs("year,x,a\n2003,1,r\n2003,1,s\n2009,1,p\n2001,,p\n2001,-1,p\n", {})[0],
    );
    expect(names.filter((_, j) => x[j][0] === 1)).toEqual(["(Intercept)", "ar", "factor(year)2003"]);
    expect(reasons).toEqual([
      undefined,
      'no fitted row has the level "s" of "a"',
      'no fitted row has the level "2009" of "year"',
      '"x" is missing',
      "log(x) has no value",
    ]);
  });

  it("knows that an empty cell is not estimable, on a reference grid", () => {
    const design = designOf({ formula: "y ~ a * b", filter: '!(a == "r" & b == "v")' });
    const predictors = design.encoder.predictors();
    const grid = referenceGrid(
      design.layout.frame.table,
      new Map(predictors.map(({ name, levels }) => [name, levels])),
    );
    const { full, isEstimable } = design.encoder.encode(grid, { isGrid: true });
    expect(isEstimable).toEqual([true, true, true, true, true, false]);
    expect(rowsOf(full).map((row) => design.encoder.isEstimable(row))).toEqual(isEstimable);
  });

  it("says which columns a term uses, and how", () => {
    const { encoder, terms } = designOf({ formula: "y ~ factor(year):I(pi * x)" });
    expect(encoder.predictors(terms[0].variables)).toEqual([
      { name: "year", levels: ["2000", "2001", "2002", "2003"] },
      { name: "x" },
    ]);
  });
});

describe("random terms and absorbed effects", () => {
  it.each([
    ["y ~ x + (1 | g)", ["(1 | g)"]],
    ["y ~ (x || g)", ["(1 | g)", "(0 + x | g)"]],
    ["y ~ (1 + x | a/b) - 1", ["(x | a)", "(x | a:b)"]],
    ["y ~ (0 + x | a:b) + (1 | `my g`) + x | firm + region:year", ["(0 + x | a:b)", "(1 | `my g`)"]],
  ])("%s survives the pickers", (text, labels) => {
    const described = describeFormula(text, []);
    const written = writeFormula({ ...described, terms: described.terms.map(({ label }) => label) });
    expect(describeFormula(written, [])).toEqual(described);
    expect(parseFormula(written).random.map(({ label }) => label)).toEqual(labels);
  });

  it("reads absorbed effects", () => {
    const { absorbed } = parseFormula("y ~ x | firm + region:year + factor(t)");
    expect(absorbed.map(({ columns }) => columns)).toEqual([["firm"], ["region", "year"], ["t"]]);
  });

  it("builds Z and the groups, for the fit and for rows to predict", () => {
    const data = [...rows, { ...rows[0], a: "" }, { ...rows[1], y: "" }, { ...rows[1], y: "", a: "new" }];
    const design = designOf({ formula: "y ~ 1 + (x | a:b)" }, data);
    const [{ group, names, z, levels }] = design.random;
    expect([group, names]).toEqual(["a:b", ["(Intercept)", "x"]]);
    expect(rowsOf(z)).toEqual(rows.map(({ x }) => [1, x]));
    expect(Array.from(levels.codes, (code) => levels.names[code])).toEqual(rows.map(({ a, b }) => `${a}:${b}`));
    expect([...design.targets().random()[0].codes]).toEqual([levels.names.indexOf("q:u"), -1]);
  });

  it.each(["y ~ x * (1 | a)", "y ~ (0 | a)", "y ~ (1 | x > 2)", "y ~ x | a | b"])("refuses %s", (formula) => {
    expectRefusal(() => buildDesign(...inputs(rows, { formula }).slice(0, 2), []), "bad-formula", "|");
  });
});

it("takes a:b as the column that joins them", () => {
  const joined = rows.map((row) => ({ ...row, ab: `${row.a}:${row.b}` }));
  const figuresWith = (name) => {
    const { coefficients, errorParameters } = fit(joined, {
      formula: "y ~ x",
      group: name,
      correlation: { type: "exchangeable" },
      variance: { type: "by-group", on: name },
      standardErrors: { type: "cr1", cluster: name },
    });
    return { coefficients, errorParameters };
  };
  expect(figuresWith("a:b")).toEqual(figuresWith("ab"));
});
