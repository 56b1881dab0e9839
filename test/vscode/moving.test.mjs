// Files that move, and what was kept of them.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import {
  contentsOf,
  expectDirty,
  expectFormula,
  expectPins,
  expectShown,
  expectText,
  fitFile,
  fitOf,
  test,
} from "./fixtures.mjs";
import { button, showTab, table, typeFormula } from "./panel.mjs";

const FORMULA = "demand ~ price";

/** As version 0.1.0 wrote it. */
function rememberAsReleased(server, path, remembered) {
  const folder = join(server.home, "profile", "User", "globalStorage", "aitken.aitken", "memory");
  const name = createHash("sha256").update(pathToFileURL(path).href).digest("hex");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, `${name}.json`), JSON.stringify(remembered));
}

test("a model and its pins outlast the renaming of closed data, and unpinning can be undone", async ({ window }) => {
  let panel = await window.analyze("series.csv");
  await typeFormula(panel, FORMULA);
  await button(panel, "Pin").click();
  await showTab(panel, "Models");
  await panel.getByRole("textbox", { name: "Name of pinned fit 1" }).fill("First");
  await window.page.keyboard.press("Enter");
  await button(panel, "Unpin First").click();
  await expectPins(panel);
  await button(panel, "Undo").click();
  await expectPins(panel, "First");
  await window.discardEditors();

  renameSync(window.path("series.csv"), window.path("monthly.csv"));
  panel = await window.analyze("monthly.csv");
  await expectFormula(panel, FORMULA);
  await expectPins(panel, "First");
  await button(panel, "Save model").click();
  await window.chooseFile("kept");
  await window.tab("kept.gls.json").waitFor();
  await window.discardEditors();
  await window.rename("kept.gls.json", "final.gls.json");
  await expectPins(await window.openModel("final.gls.json", "monthly.csv"), "First");
  const { coefficients } = fitOf(window, "monthly.csv", { formula: FORMULA });
  expect(fitFile(window.path("final.gls.json")).models).toMatchObject([{ name: "First", coefficients }]);
});

test("the models and pins that version 0.1.0 remembered are carried over", async ({ server, window }) => {
  const model = { version: 1, data: "series.csv", formula: FORMULA };
  const view = { tab: "Models", pins: [{ name: "Mean", model: { ...model, formula: "demand ~ 1" } }] };
  rememberAsReleased(server, window.path("series.csv"), { model, view });
  rememberAsReleased(server, window.path("series.gls.json"), { view });
  let panel = await window.analyze("series.csv");
  await expectFormula(panel, FORMULA);
  await expectPins(panel, "Mean");
  expect(await button(panel, "Undo").isDisabled()).toBe(true);
  const [{ estimate }] = fitOf(window, "series.csv", { formula: "demand ~ 1" }).coefficients;
  await expectText(table(panel, "Regression table"), estimate.toFixed(3));

  // Closing without saving loses nothing.
  for (let opening = 0; opening < 2; opening++) {
    await window.discardEditors();
    panel = await window.openModel("series.gls.json", "series.csv");
    await expectPins(panel, "Mean");
    await expectDirty(window.tab("series.gls.json"), true);
  }
  await button(panel, "Save model").click();
  await contentsOf(window.path("series.gls.json")).toContain("Mean");
  const { models } = JSON.parse(readFileSync(window.path("series.gls.json"), "utf8"));
  expect(models).toEqual([{ name: "Mean", read: {}, formula: "demand ~ 1" }]);
});

test("the panel follows a folder that a shell replaces or removes, and offers to choose the data", async ({
  window,
}) => {
  const fill = (folder, slope) => {
    mkdirSync(window.path(folder));
    writeFileSync(window.path(`${folder}/d.csv`), `x,y\n-1,${5 - slope}\n0,2\n1,${5 + slope}\n`);
  };
  // The residuals are 1, -2 and 1, whatever the slope.
  const line = (slope) => ({
    coefficients: [
      { term: "(Intercept)", estimate: 4, se: Math.sqrt(2) },
      { term: "x", estimate: slope, se: Math.sqrt(3) },
    ],
  });
  fill("raw", 2);
  writeFileSync(window.path("line.gls.json"), JSON.stringify({ version: 1, data: "raw/d.csv", formula: "y ~ x" }));
  const panel = await window.openModel("line.gls.json", "d.csv");
  await expectShown(panel, line(2));
  fill("new", 3);
  renameSync(window.path("raw"), window.path("old"));
  renameSync(window.path("new"), window.path("raw"));
  await expectShown(panel, line(3));

  rmSync(window.path("raw"), { recursive: true });
  await panel.getByText("Stale: the last good fit").waitFor();
  await button(panel, "Choose the data file…").click();
  await window.chooseFile("old/d.csv");
  await expectShown(panel, line(2));
  await button(panel, "Save model").click();
  await contentsOf(window.path("line.gls.json")).toContain('"old/d.csv"');
});
