import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.{ts,mjs}"],
    exclude: ["test/vscode/**"],
    globalSetup: "test/set-up.mjs",
    // Time-outs only catch hangs: speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 300_000,
  },
});
