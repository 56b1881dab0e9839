import axe from "axe-core";
import { expect } from "vitest";
import { expectShown, fitFile, test } from "./fixtures.mjs";
import { picker } from "./panel.mjs";

async function seriousFaults(panel) {
  const unsettled = panel.locator(':is([aria-busy="true"], [role=progressbar], .stale):visible');
  await expect.poll(() => unsettled.count()).toBe(0);
  const { violations, passes } = await panel.evaluate(async () => {
    // Text that is still fading in would be judged by a colour that it does not keep.
    const ending = document.getAnimations().filter(({ effect }) => effect.getTiming().iterations !== Infinity);
    await Promise.allSettled(ending.map(({ finished }) => finished));
    return globalThis.axe.run(document, { resultTypes: ["violations"], preload: false });
  });
  expect(passes.map(({ id }) => id)).toContain("color-contrast");
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) =>
      nodes.slice(0, 3).map(({ target, failureSummary }) => `${id}: ${target}: ${failureSummary}`),
    );
}

test("axe-core finds nothing serious on any tab, in any kind of theme", async ({ window }) => {
  const panel = await window.openModel("series.gls.json", "series.csv");
  await expectShown(panel, fitFile(window.path("series.gls.json")));
  await panel.evaluate(axe.source);
  const tabs = await panel.getByRole("tab").all();
  expect(tabs.length).toBeGreaterThanOrEqual(6);
  const reading = panel.getByRole("button", { name: /^series.csv/ });
  for (const theme of ["dark", "high-contrast", "high-contrast-light", "light"]) {
    await window.theme(theme);
    await panel.locator(`body[data-vscode-theme-kind="vscode-${theme}"]`).waitFor();
    for (const tab of tabs) {
      await tab.click();
      expect.soft(await seriousFaults(panel), `${await tab.innerText()} in ${theme}`).toEqual([]);
    }
    await reading.click();
    await picker(panel, "Correlation").click();
    expect.soft(await seriousFaults(panel), `the reading and a picker's list in ${theme}`).toEqual([]);
    // The list may have opened upwards, over the file's name.
    await window.page.keyboard.press("Escape");
    await reading.click();
  }
});
