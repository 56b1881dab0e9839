import { describe, expect, it } from "vitest";
import { layOut } from "../../src/report/layout";
import { methodsParagraph } from "../../src/report/methods";
import { figure } from "../../src/report/table";
import { readingNotes } from "../../src/report/tables";
import { fit } from "../support/fit.mjs";

// Made up: 6 sites, each visited 4 times.
const ROWS = Array.from({ length: 24 }, (_, row) => {
  return `s${row >> 2},${row % 4},${"ab"[(row >> 2) % 2]},${(row * 7) % 11},${row === 5 ? ".." : (row * row) % 13}\n`;
});
const DATA = `Visits\nsite,visit,arm,x,y\n${ROWS.join("")}\nSource: made up\n`;

function fitted(fields) {
  const model = { version: 1, data: "data.csv", formula: "y ~ x", ...fields };
  return { name: "a fit", model, result: fit(DATA, model) };
}

describe("the methods paragraph", () => {
  it.each([
    [{}, ["ordinary least squares to 23 observations", "1 further row was excluded", "21 degrees of freedom"]],
    [
      { filter: "x > 0", weights: { column: "x", as: "sd" }, scale: "known" },
      ["for which x > 0", "normal distribution"],
    ],
    [
      { time: "visit", group: "site", correlation: { type: "ar1", fixed: { rho: 0.25 } } },
      ["generalized least squares", "6 groups defined by site", "ordered by visit", "We fixed rho = 0.25"],
    ],
    [{ group: "site", correlation: { type: "exchangeable" }, method: "ml" }, ["by maximum likelihood: rho = "]],
    [{ group: "site", standardErrors: { type: "cr2" }, level: 0.9 }, ["6 clusters", "90%", "Satterthwaite"]],
    [{ standardErrors: { type: "hac", lag: 3 } }, ["Newey-West", "up to lag 3"]],
    [{ instruments: { endogenous: ["x"], using: ["visit"] } }, ["two-stage", "instrumented with visit"]],
  ])("describes %j", (fields, phrases) => {
    const { model, result } = fitted(fields);
    for (const phrase of phrases) expect(methodsParagraph(model, result)).toContain(phrase);
  });
});

describe("notes", () => {
  it("say how the file was read", () => {
    expect(readingNotes(fitted({}).result)).toEqual([
      "Read as utf-8, separated by comma, decimal point, names on line 2.",
      "Not part of the table: line 1 (title), line 28 (notes).",
      'Taken as missing: ".." in y (1 cell).',
    ]);
  });

  it("name a whole section where none of its rows has a figure", () => {
    const row = (section, name, value) => ({ section, cells: [name, figure("number", value, { reason: "why" })] });
    const rows = [row("a", "OLS", null), row("a", "GLS", null), row("b", "OLS", 1), row("b", "GLS", null)];
    const table = { id: "", title: "", columns: [{ heading: "" }, { heading: "" }], rows, notes: [] };
    expect(layOut(table, 4).notes).toEqual(["Not shown for a and GLS under b: why."]);
  });
});
