// From a model and its files as a caller has them, to what the core works on.
import { type Files, type Model } from "../core/model/model";
import { referencedFiles } from "../core/model/paths";
import { listed, quoted } from "../core/phrases";
import { AitkenError } from "../core/problems";
import { encodingFor, textsOf } from "../core/table/accents";
import type { Unpacked } from "../core/table/containers/container";
import { readTable, textOf } from "../core/table/read";
import type { Table } from "../core/table/table";
import { parseModel } from "../core/validation/schema";
import type { Contents, Sources } from "./types";

export interface Inputs {
  readonly model: Model;
  readonly table: Table;
  readonly files: Files;
}

/** Unlike `instanceof`, this also knows what was made in another frame or context. */
const isA = (kind: string, value: unknown) => Object.prototype.toString.call(value) === `[object ${kind}]`;

function contentsOf(path: string, sources: Sources): Contents {
  const given = new Map<string, Contents>(
    isA("Map", sources) ? (sources as ReadonlyMap<string, Contents>) : Object.entries(sources ?? {}),
  );
  const contents = typeof sources === "function" ? sources(path) : given.get(path);
  if (contents !== undefined && contents !== null) return contents;
  const others = [...given.keys()].filter((name) => name !== path).map(quoted);
  const found = others.length > 0 ? `, only ${listed(others)}` : "";
  const message = `The model names the file ${quoted(path)}, which was not given${found}. Give its text or bytes under that name.`;
  throw new AitkenError("bad-file", message);
}

const isUnpacked = (contents: Contents): contents is Unpacked => typeof contents === "object" && "sheets" in contents;

export function bytesOf(path: string, contents: Contents): Uint8Array {
  if (isUnpacked(contents)) return textOf(contents);
  if (typeof contents === "string") return new TextEncoder().encode(contents);
  if (contents instanceof Uint8Array) return contents;
  if (ArrayBuffer.isView(contents)) return new Uint8Array(contents.buffer, contents.byteOffset, contents.byteLength);
  if (isA("ArrayBuffer", contents)) return new Uint8Array(contents);
  const message = `The file ${quoted(path)} must be given as text, a Uint8Array or an ArrayBuffer. Await a promise, a Blob's bytes or a response's bytes first.`;
  throw new AitkenError("bad-file", message);
}

export function tableOf(model: Model, sources: Sources): Table {
  const { data, read } = model;
  const contents = contentsOf(data, sources);
  // Text has been decoded already, so the encoding that the model names for its file no longer applies.
  const options = typeof contents === "string" ? { ...read, encoding: undefined } : read;
  const bytes = isUnpacked(contents) ? contents : bytesOf(data, contents);
  const table = readTable(bytes, options);
  const encoding = encodingFor(textsOf(model), table, textOf(bytes));
  return encoding ? readTable(bytes, { ...options, encoding }) : table;
}

export function openInputs(json: unknown, sources: Sources): Inputs {
  const model = parseModel(json);
  const table = tableOf(model, sources);
  const files = new Map(referencedFiles(model).map((path) => [path, bytesOf(path, contentsOf(path, sources))]));
  return { model, table, files };
}
