import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import type { ViewState } from "../protocol";
import type { OldPin } from "./old-pins";
import { respelled } from "./paths";
import { Turns } from "./turns";
import { folderOf, identityOf, inStorage, nameOf, respelling, statOf } from "./uris";

/** A write waits this long, so that it does not hold up the refit that the same change has started. */
const REFIT_MS = 120;

export interface Remembered {
  readonly model?: Model;
  readonly view?: ViewState;
  /** Those that have not yet reached a model that is kept. */
  readonly oldPins?: readonly OldPin[];
}

interface Entry extends Remembered {
  /** Where the file was when this was written. Version 0.1.0 did not say. */
  readonly uri?: string;
}

/** The model of a data file that was `from` and is now `to`. Its trees went along if the whole folder did. */
async function relocated(model: Model, from: vscode.Uri, to: vscode.Uri): Promise<Model> {
  const folderStayed = from.scheme === to.scheme && (await statOf(folderOf(from)));
  const moved = folderStayed ? respelled(model, respelling(folderOf(from), folderOf(to))) : model;
  return { ...moved, data: nameOf(to) };
}

/**
 * The last model and view for each file. They are files in the extension's storage: unlike workspace state, those are
 * written at once, and outlast a window that has no folder. Each is kept twice: under the file's identity on the disk,
 * which outlasts a rename, even one from a shell, and under its address, which outlasts its replacement.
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
      await this.write(file, { ...(await this.read(file)), ...parts });
    });
  }

  /** For files that are known by their address alone, such as those of a virtual file system. */
  follow({ files }: vscode.FileRenameEvent): Promise<void> {
    return this.turns.take(async () => {
      for (const { oldUri, newUri } of files) {
        const entry = await this.entryAt(oldUri.toString());
        if (!entry || (await this.entryAt(await identityOf(newUri)))) continue;
        await this.write(newUri, await this.current({ ...entry, uri: oldUri.toString() }, newUri));
      }
    });
  }

  private async read(file: vscode.Uri): Promise<Remembered> {
    if (file.scheme === "untitled") return this.untitled.get(file.toString()) ?? {};
    const byIdentity = await this.entryAt(await identityOf(file));
    const entry = byIdentity ?? (await this.entryAt(file.toString()));
    if (!entry) return {};
    const remembered = await this.current(entry, file);
    if (byIdentity?.uri !== file.toString()) await this.write(file, remembered);
    return remembered;
  }

  /** In today's form, and for the file where it is now. */
  private async current({ uri, model, view: stored = {}, oldPins }: Entry, file: vscode.Uri): Promise<Remembered> {
    const { pins = oldPins, ...view } = stored as ViewState & { pins?: readonly OldPin[] };
    const hasMoved = model && uri !== undefined && uri !== file.toString();
    return { model: hasMoved ? await relocated(model, vscode.Uri.parse(uri), file) : model, view, oldPins: pins };
  }

  private async write(file: vscode.Uri, remembered: Remembered): Promise<void> {
    if (file.scheme === "untitled") return void this.untitled.set(file.toString(), remembered);
    const contents = Buffer.from(JSON.stringify({ ...remembered, uri: file.toString() } satisfies Entry));
    for (const key of [await identityOf(file), file.toString()]) {
      if (key !== undefined) await vscode.workspace.fs.writeFile(this.placeOf(key), contents);
    }
  }

  private async entryAt(key: string | undefined): Promise<Entry | undefined> {
    if (key === undefined) return undefined;
    try {
      return JSON.parse(new TextDecoder().decode(await vscode.workspace.fs.readFile(this.placeOf(key)))) as Entry;
    } catch {
      return undefined;
    }
  }

  private placeOf(key: string): vscode.Uri {
    return inStorage(this.context, `memory/${createHash("sha256").update(key).digest("hex")}.json`);
  }
}
