import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import { respelled } from "../core/model/paths";
import { Failure } from "../protocol";
import { badFile } from "./failure";
import { History } from "./history";
import type { ModelHome, Reading } from "./model-home";
import { Turns } from "./turns";
import { isSame, nameOf, statOf, write } from "./uris";

export function modelText(model: Model, indent = "  "): string {
  return `${JSON.stringify(model, null, indent)}\n`;
}

export const modelReader = async () => (await import("./model-check")).readModel;

/** A half-made choice would not pass the check of its text, so the reading is kept beside the text. */
interface Version {
  readonly text: string;
  readonly reading: Reading;
  readonly isTyped?: boolean;
}

/**
 * A model in a *.gls.json file. Edits go through its text, so the dirty mark and hot exit are VS Code's own. The
 * history is not: VS Code's undo command acts on whichever editor it takes to have the focus.
 */
export class SavedModel implements ModelHome {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  readonly history: History<Version>;
  private readonly listener: vscode.Disposable;
  private readonly turns = new Turns();
  private expectedText?: string;

  static async open(document: vscode.TextDocument): Promise<SavedModel> {
    return new SavedModel(document, await modelReader());
  }

  private constructor(
    private readonly document: vscode.TextDocument,
    private readonly readModel: (text: string) => Reading,
  ) {
    const text = document.getText();
    this.history = new History<Version>({ text, reading: readModel(text) });
    this.listener = vscode.workspace.onDidChangeTextDocument((event) => {
      if (event.document === document && event.contentChanges.length > 0) this.textChanged();
    });
  }

  get uri(): vscode.Uri {
    return this.document.uri;
  }

  get reading(): Reading {
    return this.history.current.reading;
  }

  async edit(model: Model): Promise<void> {
    // Text that is not a model may be half-way through the user's own edit: never write over it.
    if ("problem" in this.reading) throw new Failure(this.reading.problem);
    const before = this.history.current.text;
    const lineEnd = this.document.eol === vscode.EndOfLine.CRLF ? "\r\n" : "\n";
    const text = modelText(model, /^[ \t]+(?=")/m.exec(before)?.[0]).replaceAll("\n", lineEnd);
    if (text === before) return;
    this.history.add({ text, reading: { model } });
    await this.turns.take(() => this.write(text));
  }

  async step(direction: -1 | 1): Promise<void> {
    if (!this.history.step(direction)) return;
    this.changes.fire();
    const { text } = this.history.current;
    await this.turns.take(async () => {
      await this.write(text);
      // Saving what the file holds already is the only way to clear its dirty mark.
      if ((await this.savedText()) === this.document.getText()) await this.document.save();
    });
  }

  /** When the model's own file moves, VS Code opens a new editor on it, and this one is about to close. */
  async move(uri: vscode.Uri, respell: (path: string) => string): Promise<void> {
    if (isSame(uri, this.uri) && "model" in this.reading) await this.edit(respelled(this.reading.model, respell));
  }

  /** After the edits that are under way. */
  async save(): Promise<void> {
    await this.turns.take(async () => {
      // An editor without changes writes nothing, though its file has gone.
      if (!this.document.isDirty && !(await statOf(this.uri))) return write(this.uri, this.document.getText());
      if (!this.document.isDirty || (await this.document.save())) return;
      throw badFile(`"${nameOf(this.uri)}" was not saved. Is it read-only?`);
    });
  }

  dispose(): void {
    this.listener.dispose();
    this.changes.dispose();
  }

  private savedText(): Thenable<string | undefined> {
    return vscode.workspace.fs.readFile(this.uri).then(
      (bytes) => new TextDecoder().decode(bytes),
      () => undefined,
    );
  }

  private async write(text: string): Promise<void> {
    if (text === this.document.getText()) return;
    this.expectedText = text;
    const edit = new vscode.WorkspaceEdit();
    edit.replace(this.uri, new vscode.Range(0, 0, this.document.lineCount, 0), text);
    if (await vscode.workspace.applyEdit(edit)) return;
    this.textChanged();
    throw badFile(`"${nameOf(this.uri)}" could not be changed. Is it read-only?`);
  }

  private textChanged(): void {
    const text = this.document.getText();
    const isOwnEdit = text === this.expectedText;
    this.expectedText = undefined;
    const { history } = this;
    if (isOwnEdit || text === history.current.text) return;
    // The editor's own Undo and Redo lead to a neighbouring step. A run of typing in the JSON is one step.
    const direction = ([-1, 1] as const).find((each) => history.neighbour(each)?.text === text);
    if (direction) history.step(direction);
    else {
      if (history.current.isTyped) history.step(-1);
      history.add({ text, reading: this.readModel(text), isTyped: true });
    }
    this.changes.fire();
  }
}
