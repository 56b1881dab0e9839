import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import { browse } from "./dialogs";
import { cancellation } from "./failure";
import type { Option, Question } from "./questions";
import { folderOf, spell } from "./uris";

const BACK = Symbol("back");

interface Item extends vscode.QuickPickItem {
  /** Absent from "Browse…". */
  readonly value?: string;
}

export interface Interview {
  readonly title: string;
  /** The file that the model's paths are relative to. */
  readonly anchor: vscode.Uri;
  readonly questions: (model: Model) => readonly Question[];
}

/** A quick pick would draw `$(name)` in a column's name as an icon. */
const plain = (text: string) => text.replaceAll("$(", "\\$(");
const asItem = ({ value, label, note, help }: Option): Item => ({
  value,
  label: plain(label),
  description: note,
  detail: help,
});

async function itemsOf({ options, extensions }: Question, anchor: vscode.Uri): Promise<Item[]> {
  if (!extensions) return options.map(asItem);
  const entries = await vscode.workspace.fs.readDirectory(folderOf(anchor)).then(undefined, () => []);
  const nearby = entries
    .filter(
      ([name, type]) => type & vscode.FileType.File && extensions.some((end) => name.toLowerCase().endsWith(`.${end}`)),
    )
    .map(([name]) => name)
    .filter((name) => !anchor.path.endsWith(`/${name}`));
  const paths = new Set([...options.map(({ value }) => value), ...nearby.sort()]);
  return [...[...paths].map((value) => asItem({ value, label: value })), { label: "$(folder-opened) Browse…" }];
}

/** Rejects when the user presses Escape. */
function pick(list: vscode.QuickPick<Item>, { prompt, chosen, atLeast }: Question) {
  const current = list.items.filter(({ value }) => value !== undefined && chosen.includes(value));
  list.placeholder = prompt;
  list.ignoreFocusOut = true;
  list.matchOnDescription = true;
  if (list.canSelectMany) list.selectedItems = current;
  else if (current.length > 0) list.activeItems = current;
  return new Promise<readonly Item[] | typeof BACK>((resolve, reject) => {
    list.onDidHide(() => reject(cancellation()));
    list.onDidTriggerButton(() => resolve(BACK));
    list.onDidAccept(() => {
      // Typing a name and pressing Enter means that column, although it has no tick yet.
      const typed = list.canSelectMany && list.selectedItems.length === 0 && list.value !== "";
      const items = typed ? list.activeItems : list.selectedItems;
      if (items.length >= (atLeast ?? 1)) resolve(items);
    });
    list.show();
  });
}

/** Asks each question in turn, with Back. Rejects with a cancellation when the user gives up. */
export async function interview({ title, anchor, questions }: Interview, start: Model): Promise<Model> {
  // Each list goes only once the next is up, or the box would blink and the focus would jump to the editor.
  const lists: vscode.Disposable[] = [];
  let [model, position] = [start, 0];
  try {
    for (let question; (question = questions(model).at(position));) {
      const items = await itemsOf(question, anchor);
      const list = vscode.window.createQuickPick<Item>();
      lists.push(list);
      list.title = `${title}: ${question.title}`;
      list.buttons = position > 0 ? [vscode.QuickInputButtons.Back] : [];
      list.canSelectMany = question.atLeast !== undefined;
      list.items = items;
      const picked = await pick(list, question);
      if (picked === BACK) {
        position--;
        continue;
      }
      const values = picked.flatMap(({ value }) => value ?? []);
      if (values.length < picked.length) {
        const file = await browse(question.title, question.extensions ?? [], anchor);
        if (!file) continue;
        values.push(spell(folderOf(anchor), file));
      }
      model = question.answer(values);
      position++;
    }
    return model;
  } finally {
    vscode.Disposable.from(...lists).dispose();
  }
}
