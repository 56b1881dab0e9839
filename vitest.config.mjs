import { readdirSync, readFileSync } from "node:fs";
import { defineConfig } from "vitest/config";

const FILES = readdirSync(new URL("test", import.meta.url), { recursive: true })
  .map((name) => `test/${name.replaceAll("\\", "/")}`)
  .filter((path) => /\.test\.(ts|mjs)$/.test(path) && !path.startsWith("test/vscode/"));
const mocks = (path) => /\bvi\./.test(readFileSync(new URL(path, import.meta.url), "utf8"));

// Time-outs only catch hangs: speed is the benchmark's business.
const TIME_OUTS = { testTimeout: 180_000, hookTimeout: 300_000 };

export default defineConfig({
  test: {
    globalSetup: "test/set-up.mjs",
    // Vitest would leave a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    // Loading the core takes longer than most files' tests, so only a file that mocks something gets a fresh copy.
    projects: [
      { test: { ...TIME_OUTS, name: "shared", isolate: false, include: FILES.filter((path) => !mocks(path)) } },
      { test: { ...TIME_OUTS, name: "isolated", include: FILES.filter(mocks) } },
    ],
  },
});
