import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/vscode/*.test.mjs"],
    // Each file runs a whole VS Code.
    fileParallelism: false,
    reporters: "verbose",
    testTimeout: 480_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
  },
});
