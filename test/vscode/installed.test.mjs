import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { eventually } from "./eventually.mjs";
import { expectShown, expectText, fitOf, test } from "./fixtures.mjs";
import { button, typeFormula } from "./panel.mjs";

/** The frame of the webview that has this heading. */
function pageWith({ page }, name) {
  return eventually(async () => {
    for (const frame of page.frames())
      if (await frame.getByRole("heading", { name, exact: true }).count()) return frame;
    throw new Error(`No page has the heading "${name}".`);
  });
}

test("the panel opens the manual, whose links and pictures work", async ({ window }) => {
  await button(await window.analyze("series.csv"), "Open the manual").click();
  await (await pageWith(window, "The Aitken manual")).getByRole("link", { name: "The panel" }).click();
  const picture = (await pageWith(window, "The panel")).getByRole("img").first();
  await expect.poll(() => picture.evaluate(({ naturalWidth }) => naturalWidth)).toBeGreaterThan(0);
});

test("a worker that runs out of memory ends alone, and the panel recovers", async ({ server, window }) => {
  const rows = Array.from({ length: 600_000 }, (_, row) => `person ${row.toString(36)} of many,${row % 7},${row % 11}`);
  writeFileSync(window.path("many.csv"), `id,x,y\n${rows.join("\n")}\n`);
  server.changeSettings({ "aitken.memoryLimit": 32 });
  const panel = await window.analyze("many.csv");
  await expectText(panel.getByRole("alert").first(), /ran out of memory/);
  server.changeSettings({});
  await eventually(async () => {
    await button(panel, "Try again")
      .click({ timeout: 1000 })
      .catch(() => undefined);
    await panel.getByRole("textbox", { name: "Formula" }).waitFor({ timeout: 5000 });
  });
  await typeFormula(panel, "y ~ x");
  await expectShown(panel, fitOf(window, "many.csv", { formula: "y ~ x" }));
});
