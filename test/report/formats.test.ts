import { parseHTML } from "linkedom";
import Papa from "papaparse";
import { describe, expect, it } from "vitest";
import { readTable } from "../../src/core/table/read";
import { fittedDataCsv } from "../../src/report/fitted-data";
import { formatTables } from "../../src/report/formats";
import { figure } from "../../src/report/table";

const TABLE = {
  id: "made-up",
  title: "Coefficients",
  columns: [{ heading: "Term" }, { heading: "Estimate" }],
  rows: [
    { cells: ["dose", figure("number", -12.345678)] },
    { cells: ["面积", figure("number", 0.000012345678)] },
    { cells: ["site", figure("number", null, { reason: "it rests on one row" })] },
  ],
  notes: ["A note."],
};

/** A table with this text in every place that can hold a name from the user's file. */
const tableOf = (name) => ({
  id: "made-up",
  title: name,
  lead: name,
  sectionHeading: "Section",
  columns: [{ heading: name, help: name }, { heading: "Estimate" }],
  rows: [{ section: name, help: name, cells: [name, figure("number", 1.5)] }],
  notes: [name],
});

const write = (table, format) => formatTables([table], format, 4);
const csvRows = (text) => Papa.parse(text.trim()).data;

describe("a table", () => {
  it("as text has its points in line, also after wide letters, and says why a figure is missing", () => {
    expect(write(TABLE, "text").split("\n")).toEqual([
      "Coefficients",
      "Term    Estimate",
      "----  ----------",
      "dose  -12.35",
      "面积    1.235e-5",
      "site    —",
      "  A note.",
      "  Not shown for site: it rests on one row.",
      "",
    ]);
  });

  it("as CSV has every digit", () => {
    expect(csvRows(write(TABLE, "csv"))).toEqual([
      ["Term", "Estimate", "Note"],
      ["dose", "-12.345678", ""],
      ["面积", "0.000012345678", ""],
      ["site", "", "it rests on one row"],
    ]);
  });

  it("as LaTeX sets its figures as mathematics, and says what it needs", () => {
    const text = write(TABLE, "latex");
    for (const part of ["$-12$&$.35$", "$1$&$.235{\\times}10^{-5}$", "r@{}l", "booktabs", "XeLaTeX"])
      expect(text).toContain(part);
    expect(text).not.toMatch(/hspace|dcolumn/);
  });

  it("as HTML has true minus signs", () => {
    const { document } = parseHTML(write(TABLE, "html"));
    const cells = [...document.querySelectorAll("td")].map((cell) => cell.textContent);
    expect(cells).toEqual(["dose", "−12.35", "面积", "1.235e-5", "site", "—"]);
  });
});

describe("a name stays text", () => {
  it.each(['<img src=x onerror="alert(1)">', '" onclick="x', "</td></table>", "a&amp;b", "a|b"])(
    "in HTML: %s",
    (name) => {
      const { document } = parseHTML(`<div>${write(tableOf(name), "html")}</div>`);
      const elements = [...document.querySelectorAll("div *")];
      expect(new Set(elements.map((element) => element.localName))).toEqual(
        new Set(["p", "b", "table", "thead", "tbody", "tr", "th", "td", "i"]),
      );
      expect(new Set(elements.flatMap((element) => element.getAttributeNames()))).toEqual(
        new Set(["aria-label", "style", "scope", "title", "colspan"]),
      );
      expect(elements.filter((element) => element.children.length === 0 && element.textContent === name)).toHaveLength(
        6,
      );
    },
  );

  it.each([
    ["a|b", "a\\|b"],
    ["<img onerror=x>", "\\<img onerror=x\\>"],
    ["*a_b*", "\\*a\\_b\\*"],
    ["![a](b)", "!\\[a\\](b)"],
    ["`a$b$", "\\`a\\$b\\$"],
    ["# a", "\\# a"],
    ["1. a", "1\\. a"],
    ["a\nb", "a b"],
  ])("in Markdown: %j", (name, escaped) => {
    expect(write(tableOf(name), "markdown").split(escaped)).toHaveLength(7);
  });

  it.each([
    ["a_b%", "a\\_b\\%"],
    ["a&b#c$", "a\\&b\\#c\\$"],
    ["\\input{x}", "\\textbackslash{}input\\{x\\}"],
    ["a|b<c", "a$|$b$<$c"],
    ["[a]^b~", "{[}a]\\textasciicircum{}b$\\sim$"],
    ["σ²", "$\\sigma^2$"],
  ])("in LaTeX: %s", (name, escaped) => {
    expect(write(tableOf(name), "latex").split(escaped)).toHaveLength(7);
  });

  it.each([
    ["=cmd()", "'=cmd()"],
    ["+a", "'+a"],
    ["-2+3+cmd()", "'-2+3+cmd()"],
    ["@SUM(A1)", "'@SUM(A1)"],
    ["\t=a", "'\t=a"],
    ["-1.5", "-1.5"],
    ['a,"b";\nc', 'a,"b";\nc'],
  ])("in CSV: %j", (name, cell) => {
    expect(csvRows(write(tableOf(name), "csv"))).toEqual([
      ["Section", cell, "Estimate"],
      [cell, cell, "1.5"],
    ]);
  });

  it("in a terminal, which obeys nothing in it", () => {
    expect(write(tableOf("a\x1b[2J\r\u202eb"), "text").split("a [2J b")).toHaveLength(7);
  });
});

describe("the data with the fit's columns", () => {
  it("keep their spelling and decimal mark, and hold no formula", () => {
    const table = readTable(new TextEncoder().encode("name;fitted\n=cmd();-1,50\nb;\n"));
    const columns = [{ name: "fitted", values: Float64Array.of(-1.25, NaN) }];
    const pieces = fittedDataCsv(table, { columns, status: Uint16Array.of(0, 1), reasons: ["missing"] });
    expect([...pieces].join("")).toBe(`\ufeffname;fitted;fitted_2;left out\n'=cmd();"-1,50";-1,25;\nb;;;missing\n`);
  });
});
