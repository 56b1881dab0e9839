import { openMenu, type MenuEntry } from "../controls";
import type { Anchor } from "../popup";
import type { Role } from "../../src/core/editing/roles";
import type { SheetColumn } from "./columns";
import type { Sheet } from "./controller";
import { HEADER, only, wholeColumns, wholeRows } from "./selection";

const ROLES: readonly { role: Role; label: string; needsNumbers?: true }[] = [
  { role: "response", label: "Response", needsNumbers: true },
  { role: "regressor", label: "Regressor" },
  { role: "random", label: "Random effect" },
  { role: "absorbed", label: "Absorbed effect" },
  { role: "time", label: "Time" },
  { role: "group", label: "Group" },
  { role: "weights", label: "Weights", needsNumbers: true },
  { role: "known variance", label: "Known variance", needsNumbers: true },
  { role: "coordinate", label: "Coordinate", needsNumbers: true },
  { role: "label", label: "Row names" },
];

function roleEntries({ services, content }: Sheet, { name, type }: SheetColumn): MenuEntry[] {
  const held = content.roles.get(name) ?? [];
  return [
    ...ROLES.map(({ role, label, needsNumbers }) => ({
      label,
      checked: held.includes(role),
      disabled: !held.includes(role) && ((needsNumbers && type === "category") || !services.canAssign(name, role)),
      run: () => services.assignRole(name, role),
    })),
    { label: "No role", disabled: held.length === 0, run: () => services.assignRole(name, "none") },
    "separator",
  ];
}

function headerEntries(sheet: Sheet, at: number): MenuEntry[] {
  const { columns, sort, store } = sheet.content;
  const column = columns[at];
  const sortEntry = (label: string, descending: boolean) => {
    const checked = sort?.key === column.key && sort.descending === descending;
    return { label, checked, run: () => sheet.sortBy(column, checked ? undefined : descending) };
  };
  const stray = store.profile(column)?.firstStray;
  return [
    ...(column.part === "data" ? roleEntries(sheet, column) : []),
    sortEntry("Sort ascending", false),
    sortEntry("Sort descending", true),
    "separator",
    {
      label: "Select column",
      run: () => sheet.select(wholeColumns(only({ position: HEADER, column: at }), sheet.size)),
    },
    ...(stray === undefined ? [] : [{ label: "Go to first stray text", run: () => sheet.selectRow(stray, at) }]),
  ];
}

function cellEntries(sheet: Sheet): MenuEntry[] {
  const line = sheet.content.store.row(sheet.selection.active.position)?.line;
  return [
    { label: "Copy", run: () => sheet.copy() },
    { label: "Copy with column names", run: () => sheet.copy({ names: true }) },
    "separator",
    { label: "Select row", run: () => sheet.select(wholeRows(sheet.selection, sheet.size)) },
    { label: "Select column", run: () => sheet.select(wholeColumns(sheet.selection, sheet.size)) },
    "separator",
    { label: `Go to line ${line ?? ""} in the editor`, disabled: line === undefined, run: () => sheet.revealLine() },
  ];
}

/** The menu of the header or cell that the keyboard is at; by default it hangs below that. */
export function openActiveMenu(sheet: Sheet, anchor?: Anchor): void {
  const { position, column } = sheet.selection.active;
  if (column >= sheet.size.columns) return;
  const at = anchor ?? sheet.viewport.querySelector<HTMLElement>(".active") ?? sheet.viewport;
  if (position === HEADER) openMenu(at, sheet.content.columns[column].name, headerEntries(sheet, column));
  else openMenu(at, "Cells", cellEntries(sheet));
}
