import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/vscode/*.test.mjs"],
    // One worker runs every file, so that they share one VS Code. `-t "part of a name"` runs a single test.
    fileParallelism: false,
    isolate: false,
    reporters: "verbose",
    testTimeout: 480_000,
    hookTimeout: 300_000,
    expect: { poll: { timeout: 90_000, interval: 100 } },
  },
});
