import * as vscode from "vscode";
import { quoted } from "../core/phrases";
import { type OldPin, withOldPins } from "./old-pins";
import type { Panel } from "./panel";
import { withoutLinks } from "./report-failure";
import { isSame, nameOf } from "./uris";

/** Moves the pins that version 0.1.0 kept into the panel's model, and forgets them only once that model is kept. */
export async function carryOverPins(panel: Panel, pins: readonly OldPin[]): Promise<void> {
  const { home, frame, workbench } = panel;
  if ("problem" in home.reading) return;
  const { model } = home.reading;
  const forget = () => workbench.memory.remember(home.uri, { oldPins: undefined });
  const whole = withOldPins(model, pins);
  if (whole !== model) await panel.adopt(whole, { isUndoable: false });
  if (!home.save) return forget();
  const saving = vscode.workspace.onDidSaveTextDocument(({ uri }) => isSame(uri, home.uri) && forget());
  frame.onDidDispose(() => saving.dispose());
  const warning = `Pinned fits now belong to the model's file. Save ${quoted(nameOf(home.uri))} to keep them there.`;
  if (whole !== model) void vscode.window.showWarningMessage(withoutLinks(warning));
}
