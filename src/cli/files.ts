import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { LIMITS } from "../core/limits";
import type { Model } from "../core/model/model";
import { respelled } from "../core/model/paths";
import { remembered } from "../core/numeric/vectors";
import { whole } from "../core/phrases";
import { AitkenError } from "../core/problems";
import type { Unpacked } from "../core/table/containers/container";
import { unpack } from "../core/table/containers/registry";
import { decodeText } from "../core/table/encoding";
import { readLargeFile } from "./large-file";
import { causeOf, errorCode, writeAll } from "./terminal";
import { UsageError } from "./usage";

export const MOST_MODEL_BYTES = 10_000_000;

function onFile<Value>(path: string, verb: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    const code = errorCode(error);
    if (error instanceof AitkenError || code === undefined) throw error;
    throw new AitkenError("bad-file", `"${path}" cannot be ${verb}: ${causeOf(code)}.`);
  }
}

export function readBytes(path: string, mostBytes: number = LIMITS.fileBytes): Uint8Array {
  return onFile(path, "read", () => {
    const { size } = statSync(path);
    if (size <= mostBytes) return readFileSync(path);
    const [found, most] = [size, mostBytes].map((bytes) => `${whole(Math.ceil(bytes / 1e6))} MB`);
    const message = `"${path}" is ${found}, and the limit is ${most}. Save the rows and columns that the model needs to a smaller file.`;
    throw new AitkenError("too-large", message);
  });
}

const sources = new Map<string, Uint8Array | Unpacked>();

/** A file that the model names. It is read once, as a pipe would be empty the second time. */
export function readSource(path: string): Uint8Array | Unpacked {
  return remembered(sources, path, () => readBytes(path));
}

/** Has the data ready for `readSource`. */
export async function preloadSource(path: string): Promise<void> {
  sources.set(path, await unpack((await readLargeFile(path)) ?? readBytes(path)));
}

export function writeFile(path: string, pieces: Iterable<string>): void {
  onFile(path, "written", () => {
    const descriptor = openSync(path, "w");
    try {
      for (const piece of pieces) writeAll(descriptor, piece);
    } finally {
      closeSync(descriptor);
    }
  });
}

/** The same for every name of one file, links and letter case included. */
function identity(path: string): string {
  const stats = onFile(path, "reached", () => statSync(path, { bigint: true, throwIfNoEntry: false }));
  return stats?.ino ? `${stats.dev} ${stats.ino}` : resolve(path);
}

/** Refuses, before any work is done, an output that would replace an input or another output. */
export function guardOutputs(outputs: readonly string[], inputs: readonly string[]): void {
  if (outputs.length === 0) return;
  const read = new Set(inputs.map(identity));
  const written = new Set<string>();
  for (const path of outputs) {
    const file = identity(path);
    if (read.has(file)) throw new UsageError(`"${path}" is an input, and is never written over. Choose another name.`);
    if (written.has(file)) throw new UsageError(`"${path}" is named for two outputs. Give each its own file.`);
    onFile(path, "written", () => statSync(dirname(path)));
    written.add(file);
  }
}

/** Whether a file's text is a model's. A result has a formula too, but names no data. */
function holdsModel(path: string): boolean {
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MOST_MODEL_BYTES) return false;
    const { data, formula } = JSON.parse(decodeText(readFileSync(path))) as Partial<Model>;
    return typeof data === "string" && typeof formula === "string";
  } catch {
    return false;
  }
}

/** Refuses to write a result over a model, which is known by its name, even if half edited, or by its text. */
export function guardModelFile(path: string): void {
  const isModel = /\.gls\.json$/i.test(path) ? existsSync(path) : holdsModel(path);
  if (!isModel) return;
  throw new UsageError(
    `"${path}" is a model file, and a result never replaces one. Choose another name, or save the model with --save-model.`,
  );
}

/** The model with its paths, which were relative to one folder, relative to another. */
export function rebased(model: Model, from: string, to: string, keepAbsolute = true): Model {
  return respelled(model, (path) =>
    keepAbsolute && isAbsolute(path) ? path : relative(to, resolve(from, path)).replaceAll(sep, "/") || ".",
  );
}

/** A model that is there is replaced only once the new one is whole, so that a full disk does not cost it. */
export function saveModel(model: Model, path: string): void {
  const text = `${JSON.stringify(rebased(model, ".", dirname(path), false), null, 2)}\n`;
  const earlier = statSync(path, { throwIfNoEntry: false });
  if (!earlier?.isFile()) return writeFile(path, [text]);
  onFile(path, "written", () => {
    const target = realpathSync(path);
    const draft = `${target}.${process.pid}.tmp`;
    accessSync(target, constants.W_OK);
    try {
      writeFileSync(draft, text, { mode: earlier.mode });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
