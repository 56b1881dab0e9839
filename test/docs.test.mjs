// The manual says only what works: its commands run, its models fit, and its figures and lists are today's.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import manifest from "../package.json";
import { LIMITS } from "../src/core/limits";
import { modelJsonSchema } from "../src/core/validation/schema";
import { fitIn } from "./support/fit.mjs";

const SAMPLES = new URL("../samples/", import.meta.url);
const textOf = (path) => readFileSync(path, "utf8");
const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name));
const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...["docs", "samples", "media"].flatMap((folder) => filesIn(folder, ".md")),
];
const found = (pattern) =>
  PAGES.flatMap((page) => [...textOf(page).matchAll(pattern)].map(([, text]) => ({ page, text })));

test.each(found(/(?:^|`)aitken ((?:fit|check) samples[^`\n]*|--\w+)/gm))("aitken $text", ({ text }) => {
  const words = [...text.matchAll(/'([^']*)'|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const { status, stdout, stderr } = spawnSync(process.execPath, [manifest.bin.aitken, ...words], { encoding: "utf8" });
  expect([status, stdout.length > 0], stderr).toEqual([0, true]);
});

test("no command in a block escapes that test", () => {
  const lines = found(/```sh\n([^`]*)```/g).flatMap(({ text }) => text.trim().split("\n"));
  expect(lines.filter((line) => !/^(aitken (fit|check) samples|npm )/.test(line))).toEqual([]);
});

test("no command has a comma outside quotes, where PowerShell would split it", () => {
  const commands = found(/(?:^|`)((?:aitken |--[a-z-]+ )[^`\n]*)/gm);
  expect(commands.filter(({ text }) => text.replace(/'[^']*'|"[^"]*"/g, "").includes(","))).toEqual([]);
});

test.each(found(/```js\n([^`]*)```/g))("a program in $page prints what its comments say", ({ text }) => {
  const { stdout, stderr } = spawnSync(process.execPath, ["--input-type=module"], { input: text, encoding: "utf8" });
  const promised = [...text.matchAll(/console\.log.*\/\/ (.*)/g)].map(([, line]) => line);
  expect(stdout.trim().split("\n"), stderr).toEqual(promised);
});

test.each(found(/```json\n([^`]*)```/g))("a model in $page fits", ({ text }) => {
  const { coefficients } = fitIn(SAMPLES, JSON.parse(text));
  expect(coefficients.map(({ se }) => se > 0)).not.toContain(false);
});

test("every npm script that is named exists, and so does the .vsix's version", () => {
  expect(found(/npm run ([\w:]+)/g).filter(({ text }) => !(text in manifest.scripts))).toEqual([]);
  expect(textOf("README.md")).toContain(`${manifest.name}-${manifest.version}.vsix`);
});

test("every link leads to a file, and to a heading of it", () => {
  const anchorsOf = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
      heading.toLowerCase().replaceAll("?", "").replaceAll(" ", "-"),
    );
  const broken = found(/\]\((?!command:|https:)([^)\s]+)\)/g).filter(({ page, text }) => {
    const [file, anchor] = text.split("#");
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken).toEqual([]);
});

test("the model file's page has every field and every code", () => {
  const source = filesIn("src/core", ".ts").map(textOf).join("\n");
  const codes = [...source.matchAll(/(?:code: |new AitkenError\(\s*)"([a-z-]+)"/g)].map(([, code]) => code);
  const fields = Object.keys(modelJsonSchema().properties).filter((field) => field !== "$schema");
  expect([...fields, ...codes].filter((name) => !textOf("docs/model-file.md").includes(`\`${name}\``))).toEqual([]);
});

test("the stated limits are the real ones", () => {
  const table = textOf("docs/speed-and-limits.md").split("## Limits")[1].split("###")[0];
  const stated = [...table.matchAll(/\| ([\d,]+)( MB)? +\|$/gm)].map(
    ([, digits, unit]) => digits.replaceAll(",", "") * (unit ? 1e6 : 1),
  );
  expect(stated).toEqual(Object.values(LIMITS));
});
