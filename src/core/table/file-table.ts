import { LIMITS } from "../limits";
import { assertMemory } from "../memory";
import type { ReadOptions } from "../model/model";
import { lookedUp, once, onceEach, total } from "../numeric/vectors";
import { counted, quoted, suggestion, whole } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { type Progress, silent } from "../progress";
import { buildColumn } from "./column";
import type { Decimal } from "./decimal";
import { asHeader } from "./header";
import { areDistinct, identifierColumn, LEAST_ROWS_FOR_IDENTIFIERS, longestGap, randomRows } from "./identifiers";
import { findColumn } from "./names";
import { packedNames, pieceOf, unpacked } from "./packed";
import type { Records } from "./records";
import { scan, type Scanned, scannedFrom } from "./scan";
import type { Column, ColumnType, ReadReport, Table } from "./table";
import { tidy } from "./text";
import { type Conventions, typeCells } from "./typing";
import { findWide, freeName, leftWide, partsOfName, unpivotedRange, withoutStem } from "./wide";

/** The table as it stands in the file. */
export interface Grid {
  readonly records: Records;
  /** The records that are rows. */
  readonly rows: Int32Array;
  readonly names: readonly string[];
  readonly sample: readonly (readonly string[])[];
  readonly decimal: Decimal;
  /** The records are not the file's own bytes: it was decoded, unwrapped, or had its texts quoted. */
  readonly isRewritten: boolean;
}

/** Where a column's cells come from: the file's columns `first` onwards, or, when unpivoted, their names. */
interface Origin {
  readonly first: number;
  readonly count: number;
  /** Its texts, where they are not cells: one for each unpivoted column, or else for each of the file's rows. */
  readonly texts?: readonly string[];
  readonly isNames?: true;
  /** Which of the dimensions that are packed into each cell. */
  readonly piece?: number;
}

/** How many lines are searched for a name that the header lacks. */
const MOST_HEADER_LINES = 400;
/** Of a longer table, only so many rows are looked at for quotation marks and unseen characters. */
const MOST_INSPECTED = 50_000;
/** For a line's place in the index, and for a cell: its value, and for a text also its level. */
const BYTES = { line: 25, number: 8, date: 8, category: 12 };

export class FileTable implements Table {
  readonly names: readonly string[];
  readonly rowCount: number;
  readonly lines: Int32Array;
  readonly report: ReadReport;
  readonly warnings: readonly Problem[];
  private readonly origins = new Map<string, Origin>();
  /** How many rows each of the file's becomes. */
  private readonly repeats: number = 1;
  private readonly conventions: Conventions;
  private readonly chosenTypes = new Map<string | undefined, ColumnType>();
  private readonly columns = new Map<string, Column>();
  private readonly largeSample = once(() => randomRows(this.grid.records, this.grid.rows));

  constructor(
    private readonly grid: Grid,
    options: ReadOptions,
    report: ReadReport,
    warnings: readonly Problem[],
    readonly reread: (options: ReadOptions) => Table,
  ) {
    const { unpivot } = options;
    const range = unpivot ? unpivotedRange(grid.names, unpivot) : { first: 0, count: 0 };
    this.warnings = [...warnings, ...leftWide(grid.names, range, options)];
    const taken = unpivot ? [unpivot.names, unpivot.values].flat() : [];
    const packed = unpivot && range.first === 0 ? [] : packedNames([...grid.names, ...taken], grid.sample);
    for (const [first, name] of grid.names.entries()) {
      if (first < range.first || first >= range.first + range.count) this.origins.set(name, { first, count: 1 });
      if (first === 0) packed.forEach((dimension, piece) => this.origins.set(dimension, { first, count: 1, piece }));
    }
    const sourceRow = unpivot && freeName("row", [...this.origins.keys(), ...taken]);
    if (unpivot && sourceRow) {
      const factors = [unpivot.names].flat();
      const parts = cellsAt(grid.names, range).map((name) => partsOfName(name, factors.length));
      factors.forEach((name, k) =>
        this.origins.set(name, { ...range, isNames: true, texts: parts.map((own) => own[k]) }),
      );
      const numbers = Array.from(grid.rows, (_, row) => String(row + 1));
      this.origins.set(unpivot.values, range).set(sourceRow, { first: 0, count: 1, texts: numbers });
      this.repeats = range.count;
    }
    this.names = [...this.origins.keys()];
    this.rowCount = grid.rows.length * this.repeats;
    if (this.rowCount > LIMITS.designCells) {
      throw new AitkenError("too-large", `The table would have ${whole(this.rowCount)} rows. Keep fewer of them.`);
    }
    this.lines = linesOf(grid, this.repeats);
    this.conventions = { options, decimal: grid.decimal.mark };
    for (const [name, type] of Object.entries(options.columns ?? {}))
      this.chosenTypes.set(findColumn(this, name), type);
    const wide = unpivot ? undefined : findWide(this.names, (name) => this.typeOf(name) === "number");
    this.report = {
      ...report,
      ...(packed.length > 0 && { unpacked: packed }),
      ...(wide && { wide }),
      ...(sourceRow && { sourceRow }),
    };
  }

