import * as vscode from "vscode";
import { browse } from "./dialogs";
import { cancellation } from "./failure";
import { fitModel, quickCheck } from "./palette";
import { reportingFailure } from "./report-failure";
import { openSample } from "./samples";
import { DATA_EXTENSIONS } from "./uris";
import type { Workbench } from "./workbench";

/** From the tab and not the editor, since extensions are shown no editor for a file over 50 MB. */
function activeData(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (!(input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom)) return undefined;
  const { scheme, path } = input.uri;
  const isData = scheme === "untitled" || DATA_EXTENSIONS.some((end) => path.toLowerCase().endsWith(`.${end}`));
  return isData ? input.uri : undefined;
}

/** A menu passes the file that was clicked; the palette passes nothing. */
async function subject(workbench: Workbench, clicked: unknown): Promise<vscode.Uri> {
  if (clicked instanceof vscode.Uri) return clicked;
  const file = workbench.active?.home.uri ?? activeData() ?? (await browse("Choose a Data File", DATA_EXTENSIONS));
  if (!file) throw cancellation();
  return file;
}

const COMMANDS: Record<string, (workbench: Workbench, argument?: unknown) => unknown> = {
  "aitken.analyze": async (workbench, clicked) => workbench.show(await subject(workbench, clicked)),
  "aitken.fitModel": async (workbench, clicked) => fitModel(workbench, await subject(workbench, clicked)),
  "aitken.quickCheck": async (workbench, clicked) => quickCheck(workbench, await subject(workbench, clicked)),
  "aitken.openSample": openSample,
  "aitken.openManual": ({ context }) =>
    vscode.commands.executeCommand(
      "markdown.showPreview",
      vscode.Uri.joinPath(context.extensionUri, "dist/manual/index.md"),
    ),
  "aitken.openAsJson": async (workbench, clicked) =>
    vscode.commands.executeCommand("vscode.openWith", await subject(workbench, clicked), "default", {
      viewColumn: vscode.ViewColumn.Beside,
    }),
  "aitken.undo": ({ active }) => active?.home.step(-1),
  "aitken.redo": ({ active }) => active?.home.step(1),
};

export function registerCommands(workbench: Workbench): vscode.Disposable[] {
  return Object.entries(COMMANDS).map(([name, run]) =>
    vscode.commands.registerCommand(
      name,
      reportingFailure((argument?: unknown) => run(workbench, argument)),
    ),
  );
}
