import * as vscode from "vscode";
import { folderOf, isSameFile, nameOf, statOf } from "./uris";

/** An untitled document has no folder to start in. */
function beside(file: vscode.Uri | undefined, name: string): vscode.Uri | undefined {
  const folder = file && file.scheme !== "untitled" ? folderOf(file) : vscode.workspace.workspaceFolders?.at(0)?.uri;
  return folder && vscode.Uri.joinPath(folder, name);
}

export async function browse(
  title: string,
  extensions: readonly string[],
  near?: vscode.Uri,
): Promise<vscode.Uri | undefined> {
  const filters = { [extensions.join(", ")]: [...extensions], "All files": ["*"] };
  return (await vscode.window.showOpenDialog({ title, filters, defaultUri: beside(near, ".") }))?.[0];
}

export interface SaveRequest {
  readonly near: vscode.Uri;
  readonly name: string;
  /** Added where the user leaves it out. */
  readonly suffix: string;
  /** Files that must not be written over. */
  readonly inputs: readonly vscode.Uri[];
}

/** The dialog has only asked about replacing the name as it was typed. */
async function withSuffix(chosen: vscode.Uri, suffix: string): Promise<vscode.Uri | undefined> {
  const typed = chosen.path.toLowerCase();
  if (typed.endsWith(suffix.toLowerCase())) return chosen;
  const extension = suffix.slice(suffix.lastIndexOf(".")).toLowerCase();
  const stem = typed.endsWith(extension) ? chosen.path.slice(0, -extension.length) : chosen.path;
  const target = chosen.with({ path: stem + suffix });
  if (!(await statOf(target))) return target;
  const question = `"${nameOf(target)}" already exists. Do you want to replace it?`;
  return (await vscode.window.showWarningMessage(question, { modal: true }, "Replace")) ? target : undefined;
}

/** Asks until the answer is not one of the inputs. Undefined when the user backs out. */
export async function askWhereToSave(request: SaveRequest): Promise<vscode.Uri | undefined> {
  const { near, name, suffix, inputs } = request;
  const chosen = await vscode.window.showSaveDialog({ defaultUri: beside(near, name.replace(/[\\/:*?"<>|]/g, "_")) });
  const target = chosen && (await withSuffix(chosen, suffix));
  if (!target) return undefined;
  const matches = await Promise.all(inputs.map((input) => isSameFile(input, target)));
  if (!matches.includes(true)) return target;
  const refusal = `A model reads "${nameOf(target)}", so Aitken will not write over it.`;
  const again = await vscode.window.showWarningMessage(refusal, { modal: true }, "Choose Another Name");
  return again ? askWhereToSave(request) : undefined;
}
