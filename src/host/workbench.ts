import * as vscode from "vscode";
import type { Restore } from "../protocol";
import { carryOverPins } from "./carry-over";
import { DraftModel, lastModel } from "./draft-model";
import { Memory } from "./memory";
import type { ModelHome } from "./model-home";
import { Panel, titleFor } from "./panel";
import { reportingFailure } from "./report-failure";
import { SavedModel } from "./saved-model";
import { Turns } from "./turns";
import { isModelFile, isSame } from "./uris";

const PANEL_TYPE = "aitken.panel";
const MODEL_EDITOR_TYPE = "aitken.model";

/** A hidden panel keeps its page, and so its scroll positions and its results. */
const KEPT_ALIVE = { retainContextWhenHidden: true };

/** The window's panels: those on data files, and the editors of saved models. */
export class Workbench {
  readonly memory: Memory;
  private readonly panels = new Set<Panel>();
  /** So that two quick clicks on one file make one panel. */
  private readonly opening = new Turns();

  constructor(readonly context: vscode.ExtensionContext) {
    this.memory = new Memory(context);
  }

  register(): vscode.Disposable {
    return vscode.Disposable.from(
      vscode.workspace.onDidRenameFiles(reportingFailure((renames) => this.memory.follow(renames))),
      vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, {
        deserializeWebviewPanel: (frame, restore?: Restore) => this.opening.take(() => this.restore(frame, restore)),
      }),
      vscode.window.registerCustomEditorProvider(
        MODEL_EDITOR_TYPE,
        { resolveCustomTextEditor: (document, frame) => this.attach(frame, SavedModel.open(document)).then(() => {}) },
        { webviewOptions: KEPT_ALIVE },
      ),
    );
  }

  get active(): Panel | undefined {
    return [...this.panels].find(({ frame }) => frame.active);
  }

  panelOn(file: vscode.Uri): Panel | undefined {
    return [...this.panels].find(({ home }) => isSame(home.uri, file));
  }

  /** Every file that an open panel reads. */
  inputs(): vscode.Uri[] {
    return [...this.panels].flatMap(({ home, files }) => [home.uri, ...files.uris]);
  }

  /** Shows the panel on a data file or a model. */
  show(file: vscode.Uri): Promise<Panel | undefined> {
    return this.opening.take(async () => {
      const existing = this.panelOn(file);
      existing?.frame.reveal();
      if (existing) return existing;
      const column = this.columnForNew();
      if (isModelFile(file)) return this.openModel(file, column).then(() => this.panelOn(file));
      return this.attachDraft(vscode.window.createWebviewPanel(PANEL_TYPE, titleFor(file), column, KEPT_ALIVE), file);
    });
  }

  async openModel(file: vscode.Uri, viewColumn?: vscode.ViewColumn): Promise<void> {
    await vscode.commands.executeCommand("vscode.openWith", file, MODEL_EDITOR_TYPE, { viewColumn, preview: false });
  }

  /** A new panel joins the others, or else opens beside the editor, if there is one. */
  private columnForNew(): vscode.ViewColumn {
    const { Active, Beside } = vscode.ViewColumn;
    const shown = [...this.panels].findLast(({ frame }) => frame.visible);
    return shown?.frame.viewColumn ?? (vscode.window.tabGroups.activeTabGroup.activeTab ? Beside : Active);
  }

  /** VS Code restores a panel only when its tab is shown, by when the user may have opened another on that file. */
  private async restore(frame: vscode.WebviewPanel, restore?: Restore): Promise<void> {
    const data = restore?.uri ? vscode.Uri.parse(restore.uri) : undefined;
    if (data && !this.panelOn(data)) return void (await this.attachDraft(frame, data));
    frame.dispose();
    if (data) this.panelOn(data)?.frame.reveal();
  }

  private attachDraft(frame: vscode.WebviewPanel, data: vscode.Uri): Promise<Panel | undefined> {
    frame.iconPath = vscode.Uri.joinPath(this.context.extensionUri, "media", "icon.png");
    return this.attach(
      frame,
      lastModel(this.memory, data).then((model) => new DraftModel(data, model, this.memory)),
    );
  }

  /** Undefined if the user closed the tab meanwhile. */
  private async attach(frame: vscode.WebviewPanel, opening: Promise<ModelHome>): Promise<Panel | undefined> {
    let closed = false;
    frame.onDidDispose(() => (closed = true));
    const home = await opening;
    const { view = {}, oldPins } = await this.memory.recall(home.uri);
    if (closed) return void home.dispose();
    const panel = new Panel(this, frame, home, view);
    this.panels.add(panel);
    frame.onDidDispose(() => this.panels.delete(panel));
    // Not awaited: VS Code holds back an edit to a document until its editor is open.
    if (oldPins?.length) void reportingFailure(carryOverPins)(panel, oldPins);
    return panel;
  }
}
