// What `npm start`, `npm test` and the other scripts do. It imports only Node's own modules, so it runs on a fresh
// clone, and installs the tools when they are missing.
import { spawn, spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { isBuilt } from "./fingerprint.mjs";
import { findProgram } from "./find-program.mjs";
import { unlinkTemporaryClone } from "./unlink-clone.mjs";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const installed = (name) => join(root, "node_modules", name);

/** Ends the task when the program fails. Windows runs a .cmd file only through its shell. */
function run(program, parameters, options) {
  const shell = program.endsWith(".cmd");
  const quote = (word) => (shell ? `"${word}"` : word);
  const settings = { cwd: root, stdio: "inherit", shell, ...options };
  const { status, error } = spawnSync(quote(program), parameters.map(quote), settings);
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

const node = (...parameters) => run(process.execPath, parameters);

const scriptOf = (name, command) => join(installed(name), manifestOf(installed(name)).bin[command]);
const tool = (name, command, ...parameters) => node(scriptOf(name, command), ...parameters);

/** Runs tools side by side, and fails if any does. The first prints as it goes; the others print after it, unmixed. */
async function together(...tools) {
  const runs = tools.map(([name, command, ...parameters], position) => {
    const stdio = position === 0 ? "inherit" : "pipe";
    const child = spawn(process.execPath, [scriptOf(name, command), ...parameters], { cwd: root, stdio });
    const printed = [];
    for (const stream of [child.stdout, child.stderr]) stream?.on("data", (chunk) => printed.push(chunk));
    return new Promise((done) => child.on("close", (status) => done({ command, status, printed })));
  });
  for (const { command, status, printed } of await Promise.all(runs)) {
    console.log(`${Buffer.concat(printed)}${command} ${status === 0 ? "passed" : "FAILED"}`);
    if (status !== 0) process.exitCode = 1;
  }
}

function installTools() {
  const isCurrent = ([name, version]) =>
    existsSync(join(installed(name), "package.json")) && manifestOf(installed(name)).version === version;
  if (Object.entries(manifestOf(root).devDependencies).every(isCurrent)) return;
  const npm = findProgram("npm");
  if (!npm) throw new Error("npm is not on the PATH.");
  // The flags undo what `npm install --global` and `npm pack --dry-run` hand down; stdout stays free for `--json`.
  const flags = ["--include=dev", "--ignore-scripts", "--global=false", "--location=project", "--dry-run=false"];
  run(npm, ["ci", ...flags, "--no-audit", "--no-fund"], { stdio: ["ignore", 2, 2] });
}

/** A desktop VS Code that can open a window here. In a remote terminal, `code` cannot load an extension from a folder. */
function findEditor() {
  const { DISPLAY, WAYLAND_DISPLAY, VSCODE_IPC_HOOK_CLI, WSL_DISTRO_NAME, CI } = process.env;
  const hasScreen = process.platform !== "linux" || DISPLAY || WAYLAND_DISPLAY;
  if (!hasScreen || VSCODE_IPC_HOOK_CLI || WSL_DISTRO_NAME || CI) return undefined;
  const onMac = "/Applications/Visual Studio Code.app/Contents/Resources/app/bin/code";
  return findProgram("code", "code-insiders", "codium") ?? [onMac].find(existsSync);
}

function start() {
  const [data, model] = ["series.csv", "series.gls.json"].map((name) => join(root, "samples", name));
  const editor = findEditor();
  if (editor) {
    run(editor, ["--new-window", `--extensionDevelopmentPath=${root}`, join(root, "samples"), data, model]);
    console.log('VS Code is opening the samples. Right-click a CSV file there, and choose "Analyze with Aitken".');
    return;
  }
  node("dist/cli.js", "fit", model);
  const { name, version } = manifestOf(root);
  console.log(`
That was the simulated sample samples/series.gls.json, as there is no VS Code to open here. To install the extension:

  npm run package
  code --install-extension ${name}-${version}.vsix

Then right-click a CSV file, and choose "Analyze with Aitken". For the command line: node dist/cli.js --help`);
}

function build() {
  if (!isBuilt(root)) node("esbuild.mjs");
}

const LINT = [
  ["eslint", "eslint", "--max-warnings=0", "."],
  ["typescript", "tsc"],
];

// There is no repository address for vsce to resolve the README's links against.
const PACKAGE_FLAGS = ["--no-dependencies", "--allow-missing-repository", "--no-rewrite-relative-links"];
const pack = () => tool("@vscode/vsce", "vsce", "package", "--readme-path=dist/extension-page.md", ...PACKAGE_FLAGS);

const [task, ...rest] = process.argv.slice(2);
const TASKS = {
  start: [build, start],
  build: [() => node("esbuild.mjs", ...rest)],
  prepare: [build, () => unlinkTemporaryClone(root, manifestOf(root).name)],
  lint: [() => node("scripts/compile-kernels.mjs"), () => together(...LINT)],
  test: [build, () => together(["vitest", "vitest", "run", ...rest], ...LINT)],
  "test:vscode": [build, pack, () => tool("vitest", "vitest", "run", "--config", "test/vscode/config.mjs", ...rest)],
  package: [build, pack],
  bench: [build, () => node("bench/run.mjs", ...rest)],
  "bench:cliffs": [build, () => node("bench/cliffs.mjs", ...rest)],
  "bench:neighbours": [build, () => node("bench/neighbours.mjs", ...rest)],
  "bench:vscode": [build, pack, () => node("bench/vscode.mjs", ...rest)],
  "bench:alarms": [build, () => node("bench/quick-check.mjs", ...rest)],
  "bench:coverage": [build, () => node("bench/coverage.mjs", ...rest)],
};

if (!Object.hasOwn(TASKS, task)) throw new Error(`The tasks are ${Object.keys(TASKS).join(", ")}.`);
installTools();
for (const step of TASKS[task]) await step();
