import type * as vscode from "vscode";
import type { Model } from "../core/model/model";
import type { Problem } from "../core/problems";
import type { History } from "./history";

export type Reading = { readonly model: Model } | { readonly problem: Problem };

/** Where a panel's model lives, and who keeps its history. */
export interface ModelHome extends vscode.Disposable {
  /** The data file or the model's file. The model's paths are relative to its folder. */
  readonly uri: vscode.Uri;
  readonly reading: Reading;
  /** Fires for every change but `edit`. */
  readonly onDidChange: vscode.Event<void>;
  /** One step that can be undone. */
  edit(model: Model): Promise<void>;
  readonly history: Pick<History<unknown>, "canUndo" | "canRedo" | "startAnew">;
  /** Undoes (-1) or redoes (1) one step of this model, whichever editor has the focus. */
  step(direction: -1 | 1): Promise<void>;
  /** Absent where the model has no file of its own yet. */
  save?(): Promise<void>;
  /** Spells the model's paths anew, after files were renamed. */
  move(uri: vscode.Uri, respell: (path: string) => string): Promise<void>;
}
