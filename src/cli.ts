import { join } from "node:path";
import { version } from "../package.json";
import { type Arguments, parseArguments } from "./cli/arguments";
import { fit } from "./cli/fit";
import { preloadSource, readSource } from "./cli/files";
import { jobOf, requestOf } from "./cli/job";
import { OutputError, print, printError } from "./cli/terminal";
import { UsageError } from "./cli/usage";
import { limitMemory } from "./core/memory";
import type { Model } from "./core/model/model";
import { AitkenError } from "./core/problems";
import { tableOf } from "./library/inputs";
import { limitOn, machineBytes } from "./machine";
import { useSecondCore } from "./threads/second-thread";

async function run(args: Arguments): Promise<number> {
  limitMemory({ bytes: machineBytes, wayToMore: "run it where there is more memory" });
  let model: Model | undefined;
  try {
    const request = requestOf(args);
    model = request.model;
    await preloadSource(model.data);
    if (model.formula === "" && !args.flags.has("formula") && model.data === args.file)
      throw new UsageError((await import("./cli/problems")).noFormulaText(tableOf(model, readSource)));
    if (args.command === "fit") await fit(jobOf(request));
    else (await import("./cli/check")).check(jobOf(request));
    return 0;
  } catch (error) {
    if (!(error instanceof AitkenError)) throw error;
    if (args.flags.has("json") || args.flags.text("format") === "json")
      print(`${JSON.stringify({ error: error.problem })}\n`);
    else printError((await import("./cli/problems")).errorText(error.problem, model));
    return 1;
  }
}

async function main(argv: string[]): Promise<number> {
  try {
    const args = parseArguments(argv);
    if (args === "help") print((await import("./cli/help")).helpText());
    else if (args === "version") print(`${version}\n`);
    else return await run(args);
    return 0;
  } catch (error) {
    if (error instanceof OutputError) {
      printError(`aitken: ${error.message}\n`);
      return 1;
    }
    if (!(error instanceof UsageError)) throw error;
    printError(`aitken: ${error.message}\nSee aitken --help.\n`);
    return 2;
  }
}

/** Without it, each WebAssembly memory reserves 10 GB of addresses, which `ulimit -v` does not allow. */
const FEW_ADDRESSES = "--disable-wasm-trap-handler";

async function start(): Promise<number> {
  const { execPath, execArgv, argv, allowedNodeEnvironmentFlags: allowed } = process;
  if (limitOn("address space") === Infinity) useSecondCore(join(__dirname, "helper.js"));
  else if (allowed.has(FEW_ADDRESSES) && !execArgv.includes(FEW_ADDRESSES)) {
    const { spawnSync } = await import("node:child_process");
    return spawnSync(execPath, [FEW_ADDRESSES, ...execArgv, ...argv.slice(1)], { stdio: "inherit" }).status ?? 1;
  }
  return main(argv.slice(2));
}

void start().then((code) => (process.exitCode = code));
