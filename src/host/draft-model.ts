import { isDeepStrictEqual } from "node:util";
import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import type { Memory } from "./memory";
import type { ModelHome } from "./model-home";
import { respelled } from "./paths";
import { nameOf } from "./uris";

const MOST_STEPS = 500;

/** The model last used with a data file, or an empty one. */
export async function lastModel(memory: Memory, data: vscode.Uri): Promise<Model> {
  return (await memory.recall(data)).model ?? { version: 1, data: nameOf(data), formula: "" };
}

/** The model of a panel on a data file: it has no file of its own, so it is remembered, and keeps its own history. */
export class DraftModel implements ModelHome {
  private readonly changes = new vscode.EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private steps: Model[];
  private position = 0;

  constructor(
    public uri: vscode.Uri,
    model: Model,
    private readonly memory: Memory,
  ) {
    this.steps = [model];
  }

  get reading(): { model: Model } {
    return { model: this.steps[this.position] };
  }

  async edit(model: Model): Promise<void> {
    if (isDeepStrictEqual(model, this.reading.model)) return;
    this.steps = [...this.steps.slice(0, this.position + 1), model].slice(-MOST_STEPS);
    this.position = this.steps.length - 1;
    await this.remember();
  }

  undo(): Promise<void> {
    return this.goTo(this.position - 1);
  }

  redo(): Promise<void> {
    return this.goTo(this.position + 1);
  }

  move(uri: vscode.Uri, respell: (path: string) => string): Promise<void> {
    this.uri = uri;
    this.steps = respelled(this.steps, respell);
    return this.remember();
  }

  dispose(): void {
    this.changes.dispose();
  }

  private async goTo(position: number): Promise<void> {
    if (position < 0 || position >= this.steps.length) return;
    this.position = position;
    this.changes.fire();
    await this.remember();
  }

  private remember(): Promise<void> {
    return this.memory.remember(this.uri, this.reading);
  }
}
