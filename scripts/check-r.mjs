// npm run check:r: runs the R code that Aitken writes in real R, and holds R's figures against Aitken's.
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism, tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { build } from "esbuild";
import { CASES } from "./check-r/cases.mjs";
import { differences, report, toleranceOf } from "./check-r/figures.mjs";
import { Session, versionOfR } from "./check-r/session.mjs";
import { compileKernels } from "./compile-kernels.mjs";

const USAGE = `npm run check:r -- [WORD | MODEL.gls.json ...] [--show]

  WORD    only the cases whose name holds it, such as "cr2" or "files:"; all by default
  MODEL   a model of your own instead
  --show  also print each script and what R printed

The cases are in scripts/check-r/cases. It needs R, on PATH or named by AITKEN_RSCRIPT, with the packages in .ci/install-r.
The exit status is 1 if a figure differs, or if R or a package is missing.`;

const CASES_WORTH_A_SESSION = 30;

const root = dirname(dirname(fileURLToPath(import.meta.url)));

async function loadAitken(scratch) {
  await compileKernels();
  const modules = [
    "core/analyse",
    "core/analysis/analysis",
    "core/covariance/registry",
    "core/families/registry",
    "core/model/model",
    "core/model/paths",
    "core/procedures/registry",
    "core/validation/schema",
    "core/standard-errors/registry",
    "core/table/read",
  ];
  const contents = [...modules, "report/r/code"].map((path) => `export * from "./src/${path}";`).join("\n");
  const outfile = join(scratch, "aitken.cjs");
  await build({ stdin: { contents, resolveDir: root }, bundle: true, platform: "node", outfile });
  return createRequire(import.meta.url)(outfile);
}

/** So that a new structure, method or standard error cannot go unchecked. */
function uncovered({ FAMILIES, VARIANCES, CORRELATIONS, PROCEDURES, STANDARD_ERRORS, WEIGHT_KINDS }) {
  const lacking = (all, chosen) => all.filter((name) => !CASES.some(({ model }) => chosen(model) === name));
  const types = (structures) => structures.map(({ type }) => type);
  return [
    ...lacking(types(VARIANCES), (model) => model.variance?.type),
    ...lacking(types(CORRELATIONS), (model) => model.correlation?.type),
    ...lacking(
      PROCEDURES.flatMap(({ methods }) => methods.map(({ value }) => value)),
      (model) => model.method ?? "reml",
    ),
    ...lacking(
      STANDARD_ERRORS.map(({ type }) => type),
      (model) => model.standardErrors?.type ?? "model",
    ),
    ...lacking(
      FAMILIES.map(({ value }) => value),
      (model) => model.family,
    ),
    ...lacking(WEIGHT_KINDS, (model) => model.weights?.as),
  ];
}

function chosenCases(words, scratch) {
  const own = words.filter((word) => word.endsWith(".json")).map((path) => resolve(process.env.INIT_CWD ?? "", path));
  const named = CASES.filter(({ name }) => !words.length || words.some((word) => name.includes(word)));
  return [
    ...named.map(({ name, model, files = {}, also }, index) => {
      // A folder each, so that two cases may give their files one name.
      const folder = join(scratch, `files-${index}`);
      cpSync(join(root, "samples"), folder, { recursive: true });
      for (const [file, contents] of Object.entries(files)) writeFileSync(join(folder, file), contents);
      return { name, folder, also, model: { version: 1, ...model } };
    }),
    ...own.map((path) => ({
      name: basename(path),
      folder: dirname(path),
      model: JSON.parse(readFileSync(path, "utf8")),
    })),
  ];
}

