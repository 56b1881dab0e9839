import { writeFileSync } from "node:fs";
import { expect } from "vitest";
import { expectDirty, expectFormula, expectText, test } from "./fixtures.mjs";
import { button, formulaBox, tick } from "./panel.mjs";

const WHOLE = "investment ~ sales + grant";
const expectEnabled = (panel, ...enabled) =>
  expect.poll(() => Promise.all(["Undo", "Redo"].map((name) => button(panel, name).isEnabled()))).toEqual(enabled);

/** Ctrl with a key of a Russian keyboard, where only the key's place and code are Latin. */
async function pressInRussian({ page }, key, latin) {
  const session = await page.context().newCDPSession(page);
  const keystroke = { modifiers: 2, key, code: `Key${latin}`, windowsVirtualKeyCode: latin.charCodeAt(0) };
  for (const type of ["rawKeyDown", "keyUp"]) await session.send("Input.dispatchKeyEvent", { type, ...keystroke });
  await session.detach();
}

test("a saved model's Undo and Redo leave the file beside it alone", async ({ window }) => {
  writeFileSync(window.path("notes.md"), "Notes:");
  await window.openFile("notes.md");
  await window.rightClick(window.file("panel.gls.json"), "Open to the Side");
  const panel = await window.panel("panel.csv");
  await expectFormula(panel, WHOLE);
  await expectEnabled(panel, false, false);
  const notes = window.page.locator(".monaco-editor .view-line", { hasText: "Notes:" });
  for (let round = 1; round <= 4; round++) {
    await tick(panel, "grant");
    await expectFormula(panel, "investment ~ sales");
    await expectEnabled(panel, true, false);
    await notes.click();
    await window.page.locator(".editor-group-container.active .monaco-editor.focused").waitFor();
    await window.page.keyboard.press("End");
    await window.page.keyboard.type("x");
    await button(panel, "Undo").click();
    await expectFormula(panel, WHOLE);
    await expectEnabled(panel, false, true);
    await expectDirty(window.tab("panel.gls.json"), false);
    await expectText(notes, new RegExp(`^Notes:x{${round}}$`));
  }
  await button(panel, "Redo").click();
  await expectFormula(panel, "investment ~ sales");
});

test("on a Russian keyboard, undo in a box takes back the typing, and the sheet copies", async ({ window }) => {
  const panel = await window.openModel("panel.gls.json", "panel.csv");
  await tick(panel, "grant");
  await expectFormula(panel, "investment ~ sales");
  await formulaBox(panel).press("End");
  await formulaBox(panel).pressSequentially("s");
  await pressInRussian(window, "я", "Z");
  await expectFormula(panel, "investment ~ sales");
  await expectEnabled(panel, true, false);
  await pressInRussian(window, "я", "Z");
  await expectFormula(panel, WHOLE);

  await panel.getByRole("gridcell", { name: "147.5", exact: true }).click();
  await pressInRussian(window, "с", "C");
  await expect.poll(async () => (await window.clipboard()).trim()).toBe("147.5");
});
