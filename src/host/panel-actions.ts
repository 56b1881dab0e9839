import { posix } from "node:path";
import * as vscode from "vscode";
import { respelled } from "../core/model/paths";
import { BYTE_ORDER_MARK } from "../core/phrases";
import type { Actions } from "../protocol";
import { askWhereToSave, browse } from "./dialogs";
import type { Panel } from "./panel";
import { modelText } from "./saved-model";
import { DATA_EXTENSIONS, folderOf, isSame, MODEL_SUFFIX, nameOf, respelling, spell, write } from "./uris";

type Handlers = {
  [Name in keyof Actions]: (panel: Panel, input: Actions[Name]["input"]) => PromiseLike<Actions[Name]["output"] | void>;
};

/** Where the file is open already, or else in a group that does not cover the panel. */
function columnFor(panel: Panel, file?: vscode.Uri): vscode.ViewColumn {
  const others = vscode.window.tabGroups.all.filter(({ viewColumn }) => viewColumn !== panel.frame.viewColumn);
  const shows = ({ input }: vscode.Tab) => file && input instanceof vscode.TabInputText && isSame(input.uri, file);
  return (others.find(({ tabs }) => tabs.some(shows)) ?? others.at(0))?.viewColumn ?? vscode.ViewColumn.Beside;
}

/** As with any "Save as", the editor on the new file takes the place of the one without a file. */
async function saveModelAs(panel: Panel): Promise<void> {
  const { uri } = panel.home;
  spell(folderOf(uri), uri); // Refuses untitled data before the user has chosen a name.
  const name = nameOf(uri).replace(/\.[^.]*$/, "") + MODEL_SUFFIX;
  const target = await askWhereToSave({ near: uri, name, suffix: MODEL_SUFFIX, inputs: panel.workbench.inputs() });
  if (!target) return;
  const model = respelled(panel.model, respelling(folderOf(uri), folderOf(target)));
  await write(target, modelText(model));
  await panel.workbench.memory.remember(target, { view: panel.view, oldPins: undefined });
  await panel.workbench.openModel(target, panel.frame.viewColumn);
  panel.frame.dispose();
}

const HANDLERS: Handlers = {
  async pickFile({ home }, { title, extensions }) {
    const file = await browse(title, extensions, home.uri);
    return file ? spell(folderOf(home.uri), file) : null;
  },

  async chooseData(panel) {
    const newUri = await browse("Choose the Data File", DATA_EXTENSIONS, panel.home.uri);
    if (newUri)
      await panel.follow({ files: [{ oldUri: panel.files.locate(panel.model.data), newUri }] }, { isChosen: true });
  },

  // `vscode.open` also shows a file that is too large for extensions to see as a document.
  revealLine(panel, { line }) {
    const data = panel.files.locate(panel.model.data);
    const selection = new vscode.Range(line - 1, 0, line - 1, 0);
    return vscode.commands.executeCommand("vscode.open", data, { selection, viewColumn: columnFor(panel, data) });
  },

  saveModel: (panel) => panel.home.save?.() ?? saveModelAs(panel),

  openAsJson: ({ home }) => vscode.commands.executeCommand("aitken.openAsJson", home.uri).then(() => null),

  openManual: () => vscode.commands.executeCommand("aitken.openManual").then(() => null),

  async saveFile({ home, workbench }, { name, content }) {
    const suffix = posix.extname(name);
    const target = await askWhereToSave({ near: home.uri, name, suffix, inputs: workbench.inputs() });
    if (!target) return false;
    const mark = suffix === ".csv" ? BYTE_ORDER_MARK : "";
    await write(target, typeof content === "string" ? mark + content : content);
    return true;
  },

  copyText: (_panel, { text }) => vscode.env.clipboard.writeText(text),

  async openText(panel, input) {
    await vscode.window.showTextDocument(await vscode.workspace.openTextDocument(input), columnFor(panel));
  },

  undo: ({ home }) => home.step(-1),
  redo: ({ home }) => home.step(1),
};

export async function act<Name extends keyof Actions>(panel: Panel, name: Name, input: Actions[Name]["input"]) {
  return (await HANDLERS[name](panel, input)) ?? null;
}
