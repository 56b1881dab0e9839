// Runs suite.mjs inside the extension host: of desktop VS Code where it can be downloaded, and else of code-server.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { downloadAndUnzipVSCode, runTests } from "@vscode/test-electron";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { PROJECT, startCodeServer } from "./code-server.mjs";
import { launchChromium, sampleFolder, windowAddress } from "./driver.mjs";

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

/** On a server of its own, since the shared one trusts no folder and so has no Source Control. */
async function onCodeServer() {
  const server = await startCodeServer({ settings: { "chat.disableAIFeatures": false } });
  onTestFinished(() => server.stop());
  const browser = await launchChromium();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  let exit;
  const exited = new Promise((resolve) => (exit = resolve));
  await page.exposeFunction("codeAutomationExit", exit);
  await page.exposeFunction("codeAutomationLog", (type, values) => {
    if (type === "error" || String(values[0]).startsWith("passed:")) console.log(...values);
  });
  await page.goto(windowAddress(server, sampleFolder(server), { extensionTestsPath }), { timeout: 0 });
  return exited;
}

test("the suite passes inside the extension host", async () => {
  const entryPoints = [join(PROJECT, "test", "vscode", "suite.mjs")];
  await build({ entryPoints, outfile: extensionTestsPath, bundle: true, platform: "node", external: ["vscode"] });
  const desktop = await findDesktop();
  expect(await (desktop ? onDesktop(desktop) : onCodeServer())).toBe(0);
});
