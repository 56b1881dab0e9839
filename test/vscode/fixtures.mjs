// What the browser tests share: the installed .vsix, one window with a new folder for each test, and the figures to expect.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "vitest";
import { packagedExtension, PROJECT, startCodeServer } from "./code-server.mjs";
import { sampleFolder, Window } from "./driver.mjs";
import { cellsOf, formulaBox, showTab } from "./panel.mjs";

const REFUSAL = /Content Security Policy.*'nonce-[0-9a-f]{36}'/s;

/** Opening a window costs more than most tests, so one serves them all, until a test fails in it. */
class SharedWindow {
  refused = [];

  constructor(server) {
    this.server = server;
  }

  async take() {
    if (!this.window) {
      this.window = await Window.open(this.server, sampleFolder(this.server));
      this.window.page.on("console", (line) => REFUSAL.test(line.text()) && this.refused.push(line.text()));
    }
    await this.window.startAfresh();
    return this.window;
  }

  async close() {
    await this.window?.close();
    this.window = undefined;
  }
}

/** The folder is untrusted, and stays so. A failed test leaves a screenshot in .vscode-test/. */
export const test = base
  .extend("server", { scope: "worker" }, async ({}, { onCleanup }) => {
    const server = await startCodeServer({ vsix: packagedExtension(), askTrust: true });
    onCleanup(() => server.stop());
    return server;
  })
  .extend("shared", { scope: "worker" }, ({ server }, { onCleanup }) => {
    const shared = new SharedWindow(server);
    onCleanup(() => shared.close());
    return shared;
  })
  .extend("window", async ({ shared, task }, { onCleanup }) => {
    const window = await shared.take();
    onCleanup(async () => {
      if (task.result?.state === "fail") {
        mkdirSync(join(PROJECT, ".vscode-test"), { recursive: true });
        await window.screenshot(join(PROJECT, ".vscode-test", `${task.name.replace(/\W+/g, "-").slice(0, 60)}.png`));
        await shared.close();
      }
      expect(shared.refused.splice(0)).toEqual([]);
    });
    return window;
  });

/** The command line's result for a model's file. Other tests hold that against dense oracles. */
export function fitFile(path) {
  return JSON.parse(execFileSync(process.execPath, [join(PROJECT, "dist", "cli.js"), "fit", path, "--json"]));
}

export function fitOf(window, data, fields) {
  const path = join(window.root, "..", "expected.gls.json");
  writeFileSync(path, JSON.stringify({ version: 1, data: window.path(data), ...fields }));
  return fitFile(path);
}

/** The value, if the text is that value rounded to three or more digits; else the text, to show in the failure. */
function asRounded(text, value) {
  const [, digits = "", exponent = 0] =
    /^-?([\d.]+)(?:e([+-]?\d+))?$/.exec(text.replaceAll("−", "-").replaceAll(",", "")) ?? [];
  const unit = 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
  const shown = Number(text.replaceAll("−", "-").replaceAll(",", ""));
  return Math.abs(shown - value) <= 0.501 * unit && unit <= Math.abs(value) / 99 ? value : text;
}

/** Waits until a table has these rows. Each gives the first cells: text, a figure to be rounded, or null for any. */
export async function expectCells(panel, name, expected) {
  const asExpected = (text, value) => (typeof value === "number" ? asRounded(text, value) : value && text);
  const shown = async () =>
    (await cellsOf(panel, name)).map((cells, row) => expected[row]?.map((value, at) => asExpected(cells[at], value)));
  await expect.poll(shown).toEqual(expected);
}

/** Waits until the panel shows this result's estimates and standard errors, as those of the model as it stands. */
export async function expectShown(panel, { coefficients }) {
  await expectCells(
    panel,
    "Coefficients",
    coefficients.map(({ term, estimate, se }) => [term, estimate, se]),
  );
  await panel.getByText("Stale: the last good fit").waitFor({ state: "detached" });
}

export const expectText = (locator, text) => expect.poll(() => locator.innerText()).toMatch(text);
export const expectFormula = (panel, formula) => expect.poll(() => formulaBox(panel).inputValue()).toBe(formula);
export const contentsOf = (path) => expect.poll(() => (existsSync(path) ? readFileSync(path, "latin1") : ""));
export const expectDirty = (tab, isDirty) =>
  expect.poll(async () => /\bdirty\b/.test(await tab.getAttribute("class"))).toBe(isDirty);

export async function expectPins(panel, ...names) {
  await showTab(panel, "Models");
  const boxes = panel.getByRole("textbox", { name: /^Name of pinned fit/ });
  await expect.poll(() => boxes.evaluateAll((all) => all.map(({ value }) => value))).toEqual(names);
}
