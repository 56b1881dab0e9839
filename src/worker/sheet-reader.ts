import type { Analysis } from "../core/analysis/analysis";
import { remembered } from "../core/numeric/vectors";
import { whole } from "../core/phrases";
import { sortedRows } from "../core/plots/order";
import { AitkenError } from "../core/problems";
import type { Progress } from "../core/progress";
import type { Table } from "../core/table/table";
import { inertText } from "../report/formats/csv";
import { dataColumn, fitColumns, type DataColumn, type FitColumns, type SheetColumn } from "./sheet-columns";
import type { ColumnAddress, ColumnCells, SheetBlock, SheetRange, SheetSort } from "./sheet-queries";

const MOST_CELLS_COPIED = 2_000_000;

// Kept for as long as their table or fit is.
const dataColumns = new WeakMap<Table, DataColumn[]>();
const fits = new WeakMap<Analysis, FitColumns>();
const lastSorts = new WeakMap<Table, { column: WeakRef<SheetColumn>; descending: boolean; order: Int32Array }>();

/** A table with a fit's figures beside it, read in any order and a range at a time. */
export class SheetReader {
  private readonly fit?: FitColumns;

  constructor(
    private readonly table: Table,
    analysis?: Analysis,
  ) {
    this.fit = analysis && remembered(fits, analysis, () => fitColumns(analysis));
  }

  computed(part: "figures" | "whitened") {
    return this.fit?.[part]() ?? [];
  }

  profiles(addresses: readonly ColumnAddress[]) {
    this.load(addresses);
    return addresses.map((address) => this.column(address).profile());
  }

  positionOf(row: number, sort?: SheetSort): number {
    return sort ? this.order(sort).indexOf(row) : row;
  }

  block(range: SheetRange): SheetBlock {
    this.load(range.columns);
    const rows = this.rowsIn(range);
    const grid = rows.map(this.rowReader(range.columns));
    const offsets = [...rows.keys()];
    const columns = range.columns.map((address, at): ColumnCells => {
      const states = address.part === "data" ? rows.map(this.dataColumn(address.index).stateOf) : [];
      return {
        cells: grid.map((cells) => cells[at]),
        strays: offsets.filter((offset) => states[offset] === "stray"),
        missing: offsets.filter((offset) => states[offset] === "missing"),
      };
    });
    return {
      rows: rows.map((row) => ({ row, line: this.table.lines[row], reason: this.fit?.reasonOf(row) })),
      columns,
    };
  }

  text(range: SheetRange, names: boolean, progress: Progress): string {
    const count = (range.to - range.from) * range.columns.length;
    if (count > MOST_CELLS_COPIED) {
      const size = `That is ${whole(count)} cells, and at most ${whole(MOST_CELLS_COPIED)} can be copied.`;
      throw new AitkenError("too-large", `${size} Export saves all the data with its fitted columns.`);
    }
    const spell = (cell: string | number | null) =>
      typeof cell === "number" ? String(cell).replace(".", this.table.report.decimal) : pasteable(cell ?? "");
    const read = this.rowReader(range.columns);
    const lines = this.rowsIn(range).map((row, done, { length: total }) => {
      if (done % 4096 === 0) progress({ task: "Copying", done, total });
      return read(row).map(spell).join("\t");
    });
    const nameOf = (address: ColumnAddress) =>
      address.part === "data" ? this.table.names[address.index] : this.column(address).name;
    if (names) lines.unshift(range.columns.map(nameOf).map(pasteable).join("\t"));
    return lines.join("\n");
  }

  /** Splits a row's line once, however many of its cells are wanted. */
  private rowReader(addresses: readonly ColumnAddress[]): (row: number) => (string | number | null)[] {
    const indices = addresses.filter(({ part }) => part === "data").map(({ index }) => index);
    const [first, last] = [Math.min(...indices), Math.max(...indices)];
    return (row) => {
      const texts = indices.length > 0 ? this.table.cells(row, first, last + 1) : [];
      return addresses.map(({ part, index }) =>
        part === "data" ? texts[index - first] : this.computed(part)[index].cell(row),
      );
    };
  }

  private rowsIn({ from, to, sort }: SheetRange): number[] {
    const order = sort && this.order(sort);
    const length = Math.min(to, this.table.rowCount) - from;
    return Array.from({ length }, (_, offset) => (order ? order[from + offset] : from + offset));
  }

  private order({ column: address, descending }: SheetSort): Int32Array {
    const column = this.column(address);
    const last = lastSorts.get(this.table);
    if (last?.column.deref() === column && last.descending === descending) return last.order;
    const order = sortedRows(column.keys(), descending);
    lastSorts.set(this.table, { column: new WeakRef(column), descending, order });
    return order;
  }

  private load(addresses: readonly ColumnAddress[]): void {
    this.table.load(addresses.filter(({ part }) => part === "data").map(({ index }) => this.table.names[index]));
  }

  private column({ part, index }: ColumnAddress): SheetColumn {
    return part === "data" ? this.dataColumn(index) : this.computed(part)[index];
  }

  private dataColumn(index: number): DataColumn {
    return (remembered(dataColumns, this.table, () => [])[index] ??= dataColumn(this.table, index));
  }
}

/** A text as one cell of a spreadsheet, which will not run it as a formula. */
function pasteable(text: string): string {
  const inert = inertText(text);
  return /[\t\r\n"]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}
