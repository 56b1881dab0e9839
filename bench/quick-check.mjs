// npm run bench:alarms [COUNT]: how often the quick check finds a structure in seeded data sets.
import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { alarmRate, SCENARIOS } from "../test/support/quick-check-scenarios.mjs";
import { toCsv } from "../test/support/simulation.mjs";

const folder = mkdtempSync(join(tmpdir(), "aitken-alarms-"));
const outfile = join(folder, "core.cjs");
const contents = 'export { quickCheck } from "./inference/quick-check"; export { readTable } from "./table/read";';
const resolveDir = fileURLToPath(new URL("../src/core", import.meta.url));
await build({ stdin: { contents, resolveDir }, bundle: true, platform: "node", outfile });
const { quickCheck, readTable } = createRequire(import.meta.url)(outfile);
rmSync(folder, { recursive: true });

const alarms = (rows, formula) =>
  quickCheck(readTable(new TextEncoder().encode(toCsv(rows))), { version: 1, data: "", formula }, () => {}).found;

for (const scenario of SCENARIOS) {
  const rate = alarmRate(scenario, Number(process.argv[2] ?? 2000), alarms);
  const isMissed = rate < scenario.least || rate > scenario.most;
  console.log(`${scenario.name.padEnd(64)}${(100 * rate).toFixed(1).padStart(6)}%${isMissed ? "  MISSED" : ""}`);
  if (isMissed) process.exitCode = 1;
}