  get bytes(): number {
    return this.bytesWith([]);
  }

  private bytesWith(further: readonly string[]): number {
    const { bytes, count } = this.grid.records;
    const perRow = total([...this.columns.keys(), ...further].map((name) => BYTES[this.typeOf(name)]));
    return bytes.length + BYTES.line * count + perRow * this.rowCount;
  }

  isPlain(): boolean {
    const { records, rows, names, isRewritten } = this.grid;
    const { lines, widths, separator } = records;
    const isReshaped = this.rowCount !== rows.length || String(this.names) !== String(names);
    if (isRewritten || isReshaped || separator === " " || records.hasMalformed) return false;
    const isOneLine = (record: number, row: number) =>
      lines[record] === lines[rows[0]] + row &&
      lines[record + 1] - lines[record] <= 1 &&
      widths[record] === names.length;
    const stride = Math.ceil(rows.length / MOST_INSPECTED);
    const isTidy = (record: number) => {
      const text = records.text(record);
      return (
        tidy(text) === text.trim() &&
        !/[^\S \t\r\n]/.test(text) &&
        !records.cells(record).some((cell) => cell.includes('"'))
      );
    };
    return rows.every((record, row) => isOneLine(record, row) && (row % stride > 0 || isTidy(record)));
  }

  someRows(rows: Int32Array): Table | undefined {
    if (this.repeats > 1) return undefined;
    const grid = { ...this.grid, rows: lookedUp(this.grid.rows, rows) };
    return new FileTable(grid, this.conventions.options, this.report, [], this.reread);
  }

  typeOf(name: string): ColumnType {
    return this.columns.get(name)?.type ?? this.chosenTypes.get(name) ?? this.sampledType(name);
  }

  private readonly sampledType = onceEach((name: string): ColumnType => {
    const origin = this.originOf(name);
    const cells = origin.texts ?? this.grid.sample.flatMap((row) => cellsAt(row, origin));
    return typeCells(scannedFrom(cells), "category", undefined, this.conventionsFor(name)).type;
  });

  load(names: readonly string[], progress: Progress = silent): void {
    const wanted = [...new Set(names)].filter((name) => !this.columns.has(name));
    if (wanted.length === 0) return;
    assertMemory({
      bytes: this.bytesWith(wanted),
      what: `${counted(this.rowCount, "row")} by ${counted(this.columns.size + wanted.length, "column")}`,
      advice: "Save fewer rows or columns to the file",
    });
    const mistaken = this.read(wanted, (name) => this.typeOf(name), progress);
    this.read(mistaken, () => "category", progress);
  }

  column(name: string): Column {
    if (!this.columns.has(name)) this.load([name]);
    return this.columns.get(name) as Column;
  }

  cells(row: number, from: number, to: number): string[] {
    const cells = this.grid.records.cells(this.grid.rows[Math.floor(row / this.repeats)]);
    return this.names.slice(from, to).map((name) => {
      const { first, count, texts, isNames, piece } = this.originOf(name);
      if (texts) return texts[isNames ? row % count : Math.floor(row / this.repeats)];
      const cell = cells[first + (row % count)] ?? "";
      return piece === undefined ? cell : pieceOf(cell, piece);
    });
  }

  lineNaming(name: string): number | undefined {
    if (this.conventions.options.headerLine !== undefined) return undefined;
    const { records, rows } = this.grid;
    const above = records.filled(Math.max(0, rows[0] - MOST_HEADER_LINES), MOST_HEADER_LINES + 1);
    const below = records.filled(rows[rows.length - 1] + 1, MOST_HEADER_LINES);
    const record = [...above.filter((each) => each <= rows[0]).reverse(), ...below].find((each) => {
      const { cells, filled } = asHeader(records, each);
      const fits = each > rows[0] || Math.abs(cells.length - this.grid.names.length) <= 1;
      return filled > 1 && fits && findColumn({ names: cells }, name) !== undefined;
    });
    return record === undefined || records.lines[record] === this.report.headerLine ? undefined : records.lines[record];
  }

