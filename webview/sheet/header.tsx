import { headerDetails } from "./columns";
import type { Sheet } from "./controller";
import { drag } from "./input";
import { openActiveMenu } from "./menus";
import { extended, HEADER, only, wholeColumns } from "./selection";
import type { CellFrame } from "./grid";

function Bars({ counts }: { counts: readonly number[] }) {
  const most = Math.max(...counts);
  // A bar with anything in it stays visible, however small its share.
  const heights = counts.map((count) => (count > 0 ? Math.max(1, (12 * count) / most) : 0));
  const path = heights.map((height, at) => `M${at} 12v${-height}h.85v${height}z`).join("");
  return (
    <svg
      class="sheet-bars"
      viewBox={`0 0 ${Math.max(4, counts.length)} 12`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path d={path} />
    </svg>
  );
}

/** A click sorts, or with Ctrl or Shift selects; the arrow opens the menu; the right edge resizes. */
export function Header({ sheet, at, frame }: { sheet: Sheet; at: number; frame: CellFrame }) {
  const { columns, roles, sort, store } = sheet.content;
  const column = columns[at];
  const profile = store.profile(column);
  const details = headerDetails(column, roles, profile);
  const descending = sort?.key === column.key ? sort.descending : undefined;
  const place = { position: HEADER, column: at };
  const facts = [...Object.values(details), profile?.summary].filter(Boolean).join(", ");

  const onClick = (event: MouseEvent) => {
    const target = event.target as Element;
    if (target.matches(".sheet-grip")) return;
    if (target.matches(".sheet-menu")) {
      sheet.select(only(place));
      openActiveMenu(sheet);
    } else if (event.shiftKey || event.ctrlKey || event.metaKey) {
      sheet.select(wholeColumns(event.shiftKey ? extended(sheet.selection, place) : only(place), sheet.size));
    } else sheet.sortBy(column, descending ? undefined : descending === false);
  };
  const width = sheet.scroller.edges[at + 1] - sheet.scroller.edges[at];
  const startResize = ({ clientX }: PointerEvent) =>
    drag((move) => sheet.resize(column, width + move.clientX - clientX));

  return (
    <div
      {...frame}
      role="columnheader"
      aria-label={`${column.name}, ${facts}`}
      aria-haspopup="menu"
      aria-sort={descending === undefined ? undefined : descending ? "descending" : "ascending"}
      title={[column.name, column.help, facts].filter(Boolean).join("\n")}
      onClick={onClick}
      onContextMenu={() => sheet.select(only(place))}
    >
      <div class="sheet-name">
        <span>{column.name}</span>
        {descending !== undefined && <span class="sheet-sorted">{descending ? "↓" : "↑"}</span>}
        <span class="sheet-menu" title={column.part === "data" ? "Give a role, or sort" : "Sort or select"} />
      </div>
      <div class="sheet-details">
        {Object.entries(details).map(([kind, text]) => text && <span class={`sheet-${kind}`}>{text}</span>)}
      </div>
      {profile && profile.bars.length > 0 && <Bars counts={profile.bars} />}
      <span class="sheet-grip" onPointerDown={startResize} onDblClick={() => sheet.resize(column, undefined)} />
    </div>
  );
}
