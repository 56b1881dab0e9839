import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,mjs}"],
    exclude: ["test/vscode/**"],
    globalSetup: "test/set-up.mjs",
    // Vitest would leave a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    // Time-outs only catch hangs: speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
