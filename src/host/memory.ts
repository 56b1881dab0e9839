import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import type { ViewState } from "../protocol";
import { Turns } from "./turns";
import { inStorage } from "./uris";

/** A write waits this long, so that it does not hold up the refit that the same change has started. */
const REFIT_MS = 120;

export interface Remembered {
  readonly model?: Model;
  readonly view?: ViewState;
}

/**
 * The last model and view for each file. They are files in the extension's storage: unlike workspace state, those are
 * written at once, and outlast a window that has no folder.
 */
export class Memory {
  private readonly turns = new Turns();
  /** Only while the window lasts: tomorrow's Untitled-1 is another table. */
  private readonly untitled = new Map<string, Remembered>();

  constructor(private readonly context: vscode.ExtensionContext) {}

  recall(file: vscode.Uri): Promise<Remembered> {
    return this.turns.take(() => this.read(file));
  }

  /** Replaces the parts that are given. */
  remember(file: vscode.Uri, parts: Remembered): Promise<void> {
    const refitted = setTimeout(REFIT_MS);
    return this.turns.take(async () => {
      await refitted;
      const remembered = { ...(await this.read(file)), ...parts };
      if (file.scheme === "untitled") this.untitled.set(file.toString(), remembered);
      else await vscode.workspace.fs.writeFile(this.placeOf(file), Buffer.from(JSON.stringify(remembered)));
    });
  }

  private async read(file: vscode.Uri): Promise<Remembered> {
    if (file.scheme === "untitled") return this.untitled.get(file.toString()) ?? {};
    try {
      return JSON.parse(new TextDecoder().decode(await vscode.workspace.fs.readFile(this.placeOf(file)))) as Remembered;
    } catch {
      return {};
    }
  }

  private placeOf(file: vscode.Uri): vscode.Uri {
    return inStorage(this.context, `memory/${createHash("sha256").update(file.toString()).digest("hex")}.json`);
  }
}
