import { readFileSync, writeFileSync } from "node:fs";
import { expectCells, fitOf, test } from "./fixtures.mjs";
import { button } from "./panel.mjs";

test("a second file is chosen in the dialog, predicted and mapped", async ({ window }) => {
  writeFileSync(window.path("grid.csv"), "east,north,elevation\n400,300,180\n900,700,200\n");
  const panel = await window.openModel("places.gls.json", "places.csv");
  await button(panel, "Predict a second file…").click();
  await window.chooseFile("grid.csv");
  await panel.getByText("Squares are predictions").waitFor();

  const { data, ...model } = JSON.parse(readFileSync(window.path("places.gls.json"), "utf8"));
  const { predictions } = fitOf(window, data, { ...model, predict: { data: window.path("grid.csv") } });
  await expectCells(
    panel,
    "Predictions for grid.csv",
    predictions.map(({ line, cells, estimate, back }) => [String(line), ...cells, back?.estimate ?? estimate]),
  );
});
