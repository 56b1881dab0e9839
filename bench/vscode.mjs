// `npm run bench:vscode`: how long a user waits in real VS Code (code-server and Chromium), with the installed .vsix.
// Each time runs from the mouse button's release to the frame in which the figures are drawn, by the browser's clock.
import { copyFileSync, mkdirSync, statSync } from "node:fs";
import { cpus, loadavg } from "node:os";
import { join } from "node:path";
import { packagedExtension, startCodeServer } from "../test/vscode/code-server.mjs";
import { Window } from "../test/vscode/driver.mjs";
import { coefficientTable, option, pick, picker, typeFormula } from "../test/vscode/panel.mjs";
import { dataFolder, median } from "./measure.mjs";

const OPENINGS = 5;
const CHANGES = 9;
/** By file: the workload whose table it is, and its rows. */
const TABLES = {
  "small.csv": ["ols", 1_000],
  "large.csv": ["ols", 1_000_000],
  "number-ids.csv": ["number-ids", 1_000_000],
  "text-ids.csv": ["text-ids", 1_000_000],
  "series.csv": ["ar1", 10_000],
};

/** Runs in every frame, and notes when the user last clicked, and when the sheet and new coefficients were drawn. */
function stopwatch() {
  const times = (globalThis.times = {});
  const drawn = (name) => requestAnimationFrame(() => (times[name] = Date.now()));
  let [hasSheet, figures] = [false, undefined];
  const look = () => {
    if (!hasSheet && document.querySelector("#app [role=gridcell]")?.textContent) hasSheet = drawn("sheet");
    const shown = document.querySelector('table[aria-label="Coefficients"]')?.textContent;
    if (shown !== figures) drawn("coefficients");
    figures = shown;
  };
  // VS Code replaces a panel's first document, so this waits for the one that holds the panel.
  const waiting = setInterval(() => {
    if (!document.querySelector("#app")) return;
    clearInterval(waiting);
    new MutationObserver(look).observe(document, { subtree: true, childList: true, characterData: true });
    look();
  }, 10);
}

const noteNextClick = (frame) =>
  frame.evaluate(() => {
    addEventListener("mouseup", () => (globalThis.clicked = Date.now()), { capture: true, once: true });
  });

async function waitSinceClick(clickedFrame, panel, name) {
  const clicked = await clickedFrame.evaluate(() => globalThis.clicked);
  await panel.waitForFunction(([name, clicked]) => globalThis.times[name] >= clicked, [name, clicked], {
    polling: 200,
  });
  return (await panel.evaluate((name) => globalThis.times[name], name)) - clicked;
}

async function timeOpening(window, name) {
  const item = await window.menuItem(window.file(name), "Analyze with Aitken");
  await noteNextClick(window.page);
  await item.click({ delay: 300 });
  const elapsed = await waitSinceClick(window.page, await window.panel(name), "sheet");
  await window.command("View: Close All Editors");
  await window.tab(`Aitken: ${name}`).waitFor({ state: "detached" });
  return elapsed;
}

/** A model that was fitted before may be remembered, so each round has a formula of its own. */
async function timeChanges(window, panel, name, from, to) {
  const settled = async () => {
    await panel.locator('main[aria-busy="false"]').waitFor();
    await window.page.waitForTimeout(500);
  };
  const elapsed = [];
  for (let round = 0; round < CHANGES; round++) {
    await pick(panel, name, from);
    await typeFormula(panel, `y ~ I(x1 + ${round + 1}) + x2 + x3 + x4 + x5`);
    await coefficientTable(panel)
      .getByText(`I(x1 + ${round + 1})`)
      .waitFor();
    await settled();
    await picker(panel, name).click();
    // Nobody picks from a list before it has been drawn.
    await window.page.waitForTimeout(300);
    await noteNextClick(panel);
    await option(panel, to).click();
    elapsed.push(await waitSinceClick(panel, panel, "coefficients"));
  }
  await pick(panel, name, from);
  return elapsed;
}

function print(what, times) {
  const spread =
    times.length > 1 ? `  (median of ${times.length}; ${Math.min(...times)} to ${Math.max(...times)})` : "";
  console.log(`${what.padEnd(62)}${String(median(times)).padStart(6)} ms${spread}`);
}

async function measure(window) {
  print("right-click to sheet, 1,000 rows, first use in the window", [await timeOpening(window, "small.csv")]);
  for (const name of ["small.csv", "large.csv", "number-ids.csv", "text-ids.csv"]) {
    const times = [];
    while (times.length < OPENINGS) times.push(await timeOpening(window, name));
    const megabytes = (statSync(window.path(name)).size / 1e6).toFixed(1);
    print(`right-click to sheet, ${name}, ${TABLES[name][1].toLocaleString("en-US")} rows, ${megabytes} MB`, times);
  }
  const panel = await window.analyze("series.csv");
  await pick(panel, "Time", "t");
  print(
    "picker to coefficients, 10,000 rows, OLS to HC3",
    await timeChanges(window, panel, "Standard errors", /model/i, /HC3/),
  );
  print(
    "picker to coefficients, 10,000 rows, OLS to AR(1) by REML",
    await timeChanges(window, panel, "Correlation", "Independent", "AR(1)"),
  );
}

const server = await startCodeServer({ vsix: packagedExtension() });
const folder = join(server.home, "tables");
mkdirSync(folder);
for (const [file, [name, rows]] of Object.entries(TABLES)) {
  copyFileSync(join(dataFolder({ name }, rows), "data.csv"), join(folder, file));
}
const window = await Window.open(server, folder);
try {
  await window.page.addInitScript(stopwatch);
  console.log(`${cpus().length} × ${cpus()[0].model}, Chromium ${window.browser.version()}`);
  await measure(window);
  console.log(`load average ${loadavg()[0].toFixed(1)}, with VS Code's own`);
} finally {
  await window.close();
  await server.stop();
}
