// The rows and columns in view, laid over the window: nothing here is as large as the table.
import { decimalPadding, figureFormat, type SheetColumn } from "./columns";
import type { Sheet } from "./controller";
import { HEADER_HEIGHT, indices, ROW_HEIGHT } from "./geometry";
import { Header } from "./header";
import { HEADER, holds, type Place } from "./selection";
import { CELL_PADDING, characterWidth } from "./widths";

export function idOf({ position, column }: Place): string {
  return `sheet-${position + 1}-${column}`;
}

const px = (length: number) => `${length}px`;

function classes(flags: Record<string, unknown>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

/** What headers and cells share: their place, and their part in the selection. */
function frameOf({ scroller, selection, content }: Sheet, place: Place, flags: Record<string, unknown> = {}) {
  const { edges, gutter, left } = scroller;
  const { position, column } = place;
  const computed = content.columns[column].part !== "data";
  const active = position === selection.active.position && column === selection.active.column;
  const opensFigures = computed && content.columns[column - 1]?.part === "data";
  return {
    id: idOf(place),
    class: classes({ "sheet-cell": true, computed, "opens-figures": opensFigures, active, ...flags }),
    "aria-colindex": column + 2,
    "aria-selected": holds(selection, place),
    style: { left: px(gutter + edges[column] - left), width: px(edges[column + 1] - edges[column]) },
  };
}

export type CellFrame = ReturnType<typeof frameOf>;

export function strayMessage({ type }: SheetColumn): string {
  return `Stray text: neither a ${type} nor a spelling of "missing".`;
}

function Cell({ sheet, place }: { sheet: Sheet; place: Place }) {
  const { columns, store, summary } = sheet.content;
  const column = columns[place.column];
  const { value = null, state } = store.cell(place.position, column) ?? {};
  const profile = store.profile(column);
  const text = typeof value === "number" ? figureFormat(profile?.sizes, sheet.services.digits())(value) : (value ?? "");
  const padding = column.type === "number" && !state ? decimalPadding(text, summary.report.decimal, profile) : 0;
  const figure = column.type !== "category";
  const { edges, gutter, left, width } = sheet.scroller;
  // A figure stands at its cell's right end, in characters of one width.
  const end = gutter + edges[place.column + 1] - left - CELL_PADDING - padding * characterWidth();
  const start = end - text.length * characterWidth();
  const cut = figure && text !== "" && ((start < gutter && left > edges[place.column]) || end > width);
  const frame = frameOf(sheet, place, { figure, cut, "at-right": cut && end > width, [state ?? "value"]: state });
  return (
    <div
      {...frame}
      role="gridcell"
      style={{ ...frame.style, "--padding": `${padding}ch` }}
      title={state && (state === "stray" ? strayMessage(column) : "Missing")}
    >
      {text}
    </div>
  );
}

function Row({ sheet, position, shown }: { sheet: Sheet; position: number; shown: readonly number[] }) {
  const { line, reason } = sheet.content.store.row(position) ?? {};
  return (
    <div
      role="row"
      class={classes({ "left-out": reason, current: position === sheet.selection.active.position })}
      aria-rowindex={position + 2}
      title={reason && `Not in the fit: ${reason}`}
      style={{ top: px(position * ROW_HEIGHT - sheet.scroller.offset) }}
    >
      <div role="rowheader" aria-colindex={1} aria-label={reason && `${line}, not in the fit: ${reason}`}>
        {line ?? "…"}
      </div>
      {shown.map((column) => (
        <Cell key={column} sheet={sheet} place={{ position, column }} />
      ))}
    </div>
  );
}

export function Grid({ sheet }: { sheet: Sheet }) {
  const { scale, edges, gutter, width, height, rows, columns } = sheet.scroller;
  const shown = indices(columns);
  const extent = { width: gutter + edges[edges.length - 1], height: HEADER_HEIGHT + scale.scrollHeight };
  const sizes = { "--gutter": px(gutter), "--row": px(ROW_HEIGHT), "--header": px(HEADER_HEIGHT) };
  return (
    <div role="presentation" style={{ width: px(extent.width), height: px(extent.height) }}>
      <div
        role="presentation"
        class="sheet-window"
        style={{ width: px(Math.min(width, extent.width)), height: px(Math.min(height, extent.height)), ...sizes }}
      >
        <div role="row" class="sheet-head" aria-rowindex={1}>
          <div role="columnheader" class="sheet-corner" aria-colindex={1} title="The row's line in the file">
            Line
          </div>
          {shown.map((column) => (
            <Header key={column} sheet={sheet} at={column} frame={frameOf(sheet, { position: HEADER, column })} />
          ))}
        </div>
        <div role="rowgroup" class="sheet-body">
          {indices(rows).map((position) => (
            <Row key={position} sheet={sheet} position={position} shown={shown} />
          ))}
        </div>
      </div>
    </div>
  );
}
