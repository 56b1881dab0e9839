import { writeFileSync } from "node:fs";
import { expectFormula, expectShown, fitOf, test } from "./fixtures.mjs";
import { button, chooseInMenu, pick, showAllOptions, tick } from "./panel.mjs";

test("random levels and slopes are picked in words", async ({ window }) => {
  const panel = await window.analyze("trial.csv");
  await pick(panel, "Response", "score");
  await tick(panel, "week");
  await pick(panel, "Random effects", "patient");
  await chooseInMenu(panel, button(panel, "Slopes of patient"), "Its own slope of week");
  await panel.getByText("Each patient has its own level and slope of week", { exact: true }).waitFor();
  await expectShown(panel, fitOf(window, "trial.csv", { formula: "score ~ week + (week | patient)" }));
  await chooseInMenu(panel, button(panel, "Slopes of patient"), "Make them uncorrelated");
  await expectFormula(panel, "score ~ week + (1 | patient) + (0 + week | patient)");
});

test("effects are absorbed, and two variance functions multiplied, by clicks", async ({ window }) => {
  const panel = await window.analyze("panel.csv");
  await pick(panel, "Response", "investment");
  await tick(panel, "sales", "firm");
  await pick(panel, "Absorbed effects", "firm");
  await pick(panel, "Absorbed effects", "year");
  await expectShown(panel, fitOf(window, "panel.csv", { formula: "investment ~ sales | firm + year" }));
  await button(panel, "Remove firm").click();
  await button(panel, "Remove year").click();
  await pick(panel, "Variance", "Power");
  await pick(panel, "Changes with", "sales");
  await showAllOptions(panel);
  await chooseInMenu(panel, button(panel, "Multiply by another…"), "One per category");
  await pick(panel, "One for each", "grant");
  const variance = [
    { type: "power", on: "sales" },
    { type: "by-group", on: "grant" },
  ];
  await expectShown(panel, fitOf(window, "panel.csv", { formula: "investment ~ sales", variance }));
});

test("studies in districts get their known variances by clicks", async ({ window }) => {
  // Made up, with waves for noise.
  const rows = Array.from({ length: 36 }, (_, study) => {
    const district = study % 9;
    return [`D${district}`, Math.sin(district) + Math.sin(study * study) / 2, 0.1 + (study % 4) / 20].join();
  });
  writeFileSync(window.path("studies.csv"), ["district,effect,se", ...rows].join("\n"));
  const panel = await window.analyze("studies.csv");
  await pick(panel, "Response", "effect");
  await pick(panel, "Known variance", "se");
  await pick(panel, "Random effects", "district");
  const model = { formula: "effect ~ (1 | district)", knownVariance: { column: "se", as: "sd" } };
  await expectShown(panel, fitOf(window, "studies.csv", model));
});
