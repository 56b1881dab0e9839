import type { ComponentChildren } from "preact";
import { useMemo, useState } from "preact/hooks";
import { whole } from "../../src/core/phrases";
import type { Result } from "../../src/core/result";
import { withTitle } from "../../src/report/captions";
import {
  layOut,
  type Place,
  type ReportTable,
  resultTables,
  type ShownCell,
  type ShownRow,
  type ShownTable,
  tablesAt,
} from "../../src/report/tables";
import { openMenu } from "../controls";
import { usePanel } from "../panel";
import { Icon } from "../ui/icon";
import { Rewording } from "../ui/rewording";
import { tableExports, withModel } from "./exports";
import { useFitting } from "./use-fitting";

/** Past these, drawing would make every refit slow. Exports hold the whole table. */
const ROWS_AT_ONCE = 200;
const MOST_COLUMNS = 41;

interface TableViewProps {
  readonly table: ReportTable;
  /** The fit that the table is of, if it is of one. */
  readonly result?: Result;
  /** A control at the end of each row. */
  rowAction?(row: number): ComponentChildren;
}

/** A name may break after an interaction's colon or a random term's bar, sooner than in the middle of a word. */
function breakable(text: string) {
  return text.split(/(?<=[:|])/).flatMap((part, index) => (index === 0 ? [part] : [<wbr />, part]));
}

function classOf(isFigure: boolean, isCentred?: boolean) {
  return [isFigure && "figure", isCentred && "centred"].filter(Boolean).join(" ") || undefined;
}

function Figure({ cell, isCentred }: { cell: ShownCell; isCentred?: boolean }) {
  return (
    <td class={classOf(cell.isFigure, isCentred)} title={cell.help}>
      {cell.isFigure ? (
        <span style={{ paddingInline: `${cell.indent}ch ${cell.padding}ch` }}>{cell.text}</span>
      ) : (
        cell.text
      )}
    </td>
  );
}

function RowName({ row: { cells, help, fullName, dataRow } }: { row: ShownRow }) {
  const { services } = usePanel();
  const [{ text, isFigure }] = cells;
  return (
    <th scope="row" class={isFigure ? "figure" : undefined} title={help}>
      {dataRow === undefined ? (
        <span class={help ? "name explained" : "name"}>
          {text ? breakable(text) : <span class="unseen">{fullName}</span>}
        </span>
      ) : (
        <button class="link" title="Show this row in the sheet" onClick={() => services.selectRow(dataRow)}>
          {text}
        </button>
      )}
    </th>
  );
}

interface BlockProps extends Pick<TableViewProps, "rowAction"> {
  readonly shown: ShownTable;
  readonly label: string;
  /** The columns to draw after the rows' names. */
  readonly block: readonly number[];
}

function Block({ shown: { columns, sections }, label, block, rowAction }: BlockProps) {
  let drawn = 0;
  return (
    <table aria-label={label}>
      <thead>
        <tr>
          {[0, ...block]
            .map((column) => columns[column])
            .map(({ heading, subheadings, fullName, help, align, isCentred }) => (
              <th scope="col" class={classOf(align === "right", isCentred)} title={help ?? fullName}>
                {heading ? <span class={help && "explained"}>{heading}</span> : <span class="unseen">{fullName}</span>}
                {subheadings?.map((line) => (
                  <span class="subheading">{line}</span>
                ))}
              </th>
            ))}
          {rowAction && <td />}
        </tr>
      </thead>
      {sections.map(({ heading, rows }) => (
        <tbody>
          {heading && (
            <tr class="section">
              <th scope="rowgroup" colSpan={block.length + 1}>
                {breakable(heading)}
              </th>
            </tr>
          )}
          {rows.map((row) => (
            <tr>
              <RowName row={row} />
              {block.map((column) => (
                <Figure cell={row.cells[column]} isCentred={columns[column].isCentred} />
              ))}
              {rowAction && <td class="action">{rowAction(drawn++)}</td>}
            </tr>
          ))}
        </tbody>
      ))}
    </table>
  );
}

export function TableView({ table: ours, result, rowAction }: TableViewProps) {
  const panel = usePanel();
  const { captions } = panel.model;
  const table = useMemo(() => withTitle(ours, captions), [ours, captions?.[ours.title]]);
  const [isRewording, setRewording] = useState(false);
  const reword = { label: "Edit the caption", checked: isRewording, run: () => setRewording(!isRewording) };
  const [most, setMost] = useState(ROWS_AT_ONCE);
  const shown = useMemo(() => {
    const rows = table.rows.slice(0, most);
    return layOut({ ...table, rows, columns: table.columns.slice(0, MOST_COLUMNS) }, panel.settings.digits);
  }, [table, most, panel.settings.digits]);
  const { title, columns, notes } = shown;
  const { box, isTight, minHeight, blocks = [[...columns.keys()].slice(1)] } = useFitting(shown);
  const exportLabel = `Copy or save ${title}`;
  return (
    <section class={`result ${table.id}`}>
      <div class="toolbar">
        <h3>{title}</h3>
        <button
          class="flat"
          aria-label={exportLabel}
          aria-haspopup="menu"
          onClick={(event) =>
            openMenu(event.currentTarget, exportLabel, [
              ...tableExports(panel, result ? withModel(table, result) : table),
              "separator",
              reword,
            ])
          }
        >
          Copy <Icon name="chevron" />
        </button>
      </div>
      {isRewording && <Rewording words={[ours.title]} captions={captions} edit={panel.edit} />}
      <div ref={box} class={isTight ? "blocks tight" : "blocks"} style={{ minHeight }}>
        {blocks.map((block, index) => (
          <Block
            {...{ shown, block }}
            label={index === 0 ? title : `${title}, part ${index + 1}`}
            rowAction={index === 0 ? rowAction : undefined}
          />
        ))}
      </div>
      {table.rows.length > most && (
        <button class="link" onClick={() => setMost(most * 5)}>
          Show more of the {whole(table.rows.length)} rows
        </button>
      )}
      {table.columns.length > MOST_COLUMNS && (
        <p class="hint">The first {MOST_COLUMNS - 1} columns are shown. Copy or save the table for all of them.</p>
      )}
      {notes.map((note) => (
        <p class="hint">{note}</p>
      ))}
    </section>
  );
}

/** Those of a place's tables that the result has the figures for. */
export function Tables({ result, place }: { result: Result; place: Place }) {
  const tables = useMemo(() => resultTables(result, tablesAt(place)), [result, place]);
  return tables.map((table) => <TableView key={table.id} table={table} result={result} />);
}
