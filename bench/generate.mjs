// node bench/generate.mjs WORKLOAD ROWS FOLDER writes a workload's tables. It is a process of its own because a child's
// peak memory starts at its parent's, so the process that measures must stay small.
import { createWriteStream } from "node:fs";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { seeded } from "../test/support/simulation.mjs";
import { CLIFF_TABLES } from "./cliff-list.mjs";
import { WORKLOADS } from "./workloads.mjs";

const SEED = 1;

function* text(lines) {
  for (const cells of lines) yield `${cells.join(",")}\n`;
}

const [name, rows, folder] = process.argv.slice(2);
const files = [...WORKLOADS, ...CLIFF_TABLES]
  .find((workload) => workload.name === name)
  .simulate(seeded(SEED), Number(rows));
for (const [file, lines] of Object.entries(files)) await pipeline(text(lines), createWriteStream(join(folder, file)));
