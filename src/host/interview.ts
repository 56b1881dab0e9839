import * as vscode from "vscode";
import type { Model } from "../core/model/model";
import { quoted } from "../core/phrases";
import { browse } from "./dialogs";
import { cancellation } from "./failure";
import { named, type Option, type Question } from "./questions/question";
import type { Script } from "./questions/script";
import { folderOf, spell } from "./uris";

const BACK = Symbol("back");

interface Item extends vscode.QuickPickItem {
  /** Absent from "Browse…". */
  readonly value?: string;
}

type Take = (items: readonly Item[]) => void;

export interface Interview extends Script {
  readonly title: string;
  /** The file that the model's paths are relative to. */
  readonly anchor: vscode.Uri;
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

/** Enter after typing ticks what was typed and stays, so that names can follow one another. Enter alone goes on. */
function takeSeveral(
  list: vscode.QuickPick<Item>,
  { atLeast, otherwise }: NonNullable<Question["several"]>,
  take: Take,
): void {
  const ticks = () => list.selectedItems.map(({ label }) => label).join(", ");
  let ticksWhenTyped = ticks();
  list.onDidChangeValue(() => (ticksWhenTyped = ticks()));
  list.onDidAccept(() => {
    const typed = list.value.trim();
    // Text that only narrowed the list, for ticking by hand, names nothing.
    if (typed === "" || ticks() !== ticksWhenTyped) {
      if (list.selectedItems.length >= atLeast) return take(list.selectedItems);
      list.placeholder = otherwise;
    } else {
      const found = list.activeItems.length > 0 ? list.activeItems : named(plain(typed), list.items);
      list.selectedItems = [...new Set([...list.selectedItems, ...(found ?? [])])];
      list.placeholder = found
        ? `Ticked: ${ticks()}. Type another name, or press Enter to go on.`
        : `${quoted(typed)} names no single column. Type more of its name, or tick it.`;
    }
    list.value = "";
  });
}

function takeOne(list: vscode.QuickPick<Item>, { allows }: Question, take: Take): void {
  const offered = list.items;
  list.onDidChangeValue((text) => {
    if (!allows) return;
    const value = text.trim();
    list.items = allows(value) ? [{ value, label: plain(value), alwaysShow: true }] : offered;
  });
  list.onDidAccept(() => list.selectedItems.length > 0 && take(list.selectedItems));
}

/** Rejects when the user presses Escape. */
function pick(list: vscode.QuickPick<Item>, question: Question) {
  const current = list.items.filter(({ value }) => value !== undefined && question.chosen.includes(value));
  list.ignoreFocusOut = true;
  if (question.several) list.selectedItems = current;
  else if (current.length > 0) list.activeItems = current;
  return new Promise<readonly Item[] | typeof BACK>((resolve, reject) => {
    list.onDidHide(() => reject(cancellation()));
    list.onDidTriggerButton(() => resolve(BACK));
    if (question.several) takeSeveral(list, question.several, resolve);
    else takeOne(list, question, resolve);
    list.show();
  });
}

/** Asks each question in turn, with Back. Rejects with a cancellation when the user gives up. */
export async function interview({ title, anchor, questions, apply }: Interview, start: Model): Promise<Model> {
  // Each list goes only once the next is up, or the box would blink and the focus would jump to the editor.
  const lists: vscode.Disposable[] = [];
  let [model, position] = [start, 0];
  let notes: readonly string[] = [];
  try {
    for (let question; (question = questions(model).at(position));) {
      const items = await itemsOf(question, anchor);
      const list = vscode.window.createQuickPick<Item>();
      lists.push(list);
      list.title = `${title}: ${question.title}`;
      list.buttons = position > 0 ? [vscode.QuickInputButtons.Back] : [];
      list.canSelectMany = question.several !== undefined;
      // What else the last answer changed.
      list.placeholder = [...notes, question.prompt].join(" ");
      list.items = items;
      const picked = await pick(list, question);
      if (picked === BACK) {
        notes = [];
        position--;
        continue;
      }
      const values = picked.flatMap(({ value }) => value ?? []);
      if (values.length < picked.length) {
        const file = await browse(question.title, question.extensions ?? [], anchor);
        if (!file) continue;
        values.push(spell(folderOf(anchor), file));
      }
      ({ model, notes } = apply(model, question.answer(values)));
      position++;
    }
    return model;
  } finally {
    vscode.Disposable.from(...lists).dispose();
  }
}
