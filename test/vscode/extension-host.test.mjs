// Runs suite.mjs inside the extension host: of desktop VS Code where it can be downloaded, and else of code-server.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { downloadAndUnzipVSCode, runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import { expect, onTestFinished } from "vitest";
import { PROJECT } from "./code-server.mjs";
import { launchChromium, sampleFolder, windowAddress } from "./driver.mjs";
import { test } from "./fixtures.mjs";

const extensionTestsPath = join(PROJECT, ".vscode-test", "suite.cjs");

/** Naming a code-server chooses it, and the desktop needs a screen. */
async function findDesktop() {
  const { AITKEN_CODE_SERVER, DISPLAY, WAYLAND_DISPLAY } = process.env;
  if (AITKEN_CODE_SERVER || (process.platform === "linux" && !DISPLAY && !WAYLAND_DISPLAY)) return undefined;
  return downloadAndUnzipVSCode().catch((error) => console.log(`Trying code-server, because: ${error.message}`));
}

function onDesktop(vscodeExecutablePath) {
  const home = mkdtempSync(join(tmpdir(), "aitken-"));
  onTestFinished(() => rmSync(home, { recursive: true, force: true, maxRetries: 5 }));
  const launchArgs = [sampleFolder({ home }), `--user-data-dir=${join(home, "profile")}`, "--disable-extensions"];
  return runTests({ vscodeExecutablePath, extensionDevelopmentPath: PROJECT, extensionTestsPath, launchArgs });
}

async function onCodeServer(server) {
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  await page.exposeFunction("codeAutomationExit", exit);
  await page.exposeFunction("codeAutomationLog", (type, values) => {
    if (type === "error" || String(values[0]).startsWith("passed:")) console.log(...values);
  });
  const paths = { extensionDevelopmentPath: PROJECT, extensionTestsPath };
  await page.goto(windowAddress(server, sampleFolder(server), paths), { timeout: 0 });
  return exited;
}

const desktop = await findDesktop();

async function buildSuite() {
  const entryPoints = [join(PROJECT, "test", "vscode", "suite.mjs")];
  await build({ entryPoints, outfile: extensionTestsPath, bundle: true, platform: "node", external: ["vscode"] });
}

test.runIf(desktop)("the suite passes inside the desktop's extension host", async () => {
  await buildSuite();
  expect(await onDesktop(desktop)).toBe(0);
});

test.runIf(!desktop)("the suite passes inside the extension host", async ({ server }) => {
  await buildSuite();
  expect(await onCodeServer(server)).toBe(0);
});
