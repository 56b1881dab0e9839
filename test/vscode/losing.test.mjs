// Nothing that the user made is lost or altered unasked.
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { contentsOf, expectFormula, expectPins, expectShown, expectText, fitOf, test } from "./fixtures.mjs";
import { button, chooseInMenu, pick, picker, QUESTION, showTab, table, typeFormula } from "./panel.mjs";

const toast = (panel) => panel.locator(".toast");

async function fitted(window, name, formula) {
  const panel = await window.analyze(name);
  await typeFormula(panel, formula);
  await table(panel, "Coefficients").waitFor();
  return panel;
}

/** A model is remembered a moment after its edit, and before the same file's is recalled. */
async function reopened(window, name) {
  await window.discardEditors();
  return window.analyze(name);
}

test("a pin keeps its reading, and a renamed column its type", async ({ window }) => {
  const panel = await fitted(window, "panel.csv", "investment ~ year");
  await button(panel, "Pin").click();
  await button(panel, "Pinned").waitFor();
  await panel.getByRole("button", { name: /400 rows/ }).click();
  await pick(panel, "Type of year", "category");
  await showTab(panel, "Models");
  const [, slope] = fitOf(window, "panel.csv", { formula: "investment ~ year" }).coefficients;
  await expectText(table(panel, "Regression table"), "2024");
  await expectText(table(panel, "Regression table"), slope.estimate.toFixed(3));

  writeFileSync(window.path("panel.csv"), readFileSync(window.path("panel.csv"), "utf8").replace("year", "years"));
  await button(panel, 'Use "years"').first().click();
  await showTab(panel, "Coefficients");
  await expectShown(
    panel,
    fitOf(window, "panel.csv", { formula: "investment ~ years", read: { columns: { years: "category" } } }),
  );

  await showTab(panel, "Code");
  await expectText(panel.locator("pre"), 'writeLines(c("", "OLS"))');
  await button(panel, "Save…").click();
  await window.chooseFile("script.R");
  await contentsOf(window.path("script.R")).toContain("writeLines");
});

test("a long table notices a new year beside its range, and follows a renamed end", async ({ window }) => {
  const write = (...years) => {
    const row = (name, at) => [name, ...years.map((_, k) => k + ((k * at * 7 + at) % 5))].join();
    writeFileSync(window.path("wide.csv"), [["country", ...years], ...[..."ABCD"].map(row)].join("\n"));
  };
  write(2001, 2002, 2003);
  const panel = await window.analyze("wide.csv");
  await button(panel, "Make it long").click();
  await expectText(panel.locator("header"), "12 rows");
  write(2001, 2002, 2003, 2004);
  await button(panel, "Take 2001 to 2004").click();
  await expectText(panel.locator("header"), "16 rows");
  write(2001, 2002, 2003, "2004p");
  await pick(panel, "Replace 2004 with", "2004p");
  await expectText(panel.locator("header"), "16 rows");
});

test("a new download keeps the data's model, and so do changes made while the file was away", async ({ window }) => {
  writeFileSync(window.path("download.csv"), readFileSync(window.path("series.csv")));
  await fitted(window, "series.csv", "demand ~ price");
  await fitted(window, "download.csv", "demand ~ temperature");
  await reopened(window, "download.csv");
  await window.discardEditors();
  renameSync(window.path("download.csv"), window.path("series.csv"));
  let panel = await window.analyze("series.csv");
  await expectFormula(panel, "demand ~ price");
  await expectPins(panel, "From download.csv");

  renameSync(window.path("series.csv"), window.path("away.txt"));
  await button(panel, "Choose the data file…").waitFor();
  await typeFormula(panel, "demand ~ 1");
  await window.discardEditors();
  await window.analyze("assay.csv");
  renameSync(window.path("away.txt"), window.path("series.csv"));
  panel = await reopened(window, "series.csv");
  await expectFormula(panel, "demand ~ 1");
});

test("choosing another data file keeps that file's own model as a pin", async ({ window }) => {
  writeFileSync(window.path("copy.csv"), readFileSync(window.path("series.csv")));
  await fitted(window, "series.csv", "demand ~ price");
  await window.discardEditors();
  const first = await fitted(window, "copy.csv", "demand ~ temperature");
  rmSync(window.path("copy.csv"));
  await button(first, "Choose the data file…").click();
  await window.chooseFile("series.csv");
  await window.tab("Aitken: series.csv").waitFor();
  const panel = await window.panel("series.csv");
  await expectFormula(panel, "demand ~ temperature");
  await expectPins(panel, "Earlier model of series.csv");
});

test("Save model says why it cannot, and writes a file that was deleted", async ({ window }) => {
  let panel = await fitted(window, "series.csv", "demand ~ price");
  await button(panel, "Save model").click();
  await window.chooseFile("x".repeat(250));
  await expectText(toast(panel), "was not saved");
  await window.discardEditors();

  panel = await window.openModel("assay.gls.json", "assay.csv");
  await table(panel, "Coefficients").waitFor();
  await button(panel, "Save model").click();
  await contentsOf(window.path("assay.gls.json")).toContain("diagnostics");
  rmSync(window.path("assay.gls.json"));
  await window.file("assay.gls.json").waitFor({ state: "detached" });
  await button(panel, "Save model").click();
  await contentsOf(window.path("assay.gls.json")).toContain("concentration");
});

test("a look at another answer changes nothing, and going back to one restores it", async ({ window }) => {
  const formula = "score ~ week + (week | patient)";
  const panel = await fitted(window, "trial.csv", formula);
  await pick(panel, "Method", "ML");
  await pick(panel, QUESTION, "Places");
  await expect
    .poll(() => panel.locator(".results").evaluate((each) => +getComputedStyle(each).opacity))
    .toBeLessThan(1);
  await pick(panel, QUESTION, "Nested in groups");
  await expectFormula(panel, formula);

  await pick(panel, QUESTION, "Independent");
  await expectText(toast(panel), "This removes (week | patient) and ML.");
  await pick(panel, QUESTION, "Nested in groups");
  await expectFormula(panel, formula);
  await expectText(picker(panel, "Method"), /^ML/);
  await expectText(toast(panel), /^$/);
});

test("a forest of 100 studies is saved whole, and the report has their ratio", async ({ window }) => {
  const row = (_, i) => `S${i},${(0.4 * Math.sin(i * i)).toFixed(2)},${(0.1 + (i % 7) / 30).toFixed(2)}`;
  writeFileSync(window.path("many.csv"), ["study,effect,se", ...Array.from({ length: 100 }, row)].join("\n"));
  const fields = {
    formula: "effect ~ 1",
    label: "study",
    knownVariance: { column: "se", as: "sd" },
    logOf: "risk ratio",
  };
  writeFileSync(window.path("many.gls.json"), JSON.stringify({ version: 1, data: "many.csv", ...fields }));
  const panel = await window.openModel("many.gls.json", "many.csv");
  await showTab(panel, "Plots");
  await button(panel, 'Save "Forest plot" as SVG').click();
  await window.chooseFile("forest.svg");
  await contentsOf(window.path("forest.svg")).toContain("</svg>");
  expect(new Set(readFileSync(window.path("forest.svg"), "utf8").match(/>S\d+</g)).size).toBe(100);

  await chooseInMenu(panel, button(panel, "Export"), "Save the whole report as HTML…");
  await window.chooseFile("report.html");
  await contentsOf(window.path("report.html")).toMatch(/<b>(Pooled r|R)isk ratio/);
});
