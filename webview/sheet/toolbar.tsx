import { counted } from "../../src/core/phrases";
import type { Mode } from "./content";
import type { Sheet } from "./controller";
import { strayMessage } from "./grid";
import { HEADER, spans } from "./selection";

const MODES: readonly { mode: Mode; label: string; help: string }[] = [
  { mode: "all", label: "All columns", help: "The file's columns, then the fit's figures for each row" },
  { mode: "model", label: "In the model", help: "Only the columns that have a role, then the fit's figures" },
  { mode: "whitened", label: "Whitened", help: "The whitened y and X that ordinary least squares was run on" },
];

/** With fewer, scrolling is quicker than typing a name. */
const SEARCHABLE_COLUMNS = 12;

/** What the keyboard is at, in full: cells cut text short and round figures. */
function describeSelection({ content, selection }: Sheet): string {
  const { rows, columns } = spans(selection);
  const [rowCount, columnCount] = [rows.to - Math.max(0, rows.from), columns.to - columns.from];
  const row = content.store.row(selection.active.position);
  const column = content.columns.at(selection.active.column);
  if (!column) return content.mode === "model" && !content.isBusy ? "No column has a role yet." : "";
  if (rowCount > 1) return `${counted(rowCount, "row")} of ${counted(columnCount, "column")} selected`;
  if (selection.active.position === HEADER)
    return `${column.name}: ${column.help ?? content.store.profile(column)?.summary ?? ""}`;
  if (!row) return "";
  const { value, state } = content.store.cell(selection.active.position, column) ?? {};
  const cell = value != null && columnCount === 1 && `${column.name}: ${state === "missing" ? "missing" : value}`;
  const leftOut = row.reason && `Not in the fit: ${row.reason}`;
  return [leftOut, cell, state === "stray" && strayMessage(column)].filter(Boolean).join(" · ");
}

function ColumnSearch({ sheet }: { sheet: Sheet }) {
  const go = (input: HTMLInputElement) => {
    const wanted = input.value.trim().toLowerCase();
    if (!wanted) return;
    const names = sheet.content.columns.map(({ name }) => name.toLowerCase());
    const at = names.includes(wanted) ? names.indexOf(wanted) : names.findIndex((name) => name.includes(wanted));
    if (at >= 0) {
      input.value = "";
      return sheet.goToColumn(at);
    }
    sheet.notice = { text: `No column's name holds "${input.value}".` };
    sheet.draw();
  };
  return (
    <input
      type="text"
      class="sheet-search"
      placeholder="Go to column"
      aria-label="Go to column"
      onKeyDown={(event) => event.key === "Enter" && go(event.currentTarget)}
    />
  );
}

export function Toolbar({ sheet }: { sheet: Sheet }) {
  const { content, notice, scroller } = sheet;
  const line = content.store.row(sheet.selection.active.position)?.line;
  const figures = content.columns.findIndex(({ part }) => part === "figures");
  const status = notice?.text ?? describeSelection(sheet);
  return (
    <>
      <div role="group" aria-label="Columns shown" class="sheet-modes">
        {MODES.map(({ mode, label, help }) => (
          <button
            title={help}
            aria-pressed={mode === content.mode}
            disabled={mode === "whitened" && !content.fitted}
            onClick={() => sheet.setMode(mode)}
          >
            {label}
          </button>
        ))}
      </div>
      {content.columns.length > SEARCHABLE_COLUMNS && <ColumnSearch sheet={sheet} />}
      <div class="sheet-status">
        {line !== undefined && (
          <button class="sheet-link" title="Show this line in the editor (Enter)" onClick={() => sheet.revealLine()}>
            Line {line}
          </button>
        )}
        <span key={Boolean(notice)} role={notice && "alert"} class={notice?.isError ? "failed" : ""} title={status}>
          {status}
        </span>
      </div>
      {figures >= scroller.columns.to - 1 && figures > 0 && (
        <button class="sheet-link" title="Scroll to the fit's figures" onClick={() => sheet.goToColumn(figures)}>
          Fitted values →
        </button>
      )}
    </>
  );
}
