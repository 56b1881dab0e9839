// Loaded into each timed Node process, the bare one too: writes its peak resident kilobytes to the fourth descriptor.
// eslint-disable-next-line @typescript-eslint/no-require-imports -- `node --require` takes only CommonJS.
const { writeSync } = require("node:fs");

process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
