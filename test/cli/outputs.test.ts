// What the program refuses to write over. All data are made up.
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, expect, it } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "aitken-outputs-"));
afterAll(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "line.csv"), "x,y\n1,2\n2,4\n3,5\n4,4\n5,5\n");

const MODEL = JSON.stringify({ version: 1, data: "other.csv", formula: "a ~ b" });
const textOf = (name) => readFileSync(join(folder, name), "utf8");
const fit = (...words) =>
  spawnSync(process.execPath, [resolve("dist/cli.js"), "fit", "line.csv", "-f", "y ~ x", ...words], {
    cwd: folder,
    encoding: "utf8",
  });

it.each([
  ["-o", "kept.gls.json", MODEL],
  ["-o", "plain.json", `\ufeff${MODEL}`],
  ["-o", "half-edited.GLS.json", MODEL.slice(0, -9)],
  ["--save-data", "kept.gls.json", MODEL],
])("%s leaves the model file %s as it is", (flag, name, text) => {
  writeFileSync(join(folder, name), text);
  expect(fit(flag, name)).toMatchObject({ status: 2, stderr: expect.stringContaining("--save-model") });
  expect(textOf(name)).toBe(text);
});

it("replaces an earlier result with a result, and a model with a model", () => {
  writeFileSync(join(folder, "saved.gls.json"), MODEL);
  for (const level of [0.9, 0.8]) {
    expect(fit("--level", level, "-o", "result.json", "--save-model", "saved.gls.json").status).toBe(0);
    expect(["result.json", "saved.gls.json"].map((name) => JSON.parse(textOf(name)).level)).toEqual([level, level]);
  }
});
