import { expect, test } from "vitest";
import { latexTable } from "../../src/report/formats/latex";
import { linesOf, widthOf } from "../../src/report/formats/latex-fit";
import { figure } from "../../src/report/table";

const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Every figure is another, from 1001 up. */
const latexOf = (names, columns, notes = []) =>
  latexTable(
    {
      id: "t",
      title: "Title",
      columns: [{ heading: "Term" }, ...range(columns, (column) => ({ heading: `c${column}` }))],
      rows: names.map((name, row) => ({
        cells: [name, ...range(columns, (column) => figure("line", 1001 + row * columns + column))],
      })),
      notes,
    },
    4,
  );
const figuresIn = (text) =>
  [...text.replaceAll("{,}", "").matchAll(/\$(\d{4})\$/g)].map(([, digits]) => +digits).sort();

// Measured by pdfLaTeX at 10 pt.
test.each([
  ["armtreated:factor(week)12", 11.508],
  ["Standard error", 6.456],
  ["MWh (GDP)", 5.84],
])("the width of %s is estimated closely, and rather too high than too low", (text, ems) => {
  expect(widthOf(text) / ems).toBeGreaterThan(0.97);
  expect(widthOf(text) / ems).toBeLessThan(1.1);
});

test("a small table is left as it is", () => {
  expect(latexOf(["x"], 3)).not.toMatch(/\\small\b|\\footnotesize|tabcolsep|continued/);
});

test("a long name is wrapped at its operators, and a long word anywhere", () => {
  expect(linesOf("armtreated:factor(week)12", 8)).toEqual(["armtreated:", "factor(week)12"]);
  expect(linesOf("0".repeat(25), 5.2)).toEqual(["0".repeat(10), "0".repeat(10), "0".repeat(5)]);
});

test("a wide table is split by columns, each part with the rows' names, and loses no figure", () => {
  const text = latexOf(["first", "second"], 30);
  // Four digits and their gaps take at least 23 pt, of the 345 pt that there are.
  const widths = [...text.matchAll(/tabular\}\{l(r+)\}/g)].map(([, columns]) => columns.length);
  expect(Math.max(...widths)).toBeLessThan(14);
  expect(text.match(/second/g)).toHaveLength(widths.length);
  expect(figuresIn(text)).toEqual(range(60, (index) => 1001 + index));
});

test("a long table continues under one number, with its notes once", () => {
  const text = latexOf(
    range(100, () => "x"),
    1,
    ["A note."],
  );
  const pages = text.split("\\addtocounter{table}{-1}");
  expect(Math.max(...pages.map((page) => figuresIn(page).length))).toBeLessThan(36);
  expect(figuresIn(text)).toEqual(range(100, (index) => 1001 + index));
  expect(pages.map((page) => page.includes("A note."))).toEqual([false, false, false, true]);
});

test("no backtick is printed or written", () => {
  const text = latexOf(["a + `b:c` = 0"], 1, ['"y" is missing.']);
  expect(text).toContain("a + b:c = 0");
  expect(text).not.toMatch(/`|grave/);
});
