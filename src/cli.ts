import { version } from "../package.json";
import { type Arguments, parseArguments, UsageError } from "./cli/arguments";
import { fit } from "./cli/fit";
import { filesOf, requestOf, tableOf } from "./cli/job";
import { print, printError } from "./cli/terminal";
import type { Model } from "./core/model/model";
import { AitkenError } from "./core/problems";
import type { Table } from "./core/table/table";

async function run(args: Arguments): Promise<number> {
  let model: Model | undefined;
  let table: Table | undefined;
  try {
    const request = requestOf(args);
    model = request.model;
    table = tableOf(model);
    if (model.formula === "" && !args.flags.has("formula") && model.data === args.file)
      throw new UsageError((await import("./cli/problems")).noFormulaText(table));
    const command = args.command === "fit" ? fit : (await import("./cli/check")).check;
    await command({ ...request, table, files: filesOf(model) });
    return 0;
  } catch (error) {
    if (!(error instanceof AitkenError)) throw error;
    if (args.flags.has("json") || args.flags.text("format") === "json")
      print(`${JSON.stringify({ error: error.problem })}\n`);
    else printError((await import("./cli/problems")).errorText(error.problem, model, table));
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
