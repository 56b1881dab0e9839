// "How do the rows relate?", in the panel and in the palette.
import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { expectFormula, expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { button, pick, picker, QUESTION, showAllOptions, tick, typeFormula } from "./panel.mjs";

const sentence = (panel) => panel.locator(".study p");

test("a suggested study is one click and one undo, and shows its own pickers", async ({ window }) => {
  const panel = await window.analyze("trial.csv");
  await pick(panel, "Response", "score");
  await tick(panel, "baseline", "arm");
  expect(await picker(panel, "Correlation").count()).toBe(0);
  await button(panel, "Choose “Repeated visits”").click();
  await expectText(sentence(panel), /\(MMRM\)/);
  await expectText(picker(panel, "Correlation"), "Unstructured");
  expect(await picker(panel, "Weights").count()).toBe(0);
  await button(panel, "Estimate the effect of arm at each visit").click();
  await expectShown(panel, fitFile(window.path("trial.gls.json")));

  await pick(panel, QUESTION, "Nested in groups");
  await expectFormula(panel, "score ~ baseline + arm + factor(week) + arm:factor(week) + (1 | patient)");
  expect(await picker(panel, "Time").count()).toBe(0);
  await button(panel, "Undo").click();
  await expectText(picker(panel, QUESTION), "Repeated visits");
  await expectShown(panel, fitFile(window.path("trial.gls.json")));

  // What the model sets stays in view among the study's pickers.
  await showAllOptions(panel);
  await pick(panel, "Baseline of arm", "treated");
  await button(panel, "Fewer options").click();
  await expectText(picker(panel, "Baseline of arm"), "treated");
  expect(await picker(panel, "Weights").count()).toBe(0);
});

test("a study asks for the column or the file that the table does not suggest", async ({ window }) => {
  const rows = Array.from({ length: 48 }, (_, row) => `${row % 4},${Math.cos(row)},${(row % 4) + Math.sin(row * row)}`);
  writeFileSync(window.path("unnamed.csv"), `k,x,y\n${rows.join("\n")}\n`);
  const panel = await window.analyze("unnamed.csv");
  await typeFormula(panel, "y ~ x");
  await pick(panel, QUESTION, "Nested in groups");
  await expectText(sentence(panel), /^Which column names/);
  await pick(panel, "Whose", "k");
  await expectShown(panel, fitOf(window, "unnamed.csv", { formula: "y ~ x + (1 | k)" }));

  const species = await window.analyze("species.csv");
  await pick(species, QUESTION, "Species");
  await window.chooseFile("species.nwk");
  await expectText(sentence(species), /related by species\.nwk/);
});

test("a fit that leaves out its groups is told so, and one click mends it", async ({ window }) => {
  const panel = await window.analyze("pupils.csv");
  await typeFormula(panel, "score ~ programme");
  await expectText(panel.locator(".results .dated .notices"), /This model leaves out .*"school"/);

  await panel.locator(".results .dated .notices").getByRole("button", { name: /^Use / }).click();
  await expectText(panel.locator(".results .heading"), /school/);
  await expect.poll(() => panel.getByText("This model leaves out").count()).toBe(0);
});

test("Fit Model asks how the rows relate, and proposes the answer", async ({ window }) => {
  await window.openFile("panel.csv");
  await window.command("Aitken: Fit Model…");
  await window.answer("Response", "investment");
  await window.answer("Regressors", ["sales", "grant"]);
  for (const title of ["Rows", "Whose", "When", "Ready"]) {
    await window.question(title);
    if (title === "Ready") await expectText(window.quickInput, /fixed effects of firm and year/);
    await window.page.keyboard.press("Enter");
  }
  const formula = "investment ~ sales + treated(grant) | firm + year";
  const panel = await window.panel("panel.csv");
  await expectShown(panel, fitOf(window, "panel.csv", { formula, group: "firm", time: "year" }));
  await expectText(panel.getByRole("figure", { name: "Event study" }), /Steps of year since adoption/);
});
