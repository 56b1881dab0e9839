// Tells whether dist/ is what a full build of the present sources would write, so that no task builds it twice.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";

const MARK = "fingerprint";
/** Everything else counts as a source, so a new folder cannot be forgotten. */
const NO_SOURCE = /^(\..*|node_modules|dist|test|bench|.*\.(vsix|tgz))$/;

function filesIn(folder, isLeftOut = () => false) {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !isLeftOut(name))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return filesIn(path);
      return entry.isFile() ? [path] : [];
    });
}

function fingerprint(root, paths) {
  const hash = createHash("sha256");
  for (const path of paths.sort()) hash.update(`\0${relative(root, path)}\0`).update(readFileSync(path));
  return hash.digest("hex");
}

export function sourcesFingerprint(root) {
  const sources = filesIn(root, (name) => NO_SOURCE.test(name));
  return fingerprint(root, sources);
}

/** It names Node's version, since dist/ holds V8's bytecode. */
function markOf(root, sources) {
  const outputs = filesIn(join(root, "dist"), (name) => name === MARK);
  return `${process.version} ${sources} ${fingerprint(root, outputs)}\n`;
}

/** `sources` is their fingerprint from before the build, so that an edit made meanwhile is not taken as built. */
export function markBuilt(root, sources) {
  writeFileSync(join(root, "dist", MARK), markOf(root, sources));
}

export function isBuilt(root) {
  const path = join(root, "dist", MARK);
  return existsSync(path) && readFileSync(path, "utf8") === markOf(root, sourcesFingerprint(root));
}
