// Builds dist/. `node esbuild.mjs cli panel` builds only those targets; `--debug` keeps the code readable.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { compileKernels } from "./scripts/compile-kernels.mjs";
import { markBuilt, sourcesFingerprint } from "./scripts/fingerprint.mjs";
import { manual } from "./scripts/manual.mjs";
import { notices } from "./scripts/notices.mjs";

const root = dirname(fileURLToPath(import.meta.url));
const debug = process.argv.includes("--debug");

/** Imports that stay files of their own, so that a program which never reaches them does not even parse them. */
const LIBRARIES = {
  "@observablehq/plot": "plot",
  linkedom: "linkedom",
  fflate: "zip",
  "read-excel-file/universal": "workbook",
  hyparquet: "parquet",
  "hyparquet-compressors": "parquet-codecs",
};
const APART = { ...LIBRARIES, "./model-check": "model-check" };

const keepApart = {
  name: "keep-apart",
  setup(bundler) {
    bundler.onResolve(
      { filter: new RegExp(`^(${Object.keys(APART).join("|").replaceAll(".", "\\.")})$`) },
      ({ path, kind }) => (kind === "entry-point" ? undefined : { path: `./${APART[path]}.js`, external: true }),
    );
  },
};

const NODE = {
  platform: "node",
  target: "node20",
  format: "cjs",
  mainFields: ["module", "main"],
  external: ["vscode", "canvas"],
  // `import()` becomes `require`, which spares starting Node's loader of ES modules.
  supported: { "dynamic-import": false },
  plugins: [keepApart],
};

/** One file that imports nothing, for Node and for browsers alike. */
const LIBRARY = { platform: "browser", target: "es2023", entry: "src/library.ts" };

const USUAL_TARGETS = ["cli", "library", "extension", "worker", "panel"];
/** The targets that are more than the one bundle of their name. */
const TARGETS = {
  cli: ["cli", "program", "helper"],
  worker: ["worker", "helper"],
  library: ["library.cjs", "library.mjs"],
};

const BUNDLES = {
  cli: { ...NODE, entry: "src/cli/start.ts", external: ["./program.js"], banner: { js: "#!/usr/bin/env node" } },
  program: { ...NODE, entry: "src/cli.ts" },
  extension: { ...NODE, entry: "src/extension.ts" },
  "model-check": { ...NODE, entry: "src/host/model-check.ts" },
  worker: { ...NODE, entry: "src/worker/main.ts" },
  helper: { ...NODE, entry: "src/threads/helper.ts" },
  ...Object.fromEntries(Object.entries(LIBRARIES).map(([entry, name]) => [name, { ...NODE, entry }])),
  "library.cjs": { ...LIBRARY, format: "cjs" },
  "library.mjs": { ...LIBRARY, format: "esm" },
  panel: { platform: "browser", target: "chrome122", format: "iife", entry: "webview/main.ts" },
};

/** The program writes its own cache. */
const written = new Set([join(root, "dist/program.cache")]);

/** Whoever runs a file meanwhile sees the old one or the new one, never half of it. */
function write(name, contents, mode = 0o644) {
  const path = join(root, "dist", name);
  const draft = `${path}.${process.pid}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, contents, { mode });
  renameSync(draft, path);
  written.add(path);
}

/** Bundles one target, and the files that it keeps apart. Each is built once. */
async function bundle(name, built) {
  if (built.has(name)) return;
  if (!BUNDLES[name]) throw new Error(`No target "${name}". The targets are ${USUAL_TARGETS.join(", ")}.`);
  built.set(name, []);
  const { entry, ...options } = BUNDLES[name];
  const { outputFiles, metafile } = await build({
    ...options,
    absWorkingDir: root,
    entryPoints: [entry],
    outfile: `dist/${extname(name) ? name : `${name}.js`}`,
    bundle: true,
    minify: !debug,
    sourcemap: debug,
    legalComments: "none",
    metafile: true,
    write: false,
  });
  const outputs = Object.values(metafile.outputs);
  const inputs = outputs.flatMap((output) => Object.entries(output.inputs));
  built.set(
    name,
    inputs.filter(([, input]) => input.bytesInOutput > 0).map(([path]) => join(root, path)),
  );
  const imported = new Set(outputs.flatMap((output) => output.imports.map(({ path }) => path)));
  for (const part of Object.values(APART)) if (imported.has(`./${part}.js`)) await bundle(part, built);
  for (const file of outputFiles) write(basename(file.path), file.contents, options.banner && 0o755);
}

async function writeTypes() {
  const { declarations } = await import("./scripts/declarations.mjs");
  const files = declarations(root, LIBRARY.entry);
  rmSync(join(root, "dist/types"), { recursive: true, force: true });
  for (const [name, text] of files) write(name, text);
  write("types/library.d.mts", 'export * from "./library.js";\n');
}

const asked = process.argv.slice(2).filter((argument) => !argument.startsWith("--"));
const built = new Map();
await compileKernels();
const sources = asked.length === 0 && !debug ? sourcesFingerprint(root) : undefined;
const targets = asked.length > 0 ? asked : USUAL_TARGETS;
await Promise.all([
  ...targets.flatMap((target) => TARGETS[target] ?? target).map((name) => bundle(name, built)),
  targets.includes("library") && writeTypes(),
]);

if (built.has("cli")) {
  // One fit compiles the functions that most fits need.
  const fit = [join(root, "dist/cli.js"), "fit", join(root, "samples/panel.gls.json"), "--json"];
  execFileSync(process.execPath, fit, { env: { ...process.env, AITKEN_WRITE_CACHE: "1" } });
}
if (built.has("model-check")) {
  const { modelJsonSchema } = createRequire(import.meta.url)("./dist/model-check.js");
  write("model.schema.json", JSON.stringify(modelJsonSchema()));
}
if (asked.length === 0) write("THIRD-PARTY-NOTICES.txt", notices([...built.values()].flat()));
if (built.has("extension")) for (const [name, contents] of manual(root)) write(name, contents);
// So that a page or a bundle that was removed cannot ship.
if (asked.length === 0)
  for (const entry of readdirSync(join(root, "dist"), { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (entry.isFile() && !written.has(path)) rmSync(path);
  }
if (sources) markBuilt(root, sources);
