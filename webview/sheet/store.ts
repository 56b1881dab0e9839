import type { Model } from "../../src/core/model/model";
import type { Source } from "../../src/protocol";
import type { ColumnCells, ColumnProfile, SheetBlock, SheetSort, SheetSource } from "../../src/worker/sheet-queries";
import type { Services } from "../services";
import { addressOf, type SheetColumn } from "./columns";
import { indices, type Span } from "./geometry";

const BLOCK_ROWS = 64;
const MOST_BLOCKS = 40;

interface Block {
  rows: SheetBlock["rows"];
  /** False once a refit may have changed which rows are left out. */
  rowsAreCurrent: boolean;
  readonly columns: Map<string, ColumnCells>;
}

export interface Listener {
  changed(): void;
  failed(error: unknown): void;
}

export interface Cell {
  readonly value: string | number | null;
  readonly state?: "missing" | "stray";
}

/**
 * The cells near the window. It asks for one thing at a time, and always for what is in view by then, so dragging the
 * scroll bar across a million rows queues nothing.
 */
export class SheetStore {
  /** What to ask the worker about. */
  source: SheetSource & { readonly sort?: SheetSort };
  private readonly blocks = new Map<number, Block>();
  private readonly profiles = new Map<string, ColumnProfile>();
  private wanted: { rows: Span; columns: readonly SheetColumn[] } = { rows: { from: 0, to: 0 }, columns: [] };
  private asking = false;

  constructor(
    private readonly services: Pick<Services, "query">,
    source: Source,
    private readonly listener: Listener,
  ) {
    this.source = { model: source, models: [] };
  }

  /** Forgets only what depended on the last fit or order, so a refit leaves the file's cells on show. */
  show(fitted: Model | undefined, sort: SheetSort | undefined): void {
    const isRefit = fitted !== this.source.models[0];
    const isResorted = JSON.stringify(sort) !== JSON.stringify(this.source.sort);
    if (!isRefit && !isResorted) return;
    this.source = { model: this.source.model, models: fitted ? [fitted] : [], sort };
    if (isResorted || (sort && sort.column.part !== "data")) this.blocks.clear();
    if (!isRefit) return;
    for (const block of this.blocks.values()) block.rowsAreCurrent = false;
    for (const kept of [this.profiles, ...[...this.blocks.values()].map(({ columns }) => columns)])
      for (const key of kept.keys()) if (!key.startsWith("data:")) kept.delete(key);
  }

  want(rows: Span, columns: readonly SheetColumn[]): void {
    this.wanted = { rows, columns: columns.filter(({ part }) => part === "data" || this.source.models.length > 0) };
    void this.fetch();
  }

  /** True while something in view has yet to arrive. */
  get isBusy(): boolean {
    return this.nextRequest() !== undefined;
  }

  row(position: number): SheetBlock["rows"][number] | undefined {
    return this.blockOf(position)?.rows[position % BLOCK_ROWS];
  }

  cell(position: number, column: SheetColumn): Cell | undefined {
    const found = this.blockOf(position)?.columns.get(column.key);
    if (!found) return undefined;
    const offset = position % BLOCK_ROWS;
    const state = found.strays.includes(offset) ? "stray" : found.missing.includes(offset) ? "missing" : undefined;
    return { value: found.cells[offset], state };
  }

  profile(column: SheetColumn): ColumnProfile | undefined {
    return this.profiles.get(column.key);
  }

  private blockOf(position: number): Block | undefined {
    return this.blocks.get(Math.floor(position / BLOCK_ROWS));
  }

  private async fetch(): Promise<void> {
    const request = this.asking ? undefined : this.nextRequest();
    if (!request) return;
    const asked = this.source;
    this.asking = true;
    try {
      const keep = await request();
      if (asked === this.source) keep();
    } catch (error) {
      if (asked === this.source) return this.listener.failed(error);
    } finally {
      this.asking = false;
    }
    this.listener.changed();
    void this.fetch();
  }

  /** A request resolves to the step that stores its answer, which is skipped if the answer came too late. */
  private nextRequest(): (() => Promise<() => void>) | undefined {
    const { rows, columns } = this.wanted;
    const unknown = columns.filter(({ key }) => !this.profiles.has(key));
    if (unknown.length > 0) return () => this.requestProfiles(unknown);
    for (const number of indices({ from: Math.floor(rows.from / BLOCK_ROWS), to: Math.ceil(rows.to / BLOCK_ROWS) })) {
      const block = this.blocks.get(number);
      const absent = columns.filter(({ key }) => !block?.columns.has(key));
      if (absent.length > 0 || !block?.rowsAreCurrent) return () => this.requestBlock(number, absent);
    }
    return undefined;
  }

  private async requestProfiles(columns: readonly SheetColumn[]): Promise<() => void> {
    const profiles = await this.services.query("sheetProfiles", { ...this.source, columns: columns.map(addressOf) });
    return () => columns.forEach(({ key }, at) => this.profiles.set(key, profiles[at]));
  }

  private async requestBlock(number: number, columns: readonly SheetColumn[]): Promise<() => void> {
    const range = { from: number * BLOCK_ROWS, to: (number + 1) * BLOCK_ROWS, columns: columns.map(addressOf) };
    const answer = await this.services.query("sheetBlock", { ...this.source, ...range });
    return () => {
      const kept = this.blocks.get(number)?.columns ?? new Map<string, ColumnCells>();
      columns.forEach(({ key }, at) => kept.set(key, answer.columns[at]));
      // A map keeps its keys in order of arrival, so the first is the oldest.
      this.blocks.delete(number);
      this.blocks.set(number, { rows: answer.rows, rowsAreCurrent: true, columns: kept });
      if (this.blocks.size > MOST_BLOCKS) this.blocks.delete([...this.blocks.keys()][0]);
    };
  }
}
