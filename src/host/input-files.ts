import * as vscode from "vscode";
import { LIMITS } from "../core/limits";
import { quoted, whole } from "../core/phrases";
import { Failure, problemOf } from "./failure";
import { withoutLinks } from "./report-failure";
import { folderOf, isSame, locate, nameOf } from "./uris";
import { type InputFile, WorkerClient } from "./worker-client";

/** A burst of keystrokes or writes makes one refit. */
const SETTLE_MS = 300;

interface Tracked {
  readonly uri: vscode.Uri;
  /** As last seen; undefined while the file is missing. */
  stamp?: string;
  /** Counted because a virtual file system may keep no times. */
  writes: number;
  warnedOfGarbling?: boolean;
}

function unreadable(uri: vscode.Uri, error: unknown): Failure {
  const name = quoted(nameOf(uri));
  const message =
    error instanceof vscode.FileSystemError && error.code === "FileNotFound"
      ? `${name} is not in ${folderOf(uri).fsPath}. Your model is kept, and will be fitted when the file is back.`
      : `${name} cannot be read: ${problemOf(error).message}`;
  return new Failure({ code: "bad-file", message });
}

/** The data, trees and matrices of one model as the user sees them now, unsaved edits included. */
export class InputFiles {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly tracked = new Map<string, Tracked>();
  private readonly watchedFolders = new Set<string>();
  private readonly disposables: vscode.Disposable[] = [this.changes];
  private settling?: NodeJS.Timeout;

  /** `anchor` gives the file that paths are relative to: the model's, or else the data's. */
  constructor(private readonly anchor: () => vscode.Uri) {
    const noticed = ({ uri }: vscode.TextDocument) => this.tracked.has(uri.toString()) && this.lookSoon();
    this.disposables.push(
      vscode.workspace.onDidChangeTextDocument(({ document }) => noticed(document)),
      vscode.workspace.onDidCloseTextDocument(noticed),
      // A folder that goes tells nothing of the files in it, and watchers miss changes on network drives.
      vscode.workspace.onDidDeleteFiles(() => this.lookSoon()),
      vscode.window.onDidChangeWindowState(({ focused }) => focused && this.lookSoon()),
    );
  }

  get uris(): vscode.Uri[] {
    return [...this.tracked.values()].map(({ uri }) => uri);
  }

  locate(path: string): vscode.Uri {
    const anchor = this.anchor();
    return path === nameOf(anchor) ? anchor : locate(folderOf(anchor), path);
  }

  /** A worker that reads through these files. The caller disposes of it. */
  startWorker(context: vscode.ExtensionContext): WorkerClient {
    return new WorkerClient({
      script: context.asAbsolutePath("dist/worker.js"),
      heapMegabytes: 4_096,
      open: (path) => this.open(path),
      onForcedStop: () => vscode.window.setStatusBarMessage("Aitken restarted its worker to stop a computation", 8000),
    });
  }

  dispose(): void {
    clearTimeout(this.settling);
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private open(path: string): Promise<InputFile> {
    const uri = this.locate(path);
    const known = this.tracked.get(uri.toString());
    if (known) return this.look(known, true);
    const file = { uri, writes: 0 };
    this.tracked.set(uri.toString(), file);
    this.watch(folderOf(uri));
    return this.look(file, false);
  }

  private async look(file: Tracked, announce: boolean): Promise<InputFile> {
    let found: InputFile | undefined;
    try {
      return (found = this.unsavedText(file) ?? (await this.savedBytes(file)));
    } finally {
      const changed = found?.stamp !== file.stamp;
      file.stamp = found?.stamp;
      if (changed && announce) this.changes.fire();
    }
  }

  private lookSoon(): void {
    clearTimeout(this.settling);
    const lookAtAll = () => Promise.allSettled([...this.tracked.values()].map((file) => this.look(file, true)));
    this.settling = setTimeout(lookAtAll, SETTLE_MS);
  }

  /** The editor's text only counts while it is unsaved: its guess at the encoding is worse than the reader's. */
  private unsavedText(file: Tracked): InputFile | undefined {
    const document = vscode.workspace.textDocuments.find(({ uri }) => isSame(uri, file.uri));
    if (!document?.isDirty && !document?.isUntitled) return undefined;
    const read = async () => {
      const text = document.getText();
      if (text.includes("\uFFFD") && !file.warnedOfGarbling) {
        file.warnedOfGarbling = true;
        const warning = `The editor shows some characters of ${quoted(nameOf(file.uri))} as \uFFFD, and while the file has unsaved edits Aitken reads them so too: different names may look alike. Revert the file, and use "Reopen with Encoding" before you edit it.`;
        void vscode.window.showWarningMessage(withoutLinks(warning));
      }
      return new TextEncoder().encode(text);
    };
    const size = document.offsetAt(new vscode.Position(document.lineCount, 0));
    return { stamp: `${file.uri} text ${document.version} ${size}`, size, isText: true, read };
  }

  private async savedBytes({ uri, writes }: Tracked): Promise<InputFile> {
    const refuse = (error: unknown) => Promise.reject(unreadable(uri, error));
    const { mtime, size } = await vscode.workspace.fs.stat(uri).then(undefined, refuse);
    if (size > LIMITS.fileBytes) {
      const message = `${quoted(nameOf(uri))} has ${whole(size / 1e6)} MB, and the limit is ${whole(LIMITS.fileBytes / 1e6)} MB. Keep only the columns or rows that you need.`;
      throw new Failure({ code: "too-large", message });
    }
    const read = async () => {
      const bytes = await vscode.workspace.fs.readFile(uri).then(undefined, refuse);
      // Another extension's file system may have lent its own array.
      return uri.scheme === "file" ? bytes : new Uint8Array(bytes);
    };
    return { stamp: `${uri} ${mtime} ${size} ${writes}`, size, isText: false, read };
  }

  /** The whole folder, because a file's name could be taken for a pattern. */
  private watch(folder: vscode.Uri): void {
    if (folder.scheme === "untitled" || this.watchedFolders.has(folder.toString())) return;
    this.watchedFolders.add(folder.toString());
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, "*"));
    const written = (uri: vscode.Uri) => {
      const file = this.tracked.get(uri.toString());
      if (!file) return;
      file.writes++;
      this.lookSoon();
    };
    this.disposables.push(
      watcher,
      watcher.onDidChange(written),
      watcher.onDidCreate(written),
      watcher.onDidDelete(written),
    );
  }
}
