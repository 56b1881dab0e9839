// npm run bench:alarms [COUNT]: how often the quick check finds a structure in seeded data sets.
import { check } from "aitken";
import { alarmRate, SCENARIOS } from "../test/support/quick-check-scenarios.mjs";
import { toCsv } from "../test/support/simulation.mjs";

const alarms = (rows, formula) =>
  check({ version: 1, data: "data.csv", formula }, { "data.csv": toCsv(rows) }, { quick: true }).found;

for (const scenario of SCENARIOS) {
  const rate = alarmRate(scenario, Number(process.argv[2] ?? 2000), alarms);
  const isMissed = rate < scenario.least || rate > scenario.most;
  console.log(`${scenario.name.padEnd(64)}${(100 * rate).toFixed(1).padStart(6)}%${isMissed ? "  MISSED" : ""}`);
  if (isMissed) process.exitCode = 1;
}
