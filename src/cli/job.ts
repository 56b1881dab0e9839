import { dirname } from "node:path";
import { type Files, type Model, referencedFiles } from "../core/model/model";
import { parseModel } from "../core/validation/schema";
import { AitkenError } from "../core/problems";
import { decodeText, readTable } from "../core/table/read";
import type { Table } from "../core/table/table";
import { type Arguments, type Flags, UsageError } from "./arguments";
import { guardOutputs, readBytes, rebased } from "./files";
import { withFlags } from "./model-flags";
import { type Output, outputOf } from "./output";

/** All that a command works on. The model's paths are relative to the working folder. */
export interface Job {
  readonly model: Model;
  readonly table: Table;
  readonly files: Files;
  readonly flags: Flags;
  readonly output: Output;
}

const MOST_MODEL_BYTES = 10_000_000;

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
export function requestOf({ command, file, flags }: Arguments): Pick<Job, "model" | "flags" | "output"> {
  const output = outputOf(command, flags);
  const isModelFile = /\.json$/i.test(file);
  if (!isModelFile && flags.has("data")) throw new UsageError("--data goes with a model file, not with a table.");
  const saved: Model = isModelFile ? readModel(file) : { version: 1, data: file, formula: "" };
  const model = parseModel(withFlags(saved, flags));
  const outputs = (["output", "save-data", "save-model"] as const).flatMap((name) => flags.text(name) ?? []);
  guardOutputs(outputs, [file, ...[saved, model].flatMap((each) => [each.data, ...referencedFiles(each)])]);
  return { model, flags, output };
}

export function tableOf(model: Model): Table {
  return readTable(readBytes(model.data), model.read);
}

export function filesOf(model: Model): Files {
  return new Map(referencedFiles(model).map((path) => [path, readBytes(path)]));
}
