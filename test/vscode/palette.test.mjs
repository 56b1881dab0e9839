import { expect } from "vitest";
import { expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { typeFormula } from "./panel.mjs";

/** Presses Enter at each of these questions, which takes what is proposed or remembered. */
async function accept(window, ...titles) {
  for (const title of titles) {
    await window.question(title);
    await window.page.keyboard.press("Enter");
  }
}

test("Fit Model goes back, proposes the layout, and remembers its answers", async ({ window }) => {
  await window.openFile("panel.csv");
  await window.command("Aitken: Fit Model…");
  await window.answer("Response", "sales");
  await window.question("Regressors");
  await window.quickInput.getByRole("button", { name: /^Back/ }).click();
  await window.answer("Response", "investment");
  await window.answer("Regressors", ["sales", "grant"]);
  await window.answer("Correlation", "AR(1)");
  await accept(window, "Time", "Group", "Variance", "Weights", "Method", "Standard errors");
  const expected = fitFile(window.path("panel.gls.json"));
  await expectShown(await window.panel("panel.csv"), expected);

  await window.command("View: Close All Editors");
  await window.tab("Aitken: panel.csv").waitFor({ state: "detached" });
  await window.command("Aitken: Fit Model…");
  await window.chooseFile("panel.csv");
  await accept(window, "Response", "Regressors", "Correlation", "Time", "Group", "Variance", "Weights", "Method");
  await accept(window, "Standard errors");
  await expectShown(await window.panel("panel.csv"), expected);
});

test("Fit Model picks a tree for the open panel, and keeps the formula typed there", async ({ window }) => {
  const panel = await window.analyze("species.csv");
  await typeFormula(panel, "log(territory) ~ log(mass)");
  await expectShown(panel, fitOf(window, "species.csv", { formula: "log(territory) ~ log(mass)" }));
  await window.command("Aitken: Fit Model…");
  await accept(window, "Response", "Regressors");
  await window.answer("Correlation", /tree|phylogen/i);
  await window.answer("Row names", "species");
  await window.answer("Tree file", "species.nwk");
  await window.answer("Evolution", /Pagel/);
  await accept(window, "Variance", "Weights", "Method", "Standard errors");
  await expectShown(panel, fitFile(window.path("species.gls.json")));
});

test("Quick Check finds a series' autocorrelation, and opens the better model", async ({ window }) => {
  await window.openFile("series.csv");
  await window.rightClick(window.page.locator(".monaco-editor .view-line").nth(3), "Aitken: Quick Check");
  await window.answer("Response", "demand");
  await window.answer("Regressors", ["price", "temperature"]);
  await expectText(window.dialog, /AR\(1\)/);
  const ols = fitOf(window, "series.csv", { formula: "demand ~ price + temperature" });
  expect(await window.dialog.innerText()).toContain(`price: ${Number(ols.coefficients[1].estimate.toPrecision(4))} (`);
  await expectText(window.dialog, /month/);
  await window.dialog.getByRole("button", { name: "Open the Better Model" }).click();
  await expectShown(await window.panel("series.csv"), fitFile(window.path("series.gls.json")));
});

test("the walkthrough opens a sample", async ({ window }) => {
  await window.command("Welcome: Open Walkthrough...");
  await window.quickItem("Get Started with Aitken").click();
  await window.page
    .getByRole("button", { name: /See what OLS gets wrong/ })
    .first()
    .click();
  await window.page.getByRole("button", { name: "Open a Monthly Series", exact: true }).click();
  await expectShown(await window.panel("series.csv"), fitFile(window.path("series.gls.json")));
});
