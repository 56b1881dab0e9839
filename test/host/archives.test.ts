// What the .vsix and the npm package would hold, from the dist/ that `npm test` has built.
import { execSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { deflateRawSync } from "node:zlib";
import { listFiles, PackageManager } from "@vscode/vsce";
import { expect, test } from "vitest";
import manifest from "../../package.json";
import { manual } from "../../scripts/manual.mjs";

const inFolder = (folder) => readdirSync(folder).map((name) => `${folder}/${name}`);
const inDist = (...names) => names.map((name) => `dist/${name}`);
const SHARED = [
  "CHANGELOG.md",
  "package.json",
  "README.md",
  "LICENSE",
  "dist/THIRD-PARTY-NOTICES.txt",
  ...inFolder("samples"),
];

/** The bundles, and those that they load in turn. */
function withParts(...bundles) {
  const partsOf = (bundle) => [...readFileSync(bundle, "utf8").matchAll(/require\("\.\/([\w-]+\.js)"\)/g)];
  return [
    ...new Set(
      bundles.flatMap((bundle) => [bundle, ...withParts(...inDist(...partsOf(bundle).map((part) => part[1])))]),
    ),
  ];
}

test("the .vsix holds what runs and nothing else, in under 2.5 MB", async () => {
  const files = await listFiles({ packageManager: PackageManager.None });
  const { walkthroughs, jsonValidation } = manifest.contributes;
  const expected = [
    ...SHARED,
    ...withParts(manifest.main, "dist/worker.js", "dist/helper.js"),
    ...inDist("panel.js", "panel.css"),
    manifest.icon,
    jsonValidation[0].url.replace("./", ""),
    "dist/extension-page.md",
    ...[...manual(".").keys()].filter((name) => name.startsWith("manual/")).map((name) => `dist/${name}`),
    ...walkthroughs[0].steps.map(({ media }) => media.markdown),
  ];
  expect(files.sort()).toEqual(expected.sort());
  expect(files.reduce((sum, file) => sum + deflateRawSync(readFileSync(file)).length, 0)).toBeLessThan(2_450_000);
});

test("the npm package holds the library, the command line, their manual and the samples, and needs no other package", () => {
  const [{ files }] = JSON.parse(execSync("npm pack --dry-run --json --ignore-scripts", { encoding: "utf8" }));
  const manual = inFolder("docs").filter((path) => path.endsWith(".md"));
  // npm always packs `main`.
  const programs = [...withParts(manifest.bin.aitken, "dist/program.js", "dist/helper.js"), manifest.main];
  const types = readdirSync("dist/types", { recursive: true })
    .filter((name) => /\.d\.m?ts$/.test(name))
    .map((name) => `types/${name.replaceAll("\\", "/")}`);
  const expected = [...SHARED, ...manual, ...programs, ...inDist("library.cjs", "library.mjs", ...types)];
  expect(files.map(({ path }) => path).sort()).toEqual(expected.sort());
  expect(manifest).not.toHaveProperty("dependencies");
});

test("the notices name bundled libraries, and not the tools", () => {
  const notices = readFileSync("dist/THIRD-PARTY-NOTICES.txt", "utf8");
  for (const library of ["papaparse", "ml-matrix", "@observablehq/plot", "d3-scale", "@vscode/webview-ui-toolkit"]) {
    expect(notices).toContain(`\n${library} `);
  }
  expect(notices).not.toMatch(/^(vitest|eslint) /m);
});

test("the lock file ties no package to a registry's address", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  expect(Object.keys(packages).filter((name) => "resolved" in packages[name])).toEqual([]);
});
