// The only files that a tool, or a link from a chat, may read: those that really lie in a folder of the workspace.
import { realpath } from "node:fs/promises";
import { posix } from "node:path";
import * as vscode from "vscode";
import { listed, quoted } from "../../core/phrases";
import { badFile } from "../failure";
import { folderOf, isWithin, keyOf, locate, statOf } from "../uris";

const named = (places: readonly vscode.Uri[]) => listed(places.map(({ fsPath }) => fsPath));

function workspaceFolders(): readonly vscode.WorkspaceFolder[] {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (folders.length > 0) return folders;
  throw badFile("No folder is open, and only files of the workspace are read. Ask the user to open the data's folder.");
}

export async function realPlaceOf(uri: vscode.Uri): Promise<vscode.Uri | undefined> {
  return uri.scheme === "file" ? realpath(uri.fsPath).then(vscode.Uri.file, () => undefined) : undefined;
}

/** A virtual file system does not say where a link leads, so none may lie on the way. */
async function passesLink(file: vscode.Uri, folder: vscode.Uri): Promise<boolean> {
  for (let step = file; step.path.length > folder.path.length; step = folderOf(step)) {
    if (((await statOf(step))?.type ?? 0) & vscode.FileType.SymbolicLink) return true;
  }
  return false;
}

/** A file that does not exist is judged by its spelling. */
async function liesIn(file: vscode.Uri, folder: vscode.Uri): Promise<boolean> {
  if (file.scheme !== folder.scheme || file.authority !== folder.authority) return false;
  if (file.scheme !== "file") return isWithin(file, folder) && !(await passesLink(file, folder));
  const [realFile, realFolder] = await Promise.all([file, folder].map(realPlaceOf));
  return realFile && realFolder ? isWithin(realFile, realFolder) : isWithin(file, folder);
}

async function isInWorkspace(file: vscode.Uri): Promise<boolean> {
  const answers = await Promise.all(workspaceFolders().map(({ uri }) => liesIn(file, uri)));
  return answers.includes(true);
}

/** Where a path may lead from the workspace's folders. It may start with a folder's name, as the editor spells it. */
function fromFolders(path: string): vscode.Uri[] {
  const folders = workspaceFolders();
  const [first, ...rest] = path.split(/[\\/]/);
  const namesakes = folders.length > 1 ? folders.filter(({ name }) => name === first) : [];
  return [...namesakes.map(({ uri }) => locate(uri, rest.join("/"))), ...folders.map(({ uri }) => locate(uri, path))];
}

function asAddress(path: string): vscode.Uri | undefined {
  if (!/^[a-z][\w+.-]+:\//i.test(path)) return undefined;
  const { scheme, authority, path: spelled } = vscode.Uri.parse(path);
  return vscode.Uri.from({ scheme, authority, path: posix.normalize(spelled.replaceAll("\\", "/")) });
}

async function filesAmong(places: readonly vscode.Uri[]): Promise<vscode.Uri[]> {
  const found = new Map<string, vscode.Uri>();
  for (const place of places) {
    const isFile = (await isInWorkspace(place)) && ((await statOf(place))?.type ?? 0) & vscode.FileType.File;
    if (isFile) found.set(keyOf(place), place);
  }
  return [...found.values()];
}

/** The file that a path means. Unless it is absolute, it starts at the folder `from`, or else at one of the workspace. */
export async function workspaceFile(path: string, from?: vscode.Uri): Promise<vscode.Uri> {
  const address = asAddress(path);
  const places = address ? [address] : from ? [locate(from, path)] : fromFolders(path);
  const found = await filesAmong(places);
  if (found.length === 1) return found[0];
  if (found.length > 1)
    throw badFile(`${quoted(path)} is in several folders of the workspace: ${named(found)}. Give its absolute path.`);
  const folders = workspaceFolders().map(({ uri }) => uri);
  throw badFile(
    (await isInWorkspace(places[0]))
      ? `There is no file ${quoted(path)}. Give its absolute path, or its path from ${named(from ? [from] : folders)}.`
      : `${quoted(path)} leads outside the workspace, and only files in ${named(folders)} are read.`,
  );
}
