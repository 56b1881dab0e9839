// Runs one process at a time, ours or a peer's, and reports its time and its figures.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const CLI = here("../dist/cli.js");

const RUNTIMES = {
  R: { programs: process.env.AITKEN_RSCRIPT ? [process.env.AITKEN_RSCRIPT] : ["Rscript"], script: here("peers.R") },
  Python: {
    programs: process.env.AITKEN_PYTHON ? [process.env.AITKEN_PYTHON] : ["python3", "python"],
    script: here("peers.py"),
  },
};
/** A peer's script exits with this when it lacks a package. */
const NOT_INSTALLED = 3;

function run(program, args) {
  const started = performance.now();
  const child = spawnSync(program, args, {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "pipe", "pipe"],
    maxBuffer: 1 << 28,
  });
  return { ...child, seconds: (performance.now() - started) / 1000, command: [program, ...args].join(" ") };
}

function succeeded(child, status = 0) {
  if (child.status !== status)
    throw new Error(`${child.command} failed:\n${child.error ?? child.stdout + child.stderr}`);
  return child;
}

export const median = (values) => {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
};

/** The folder with a workload's tables, simulated once for each version of the code that simulates them. */
export function dataFolder(workload, rows) {
  const sources = ["workloads.mjs", "cliff-list.mjs", "generate.mjs", "../test/support/simulation.mjs"].map((file) =>
    readFileSync(here(file)),
  );
  const version = createHash("sha256").update(Buffer.concat(sources)).digest("hex").slice(0, 8);
  const cache = join(tmpdir(), "aitken-bench", version);
  const folder = join(cache, `${workload.name}-${rows}`);
  if (!existsSync(folder)) {
    mkdirSync(cache, { recursive: true });
    const unfinished = mkdtempSync(`${folder}-`);
    succeeded(run(process.execPath, [here("generate.mjs"), workload.name, String(rows), unfinished]));
    renameSync(unfinished, folder);
  }
  return folder;
}

export function writeModel(folder, name, model) {
  const file = join(folder, `${name}.gls.json`);
  writeFileSync(file, JSON.stringify({ version: 1, data: "data.csv", ...model }, null, 2));
  return file;
}

export function runNode(args, status = 0) {
  const child = succeeded(run(process.execPath, ["--require", here("peak-memory.cjs"), ...args]), status);
  return { seconds: child.seconds, megabytes: (Number(child.output[3]) * 1024) / 1e6, stdout: child.stdout };
}

/** What Node costs before it has loaded any of our code. */
export function bareNode() {
  const runs = Array.from({ length: 9 }, () => runNode([here("peak-memory.cjs")]));
  return { seconds: median(runs.map((one) => one.seconds)), megabytes: median(runs.map((one) => one.megabytes)) };
}

export function runAitken(modelFile, bare) {
  const { seconds, megabytes, stdout } = runNode([CLI, "fit", modelFile, "--json"]);
  const { coefficients, logLik } = JSON.parse(stdout);
  const [estimates, ses] = [coefficients.map(({ estimate }) => estimate), coefficients.map(({ se }) => se)];
  return { seconds: seconds - bare.seconds, megabytes, estimates, ses, logLik };
}

/** The peer times itself, so that its start-up is left out. Undefined where it is not installed. */
export function runPeer(workload, folder) {
  const { programs, script } = RUNTIMES[workload.peer.runtime];
  for (const program of programs) {
    const child = run(program, [script, workload.name, folder]);
    if (child.error?.code === "ENOENT" || child.status === NOT_INSTALLED) continue;
    return JSON.parse(succeeded(child).stdout.trim().split("\n").at(-1));
  }
  return undefined;
}
