import { existsSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { manual } from "../../scripts/manual.mjs";

const files = manual(".");
const linksIn = (name) => [...files.get(name).matchAll(/\]\((?!https:|#)([^)#\s]+)/g)].map(([, target]) => target);

test("the extension's page has no link or picture that VS Code would strip, and says how to reach the manual", () => {
  expect(linksIn("extension-page.md")).toEqual([]);
  expect(files.get("extension-page.md")).toContain("Aitken: Open the Manual");
  expect(files.get("extension-page.md")).not.toMatch(/npm |```/);
});

test("every link of the manual leads to a file that ships", () => {
  const pages = [...files.keys()].filter((name) => /^manual.*\.md$/.test(name));
  const targets = pages.flatMap((page) => linksIn(page).map((target) => posix.join(posix.dirname(page), target)));
  const ships = (path) => files.has(path) || (path.startsWith("../samples/") && existsSync(path.slice(3)));
  expect(targets).toContain("manual/examples.md");
  expect(targets.filter((path) => !ships(path))).toEqual([]);
});
