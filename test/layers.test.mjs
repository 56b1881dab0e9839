// The linter sees one import at a time. These see what the imports add up to, and that the linter does object.
import { readdirSync } from "node:fs";
import { build } from "esbuild";
import { ESLint } from "eslint";
import { expect, test } from "vitest";
import { LAYERS, LIGHT } from "../scripts/layers.mjs";

const HEAVY = new RegExp(`^src/core/(?!(${LIGHT.join("|")})[/.])|node_modules/(@stdlib|chardet|ml-|papaparse|zod)`);

test("every folder of the core has its place in the order", () => {
  const folders = readdirSync("src/core", { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.map(({ name }) => name).filter((name) => !LAYERS.includes(name))).toEqual([]);
});

test.each([
  ["webview/main.ts", "browser"],
  ["src/extension.ts", "node"],
])("the bundle of %s holds neither the estimator nor the reader", async (entry, platform) => {
  const options = { bundle: true, write: false, metafile: true, outdir: "dist", external: ["vscode", "./model-check"] };
  const { inputs } = (await build({ ...options, entryPoints: [entry], platform })).metafile;
  const leaks = Object.entries(inputs)
    .filter(([path]) => !HEAVY.test(path))
    .flatMap(([from, { imports }]) =>
      imports.filter(({ path }) => HEAVY.test(path)).map(({ path }) => `${from} → ${path}`),
    );
  expect(Object.keys(inputs)).toContain("src/core/model/model.ts");
  expect(leaks).toEqual([]);
});

const linter = new ESLint();

test.each([
  ["src/core/fit/a.ts", 'export { a } from "../covariance/a";', 0],
  ["src/core/covariance/b/a.ts", 'export { a } from "../../fit/a";', 1],
  ["src/core/design/a.ts", 'export type { A } from "../covariance/a";', 1],
  ["src/core/plots/a.ts", 'export { a } from "../analyse";', 1],
  ["src/core/editing/a.ts", 'export { a } from "../table/read";', 1],
  ["src/core/formula/b/a.ts", 'export { a } from "../values";', 0],
  ["src/report/builders/a.ts", 'export { a } from "../../core/fit/a";', 1],
  ["src/library/a.ts", 'export { readFileSync } from "node:fs";', 1],
  ["webview/a.ts", 'export { a } from "../src/core/table/dates";', 1],
  ["webview/a.ts", 'export type { A } from "../src/core/table/table";', 0],
])("in %s, %s has %i faults", async (filePath, code, faults) => {
  const [{ messages }] = await linter.lintText(code, { filePath });
  expect(messages.map(({ ruleId }) => ruleId)).toEqual(Array(faults).fill("@typescript-eslint/no-restricted-imports"));
});
