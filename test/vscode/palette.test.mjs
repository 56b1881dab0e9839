import { readFileSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { picker, typeFormula } from "./panel.mjs";

/** Presses Enter, which takes what is proposed or remembered, at each of these questions and at any before it. */
async function accept(window, ...titles) {
  const heading = window.quickInput.locator(".quick-input-title");
  const shown = async () => ((await heading.isVisible()) ? heading.textContent() : "");
  for (const title of titles) {
    for (let asked = ""; !asked.includes(title);) {
      await heading.filter({ hasText: "Fit Model:" }).waitFor();
      asked = await shown();
      await window.page.keyboard.press("Enter");
      await expect.poll(shown).not.toBe(asked);
    }
  }
}

/** Passes over the study, to the questions that go through every option. */
async function askAll(window, study = "Independent") {
  await window.answer("Rows", study);
  await window.answer("Ready", "All options…");
}

test("Fit Model goes back, proposes the layout, and remembers its answers", async ({ window }) => {
  await window.openFile("panel.csv");
  await window.command("Aitken: Fit Model…");
  await window.answer("Response", "sales");
  await window.question("Regressors");
  await window.quickInput.getByRole("button", { name: /^Back/ }).click();
  await window.answer("Response", "investment");
  await window.answer("Regressors", ["sales", "grant"]);
  await askAll(window);
  await window.answer("Correlation", "AR(1)");
  await accept(window, "Time", "Group", "Variance", "Weights", "Method", "Standard errors");
  const expected = fitFile(window.path("panel.gls.json"));
  await expectShown(await window.panel("panel.csv"), expected);

  await window.command("View: Close All Editors");
  await window.tab("Aitken: panel.csv").waitFor({ state: "detached" });
  await window.command("Aitken: Fit Model…");
  await window.chooseFile("panel.csv");
  await accept(window, "Response", "Regressors", "Rows", "Whose", "When", "Ready");
  await expectShown(await window.panel("panel.csv"), expected);
});

test("Fit Model picks a tree for the open panel, and keeps the formula typed there", async ({ window }) => {
  const panel = await window.analyze("species.csv");
  await typeFormula(panel, "log(territory) ~ log(mass)");
  await expectShown(panel, fitOf(window, "species.csv", { formula: "log(territory) ~ log(mass)" }));
  await window.command("Aitken: Fit Model…");
  await accept(window, "Response", "Regressors");
  await askAll(window);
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

/** Types into the question, presses Enter, and waits for the hint that follows. */
async function typeIn(window, text, hint) {
  await window.quickBox.pressSequentially(text);
  await window.page.keyboard.press("Enter");
  if (hint) await window.quickInput.getByPlaceholder(hint).waitFor();
}

test("typed names are ticked one after another, and Enter with too few says why", async ({ window }) => {
  await window.openFile("series.csv");
  await window.command("Aitken: Fit Model…");
  await window.question("Response");
  await typeIn(window, "demand", /Which columns explain demand/);
  await typeIn(window, "", /Nothing is ticked/);
  await typeIn(window, "prize", /"prize" names no single column/);
  await typeIn(window, "price", /Ticked: price\./);
  await typeIn(window, "temp", /Ticked: price, temperature\./);
  await typeIn(window, "");
  await askAll(window);
  await window.answer("Correlation", /^Spatial/);
  await window.question("Coordinates");
  await typeIn(window, "", /needs its coordinates/);
  await window.quickInput.getByRole("button", { name: /^Back/ }).click();
  await window.answer("Correlation", "Independent");
  await accept(window, "Variance", "Weights");
  await window.answer("Standard errors", /Newey/);
  await accept(window, "Time", "Group");
  await window.question("Lag");
  await window.quickBox.fill("7");
  await window.quickItem("7").click();
  await accept(window, "Fixed-b");
  const model = { formula: "demand ~ price + temperature", time: "month", standardErrors: { type: "hac", lag: 7 } };
  await expectShown(await window.panel("series.csv"), fitOf(window, "series.csv", model));
});

test("a second Fit Model still proposes the time, for rows in any order", async ({ window }) => {
  const [names, ...rows] = readFileSync(window.path("panel.csv"), "utf8").trim().split("\n");
  const shuffled = rows.map((_, at) => rows[(at * 37) % rows.length]);
  writeFileSync(window.path("shuffled.csv"), [names, ...shuffled].join("\n"));
  await window.openFile("shuffled.csv");
  await window.command("Aitken: Fit Model…");
  await window.answer("Response", "investment");
  await window.answer("Regressors", ["sales", "grant"]);
  await askAll(window);
  await window.answer("Correlation", "Exchangeable");
  await accept(window, "Group", "Variance", "Weights", "Method", "Standard errors");
  const panel = await window.panel("shuffled.csv");
  await expectText(picker(panel, "Correlation"), "Exchangeable");
  await window.command("Aitken: Fit Model…");
  await accept(window, "Response", "Regressors", "Rows", "Whose");
  await window.answer("Ready", "All options…");
  await window.answer("Correlation", "AR(1)");
  await accept(window, "Time", "Group", "Variance", "Weights", "Method", "Standard errors");
  await expectShown(panel, fitFile(window.path("panel.gls.json")));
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
