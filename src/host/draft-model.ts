import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import { respelled } from "../core/model/paths";
import { History } from "./history";
import type { Memory } from "./memory";
import type { ModelHome } from "./model-home";
import { nameOf } from "./uris";

/** The model last used with a data file, or an empty one. */
export async function lastModel(memory: Memory, data: vscode.Uri): Promise<Model> {
  return (await memory.recall(data)).model ?? { version: 1, data: nameOf(data), formula: "" };
}

/** The model of a panel on a data file: it has no file of its own, so it is remembered, and keeps its own history. */
export class DraftModel implements ModelHome {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  readonly history: History<Model>;

  constructor(
    public uri: vscode.Uri,
    model: Model,
    private readonly memory: Memory,
  ) {
    this.history = new History(model);
  }

  get reading(): { model: Model } {
    return { model: this.history.current };
  }

  async edit(model: Model): Promise<void> {
    if (isDeepStrictEqual(model, this.reading.model)) return;
    this.history.add(model);
    await this.remember();
  }

  async step(direction: -1 | 1): Promise<void> {
    if (!this.history.step(direction)) return;
    this.changes.fire();
    await this.remember();
  }

  move(uri: vscode.Uri, respell: (path: string) => string): Promise<void> {
    this.uri = uri;
    this.history.rewrite((model) => respelled(model, respell));
    return this.remember();
  }

  dispose(): void {
    this.changes.dispose();
  }

  private remember(): Promise<void> {
    return this.memory.remember(this.uri, this.reading);
  }
}
