import * as vscode from "vscode";
import { LIMITS } from "../core/limits";
import { quoted, whole } from "../core/phrases";
import { Failure, problemOf } from "../protocol";
import { badFile } from "./failure";
import { withoutLinks } from "./report-failure";
import { folderOf, isSame, keyOf, locate, nameOf } from "./uris";
import { type InputFile, WorkerClient } from "./worker-client";

/** A burst of keystrokes or writes makes one refit. */
const SETTLE_MS = 300;
/** No watcher tells of a folder that a shell has replaced or removed, or of a change on a network drive. */
const POLL_MS = 1_500;

interface Tracked {
  readonly uri: vscode.Uri;
  /** As last seen; undefined while the file is missing. */
  stamp?: string;
  /** Counted because a virtual file system may keep no times. */
  writes: number;
  isUnsaved?: boolean;
  warnedOfGarbling?: boolean;
}

function unreadable(uri: vscode.Uri, error: unknown): Failure {
  const name = quoted(nameOf(uri));
  const message =
    error instanceof vscode.FileSystemError && error.code === "FileNotFound"
      ? `${name} is not in ${folderOf(uri).fsPath}. Your model is kept, and will be fitted when the file is back.`
      : `${name} cannot be read: ${problemOf(error).message}`;
  return badFile(message);
}

/** The data, trees and matrices of one model as the user sees them now, unsaved edits included. */
export class InputFiles {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly savings = new vscode.EventEmitter<void>();
  readonly onDidChangeUnsaved = this.savings.event;
  private readonly tracked = new Map<string, Tracked>();
  private readonly watchedFolders = new Set<string>();
  private readonly disposables: vscode.Disposable[] = [this.changes, this.savings];
  private settling?: NodeJS.Timeout;
  private readonly polling = setInterval(() => this.settling ?? this.lookAt(this.onDisk()), POLL_MS);

  /** `anchor` gives the file that paths are relative to: the model's, or else the data's. */
  constructor(private readonly anchor: () => vscode.Uri) {
    const noticed = ({ uri }: vscode.TextDocument) => this.tracked.has(keyOf(uri)) && this.lookSoon();
    this.disposables.push(
      vscode.workspace.onDidChangeTextDocument(({ document }) => noticed(document)),
      vscode.workspace.onDidCloseTextDocument(noticed),
      // For the files that are not polled: a folder that goes tells nothing of the files in it.
      vscode.workspace.onDidDeleteFiles(() => this.lookSoon()),
      vscode.window.onDidChangeWindowState(({ focused }) => focused && this.lookSoon()),
    );
  }

  get uris(): vscode.Uri[] {
    return [...this.tracked.values()].map(({ uri }) => uri);
  }

  /** The files that are read from their editors, although they have a saved form that differs. */
  get unsavedNames(): string[] {
    return [...this.tracked.values()].filter(({ isUnsaved }) => isUnsaved).map(({ uri }) => nameOf(uri));
  }

  locate(path: string): vscode.Uri {
    const anchor = this.anchor();
    return path === nameOf(anchor) ? anchor : locate(folderOf(anchor), path);
  }

  /** A worker that reads through these files. The caller disposes of it. */
  startWorker(context: vscode.ExtensionContext): WorkerClient {
    return new WorkerClient({
      script: context.asAbsolutePath("dist/worker.js"),
      heapMegabytes: () => Math.max(32, Number(vscode.workspace.getConfiguration("aitken").get("memoryLimit")) || 0),
      open: (path) => this.open(path),
      onForcedStop: () => vscode.window.setStatusBarMessage("Aitken restarted its worker to stop a computation", 8000),
    });
  }

  dispose(): void {
    clearTimeout(this.settling);
    clearInterval(this.polling);
    vscode.Disposable.from(...this.disposables).dispose();
  }

  private open(path: string): Promise<InputFile> {
    const uri = this.locate(path);
    const known = this.tracked.get(keyOf(uri));
    if (known) return this.look(known, true);
    const file = { uri, writes: 0 };
    this.tracked.set(keyOf(uri), file);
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
      const isUnsaved = Boolean(found?.isText) && file.uri.scheme !== "untitled";
      if (isUnsaved !== Boolean(file.isUnsaved)) {
        file.isUnsaved = isUnsaved;
        this.savings.fire();
      }
      if (changed && announce) this.changes.fire();
    }
  }

  private lookSoon(): void {
    clearTimeout(this.settling);
    this.settling = setTimeout(() => {
      this.settling = undefined;
      this.lookAt([...this.tracked.values()]);
    }, SETTLE_MS);
  }

  private lookAt(files: readonly Tracked[]): void {
    void Promise.allSettled(files.map((file) => this.look(file, true)));
  }

  /** Asking a virtual file system may cost a request to a server each time. */
  private onDisk(): Tracked[] {
    return [...this.tracked.values()].filter(({ uri }) => uri.scheme === "file");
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
    const { ctime, mtime, size } = await vscode.workspace.fs.stat(uri).then(undefined, refuse);
    if (size > LIMITS.fileBytes) {
      const message = `${quoted(nameOf(uri))} has ${whole(size / 1e6)} MB, and the limit is ${whole(LIMITS.fileBytes / 1e6)} MB. Keep only the columns or rows that you need.`;
      throw new Failure({ code: "too-large", message });
    }
    const read = async () => {
      const bytes = await vscode.workspace.fs.readFile(uri).then(undefined, refuse);
      // Another extension's file system may have lent its own array.
      return uri.scheme === "file" ? bytes : new Uint8Array(bytes);
    };
    return { stamp: `${uri} ${ctime} ${mtime} ${size} ${writes}`, size, isText: false, read };
  }

  /** The whole folder, because a file's name could be taken for a pattern. */
  private watch(folder: vscode.Uri): void {
    if (folder.scheme === "untitled" || this.watchedFolders.has(folder.toString())) return;
    this.watchedFolders.add(folder.toString());
    const watcher = vscode.workspace.createFileSystemWatcher(new vscode.RelativePattern(folder, "*"));
    const written = (uri: vscode.Uri) => {
      const file = this.tracked.get(keyOf(uri));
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
