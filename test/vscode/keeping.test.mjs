import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { contentsOf, expectDirty, expectFormula, expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { button, coefficients, pick, tick } from "./panel.mjs";

const AR1 = { formula: "demand ~ price", time: "month", correlation: { type: "ar1" } };

async function fitSeries(window) {
  const panel = await window.analyze("series.csv");
  await pick(panel, "Response", "demand");
  await tick(panel, "price");
  await pick(panel, "Time", "month");
  await pick(panel, "Correlation", "AR(1)");
  await expectShown(panel, fitOf(window, "series.csv", AR1));
  return panel;
}

/** Takes two steps and undoes one. Had the key undone both, one redo would not bring the second back. */
async function expectSingleSteps(window, panel, [first, second], start) {
  await tick(panel, first, second);
  await expectFormula(panel, `${start} + ${first} + ${second}`);
  await window.page.keyboard.press("ControlOrMeta+z");
  await expectFormula(panel, `${start} + ${first}`);
  await window.page.keyboard.press("ControlOrMeta+Shift+z");
  await expectFormula(panel, `${start} + ${first} + ${second}`);
  await button(panel, "Undo").click();
  await expectFormula(panel, `${start} + ${first}`);
  await button(panel, "Undo").click();
  await expectFormula(panel, start);
}

test("a panel on data undoes step by step, and survives closing and a reload", async ({ window }) => {
  let panel = await fitSeries(window);
  await expectSingleSteps(window, panel, ["temperature", "month"], AR1.formula);
  await panel.getByRole("tab", { name: "Covariance" }).click();
  await panel.getByRole("tab", { name: "Covariance", selected: true }).waitFor();

  await window.command("View: Close All Editors");
  await window.tab("Aitken: series.csv").waitFor({ state: "detached" });
  panel = await window.analyze("series.csv");
  await panel.getByRole("tab", { name: "Covariance", selected: true }).waitFor();
  await panel.getByRole("tab", { name: "Coefficients" }).click();
  await expectShown(panel, fitOf(window, "series.csv", AR1));

  await window.reload();
  await expectShown(await window.panel("series.csv"), fitOf(window, "series.csv", AR1));
});

test("a saved model has a dirty mark, undo and hot exit, and the command line fits it", async ({ server, window }) => {
  mkdirSync(window.path("models"));
  const path = window.path("models/demand.gls.json");
  await button(await fitSeries(window), "Save model").click();
  await window.chooseFile("models/demand");
  await window.tab("Aitken: series.csv").waitFor({ state: "detached" });
  expect(JSON.parse(readFileSync(path, "utf8"))).toMatchObject({ version: 1, data: "../series.csv", ...AR1 });
  const tab = window.tab("demand.gls.json");
  let panel = await window.panel("series.csv");
  await expectShown(panel, fitFile(path));
  await expectDirty(tab, false);

  await expectSingleSteps(window, panel, ["temperature", "month"], AR1.formula);
  await expectDirty(tab, false);
  await tick(panel, "temperature");
  await expectDirty(tab, true);
  await expect.poll(() => server.backups()).toContain('price + temperature"');
  await window.reload();
  panel = await window.panel("series.csv");
  await expectFormula(panel, "demand ~ price + temperature");
  await expectDirty(tab, true);
  await button(panel, "Save model").click();
  await contentsOf(path).toContain("price + temperature");
  await expectShown(panel, fitFile(path));
  await expectDirty(tab, false);
});

test("a damaged model says what is wrong, and opens once its text is mended", async ({ window }) => {
  const path = window.path("assay.gls.json");
  const whole = readFileSync(path, "utf8");
  writeFileSync(path, whole.replace("formula", "formular"));
  const panel = await window.openModel("assay.gls.json", "formular");
  await button(panel, "Mend the JSON").click();
  await window.page.locator(".monaco-editor .view-line", { hasText: "formular" }).waitFor();
  writeFileSync(path, whole);
  await expectShown(panel, fitFile(path));
});

test("tables, data, plots and the report are exported, and never over the data", async ({ window }) => {
  const panel = await window.openModel("assay.gls.json", "assay.csv");
  const result = fitFile(window.path("assay.gls.json"));
  await expectShown(panel, result);
  const choose = async (entry) => {
    await button(panel, "Export").click();
    await panel.getByRole("menuitem", { name: entry }).click();
  };

  await choose(/Copy.*LaTeX/);
  await expect.poll(() => window.clipboard()).toMatch(/\\toprule[^]*concentration[^]*REML/);
  await choose(/Save.*as CSV/);
  await window.chooseFile("table");
  await contentsOf(window.path("table.csv")).toMatch(/^\xef\xbb\xbfTerm,/);
  await contentsOf(window.path("table.csv")).toContain(String(result.coefficients[1].estimate));
  await choose(/report/);
  await window.chooseFile("report.html");
  await contentsOf(window.path("report.html")).toMatch(/<table[^]*<svg/);

  const data = readFileSync(window.path("assay.csv"), "latin1");
  await choose(/fitted columns/);
  await window.chooseFile("assay.csv", { replace: true });
  await expectText(window.dialog, /will not write over/);
  await window.dialog.getByRole("button", { name: "Choose Another Name" }).click();
  await window.chooseFile("fitted.csv");
  await contentsOf(window.path("fitted.csv")).toMatch(/^\W*run,concentration,signal,sd,.*fitted/i);
  expect(readFileSync(window.path("assay.csv"), "latin1")).toBe(data);

  await panel.getByRole("tab", { name: "Plots" }).click();
  await panel
    .getByRole("button", { name: /as PNG$/ })
    .first()
    .click();
  await window.chooseFile("plot");
  await contentsOf(window.path("plot.png")).toMatch(/^\x89PNG/);
});

test("the digits shown follow the setting", async ({ window }) => {
  const panel = await window.openModel("assay.gls.json", "assay.csv");
  const result = fitFile(window.path("assay.gls.json"));
  await expectShown(panel, result);
  await window.configure({ "aitken.digits": 9 });
  await expect.poll(async () => (await coefficients(panel))[1][1].length).toBeGreaterThan(9);
  await expectShown(panel, result);
});