  private conventionsFor(name: string): Conventions {
    const { keep = [], capped = [] } = this.conventions.options;
    const isAmong = (names: readonly string[]) => names.some((other) => findColumn(this, other) === name);
    return { ...this.conventions, isKept: isAmong(keep), isCapped: isAmong(capped) };
  }

  private originOf(name: string): Origin {
    const origin = this.origins.get(name);
    if (origin) return origin;
    const message = `There is no column ${quoted(name)}.${suggestion(name, this.names)}`;
    throw new AitkenError("unknown-column", message, { column: name });
  }

  private namesAt(column: string, names: readonly string[]): readonly string[] {
    return this.chosenTypes.get(column) === "number" ? withoutStem(names) : names;
  }

  private isIdentifier(name: string): boolean {
    const { first, piece } = this.originOf(name);
    if (this.rowCount < LEAST_ROWS_FOR_IDENTIFIERS || this.repeats > 1 || piece !== undefined) return false;
    const isDistinctIn = (rows: Grid["sample"]) =>
      areDistinct(
        rows.map((row) => row[first] ?? ""),
        this.conventions.options,
      );
    return this.typeOf(name) === "category" && isDistinctIn(this.grid.sample) && isDistinctIn(this.largeSample());
  }

  private wholeIdentifier(name: string): Column {
    const { records, rows, decimal } = this.grid;
    const [scanned] = scan(records, rows, decimal.mark, [{ ...this.originOf(name), expected: "category" }], silent);
    const conventions = { ...this.conventionsFor(name), isKept: true };
    const typing = typeCells(scanned, "category", "category", conventions);
    return buildColumn(scanned, typing, { ...conventions, name, lines: this.lines });
  }

  /** Gives the columns that proved not to be of the expected type, and must be read again as text. */
  private read(names: readonly string[], expect: (name: string) => ColumnType, progress: Progress): string[] {
    const { records, rows, decimal } = this.grid;
    const { options } = this.conventions;
    const wanted = names.map((name) => {
      const expected = expect(name);
      const longest = expected === "category" && this.isIdentifier(name) ? longestGap(options) : undefined;
      return { name, ...this.originOf(name), expected, longest };
    });
    const targets = wanted.filter(({ texts, piece }) => !texts && piece === undefined);
    const results = targets.length > 0 ? scan(records, rows, decimal.mark, targets, progress) : [];
    const mistaken: string[] = [];
    let next = 0;
    for (const target of wanted) {
      const { name, first, count, expected, texts, isNames, piece, longest } = target;
      const inFile = () => (texts ? scannedFrom(this.namesAt(name, texts)) : results[next++]);
      const found = piece === undefined ? inFile() : unpacked(this.column(this.names[0]).levels(), piece);
      const scanned = stretched(found, this.rowCount, isNames ? 1 : this.repeats / count);
      const conventions = this.conventionsFor(name);
      const typing = typeCells(scanned, expected, longest ? expected : this.chosenTypes.get(name), conventions);
      if (typing.converted > 0 && typing.type !== expected) {
        mistaken.push(name);
        continue;
      }
      const doubt = texts ? undefined : [...decimal.doubts].find(([at]) => at >= first && at < first + count)?.[1];
      const column = buildColumn(scanned, typing, { ...conventions, name, lines: this.lines, doubt });
      const asText = once(() => this.wholeIdentifier(name));
      this.columns.set(name, longest ? identifierColumn(column, asText) : column);
    }
    return mistaken;
  }
}

function cellsAt(row: readonly string[], { first, count, piece }: Origin): string[] {
  if (piece !== undefined) return [pieceOf(row[first], piece)];
  return Array.from({ length: count }, (_, at) => row[first + at] ?? "");
}

function linesOf({ records, rows }: Grid, repeats: number): Int32Array {
  const [first, last] = [rows[0], rows[rows.length - 1]];
  if (repeats === 1 && last - first + 1 === rows.length) return records.lines.subarray(first, last + 1);
  return new Int32Array(rows.length * repeats).map((_, row) => records.lines[rows[Math.floor(row / repeats)]]);
}

/** Each cell `times` over, and all of that again until there are `length`. */
function stretched(scanned: Scanned, length: number, times: number): Scanned {
  const { values, codes } = scanned;
  if (values.length === length) return scanned;
  const from = (row: number) => Math.floor(row / times) % values.length;
  return {
    ...scanned,
    values: new Float64Array(length).map((_, row) => values[from(row)]),
    codes: codes && new Int32Array(length).map((_, row) => codes[from(row)]),
  };
}
