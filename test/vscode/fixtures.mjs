// What the browser tests share: the installed .vsix, a new window and folder for each test, and the figures to expect.
import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test as base, expect } from "vitest";
import { packagedExtension, PROJECT, startCodeServer } from "./code-server.mjs";
import { sampleFolder, Window } from "./driver.mjs";
import { cellsOf } from "./panel.mjs";

/** A failed test leaves a screenshot in .vscode-test/. */
export function testInVSCode(options = {}) {
  return base
    .extend("server", { scope: "file" }, async ({}, { onCleanup }) => {
      const server = await startCodeServer({ vsix: packagedExtension(), ...options });
      onCleanup(() => server.stop());
      return server;
    })
    .extend("window", async ({ server, task }, { onCleanup }) => {
      const window = await Window.open(server, sampleFolder(server));
      const refused = [];
      window.page.on(
        "console",
        (line) => /Content Security Policy.*'nonce-[0-9a-f]{36}'/s.test(line.text()) && refused.push(line.text()),
      );
      onCleanup(async () => {
        if (task.result?.state === "fail") {
          mkdirSync(join(PROJECT, ".vscode-test"), { recursive: true });
          await window.screenshot(join(PROJECT, ".vscode-test", `${task.name.replace(/\W+/g, "-").slice(0, 60)}.png`));
        }
        await window.close();
        expect(refused).toEqual([]);
      });
      return window;
    });
}

/** The command line's result for a model's file. Other tests hold that against dense oracles. */
export function fitFile(path) {
  return JSON.parse(execFileSync(process.execPath, [join(PROJECT, "dist", "cli.js"), "fit", path, "--json"]));
}

export function fitOf(window, data, fields) {
  const path = join(window.folder, "..", "expected.gls.json");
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
