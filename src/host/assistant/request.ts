// From a tool's input to a model and its data file. A tool's input is a model's own fields.
import * as vscode from "vscode";
import { type Model, referencedFiles } from "../../core/model/model";
import { Failure } from "../failure";
import { respelled } from "../paths";
import { modelReader } from "../saved-model";
import { folderOf, isModelFile, nameOf, spell } from "../uris";
import { workspaceFile } from "./workspace-files";

/** A model whose paths are from its data's folder, and all lead to files of the workspace. */
export interface Request {
  readonly data: vscode.Uri;
  readonly model: Model;
}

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

/** `data` names a table or a saved model. The other fields replace that model's own, and null removes one. */
export async function requestOf({ data: path, ...fields }: Record<string, unknown>): Promise<Request> {
  if (typeof path !== "string" || path === "")
    throw badInput('Give "data": the path of a CSV or TSV file in the workspace, or of a saved .gls.json model.');
  const file = await workspaceFile(path);
  const { data, model } = isModelFile(file)
    ? await savedRequest(file)
    : { data: file, model: { version: 1, data: nameOf(file), formula: "" } };
  const given = Object.entries({ ...model, $schema: null, ...fields }).filter(([, value]) => value !== null);
  return located(await checked(JSON.stringify(Object.fromEntries(given))), data, folderOf(data));
}
