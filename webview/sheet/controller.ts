import type { Model } from "../../src/core/model/model";
import { counted } from "../../src/core/phrases";
import type { TableSummary } from "../../src/worker/queries";
import { isCancelled, problemOf, type Services } from "../services";
import { addressOf, headerDetails, type SheetColumn } from "./columns";
import { SheetContent, type Mode } from "./content";
import { ROW_HEIGHT } from "./geometry";
import { Scroller } from "./scroller";
import { HEADER, inside, only, spans, type Selection, type Size } from "./selection";
import { naturalWidth } from "./widths";

/** The sheet's state, and all that a user can do to it. */
export class Sheet {
  content: SheetContent;
  readonly scroller: Scroller;
  selection: Selection = only({ position: 0, column: 0 });
  /** The outcome of the last command, until the selection moves. */
  notice?: { readonly text: string; readonly isError?: boolean };
  /** Widths that the user set, by the column's key. */
  readonly widths = new Map<string, number>();
  /** Work that must wait until the sheet is on show and knows its columns. */
  private pending?: () => void;

  constructor(
    readonly services: Services,
    readonly viewport: HTMLElement,
    model: Model,
    summary: TableSummary,
    private readonly paint: (sheet: Sheet) => void,
  ) {
    this.scroller = new Scroller(viewport);
    this.content = this.contentFor(model, summary);
  }

  get size(): Size {
    const page = Math.max(1, Math.floor(this.scroller.bodyHeight / ROW_HEIGHT));
    return { rows: this.content.summary.rowCount, columns: this.content.columns.length, page };
  }

  update(model: Model, summary: TableSummary, fitted: Model | undefined): void {
    if (summary !== this.content.summary) this.content = this.contentFor(model, summary, this.content);
    if (this.notice?.isError) this.notice = undefined;
    this.content.setModel(model, fitted);
    this.draw();
  }

  /** `fetch` is false after a failure, which would otherwise repeat without end. */
  draw({ fetch = true } = {}): void {
    if (this.viewport.clientHeight === 0) return;
    const { content, scroller, size } = this;
    const { active, anchor, corner } = this.selection;
    this.selection = { active: inside(active, size), anchor: inside(anchor, size), corner: inside(corner, size) };
    this.layOut();
    if (fetch) {
      content.askForComputed();
      // Two to spare on each side, so that a short scroll finds them ready.
      const { from, to } = scroller.columns;
      content.store.want(scroller.rows, content.columns.slice(Math.max(0, from - 2), to + 2));
    }
    this.paint(this);
    scroller.writeScrollBars();
    const { pending } = this;
    if (!pending || content.isBusy) return;
    this.pending = undefined;
    pending();
  }

  select(selection: Selection): void {
    this.selection = selection;
    this.notice = undefined;
    this.scroller.reveal(selection.active);
    this.draw();
  }

  /** By the table's row, wherever the sort has put it. */
  selectRow(row: number, column = this.selection.active.column): void {
    this.pending = () =>
      this.attempt(async () => {
        const position = await this.services.query("sheetPosition", { ...this.content.store.source, row });
        this.scroller.centreOn(position);
        const { columns } = this.size;
        this.select({
          active: { position, column },
          anchor: { position, column: 0 },
          corner: { position, column: columns - 1 },
        });
      });
    this.draw();
  }

  /** Brings a column to the left edge, so that those after it show too. */
  goToColumn(column: number): void {
    this.scroller.moveBy(this.scroller.edges[column] - this.scroller.left, 0);
    const { from, to } = this.scroller.rows;
    const { position } = this.selection.active;
    this.viewport.focus();
    this.select(only({ position: position >= from && position < to ? position : HEADER, column }));
  }

  setMode(mode: Mode): void {
    this.content.setMode(mode);
    this.scroller.left = 0;
    this.selection = only({ ...this.selection.active, column: 0 });
    this.notice = undefined;
    this.draw();
  }

  /** Undefined returns to the file's order. */
  sortBy(column: SheetColumn, descending: boolean | undefined): void {
    this.content.setSort(descending === undefined ? undefined : { key: column.key, descending });
    this.scroller.offset = 0;
    this.select(only({ position: HEADER, column: this.content.columns.indexOf(column) }));
  }

  /** Undefined returns to the natural width. */
  resize(column: SheetColumn, width: number | undefined): void {
    if (width === undefined) this.widths.delete(column.key);
    else this.widths.set(column.key, Math.max(40, width));
    this.draw();
  }

  copy({ names = false } = {}): void {
    const { rows, columns } = spans(this.selection);
    const { store, columns: all, isBusy } = this.content;
    if (isBusy) return void (this.pending = () => this.copy({ names }));
    const range = {
      from: Math.max(0, rows.from),
      to: rows.to,
      columns: all.slice(columns.from, columns.to).map(addressOf),
    };
    this.attempt(async () => {
      const input = { ...store.source, ...range, names: names || rows.from === HEADER };
      await this.services.action("copyText", { text: await this.services.query("sheetText", input) });
      this.notice = {
        text: `Copied ${counted(range.to - range.from, "row")} of ${counted(range.columns.length, "column")}.`,
      };
      this.draw();
    });
  }

  revealLine(): void {
    const line = this.content.store.row(this.selection.active.position)?.line;
    if (line !== undefined) this.attempt(() => this.services.action("revealLine", { line }));
  }

  private layOut(): void {
    const { columns, store, roles, summary } = this.content;
    const digits = this.services.digits();
    const widths = columns.map((column) => {
      const profile = store.profile(column);
      return (
        this.widths.get(column.key) ?? naturalWidth(column, headerDetails(column, roles, profile), digits, profile)
      );
    });
    const gutter = 22 + 8 * Math.max(3, String(summary.rowCount + summary.report.headerLine).length);
    this.scroller.layOut(summary.rowCount, widths, gutter);
  }

  private contentFor(model: Model, summary: TableSummary, earlier?: SheetContent): SheetContent {
    const listener = { changed: () => this.draw(), failed: (error: unknown) => this.fail(error) };
    return new SheetContent(this.services, model, summary, listener, earlier);
  }

  private attempt(work: () => Promise<unknown>): void {
    work().catch((error: unknown) => this.fail(error));
  }

  private fail(error: unknown): void {
    if (isCancelled(error)) return;
    this.notice = { text: problemOf(error).message, isError: true };
    this.draw({ fetch: false });
  }
}
