// The panel where it opens: beside the data's editor, on a small laptop's screen.
import { readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished } from "vitest";
import { expectCells, expectFormula, expectShown, expectText, fitOf, test } from "./fixtures.mjs";
import {
  button,
  chooseInMenu,
  coefficientTable,
  pick,
  sheet,
  showAllOptions,
  showTab,
  tick,
  typeFormula,
} from "./panel.mjs";

async function besideEditor(window, name) {
  const size = window.page.viewportSize();
  await window.page.setViewportSize({ width: 1366, height: 768 });
  onTestFinished(() => window.page.isClosed() || window.page.setViewportSize(size));
  await window.openFile(name);
  await window.page.getByRole("button", { name: "Analyze with Aitken" }).click();
  return window.panel(name);
}

const results = (panel) => panel.getByRole("region", { name: "Results" });

/** Whether the eye meets this element at its own middle, without scrolling. */
const isInView = (locator) =>
  locator.evaluate((element) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(left + width / 2, top + height / 2));
  });

const cutFigures = (panel) =>
  results(panel)
    .locator("td.figure:visible")
    .evaluateAll((cells) =>
      cells
        .filter((cell) => cell.getBoundingClientRect().right > cell.closest(".tab").getBoundingClientRect().right)
        .map((cell) => cell.textContent),
    );

test("in half a window the coefficients stay in view, the tabs in one row, and every figure whole", async ({
  window,
}) => {
  const panel = await besideEditor(window, "trial.csv");
  const thirdRow = coefficientTable(panel).locator("tbody tr").nth(2);
  await typeFormula(panel, "score ~ baseline + arm*factor(week)");
  for (const [name, choice] of [
    ["Correlation", "ARMA(p, q)"],
    ["Variance", "One per category"],
    ["Standard errors", "CR2"],
    ["Method", "ML"],
  ]) {
    await pick(panel, name, choice);
    await panel.locator('main:not([aria-busy="true"])').waitFor();
    await expect.poll(() => isInView(thirdRow)).toBe(true);
    await expect.poll(() => cutFigures(panel)).toEqual([]);
  }
  const tops = await panel.getByRole("tab").evaluateAll((tabs) => tabs.map(({ offsetTop }) => offsetTop));
  expect(new Set(tops).size).toBe(1);
  const note = panel.getByRole("note").filter({ hasText: "are not in the fit" });
  expect((await note.boundingBox()).height).toBeLessThan(26);

  await showTab(panel, "Covariance");
  await panel.getByRole("table", { name: /part 2$/ }).waitFor();
  expect(await cutFigures(panel)).toEqual([]);
});

test("in half a window the sheet's status is whole, and a refused copy leaves the sheet in use", async ({ window }) => {
  const rows = Array.from({ length: 200_000 }, (_, row) => `${row},${row === 0 ? "" : row % 7},1,2,3,4,5,6,7,8`);
  writeFileSync(window.path("long.csv"), `x,y,a,b,c,d,e,f,g,h\n${rows.join("\n")}\n`);
  const panel = await besideEditor(window, "long.csv");
  await typeFormula(panel, "y ~ x");
  await coefficientTable(panel).waitFor();
  await button(panel, "Data").click();
  const cell = sheet(panel).getByRole("gridcell").first();
  await cell.click();
  const status = panel.getByText(/^Not in the fit/);
  expect(await status.evaluate(({ scrollWidth, clientWidth }) => scrollWidth <= clientWidth)).toBe(true);

  await window.page.keyboard.press("Control+a");
  await window.page.keyboard.press("Control+c");
  await panel.locator(".sheet-status .failed").waitFor();
  expect(await isInView(cell)).toBe(true);
  await cell.click();
  await panel.locator(".sheet-status .failed").waitFor({ state: "detached" });
});

test("a known scale goes with its weights, and the heading says which holds", async ({ window }) => {
  const panel = await window.openModel("assay-known-sd.gls.json", "assay.csv");
  await expectText(results(panel), /known scale/);
  await pick(panel, "Weights", "None");
  await expectShown(panel, fitOf(window, "assay.csv", { formula: "signal ~ concentration" }));
  expect(await results(panel).innerText()).not.toMatch(/known scale/);
});

test("an ordinary edit never fails the whole fit", async ({ window }) => {
  const model = {
    formula: "score ~ arm + baseline",
    time: "week",
    group: "patient",
    correlation: { type: "arma", p: 2, q: 0, fixed: { ar2: 0.1 } },
    tests: ["armtreated = 0", "baseline = 0"],
  };
  writeFileSync(window.path("edits.gls.json"), JSON.stringify({ version: 1, data: "trial.csv", ...model }));
  const panel = await window.openModel("edits.gls.json", "trial.csv");
  await panel.getByRole("textbox", { name: "AR order p" }).fill("1");
  await window.page.keyboard.press("Enter");
  await showAllOptions(panel);
  await pick(panel, "Baseline of arm", "treated");
  const edited = fitOf(window, "trial.csv", {
    ...model,
    correlation: { type: "arma", p: 1, q: 0 },
    baselines: { arm: "treated" },
    tests: ["baseline = 0"],
  });
  await expectShown(panel, edited);
  await expectCells(panel, "Contrasts", [[null, edited.tests[0].estimate]]);
  await panel.getByText("armtreated = 0 (cannot be tested)").waitFor();

  await button(panel, "Fix ar1…").click();
  await expectText(results(panel), /ar1 = 0\.\d+/);
});

test("instruments follow a transform of their regressor", async ({ window }) => {
  const twoStage = (term) => ({
    formula: `investment ~ ${term}`,
    instruments: { endogenous: [term], using: ["year"] },
  });
  writeFileSync(window.path("iv.gls.json"), JSON.stringify({ version: 1, data: "panel.csv", ...twoStage("sales") }));
  const panel = await window.openModel("iv.gls.json", "panel.csv");
  await chooseInMenu(panel, button(panel, "Transform, lag or interact sales"), "Take the logarithm");
  await expectShown(panel, fitOf(window, "panel.csv", twoStage("log(sales)")));
});

test("a renamed column is mended by one click, in the pins too, and messages name the panel's controls", async ({
  window,
}) => {
  const panel = await window.analyze("panel.csv");
  await pick(panel, "Response", "investment");
  await tick(panel, "sales");
  await expectShown(panel, fitOf(window, "panel.csv", { formula: "investment ~ sales" }));
  await button(panel, "Pin").click();
  await button(panel, "Pinned").waitFor();
  const path = window.path("panel.csv");
  writeFileSync(path, readFileSync(path, "utf8").replace("sales", "sales2"));
  await expectText(panel.getByRole("alert").first(), /\(in Formula\)/);
  await button(panel, 'Use "sales2"').click();
  await expectFormula(panel, "investment ~ sales2");
  await showTab(panel, "Models");
  await expectText(panel.getByRole("table", { name: "Regression table" }), /sales2/);

  await typeFormula(panel, "investment ~ log(firm)");
  await expectText(panel.getByRole("alert").first(), /"Columns" under the file's name/);
});
