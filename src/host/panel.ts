import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import { joined } from "../core/editing/pins";
import type { Model } from "../core/model/model";
import { respelled } from "../core/model/paths";
import { isSame } from "../core/model/same";
import { Failure, type HostMessage, type PanelMessage, problemOf, type Settings, type ViewState } from "../protocol";
import { InputFiles } from "./input-files";
import type { ModelHome } from "./model-home";
import { act } from "./panel-actions";
import { loadPanel } from "./panel-html";
import { reportingFailure } from "./report-failure";
import { afterRenames, folderOf, nameOf, respelling } from "./uris";
import type { Workbench } from "./workbench";
import type { WorkerClient } from "./worker-client";

/** What the page starts with when the file holds no model. */
const NO_MODEL: Model = { version: 1, data: "", formula: "" };

export const titleFor = (data: vscode.Uri) => `Aitken: ${nameOf(data)}`;

export function settings(): Settings {
  const digits = Math.round(Number(vscode.workspace.getConfiguration("aitken").get("digits")));
  return { digits: Math.min(Math.max(digits || 4, 2), 15) };
}

/** One panel's life: it joins a webview to its model, its files and its worker. */
export class Panel {
  readonly files = new InputFiles(() => this.home.uri);
  private readonly worker: WorkerClient;
  /** The page's calls that await a reply, by its ids. */
  private readonly calls = new Map<number, AbortController>();
  private isListening = false;
  private isClosed = false;

  constructor(
    readonly workbench: Workbench,
    readonly frame: vscode.WebviewPanel,
    readonly home: ModelHome,
    public view: ViewState,
  ) {
    this.worker = this.files.startWorker(workbench.context);
    const owned = vscode.Disposable.from(
      this.worker,
      this.files,
      home,
      frame.webview.onDidReceiveMessage(reportingFailure((message: PanelMessage) => this.receive(message))),
      home.onDidChange(() => this.sendModel()),
      this.files.onDidChange(() => this.send({ type: "changed" })),
      this.files.onDidChangeUnsaved(() => this.sendUnsaved()),
      vscode.workspace.onDidRenameFiles(reportingFailure((renames) => this.follow(renames))),
      vscode.workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("aitken")) this.send({ type: "settings", settings: settings() });
      }),
    );
    frame.onDidDispose(() => {
      [this.isListening, this.isClosed] = [false, true];
      owned.dispose();
    });
    this.load();
  }

  get model(): Model {
    const { reading } = this.home;
    if ("problem" in reading) throw new Failure(reading.problem);
    return reading.model;
  }

  /** Takes a model from outside the page. */
  async adopt(model: Model, { isUndoable = true } = {}): Promise<void> {
    await this.home.edit(model);
    if (!isUndoable) this.home.history.startAnew();
    this.sendModel();
  }

  /** Keeps the model on its files, which have moved. A page whose own file moved starts again, to hand VS Code its address. */
  async follow(renames: vscode.FileRenameEvent, { isChosen = false } = {}): Promise<void> {
    const { uri: from, reading } = this.home;
    const to = afterRenames(from, renames);
    const respell = respelling(folderOf(from), folderOf(to), renames);
    const stays = from.toString() === to.toString();
    if (stays && isDeepStrictEqual(reading, respelled(reading, respell))) return;
    const { memory } = this.workbench;
    const isDraftMoving = !stays && !this.home.save;
    const other = isDraftMoving ? this.workbench.panelOn(to) : undefined;
    // After a rename, what is remembered there has this model in it already.
    const there = isDraftMoving ? (await memory.recall(to)).model : undefined;
    const own = there && respelled(this.model, respell);
    const whole = own && (isChosen ? joined(own, there, `Earlier model of ${nameOf(to)}`).model : there);
    if (other && whole) {
      await other.adopt(whole);
      other.frame.reveal();
      return void this.frame.dispose();
    }
    await Promise.all([memory.remember(to, { view: this.view }), this.home.move(to, respell)]);
    // The paths are this panel's to say, since it alone knows which files moved together.
    const [remembered, shown] = [whole, own].map((model) => model && respelled(model, () => ""));
    if (whole && !isSame(remembered, shown)) await this.adopt(whole, { isUndoable: false });
    if (this.isClosed) return;
    if (stays) return this.sendModel();
    if (!this.home.save) this.frame.title = titleFor(to);
    this.load();
  }

  private load(): void {
    this.isListening = false;
    loadPanel(this.frame.webview, this.workbench.context.extensionUri);
  }

  private async receive(message: PanelMessage): Promise<void> {
    switch (message.type) {
      case "ready":
        return this.greet();
      case "edit": {
        const written = this.home.edit(message.model);
        this.sendHistory();
        return written;
      }
      case "view":
        this.view = message.view;
        return this.workbench.memory.remember(this.home.uri, { view: this.view });
      case "cancel":
        return this.calls.get(message.id)?.abort();
      case "action":
        return this.reply(message.id, () => act(this, message.name, message.input));
      case "query":
        return this.reply(message.id, (signal) =>
          this.worker.query(message.name, message.input, {
            signal,
            progress: (step) => signal.aborted || this.send({ type: "progress", id: message.id, step }),
          }),
        );
    }
  }

  /** A page that loads again, as when its tab moves to another window, numbers its calls anew. */
  private greet(): void {
    for (const call of this.calls.values()) call.abort();
    this.calls.clear();
    this.isListening = true;
    const { reading, uri } = this.home;
    const model = "model" in reading ? reading.model : NO_MODEL;
    const restore = { uri: uri.toString() };
    this.send({ type: "start", ...this.named(model), view: this.view, settings: settings(), restore });
    if ("problem" in reading) this.sendModel();
    this.sendHistory();
    this.sendUnsaved();
  }

  private async reply(id: number, work: (signal: AbortSignal) => Promise<unknown>): Promise<void> {
    const call = new AbortController();
    this.calls.set(id, call);
    const outcome = await work(call.signal).then(
      (output) => ({ output }),
      (error) => ({ error: problemOf(error) }),
    );
    if (this.calls.get(id) !== call) return;
    this.calls.delete(id);
    this.send({ type: "reply", id, ...outcome });
  }

  private sendModel(): void {
    const { reading } = this.home;
    this.send(
      "model" in reading ? { type: "model", ...this.named(reading.model) } : { type: "unreadable", ...reading },
    );
    this.sendHistory();
  }

  private sendHistory(): void {
    const { canUndo, canRedo } = this.home.history;
    this.send({ type: "history", canUndo, canRedo });
  }

  private sendUnsaved(): void {
    this.send({ type: "unsaved", names: this.files.unsavedNames });
  }

  private named(model: Model) {
    return { model, fileName: nameOf(model.data ? this.files.locate(model.data) : this.home.uri) };
  }

  private send(message: HostMessage): void {
    if (this.isListening) void this.frame.webview.postMessage(message);
  }
}
