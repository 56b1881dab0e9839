import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { isBuilt, markBuilt, sourcesFingerprint } from "../scripts/fingerprint.mjs";

test.each([
  ["src/core/a.ts", false],
  ["new-folder/b.css", false],
  ["package-lock.json", false],
  ["dist/cli.js", false],
  ["test/a.test.ts", true],
  ["aitken-1.0.0.vsix", true],
])("after %s is written, the build is current: %s", (path, isCurrent) => {
  const root = mkdtempSync(join(tmpdir(), "aitken-build-"));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const write = (name, text) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), text);
  };
  for (const name of ["src/core/a.ts", "dist/cli.js"]) write(name, "old");
  expect(isBuilt(root)).toBe(false);
  markBuilt(root, sourcesFingerprint(root));
  expect(isBuilt(root)).toBe(true);
  write(path, "new");
  expect(isBuilt(root)).toBe(isCurrent);
});
