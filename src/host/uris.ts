import { stat } from "node:fs/promises";
import { posix } from "node:path";
import * as vscode from "vscode";
import { problemOf } from "../protocol";
import { badFile } from "./failure";
import { ignoresCase, movedPath, resolvePath, spellPath } from "./paths";

export const DATA_EXTENSIONS = ["csv", "tsv", "txt", "dat", "xlsx", "parquet", "gz"];
export const MODEL_SUFFIX = ".gls.json";

export const nameOf = (uri: vscode.Uri) => posix.basename(uri.path);
export const folderOf = (uri: vscode.Uri) => withPath(uri, posix.dirname(uri.path));
export const isModelFile = (uri: vscode.Uri) => uri.path.toLowerCase().endsWith(MODEL_SUFFIX);
const isCaseless = (uri: vscode.Uri) => uri.scheme === "file" && ignoresCase(process.platform);
/** The same for every spelling of one address. */
export const keyOf = (uri: vscode.Uri) =>
  (isCaseless(uri) ? uri.with({ path: uri.path.toLowerCase() }) : uri).toString();
export const isSame = (a: vscode.Uri, b: vscode.Uri) => keyOf(a) === keyOf(b);
const shareFileSystem = (a: vscode.Uri, b: vscode.Uri) => a.scheme === b.scheme && a.authority === b.authority;
export const isWithin = (file: vscode.Uri, folder: vscode.Uri) =>
  shareFileSystem(file, folder) &&
  movedPath(file.path, folder.path.replace(/\/$/, ""), "", isCaseless(file)) !== undefined;

/** Source Control's addresses name their file again in the query, as JSON, and it is that name which counts. */
function withPath(uri: vscode.Uri, path: string): vscode.Uri {
  const moved = uri.with({ path });
  try {
    const query: unknown = JSON.parse(uri.query);
    if (typeof query !== "object" || query === null || !("path" in query)) return moved;
    return moved.with({ query: JSON.stringify({ ...query, path: moved.fsPath }) });
  } catch {
    return moved;
  }
}

/** The file that a model in `folder` means by a path. */
export function locate(folder: vscode.Uri, spelled: string): vscode.Uri {
  if (process.platform === "win32" && folder.scheme === "file" && /^([\\/]{2}|[a-z]:)/i.test(spelled)) {
    return vscode.Uri.file(spelled);
  }
  return withPath(folder, resolvePath(folder.path, spelled));
}

/** The path by which a model in `folder` names a file. */
export function spell(folder: vscode.Uri, file: vscode.Uri): string {
  if (folder.scheme === "untitled" || file.scheme === "untitled")
    throw badFile("Save the data to a file first: a model names files by path.");
  if (shareFileSystem(folder, file)) return spellPath(folder.path, file.path);
  if (folder.scheme === "file" && file.scheme === "file") return file.fsPath.replaceAll("\\", "/");
  const message = `"${nameOf(file)}" is on another file system than the model, so no path leads to it. Keep them together.`;
  throw badFile(message);
}

/** Where a file is after these renames, which may be of folders above it. */
export function afterRenames(file: vscode.Uri, { files }: vscode.FileRenameEvent): vscode.Uri {
  for (const { oldUri, newUri } of files) {
    if (!shareFileSystem(file, oldUri)) continue;
    const path = movedPath(file.path, oldUri.path, newUri.path, isCaseless(file));
    if (path !== undefined) return newUri.with({ path });
  }
  return file;
}

/** Spells a path for a model whose folder goes `from` one place `to` another; one that still leads there stays as it is. */
export function respelling(from: vscode.Uri, to: vscode.Uri, renames: vscode.FileRenameEvent = { files: [] }) {
  return (path: string) => {
    const file = afterRenames(locate(from, path), renames);
    return file.toString() === locate(to, path).toString() ? path : spell(to, file);
  };
}

export function statOf(uri: vscode.Uri): Thenable<vscode.FileStat | undefined> {
  return vscode.workspace.fs.stat(uri).then(undefined, () => undefined);
}

export async function write(uri: vscode.Uri, content: string | Uint8Array): Promise<void> {
  try {
    await vscode.workspace.fs.writeFile(uri, typeof content === "string" ? Buffer.from(content) : content);
  } catch (error) {
    throw badFile(`"${nameOf(uri)}" was not saved. ${problemOf(error).message}`);
  }
}

/** Sees through links, and through letter case where the disk ignores it. */
export async function isSameFile(a: vscode.Uri, b: vscode.Uri): Promise<boolean> {
  if (a.scheme !== "file" || b.scheme !== "file") return a.toString().toLowerCase() === b.toString().toLowerCase();
  const [first, second] = await Promise.all([a, b].map((uri) => stat(uri.fsPath, { bigint: true }).catch(() => null)));
  return (
    isSame(a, b) || (!!first && !!second && first.ino !== 0n && first.ino === second.ino && first.dev === second.dev)
  );
}

/** Outlasts a rename. A disk reuses a deleted file's number, so the time of birth is part of it. */
export async function identityOf(uri: vscode.Uri): Promise<string | undefined> {
  const stats = uri.scheme === "file" ? await stat(uri.fsPath, { bigint: true }).catch(() => undefined) : undefined;
  return stats?.ino && stats.birthtimeNs ? `file ${stats.ino} born ${stats.birthtimeNs}` : undefined;
}

/** Global storage has a scheme of its own on the desktop, which file dialogs and the command line do not share. */
export function inStorage(context: vscode.ExtensionContext, name: string): vscode.Uri {
  return vscode.Uri.joinPath(vscode.Uri.file(context.globalStorageUri.fsPath), name);
}
