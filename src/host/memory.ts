import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import * as vscode from "vscode";
import { joined } from "../core/editing/pins";
import type { Model } from "../core/model/model";
import { respelled } from "../core/model/paths";
import type { ViewState } from "../protocol";
import type { OldPin } from "./old-pins";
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
  /** The file's, unless it was missing. */
  readonly identity?: string;
  /** When this was written, in milliseconds. */
  readonly written?: number;
}

const later = (a: Entry, b: Entry) => ((b.written ?? 0) > (a.written ?? 0) ? b : a);

/** For a file that has taken another's place: the model that was there stays, and the newcomer's becomes a pin. */
function replacing(there: Remembered, newcomer: Remembered, name: string): Remembered {
  if (!there.model || !newcomer.model) return there.model ? there : newcomer;
  const oldPins = [there, newcomer].flatMap((each) => each.oldPins ?? []);
  return { ...there, model: joined(there.model, newcomer.model, `From ${name}`).model, oldPins };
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
        const there = await this.entryAt(newUri.toString());
        await this.write(newUri, await this.moved({ ...entry, uri: oldUri.toString() }, there, newUri));
      }
    });
  }

  private async read(file: vscode.Uri): Promise<Remembered> {
    if (file.scheme === "untitled") return this.untitled.get(file.toString()) ?? {};
    const identity = await identityOf(file);
    const [own, there] = await Promise.all([identity, file.toString()].map((key) => this.entryAt(key)));
    const entry = own && there ? later(own, there) : (own ?? there);
    if (!entry) return {};
    const hasReplaced = own && own.uri !== file.toString() && there?.identity !== identity;
    const remembered = await (hasReplaced ? this.moved(own, there, file) : this.current(entry, file));
    if (own?.uri !== file.toString()) await this.write(file, remembered);
    return remembered;
  }

  /** `there` is what was remembered of the address that the file has moved to. */
  private async moved(entry: Entry, there: Entry | undefined, file: vscode.Uri): Promise<Remembered> {
    const newcomer = await this.current(entry, file);
    const name = nameOf(entry.uri === undefined ? file : vscode.Uri.parse(entry.uri));
    return there ? replacing(await this.current(there, file), newcomer, name) : newcomer;
  }

  /** In today's form, and for the file where it is now. */
  private async current({ uri, model, view: stored = {}, oldPins }: Entry, file: vscode.Uri): Promise<Remembered> {
    const { pins = oldPins, ...view } = stored as ViewState & { pins?: readonly OldPin[] };
    const hasMoved = model && uri !== undefined && uri !== file.toString();
    return { model: hasMoved ? await relocated(model, vscode.Uri.parse(uri), file) : model, view, oldPins: pins };
  }

  private async write(file: vscode.Uri, remembered: Remembered): Promise<void> {
    if (file.scheme === "untitled") return void this.untitled.set(file.toString(), remembered);
    const identity = await identityOf(file);
    const entry: Entry = { ...remembered, uri: file.toString(), identity, written: Date.now() };
    const contents = Buffer.from(JSON.stringify(entry));
    for (const key of [identity, file.toString()]) {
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