async function check(aitken, session, { folder, model: json, also }, stem) {
  const model = aitken.parseModel(json);
  const read = (path) => readFileSync(resolve(folder, path));
  const files = new Map(aitken.referencedFiles(model).map((path) => [path, read(path)]));
  const table = aitken.readTable(read(model.data), model.read);
  const asked = aitken.fitModel(table, model, files);
  // Where R lacks the default's correction, the case would check no standard error. It takes the nearest that R has.
  const lacks = ({ type }) =>
    /^not_compared/m.test(
      aitken.rCode(aitken.fitModel(table, { ...model, standardErrors: { type } }, files, undefined, asked)).code,
    );
  const nearest = [asked.result.standardErrors, { type: "satterthwaite" }, { type: "model" }];
  const isCorrected = !model.standardErrors && ["kenward-roger", "satterthwaite"].includes(nearest[0].type);
  const standardErrors = isCorrected ? nearest.find((spec) => !lacks(spec)) : model.standardErrors;
  const analysis =
    standardErrors === nearest[0]
      ? asked
      : aitken.fitModel(table, { ...model, standardErrors }, files, undefined, asked);
  const { code, cleanTables } = aitken.rCode(analysis);
  for (const { name, text } of cleanTables) writeFileSync(join(folder, name), [...text()].join(""));
  writeFileSync(`${stem}.R`, code + report(`${stem}.json`, also));
  const { failure, printed } = await session.run(`${stem}.R`, folder);
  const shown = `${code}\n${printed}`;
  const absent = /there is no package called .(\w+)/.exec(failure)?.[1];
  if (absent) return { shown, faults: [`not run: R lacks ${absent}`] };
  if (failure) return { shown, faults: [`R failed. ${failure}`] };
  const tolerance = toleranceOf(analysis);
  const figures = JSON.parse(readFileSync(`${stem}.json`, "utf8"));
  if (code.includes("mmrm::") && !figures.mmrm.estimate) return { shown, faults: ["not run: R lacks mmrm"] };
  const all = differences(also ? { result: aitken.complete(analysis) } : analysis, figures, also);
  const peer = /^fit(?: <-|_by <- \S+) (?!whitened_fit)([\w.:]+)\(/m.exec(code)?.[1] ?? "written out";
  const largest = Math.max(...all.map(({ size }) => size));
  return {
    shown,
    summary: `${peer}${cleanTables.length > 0 ? " of a clean table" : ""}, ${all.length} figures within ${largest.toExponential(0)} (allowed ${tolerance.toExponential(0)})`,
    faults: all
      .filter(({ size }) => !(size <= tolerance))
      .map(({ name, ours, theirs }) => `${name}: ${ours}, R ${theirs}`),
  };
}

async function checkAll(words, show, scratch) {
  const version = versionOfR();
  if (!version) {
    console.error(`R with jsonlite was not found, so nothing was checked.\n\n${USAGE}`);
    return false;
  }
  const aitken = await loadAitken(scratch);
  const [cases, lacking] = [chosenCases(words, scratch), uncovered(aitken)];
  if (lacking.length > 0) console.log(`No case uses ${lacking.join(", ")}.`);
  const queue = cases.entries();
  let failed = 0;
  const work = async () => {
    const session = new Session();
    for (const [index, each] of queue) {
      const outcome = check(aitken, session, each, join(scratch, `case-${index}`));
      const {
        shown,
        summary = "",
        faults,
      } = await outcome.catch((failure) => ({ faults: [`Aitken failed: ${failure.message}`] }));
      if (show && shown) console.log(shown);
      console.log(`${faults.length > 0 ? "FAIL" : "ok  "} ${each.name.padEnd(60)} ${summary}`);
      for (const fault of faults.slice(0, 5)) console.log(`       ${fault}`);
      if (faults.length > 0) failed++;
    }
    session.end();
  };
  const sessions = Math.min(availableParallelism(), Math.ceil(cases.length / CASES_WORTH_A_SESSION));
  await Promise.all(Array.from({ length: sessions }, work));
  console.log(`\n${version}: ${cases.length - failed} agree, ${failed} failed.`);
  return failed === 0 && lacking.length === 0 && cases.length > 0;
}

const flag = { type: "boolean" };
const { values, positionals } = parseArgs({ options: { show: flag, help: flag }, allowPositionals: true });
if (values.help) console.log(USAGE);
else {
  const scratch = mkdtempSync(join(tmpdir(), "aitken-r-"));
  try {
    process.exitCode = (await checkAll(positionals, values.show, scratch)) ? 0 : 1;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
