import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { expect } from "vitest";
import { expectShown, expectText, fitFile, fitOf, test } from "./fixtures.mjs";
import { button, coefficients, formulaBox, pick, picker, tick, typeFormula } from "./panel.mjs";

/** Its line is 0.5 + 2x, with S = 9 on 2 degrees of freedom; x has mean 1 and Σ(x − 1)² = 2. */
const TINY = "x,y\n0,1\n1,0\n1,4\n2,5\n";
const tinyFit = (intercept, slope, variance) => ({
  coefficients: [
    { term: "(Intercept)", estimate: intercept, se: Math.sqrt(variance * 0.75) },
    { term: "x", estimate: slope, se: Math.sqrt(variance / 2) },
  ],
});

test("a right-click and the pickers fit a panel of firms in an untrusted folder, and compare it with OLS", async ({
  window,
}) => {
  await window.page
    .getByRole("button", { name: /Restricted Mode/ })
    .first()
    .waitFor();
  const panel = await window.analyze("panel.csv");
  await panel.getByRole("gridcell", { name: "147.5", exact: true }).waitFor();
  await pick(panel, "Response", "investment");
  await tick(panel, "sales", "grant");
  const ols = { formula: "investment ~ sales + grant" };
  await expectShown(panel, fitOf(window, "panel.csv", ols));

  // It brings the time and the group with it.
  await pick(panel, "Correlation", "AR(1)");
  const ar1 = { ...ols, time: "year", group: "firm", correlation: { type: "ar1" } };
  await expectShown(panel, fitOf(window, "panel.csv", ar1));
  await pick(panel, "Method", /^(ML|Maximum)/);
  await expectText(picker(panel, "Standard errors"), "Satterthwaite");
  await pick(panel, "Standard errors", /CR2/);
  await expectShown(panel, fitOf(window, "panel.csv", { ...ar1, method: "ml", standardErrors: { type: "cr2" } }));

  await panel.getByRole("tab", { name: "Comparison" }).click();
  await expectText(panel.getByRole("tabpanel", { name: "Comparison" }), /OLS with HC3[^]*%/);
});

test("the pickers fit places and a tree, in two panels at once", async ({ window }) => {
  const places = await window.analyze("places.csv");
  await pick(places, "Response", "carbon");
  await tick(places, "elevation");
  await pick(places, "Correlation", /^Spatial/);
  await pick(places, "Kernel", /^Spherical/);
  await places.getByRole("checkbox", { name: /nugget/i }).setChecked(true);
  const correlation = { type: "spatial", kernel: "spherical", nugget: true };
  const spatial = fitOf(window, "places.csv", {
    formula: "carbon ~ elevation",
    coordinates: ["east", "north"],
    correlation,
  });
  await expectShown(places, spatial);

  const species = await window.analyze("species.csv");
  await typeFormula(species, "log(territory) ~ log(mass)");
  await pick(species, "Correlation", /tree|phylogen/i);
  await window.chooseFile("species.nwk");
  await pick(species, "Evolution", /Pagel/);
  await expectShown(species, fitFile(window.path("species.gls.json")));

  // Stretching one branch is another tree.
  const tree = window.path("species.nwk");
  writeFileSync(tree, readFileSync(tree, "utf8").replace(/:[\d.]+/, ":500"));
  await expectShown(species, fitFile(window.path("species.gls.json")));

  await window.tab("Aitken: places.csv").click();
  await expectShown(await window.panel("places.csv"), spatial);
});

test("the panel follows unsaved edits, the disk and a deletion, and loses no choice", async ({ window }) => {
  const { keyboard } = window.page;
  writeFileSync(window.path("tiny.csv"), TINY);
  await window.openFile("tiny.csv");
  await window.page.getByRole("button", { name: "Analyze with Aitken" }).click();
  const panel = await window.panel("tiny.csv");
  await typeFormula(panel, "y ~ x");
  await expectShown(panel, tinyFit(0.5, 2, 4.5));

  await window.page.locator(".monaco-editor .view-line", { hasText: "2,5" }).click();
  for (const key of ["End", "Backspace", "7"]) await keyboard.press(key);
  await expect.poll(async () => Number((await coefficients(panel))[1][1])).toBe(3);
  expect(readFileSync(window.path("tiny.csv"), "utf8")).toBe(TINY);
  const unsaved = panel.getByText(/unsaved edits to tiny.csv/);
  await unsaved.waitFor();
  await window.command("File: Revert File");
  await unsaved.waitFor({ state: "detached" });
  await expectShown(panel, tinyFit(0.5, 2, 4.5));

  writeFileSync(window.path("tiny.csv"), TINY.replace("x", "dose"));
  await expectText(panel.getByRole("alert").first(), /"x"/);
  renameSync(window.path("tiny.csv"), window.path("gone.csv"));
  await expectText(panel.getByRole("alert").first(), /"tiny.csv" is not in/);
  expect(await formulaBox(panel).inputValue()).toBe("y ~ x");
  writeFileSync(window.path("tiny.csv"), "x,y\n0,2\n1,0\n1,8\n2,10\n");
  await expectShown(panel, tinyFit(1, 4, 18));

  await window.rename("tiny.csv", "small.csv");
  await window.tab("Aitken: small.csv").click();
  const renamed = await window.panel("small.csv");
  await expectShown(renamed, tinyFit(1, 4, 18));
});

test("a long fit shows progress, can be cancelled, and the next click works", async ({ window }) => {
  const rows = Array.from({ length: 4500 }, (_, row) => `${(row * 37) % 101},${(row * 53) % 997},${Math.sin(row)}`);
  writeFileSync(window.path("dense.csv"), `east,north,y\n${rows.join("\n")}\n`);
  const correlation = { type: "spatial", kernel: "exponential", nugget: true };
  const model = { version: 1, data: "dense.csv", formula: "y ~ east", coordinates: ["east", "north"], correlation };
  writeFileSync(window.path("dense.gls.json"), JSON.stringify(model));
  const panel = await window.openModel("dense.gls.json", "dense.csv");
  await panel.getByRole("progressbar", { name: "Fitting" }).waitFor();
  await panel.getByRole("region", { name: "Results" }).getByRole("button", { name: "Cancel" }).click();
  await button(panel, "Try again").waitFor();
  await expectText(picker(panel, "Correlation"), /Spatial/);
  await pick(panel, "Correlation", "Independent");
  await expectShown(panel, fitOf(window, "dense.csv", { formula: "y ~ east" }));
});
