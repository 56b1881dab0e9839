// Installs the last commit in each way that npm offers, and fits a sample with every `aitken` that results.
import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "aitken-install-"));
const shell = (command, cwd = scratch) => execSync(command, { cwd, encoding: "utf8", stdio: "pipe" });

function check(name, source, isGlobal) {
  const prefix = join(scratch, name);
  shell(`npm install ${isGlobal ? "--global" : ""} --prefix "${prefix}" "${source}"`);
  const bin = isGlobal ? (process.platform === "win32" ? "" : "bin") : "node_modules/.bin";
  const fit = `"${join(prefix, bin, "aitken")}" fit "${join(root, "samples", "series.gls.json")}"`;
  assert.equal(JSON.parse(shell(`${fit} --json`)).coefficients.length, 3);
  // Its plots need the bundles that are loaded late.
  assert.match(shell(`${fit} --format report`), /<svg/);
  console.log(`installed and ran: ${name}`);
}

try {
  const clone = join(scratch, "clone");
  shell(`git clone "${root}" "${clone}"`);
  shell("npm pack", clone);
  const tarball = join(
    clone,
    readdirSync(clone).find((name) => name.endsWith(".tgz")),
  );
  const repository = `git+${pathToFileURL(clone)}`;
  check("tarball", tarball, false);
  check("tarball-global", tarball, true);
  check("git", repository, false);
  check("git-global", repository, true);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
