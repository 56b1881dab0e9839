import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { eventually } from "./eventually.mjs";
import { expectShown, expectText, fitFile, test } from "./fixtures.mjs";
import { button } from "./panel.mjs";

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

test("a worker that runs out of memory ends alone, and the panel recovers", async ({ window }) => {
  // The groups' names alone take 54 MB.
  const row = (_, at) => `${at} ${"long name ".repeat(60)},${at % 7},${at % 11}`;
  const write = (length) =>
    writeFileSync(window.path("many.csv"), ["id,x,y", ...Array.from({ length }, row)].join("\n"));
  write(90_000);
  const model = { version: 1, data: "many.csv", formula: "y ~ x", group: "id" };
  writeFileSync(window.path("many.gls.json"), JSON.stringify(model));
  await window.configure({ "aitken.memoryLimit": 32 });
  const panel = await window.openModel("many.gls.json", "many.csv");
  await expectText(panel.getByRole("alert").first(), /ran out of memory/);
  write(100);
  await expectShown(panel, fitFile(window.path("many.gls.json")));
});
