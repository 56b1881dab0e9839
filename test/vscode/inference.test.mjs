import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { expectCells, expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import {
  button,
  chooseInMenu,
  coefficients,
  pick,
  picker,
  QUESTION,
  showAllOptions,
  showTab,
  table,
  typeFormula,
} from "./panel.mjs";

const OLS = { formula: "demand ~ price + temperature" };
const AR1 = { ...OLS, time: "month", correlation: { type: "ar1" } };

async function expectInExample(panel, result) {
  await expectShown(panel, result);
  const [, estimate, se] = (await coefficients(panel)).find(([term]) => term === "price");
  const page = readFileSync("docs/examples.md", "utf8").replaceAll("−", "-");
  expect(page).toContain(`the estimate ${estimate} and the standard error ${se}`);
}

test("OLS offers an error model, whose rivals can be added and simulated", async ({ window }) => {
  const panel = await window.analyze("series.csv");
  await typeFormula(panel, OLS.formula);
  await expectInExample(panel, fitOf(window, "series.csv", OLS));
  await showTab(panel, "Comparison");
  await expectText(panel.getByRole("tabpanel", { name: "Comparison" }), /No error model has been checked/);
  await panel.getByRole("button", { name: /^Use AR\(1\)/ }).click();
  await showTab(panel, "Coefficients");
  await expectInExample(panel, fitOf(window, "series.csv", AR1));
  await showTab(panel, "Comparison");
  // The table pushes the rivals down when it comes, so a click before then may miss.
  await expectText(table(panel, "Comparison"), /OLS with HC3/);
  await button(panel, "Remove OLS with HC3").click();
  await chooseInMenu(panel, button(panel, "Add a rival…"), /with a change/);
  const editor = panel.getByRole("group", { name: "New rival" });
  await button(editor, "Fix rho…").click();
  await editor.getByRole("textbox", { name: "Fixed rho" }).fill("0.2");
  await editor.getByRole("textbox", { name: "Name" }).fill("Low rho");
  await button(editor, "Add to the comparison").click();
  const compare = [{ name: "OLS" }, { name: "Low rho", correlation: { type: "ar1", fixed: { rho: 0.2 } } }];
  const { comparison, ...own } = fitOf(window, "series.csv", { ...AR1, compare });
  const rows = own.coefficients.flatMap(({ estimate, se }, at) => [
    [null, estimate, se],
    ...comparison.map(({ name, coefficients: { [at]: rival } }) => [name, rival.estimate, rival.se, rival.trueSe]),
  ]);
  await expectCells(panel, "Comparison", rows);

  await button(panel, "Simulate").click();
  await expectText(table(panel, /^Simulat/), /Low rho/);
  await panel.getByRole("textbox", { name: "Draws" }).fill("100000");
  await window.page.keyboard.press("Enter");
  await panel.locator('[role=progressbar][aria-label="Simulating"][aria-valuenow]').waitFor();
  await button(panel, "Cancel").click();
  await button(panel, "Simulate").waitFor();
  await expectCells(panel, "Comparison", rows);
});

test("Find the error model ranks, one click adopts, and pinned fits stand side by side", async ({ window }) => {
  const panel = await window.analyze("series.csv");
  await typeFormula(panel, OLS.formula);
  await expectShown(panel, fitOf(window, "series.csv", OLS));
  await button(panel, "Pin").click();
  await showTab(panel, "Models");
  await button(panel.getByRole("tabpanel", { name: "Models" }), "Use month as Time").click();
  await button(panel, "Find the error model").click();
  await button(panel, "Use AR(1)").click();
  await expectText(button(panel, "Use AR(1)"), "In use");
  await button(panel, "Pin this fit").click();
  const [ols, ar1] = [OLS, AR1].map((model) => fitOf(window, "series.csv", model).coefficients[1].estimate.toFixed(3));
  await expectText(table(panel, "Regression table"), new RegExp(`price\\s+${ols}\\W+${ar1.slice(1)}`));

  await panel
    .getByRole("button", { name: /^Go back to/ })
    .first()
    .click();
  await expectText(picker(panel, QUESTION), "Independent");
  await showAllOptions(panel);
  await expectText(picker(panel, "Correlation"), "Independent");
});

test("a trial gets a variance per visit, Kenward-Roger tests, a contrast and intervals", async ({ window }) => {
  const panel = await window.analyze("trial.csv");
  const formula = "score ~ baseline + arm*factor(week)";
  await typeFormula(panel, formula);
  await pick(panel, "Correlation", "Unstructured");
  await button(panel, "Add a variance per week").click();
  await expectShown(panel, fitFile(window.path("trial.gls.json")));
  await pick(panel, "Insert a coefficient", "armtreated");
  await pick(panel, "Insert a coefficient", "armtreated:factor(week)12");
  await button(panel, "Test").click();
  await panel.getByRole("checkbox", { name: /^Intervals/ }).click();
  const { tests, errorParameters } = fitOf(window, "trial.csv", {
    formula,
    time: "week",
    group: "patient",
    variance: { type: "by-group", on: "week" },
    correlation: { type: "unstructured" },
    tests: ["armtreated + `armtreated:factor(week)12` = 0"],
    intervals: true,
  });
  await expectCells(panel, "Contrasts", [[null, tests[0].estimate, tests[0].se]]);
  const bounds = errorParameters.map(({ name, estimate, lower, upper }) => [name, estimate, lower, upper]);
  await expectCells(panel, "Error parameters", bounds);
});

test("instruments are picked and tested, and a formula's fault leaves the last fit as stale", async ({ window }) => {
  const panel = await window.analyze("noisy-regressor.csv");
  await typeFormula(panel, "runoff ~ gauge");
  await showAllOptions(panel);
  await button(panel, "Use day as Time").click();
  await pick(panel, "Standard errors", /Newey/);
  await pick(panel, "Endogenous", "gauge");
  await pick(panel, "Instruments", "radar");
  await expectShown(panel, fitFile(window.path("noisy-regressor.gls.json")));
  await showTab(panel, "Diagnostics");
  await expectText(panel.getByRole("tabpanel", { name: "Diagnostics" }), /Hausman/);

  await typeFormula(panel, "runoff ~ gauge + radr");
  await expectText(panel.getByRole("alert").first(), /"radr"/);
  expect(await panel.locator(".expression mark").innerText()).toBe("radr");
  await panel.getByText("Stale: the last good fit").waitFor();
});
