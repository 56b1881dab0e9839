// Installs the last commit in each way that npm offers, and uses the command line and the library that result.
import assert from "node:assert/strict";
import { exec } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { findProgram } from "./find-program.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "aitken-install-"));
// The lock file pins each tool, so npm's cache will do. As variables, these also reach the installs that npm starts.
const env = { ...process.env, npm_config_prefer_offline: "true", npm_config_audit: "false", npm_config_fund: "false" };
const shell = async (command, cwd = scratch) => (await promisify(exec)(command, { cwd, env })).stdout;

// By hand, the slope is Sxy / Sxx = 6 / 10.
const CALL = String.raw`fit({ version: 1, data: "d.csv", formula: "y ~ x" }, { "d.csv": "x,y\n1,2\n2,4\n3,5\n4,4\n5,5" })`;
const SLOPE = `${CALL}.coefficients[1].estimate.toFixed(9)`;
const TYPED = `import { check, fit, type Model } from "aitken";
const se: number | null = ${CALL}.coefficients[1].se;
const model: Model = check({ version: 1, data: "d.csv", formula: "y ~ x" }, {}, { quick: true }).recommended;
// @ts-expect-error: weights hold no such thing.
fit({ ...model, weights: { column: "w", as: "guess" } }, {});
`;

async function checkCommand(prefix, isGlobal) {
  const bin = isGlobal ? (process.platform === "win32" ? "" : "bin") : "node_modules/.bin";
  const fit = `"${join(prefix, bin, "aitken")}" fit "${join(root, "samples", "series.gls.json")}"`;
  assert.equal(JSON.parse(await shell(`${fit} --json`)).coefficients.length, 3);
  // Its plots need the bundles that are loaded late.
  assert.match(await shell(`${fit} --format report`), /<svg/);
}

async function checkLibrary(prefix) {
  const scripts = {
    "use.mjs": `import { fit } from "aitken"; console.log(${SLOPE});`,
    "use.cjs": `const { fit } = require("aitken"); console.log(${SLOPE});`,
  };
  for (const [name, code] of Object.entries(scripts)) {
    writeFileSync(join(prefix, name), code);
    assert.equal((await shell(`node ${name}`, prefix)).trim(), "0.600000000");
  }
}

/** With neither Node's types nor a browser's, as a module of either kind. */
async function checkTypes(prefix) {
  for (const name of ["typed.mts", "typed.cts"]) writeFileSync(join(prefix, name), TYPED);
  const tsc = join(root, "node_modules/typescript/bin/tsc");
  await shell(`node "${tsc}" --noEmit --strict --module node16 --lib es2020 typed.mts typed.cts`, prefix);
}

async function checkBrowser(prefix) {
  const executablePath = process.env.AITKEN_CHROMIUM ?? findProgram("chromium");
  assert.ok(executablePath, "Chromium is neither on the PATH nor named by AITKEN_CHROMIUM.");
  const code = readFileSync(join(prefix, "node_modules/aitken/dist/library.mjs"), "utf8");
  const browser = await chromium.launch({ executablePath });
  try {
    const page = await browser.newPage();
    const address = await page.evaluate(
      (text) => URL.createObjectURL(new Blob([text], { type: "text/javascript" })),
      code,
    );
    assert.equal(await page.evaluate(`import("${address}").then(({ fit }) => ${SLOPE})`), "0.600000000");
  } finally {
    await browser.close();
  }
}

async function check(name, source, isGlobal, ...further) {
  const prefix = join(scratch, name);
  await shell(`npm install ${isGlobal ? "--global" : ""} --prefix "${prefix}" "${source}"`);
  await checkCommand(prefix, isGlobal);
  for (const each of further) await each(prefix);
  console.log(`installed and ran: ${name}`);
}

async function checkTarball(clone) {
  await shell("npm pack", clone);
  const name = readdirSync(clone).find((file) => file.endsWith(".tgz"));
  await check("tarball", join(clone, name), false, checkLibrary, checkTypes, checkBrowser);
  await check("tarball-global", join(clone, name), true);
}

try {
  const clone = join(scratch, "clone");
  await shell(`git clone "${root}" "${clone}"`);
  const repository = `git+${pathToFileURL(clone)}`;
  const outcomes = await Promise.allSettled([
    checkTarball(clone),
    check("git", repository, false, checkLibrary),
    check("git-global", repository, true),
  ]);
  for (const { status, reason } of outcomes) if (status === "rejected") throw reason;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
