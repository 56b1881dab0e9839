// npm run bench:cliffs: times the work of cliff-list.mjs, each against the time that is wanted of it.
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { CLIFFS } from "./cliff-list.mjs";
import { bareNode, CLI, dataFolder, median, runNode, writeModel } from "./measure.mjs";

const USAGE = `npm run bench:cliffs -- [NAME ...] [--runs N] [--show]

  NAME      ${CLIFFS.map(({ name }) => name).join(", ")}; all by default
  --runs N  take the median of N runs (3)
  --show    print each command instead of timing it

The exit status is 1 if a target is missed.`;

/** Single runs differ by this factor, so a time within it of another is as quick. */
const AS_QUICK = 1.25;
const REFUSED = 1;

function readOptions() {
  const options = { runs: { type: "string" }, show: { type: "boolean" }, help: { type: "boolean" } };
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  const runs = Number(values.runs ?? 3);
  const named = CLIFFS.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  if (values.help || named.length < new Set(positionals).size || !(runs >= 1)) {
    console.log(USAGE);
    process.exit(values.help ? 0 : 2);
  }
  const cliffs = CLIFFS.filter((cliff) => named.some((one) => one === cliff || one.asQuickAs === cliff.name));
  return { ...values, runs, cliffs };
}

function argumentsOf({ name, table, rows, model, work = "fit" }) {
  const folder = dataFolder({ name: table }, rows);
  if (work === "open") return [fileURLToPath(new URL("open-table.mjs", import.meta.url)), join(folder, "data.csv")];
  return [CLI, work, writeModel(folder, name, model), "--json"];
}

function measured(cliff, runs, bare) {
  const args = argumentsOf(cliff);
  const all = Array.from({ length: runs }, () => runNode(args, cliff.refusal ? REFUSED : 0));
  const refusal = cliff.refusal && JSON.parse(all[0].stdout).error.code;
  return {
    seconds: median(all.map(({ seconds }) => seconds)) - bare.seconds,
    megabytes: Math.max(...all.map(({ megabytes }) => megabytes)),
    refusal,
  };
}

function printRow([name, title, ...cells], remark = "") {
  const figures = cells.map((cell) => cell.padStart(12)).join("");
  console.log(`${name.padEnd(19)}${title.padEnd(42)}${figures}  ${remark}`.trimEnd());
}

function timeAll({ cliffs, runs }) {
  const bare = bareNode();
  console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}; median of ${runs}.`);
  console.log(`The times leave out a bare Node's ${bare.seconds.toFixed(3)} s.\n`);
  printRow(["name", "work", "rows", "time", "wanted", "peak"]);
  const times = new Map();
  for (const cliff of cliffs) {
    const { seconds, megabytes, refusal } = measured(cliff, runs, bare);
    times.set(cliff.name, seconds);
    const wanted = cliff.asQuickAs ? AS_QUICK * times.get(cliff.asQuickAs) : cliff.seconds;
    const misses = [
      seconds > wanted && "TOO SLOW",
      megabytes > cliff.megabytes && "TOO MUCH MEMORY",
      refusal !== cliff.refusal && `REFUSED AS ${refusal}`,
    ].filter(Boolean);
    const figures = [`${seconds.toFixed(2)} s`, wanted ? `${wanted.toFixed(1)} s` : "", `${megabytes.toFixed(0)} MB`];
    printRow([cliff.name, cliff.title, cliff.rows.toLocaleString("en"), ...figures], misses.join(", "));
    if (misses.length > 0) process.exitCode = 1;
  }
}

const options = readOptions();
if (options.show) for (const cliff of options.cliffs) console.log(["node", ...argumentsOf(cliff)].join(" "));
else timeAll(options);
