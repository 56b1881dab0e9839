// Loaded into each timed Node process, the bare one too: writes its peak resident kilobytes to the fourth descriptor.
const { writeSync } = require("node:fs");

process.on("exit", () => writeSync(3, String(process.resourceUsage().maxRSS)));
