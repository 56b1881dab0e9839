import { dirname } from "node:path";
import { type Model } from "../core/model/model";
import { referencedFiles } from "../core/model/paths";
import { parseModel } from "../core/validation/schema";
import { AitkenError } from "../core/problems";
import { decodeText } from "../core/table/encoding";
import { type Inputs, openInputs } from "../library/inputs";
import { type Arguments, type Flags } from "./arguments";
import { guardModelFile, guardOutputs, MOST_MODEL_BYTES, readBytes, readSource, rebased } from "./files";
import { withFlags } from "./model-flags";
import { type Output, outputOf } from "./output";
import { withPlainNames } from "./rivals";
import { UsageError } from "./usage";

/** What the arguments ask for. The model's paths are relative to the working folder. */
export interface Request {
  readonly model: Model;
  readonly flags: Flags;
  readonly output: Output;
}

/** A request with its files read. */
export type Job = Request & Inputs;

function readModel(path: string): Model {
  const text = decodeText(readBytes(path, MOST_MODEL_BYTES));
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const place = position ? ` on line ${text.slice(0, Number(position)).split("\n").length}` : "";
    const cause = message.replace(/ in JSON at position.*/, "");
    throw new AitkenError("bad-model", `"${path}" is not valid JSON${place}: ${cause}.`);
  }
  return rebased(parseModel(json), dirname(path), ".");
}

/** The model that the arguments describe, and where its results go. */
export function requestOf({ command, file, flags }: Arguments): Request {
  const output = outputOf(command, flags);
  const isModelFile = /\.json$/i.test(file);
  if (!isModelFile && flags.has("data")) throw new UsageError("--data goes with a model file, not with a table.");
  const saved: Model = isModelFile ? readModel(file) : { version: 1, data: file, formula: "" };
  const model = parseModel(withFlags(saved, flags));
  const results = (["output", "save-data"] as const).flatMap((name) => flags.text(name) ?? []);
  const outputs = results.concat(flags.text("save-model") ?? []);
  guardOutputs(outputs, [file, ...[saved, model].flatMap((each) => [each.data, ...referencedFiles(each)])]);
  results.forEach(guardModelFile);
  return { model, flags, output };
}

export function jobOf(request: Request): Job {
  const inputs = openInputs(request.model, readSource);
  const model = request.flags.has("compare") ? withPlainNames(request.model, inputs.table) : request.model;
  return { ...request, ...inputs, model };
}
