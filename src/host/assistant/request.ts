// From a tool's input to a model and its data file. A tool's input is a model's own fields.
import * as vscode from "vscode";
import { type Model } from "../../core/model/model";
import { referencedFiles, respelled } from "../../core/model/paths";
import { Failure } from "../../protocol";
import { modelReader } from "../saved-model";
import { folderOf, isModelFile, locate, nameOf, spell } from "../uris";
import { realPlaceOf, workspaceFile } from "./workspace-files";

/** A model whose paths are from its data's folder, and all lead to files of the workspace. */
export interface Request {
  readonly data: vscode.Uri;
  readonly model: Model;
}

const TABLE_OR_TREE = /\.(csv|tsv|(?:csv|tsv)\.gz|xlsx|parquet|tab|dat|nwk|newick|nex|nexus|tre|tree|phy)$/i;

export const badInput = (message: string) => new Failure({ code: "bad-model", message });

async function checked(text: string): Promise<Model> {
  const reading = (await modelReader())(text);
  if ("problem" in reading) throw new Failure(reading.problem);
  return reading.model;
}

/** `folder` is where the model's other paths start. */
async function located(model: Model, data: vscode.Uri, folder: vscode.Uri): Promise<Request> {
  const paths = new Map<string, string>();
  for (const path of referencedFiles(model)) paths.set(path, spell(folderOf(data), await workspaceFile(path, folder)));
  return { data, model: { ...respelled(model, (path) => paths.get(path) ?? path), data: nameOf(data) } };
}

async function savedRequest(file: vscode.Uri): Promise<Request> {
  const open = vscode.workspace.textDocuments.find(({ uri }) => uri.toString() === file.toString());
  const model = await checked(open?.getText() ?? new TextDecoder().decode(await vscode.workspace.fs.readFile(file)));
  return located(model, await workspaceFile(model.data, folderOf(file)), folderOf(file));
}

/** `data` names a table or a saved model. The other fields replace that model's own, and `without` lists those that go. */
export async function requestOf({ data: path, without = [], ...fields }: Record<string, unknown>): Promise<Request> {
  if (typeof path !== "string" || path === "")
    throw badInput('Give "data": the path of a CSV or TSV file in the workspace, or of a saved .gls.json model.');
  const file = await workspaceFile(path);
  const { data, model } = isModelFile(file)
    ? await savedRequest(file)
    : { data: file, model: { version: 1, data: nameOf(file), formula: "" } };
  const given = Object.entries({ ...model, $schema: null, ...fields }).filter(
    // Copilot turns a null into "" where the schema has a text.
    ([name, value]) => value !== null && (value !== "" || name === "formula") && ![without].flat().includes(name),
  );
  return located(await checked(JSON.stringify(Object.fromEntries(given))), data, folderOf(data));
}

/** The files of a request that are not plainly tables or trees, and so may hold what the user would not show a chat. */
export async function unusualFiles({ data, model }: Request): Promise<vscode.Uri[]> {
  const files = [data, ...referencedFiles(model).map((path) => locate(folderOf(data), path))];
  const real = await Promise.all(files.map(async (file) => (await realPlaceOf(file)) ?? file));
  return real.filter(({ path }) => !TABLE_OR_TREE.test(path));
}
