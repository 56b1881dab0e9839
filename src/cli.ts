import { version } from "../package.json";
import { type Arguments, parseArguments, UsageError } from "./cli/arguments";
import { fit } from "./cli/fit";
import { loadJob } from "./cli/job";
import { errorText } from "./cli/problems";
import { print, printError } from "./cli/terminal";
import type { Model } from "./core/model/model";
import { AitkenError } from "./core/problems";

async function run(args: Arguments): Promise<number> {
  let model: Model | undefined;
  try {
    const job = loadJob(args, (loaded) => (model = loaded));
    await (args.command === "fit" ? fit : (await import("./cli/check")).check)(job);
    return 0;
  } catch (error) {
    if (!(error instanceof AitkenError)) throw error;
    if (args.flags.has("json")) print(`${JSON.stringify({ error: error.problem })}\n`);
    else printError(errorText(error.problem, model));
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
    if (!(error instanceof UsageError)) throw error;
    printError(`aitken: ${error.message}\nSee aitken --help.\n`);
    return 2;
  }
}

void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
