import { writeFileSync } from "node:fs";
import { expectFormula, expectShown, expectText, fitOf, test } from "./fixtures.mjs";
import { button, pick, picker, showAllOptions, tick } from "./panel.mjs";

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

test("years by months become one series, and the long table's new names carry into the model", async ({ window }) => {
  // Made up: a trend, with waves for noise.
  const value = (step) => (step / 50 + Math.sin(step / 2) + Math.sin(step * step)).toFixed(2);
  const rows = Array.from({ length: 8 }, (_, year) => [2001 + year, ...MONTHS.map((_, at) => value(12 * year + at))]);
  writeFileSync(window.path("months.csv"), [["Year", ...MONTHS], ...rows].join("\n"));
  const panel = await window.analyze("months.csv");
  await button(panel, "Make it long").click();
  await expectText(picker(panel, "Time"), "Year-month");
  await showAllOptions(panel);
  await expectText(picker(panel, "Group"), "None");
  await tick(panel, "Year");
  await pick(panel, "Correlation", "AR(1)");

  await panel.getByRole("heading", { level: 1 }).getByRole("button").click();
  for (const [box, name] of [
    ["Values in", "anomaly"],
    ["Names in", "mon"],
  ]) {
    await panel.getByRole("textbox", { name: box }).fill(name);
    await window.page.keyboard.press("Enter");
  }
  await expectFormula(panel, "anomaly ~ Year");
  const read = { unpivot: { from: "Jan", to: "Dec", names: "mon", values: "anomaly" } };
  const model = { read, formula: "anomaly ~ Year", time: ["Year", "mon"], correlation: { type: "ar1" } };
  await expectShown(panel, fitOf(window, "months.csv", model));
});
