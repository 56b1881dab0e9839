// npm run bench: times Aitken beside its peers on simulated workloads, and checks that they agree.
import { existsSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { parseArgs } from "node:util";
import { bareNode, CLI, dataFolder, median, runAitken, runPeer, writeModel } from "./measure.mjs";
import { WORKLOADS } from "./workloads.mjs";

const USAGE = `npm run bench -- [WORKLOAD ...] [--runs N] [--ours] [--scaling] [--scale N]

  WORKLOAD   ${WORKLOADS.map(({ name }) => name).join(", ")}; all by default
  --runs N   take the median of N runs (3)
  --ours     leave the peers out
  --scaling  compare a tenth of the rows with all of them, plain and with diagnostics and the comparison
  --scale N  multiply every workload's rows by N (1)

Peers need R with data.table, fixest, nlme, lme4 and mmrm, and Python with pandas and statsmodels. They are found on PATH, or
through AITKEN_RSCRIPT and AITKEN_PYTHON. The exit status is 1 if a target is missed or a peer disagrees.`;

const MOST_GROWTH = 12;
/** How far our maximum may lie below the peer's. */
const LIKELIHOOD_SLACK = 1e-3;
const EVERYTHING = {
  diagnostics: true,
  compare: [{ name: "OLS" }, { name: "OLS with HC3", standardErrors: { type: "hc3" } }],
};

function readOptions() {
  const [flag, text] = [{ type: "boolean" }, { type: "string" }];
  const options = { runs: text, scale: text, ours: flag, scaling: flag, help: flag };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const [runs, scale] = [Number(values.runs ?? 3), Number(values.scale ?? 1)];
  const workloads = WORKLOADS.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  if (values.help || workloads.length < new Set(positionals).size || !(runs >= 1 && scale > 0)) {
    console.log(USAGE);
    process.exit(values.help ? 0 : 2);
  }
  return { ...values, runs, scale, workloads };
}

function summary(runs) {
  const peak = Math.max(...runs.map(({ megabytes }) => megabytes));
  return { ...runs[0], seconds: median(runs.map(({ seconds }) => seconds)), megabytes: peak };
}

/** The largest difference in an estimate or a standard error, in the peer's standard errors. */
function disagreement(ours, peer) {
  if (ours.estimates.length !== peer.estimates.length) return Infinity;
  const differences = (field) => peer[field].map((value, j) => Math.abs(ours[field][j] - value) / peer.ses[j]);
  return Math.max(...differences("estimates"), ...differences("ses"));
}

function againstPeer(workload, ours, peer) {
  const ratio = peer.seconds / ours.seconds;
  const timing = [`${peer.seconds.toFixed(2)} s`, ratio.toFixed(1), workload.target];
  const slowness = ratio < workload.target && "too slow";
  if (workload.peer.on) return { cells: timing, misses: [slowness] };
  const difference = disagreement(ours, peer);
  return {
    cells: [...timing, `${difference.toExponential(0)} se`],
    misses: [
      slowness,
      !(difference <= workload.peer.tolerance) && "disagrees",
      peer.logLik !== null && ours.logLik < peer.logLik - LIKELIHOOD_SLACK && "a lower maximum",
    ],
  };
}

function* speed(workload, options, bare) {
  const rows = Math.round(workload.rows * options.scale);
  const folder = dataFolder(workload, rows);
  const modelFile = writeModel(folder, "model", workload.model);
  const other = WORKLOADS.find(({ name }) => name === workload.peer.on);
  const [ourRuns, peerRuns] = [[], []];
  // In turns, so that a busy spell of the machine falls on both.
  for (let run = 0; run < options.runs; run++) {
    ourRuns.push(runAitken(modelFile, bare));
    const peerRun = !options.ours && runPeer(other ?? workload, other ? dataFolder(other, other.rows) : folder);
    if (peerRun) peerRuns.push(peerRun);
  }
  const ours = summary(ourRuns);
  const absent = { cells: [options.ours ? "" : "not found", "", workload.target, ""], misses: [] };
  // The default is what is timed, and the peers' standard errors are the model's.
  const asPeer = () => {
    const textbook = writeModel(folder, "textbook", { standardErrors: { type: "model" }, ...workload.model });
    return { ...(workload.peer.on ? ours : runAitken(textbook, bare)), seconds: ours.seconds };
  };
  const { cells, misses } = peerRuns.length > 0 ? againstPeer(workload, asPeer(), summary(peerRuns)) : absent;
  const memory = `${ours.megabytes.toFixed(0)}/${workload.megabytes} MB`;
  yield {
    cells: [
      workload.title,
      rows.toLocaleString("en"),
      memory,
      `${ours.seconds.toFixed(2)} s`,
      workload.peer.name,
      ...cells,
    ],
    misses: [...misses, ours.megabytes > workload.megabytes && "too much memory"],
  };
}

function* scaling(workload, options, bare) {
  if (workload.dense) return;
  const rows = Math.round(workload.rows * options.scale);
  for (const [name, extras] of Object.entries({ model: {}, everything: EVERYTHING })) {
    const [small, large] = [Math.round(rows / 10), rows].map((count) => {
      const modelFile = writeModel(dataFolder(workload, count), name, { ...workload.model, ...extras });
      const { seconds, megabytes } = summary(Array.from({ length: options.runs }, () => runAitken(modelFile, bare)));
      return { seconds, megabytes: megabytes - bare.megabytes };
    });
    const [time, memory] = [large.seconds / small.seconds, large.megabytes / small.megabytes];
    const times = [small, large].map(({ seconds }) => `${seconds.toFixed(2)} s`);
    const sizes = [small, large].map(({ megabytes }) => `${megabytes.toFixed(0)} MB`);
    const title = name === "model" ? workload.title : "  with diagnostics and the comparison";
    yield {
      cells: [title, rows.toLocaleString("en"), ...times, time.toFixed(1), ...sizes, memory.toFixed(1)],
      misses: [time > MOST_GROWTH && "time grows too fast", memory > MOST_GROWTH && "memory grows too fast"],
    };
  }
}

function printRow([title, ...cells], remark = "") {
  console.log(`${title.padEnd(43)}${cells.map((cell) => String(cell).padStart(12)).join("")}  ${remark}`.trimEnd());
}

const options = readOptions();
if (!existsSync(CLI)) throw new Error("dist/cli.js is missing: run `npm run build` first.");
const bare = bareNode();
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}; median of ${options.runs}.`,
);
console.log(
  `Aitken's times leave out a bare Node's ${bare.seconds.toFixed(3)} s` +
    (options.scaling ? `, and its memory a bare Node's ${bare.megabytes.toFixed(0)} MB.\n` : ".\n"),
);
printRow(
  options.scaling
    ? ["workload", "rows", "a tenth", "all", "growth", "a tenth", "all", "growth"]
    : ["workload", "rows", "peak/limit", "Aitken", "peer", "its time", "ratio", "target", "differ by"],
);
for (const workload of options.workloads) {
  for (const { cells, misses } of (options.scaling ? scaling : speed)(workload, options, bare)) {
    const remark = misses.filter(Boolean).join(", ");
    printRow(cells, remark.toUpperCase());
    if (remark) process.exitCode = 1;
  }
}
