import { element } from "./dom";
import { movedBy, place, type Anchor } from "./popup";

export interface MenuItem {
  readonly label: string;
  /** Present for an item that is on or off. */
  readonly checked?: boolean;
  readonly disabled?: boolean;
  /** Absent from an item that only gives a hint. */
  run?(): void;
}

export type MenuEntry = MenuItem | "separator";

/** Arrows, Home, End and a first letter move; Enter runs; Escape closes. Focus then returns to where it was. */
export function openMenu(anchor: Anchor, label: string, entries: readonly MenuEntry[]): void {
  const opener = document.activeElement;
  const close = () => {
    menu.removeEventListener("focusout", onFocusOut);
    menu.remove();
    if (opener instanceof HTMLElement) opener.focus({ preventScroll: true });
  };
  const onFocusOut = (event: FocusEvent) => {
    if (!menu.contains(event.relatedTarget as Node | null)) close();
  };
  const rows = entries.map((entry) => menuRow(entry, close));
  const items = rows.filter((row) => row.matches("button:enabled"));
  const onkeydown = (event: KeyboardEvent) => {
    const index = items.indexOf(document.activeElement as HTMLElement);
    if (event.key === "Enter" || event.key === " ") return;
    if (event.key === "Escape" || event.key === "Tab") close();
    else items[movedBy(event.key, index, items.length) ?? nextStartingWith(event.key, items, index)]?.focus();
    event.preventDefault();
    event.stopPropagation();
  };
  const menu = element(
    "div",
    { class: "popup menu", role: "menu", "aria-label": label, tabindex: -1, onkeydown },
    ...rows,
  );
  menu.addEventListener("focusout", onFocusOut);
  (document.querySelector("main") ?? document.body).append(menu);
  place(menu, anchor);
  (items[0] ?? menu).focus();
}

function menuRow(entry: MenuEntry, close: () => void): HTMLElement {
  if (entry === "separator") return element("div", { role: "separator" });
  const row = element(
    "button",
    {
      role: entry.checked === undefined ? "menuitem" : "menuitemcheckbox",
      "aria-checked": entry.checked?.toString(),
      disabled: entry.disabled,
      tabindex: -1,
      onpointermove: () => row.focus(),
      onclick: () => {
        close();
        entry.run?.();
      },
    },
    entry.label,
  );
  return row;
}

function nextStartingWith(letter: string, items: readonly HTMLElement[], index: number): number {
  const order = items.map((_, offset) => (index + 1 + offset) % items.length);
  return order.find((at) => items[at].textContent.toLowerCase().startsWith(letter.toLowerCase())) ?? index;
}
