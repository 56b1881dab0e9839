import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import { Failure } from "./failure";
import type { ModelHome, Reading } from "./model-home";
import { respelled } from "./paths";
import { Turns } from "./turns";
import { isSame, nameOf } from "./uris";

export function modelText(model: Model, indent = "  "): string {
  return `${JSON.stringify(model, null, indent)}\n`;
}

/** A model in a *.gls.json file. Edits go through its text, so the dirty mark, undo and hot exit are VS Code's own. */
export class SavedModel implements ModelHome {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly listener: vscode.Disposable;
  /** By their text. A half-made choice would not pass the check, but undo must be able to return to it. */
  private readonly written = new Map<string, Model>();
  private readonly turns = new Turns();
  private expectedText?: string;
  reading: Reading;

  static async open(document: vscode.TextDocument): Promise<SavedModel> {
    return new SavedModel(document, (await import("./model-check")).readModel);
  }

  private constructor(
    private readonly document: vscode.TextDocument,
    private readonly readModel: (text: string) => Reading,
  ) {
    this.reading = readModel(document.getText());
    this.listener = vscode.workspace.onDidChangeTextDocument((event) => {
      if (event.document === document && event.contentChanges.length > 0) this.textChanged();
    });
  }

  get uri(): vscode.Uri {
    return this.document.uri;
  }

  edit(model: Model): Promise<void> {
    // Text that is not a model may be half-way through the user's own edit: never write over it.
    if ("problem" in this.reading) return Promise.reject(new Failure(this.reading.problem));
    this.reading = { model };
    return this.turns.take(() => this.write(model));
  }

  undo(): Promise<void> {
    return this.turns.take(() => vscode.commands.executeCommand("undo"));
  }

  redo(): Promise<void> {
    return this.turns.take(() => vscode.commands.executeCommand("redo"));
  }

  /** When the model's own file moves, VS Code opens a new editor on it, and this one is about to close. */
  async move(uri: vscode.Uri, respell: (path: string) => string): Promise<void> {
    if (isSame(uri, this.uri) && "model" in this.reading) await this.edit(respelled(this.reading.model, respell));
  }

  /** After the edits that are under way. */
  async save(): Promise<void> {
    await this.turns.take(() => this.document.save());
  }

  dispose(): void {
    this.listener.dispose();
    this.changes.dispose();
  }

  private async write(model: Model): Promise<void> {
    const before = this.document.getText();
    const lineEnd = this.document.eol === vscode.EndOfLine.CRLF ? "\r\n" : "\n";
    const text = modelText(model, /^[ \t]+(?=")/m.exec(before)?.[0]).replaceAll("\n", lineEnd);
    if (text === before) return;
    this.written.set(text, model);
    this.expectedText = text;
    const edit = new vscode.WorkspaceEdit();
    edit.replace(this.uri, new vscode.Range(0, 0, this.document.lineCount, 0), text);
    if (await vscode.workspace.applyEdit(edit)) return;
    this.textChanged();
    throw new Failure({ code: "bad-file", message: `"${nameOf(this.uri)}" could not be changed. Is it read-only?` });
  }

  private textChanged(): void {
    const text = this.document.getText();
    const isOwnEdit = text === this.expectedText;
    this.expectedText = undefined;
    if (isOwnEdit) return;
    const model = this.written.get(text);
    this.reading = model ? { model } : this.readModel(text);
    this.changes.fire();
  }
}
