import { type Expression, type NameNode, renamed, type Span, withLeaves } from "../formula/expression";
import { parseExpression } from "../formula/parser";
import { withoutBrackets } from "../formula/literals";
import { COMPARISONS, CONSTANTS } from "../formula/operations";
import { functionOf } from "../functions/registry";
import { type FitSpec } from "../model/fields";
import { type ModelPatch, timeColumns, timeLabel } from "../model/model";
import { once, onceEach } from "../numeric/vectors";
import { counted, listed, onLines, quoted } from "../phrases";
import { AitkenError, attempt, unlessRefused } from "../problems";
import { findColumn, unknownColumn } from "../table/names";
import { apart, levelNamed } from "../table/spellings";
import type { Column, Table } from "../table/table";
import { compactDates } from "./calendar";
import { combinedColumn, crossedNames } from "./combinations";
import { inOrder } from "./level-order";
import { identifyingColumns, subjectOf } from "./spelled-levels";
import { joinedTime, noSuchDate, type TimePart, timeParts } from "./time-parts";

/** A column that the model makes of several of the table's: a time in parts, or the combinations `a:b`. */
export interface Derived {
  readonly column: Column;
  readonly sources: readonly Column[];
  readonly parts?: readonly TimePart[];
}

/** A table as one model sees it: finds the columns that the model names, and remembers which it used. */
export class Frame {
  readonly used = new Set<Column>();
  readonly derived = new Map<string, Derived>();
  private readonly compactDays = onceEach((column: Column) => compactDates(column.values));
  private readonly names: ReadonlySet<string>;

  /** With `fitted`, the table is another than the fit's, and its columns take the names and types that they had there. */
  constructor(
    readonly table: Table,
    readonly model: FitSpec,
    private readonly fitted?: Frame,
  ) {
    this.names = new Set(table.names);
  }

  /** Whether a resolved name is a column, and not a constant. */
  has(name: string): boolean {
    return (this.fitted ?? this).names.has(name);
  }

  /** The table's own spelling of a name from the model's `field`. */
  resolve(name: string, field: string, span?: Span): string {
    const found = this.names.has(name) ? name : findColumn(this.table, name);
    if (found !== undefined) return found;
    // A name with a span stands in an expression, which sees only the table's own columns.
    const derived = span ? undefined : (this.derived.get(name)?.column.name ?? this.combinations(name, field));
    if (derived !== undefined) return derived;
    throw unknownColumn(this.table, name, this.model.read, { field, span });
  }

  resolved(expression: Expression, field: string): Expression {
    const named = renamed(expression, (node, enclosing) => {
      if (this.isConstant(node, enclosing)) return { ...node, isConstant: true };
      return { ...node, name: this.resolve(node.name, field, node.span), isAsWritten: readsDigits(enclosing) };
    });
    return withLeaves(named, (leaf, enclosing) => {
      const subject = leaf.kind === "text" ? subjectOf(enclosing) : undefined;
      return leaf.kind === "text" && subject ? { ...leaf, value: this.levelNamed(subject, leaf.value) } : leaf;
    });
  }

  private readonly identifying = once(() => identifyingColumns(this.table, this.model));

  /** One of the table's columns, with one level for a word's spellings unless it names groups or rows. */
  private spelled(name: string): Column {
    const column = this.table.column(name);
    return this.identifying().has(name) ? apart(column) : column;
  }

  /** The level of a column that a text of the model names, in whichever of its spellings. */
  levelNamed(name: string, text: string): string {
    if (this.fitted) return this.fitted.levelNamed(name, text);
    return this.names.has(name) && this.table.typeOf(name) === "category" ? levelNamed(this.spelled(name), text) : text;
  }

  /** Names are found in any case, so Inf could mean a column "inf", and T a column "t". Not among a function's settings. */
  private isConstant(node: NameNode, enclosing: readonly Expression[]): boolean {
    const { name } = node;
    if (!CONSTANTS.has(name)) return false;
    const call = enclosing.findLast((outer) => outer.kind !== "unary");
    const isSetting =
      call?.kind === "call" && (call.name === "c" || call.labels?.[call.args.indexOf(node)] !== undefined);
    if (this.has(name) && !isSetting) return false;
    if (isSetting || ["pi", "TRUE", "FALSE"].includes(name)) return true;
    return name.length > 1 && findColumn(this.table, name) === undefined;
  }

  /** The column that a resolved expression is, if it is just that. */
  columnIn(node: Expression, field = "formula"): Column | undefined {
    const inner = withoutBrackets(node);
    return inner.kind === "name" && !inner.isConstant ? this.column(inner.name, field) : undefined;
  }

  /** Text that is a column's name as it stands, or else an expression. */
  source(text: string, field: string): Expression {
    const name = { kind: "name", name: text, span: [0, text.length] } as const;
    const parsed = findColumn(this.table, text) === undefined ? attempt(() => parseExpression(text, field)) : name;
    return this.resolved(parsed instanceof AitkenError ? name : parsed, field);
  }

  column(name: string, field: string): Column {
    const found = this.resolve(name, field);
    const own = this.derived.get(found)?.column ?? this.own(found);
    // Two clusters may differ by case alone, and the fit does not know which column they will be.
    const column = field === "standardErrors" ? apart(own) : own;
    for (const source of this.derived.get(found)?.sources ?? [column]) this.used.add(source);
    return column;
  }

  /** One of the table's columns, with its levels in the model's order. */
  private readonly own = onceEach((name: string): Column => {
    let column = this.spelled(name);
    if (this.fitted?.isCategory(name)) column = { ...column, type: "category" };
    const order = this.orderOf(name);
    return order ? inOrder(column, order, this.fitted === undefined) : column;
  });

  /** The order that the model gives a column's levels. */
  orderOf(name: string): string[] | undefined {
    const entries = Object.entries(this.model.levels ?? {});
    return entries
      .find(([key]) => findColumn(this.table, key) === name)?.[1]
      .map((level) => this.levelNamed(name, String(level)));
  }

  /** The table's columns that a resolved name stands for. */
  sourcesOf(name: string): string[] {
    return this.derived.get(name)?.sources.map((source) => source.name) ?? [name];
  }

  /** The name of the column for "a:b", whose parts may be in backticks. */
  private combinations(name: string, field: string): string | undefined {
    const parsed = unlessRefused(() => parseExpression(name, field));
    const names = (parsed && crossedNames(parsed)) ?? name.split(":").map((part) => part.trim());
    const first = findColumn(this.table, names[0]);
    if (names.length < 2 || first === undefined) return first;
    const sources = names.map((part) => this.column(part, field));
    const derived = { column: combinedColumn(name, sources), sources };
    this.derived.set(name, derived);
    return name;
  }

  /** The table's own spelling of the columns that the time is in. */
  timeNames(): string[] {
    const names = timeColumns(this.model);
    // The command line splits a name at its commas.
    const whole = findColumn(this.table, names.join(",")) ?? findColumn(this.table, names.join(", "));
    return whole !== undefined && names.length > 0 ? [whole] : names.map((name) => this.resolve(name, "time"));
  }

  /** The model's time as one column, also where it is in several. */
  time(): Column | undefined {
    const sources = this.timeNames().map((name) => this.column(name, "time"));
    if (sources.length < 2) return sources[0];
    const label = timeLabel(this.model);
    const name = findColumn(this.table, label) === undefined ? label : `${label} (joined)`;
    if (!this.derived.has(name)) {
      this.assertUnambiguous(sources[0], "time");
      const parts = timeParts(sources);
      this.derived.set(name, { column: joinedTime(name, parts), sources, parts });
    }
    return this.column(name, "time");
  }

  /** Days since 1970 for a column of dates, and for a time that is written as 20221120 or 202211. */
  daysOf(column: Column): Float64Array | undefined {
    if (column.type === "date") return column.values;
    // A grid holds the days themselves, and a second file the digits.
    if (this.fitted?.has(column.name))
      return (
        this.fitted.daysOf(this.fitted.column(column.name, "formula")) && (compactDates(column.values) ?? column.values)
      );
    const names = this.timeNames();
    return column.type === "number" && names.length === 1 && names[0] === column.name
      ? this.compactDays(column)
      : undefined;
  }

  /** Whether some text names a column of categories, and not one of numbers or an expression. */
  isCategory(text: string): boolean {
    const name = findColumn(this.table, text);
    return name !== undefined && this.table.column(name).type === "category";
  }

  /** Refuses a column that is not all numbers or dates in the rows that `matter`. */
  assertNumeric(column: Column, field: string, matter?: Uint8Array): void {
    const { lines } = this.table;
    if (column.type === "category") {
      const { names, codes } = column.levels();
      const row = codes.findIndex((code) => code >= 0 && Number.isNaN(Number(names[code])));
      const example = row < 0 ? "" : `, such as ${quoted(names[codes[row]])} on line ${lines[row]}`;
      const message = `${quoted(column.name)} is used as a number (in ${field}), but it holds text${example}. Choose another column, or set its type in read.columns.`;
      throw new AitkenError("not-numeric", message, { field, column: column.name, lines: row < 0 ? [] : [lines[row]] });
    }
    const strays = column.strays.filter(({ row }) => !matter || matter[row]);
    if (strays.length === 0) return;
    const texts = [...new Set(strays.map(({ text }) => text))];
    const where = [...new Set(strays.map(({ row }) => lines[row]))];
    const parts = this.derived.get(column.name)?.parts;
    if (parts) throw noSuchDate(parts, texts[0], where);
    const { read } = this.model;
    const message =
      `${quoted(column.name)} holds ${column.type}s, but also ${listed(texts.map(quoted))} on ${onLines(where)}. ` +
      `Correct the file, treat such cells as missing (read.missing), or read the column as categories (read.columns).`;
    throw new AitkenError("not-numeric", message, {
      field,
      column: column.name,
      lines: where.slice(0, 20),
      remedies: [
        {
          label: `Treat ${counted(strays.length, "cell")} as missing`,
          patch: { read: { ...read, missing: [...(read?.missing ?? []), ...texts] } },
        },
        { label: `Read ${quoted(column.name)} as categories`, patch: this.readAs(column, "category") },
      ],
    });
  }

  assertUnambiguous(column: Column, field: string): void {
    if (!column.ambiguousDate) return;
    const row = column.values.findIndex(Number.isFinite);
    const line = this.table.lines[row];
    const message =
      `No date in ${quoted(column.name)} tells the day from the month, such as ${quoted(this.cell(column, row))} on line ${line}. ` +
      `Set read.dateOrder to day first (dmy) or month first (mdy).`;
    const remedies = (["dmy", "mdy"] as const).map((dateOrder) => ({
      label: dateOrder === "dmy" ? "Day comes first" : "Month comes first",
      patch: { read: { ...this.model.read, dateOrder } },
    }));
    throw new AitkenError("ambiguous-date", message, { field, column: column.name, lines: [line], remedies });
  }

  /** The change to the model that has a column read as another type. */
  readAs({ name }: Column, type: Column["type"]): ModelPatch {
    const { read } = this.model;
    return { read: { ...read, columns: { ...read?.columns, [name]: type } } };
  }

  /** A cell as the file spells it. */
  cell(column: Column, row: number): string {
    if (this.derived.has(column.name)) return column.levels().names[column.levels().codes[row]] ?? "";
    const index = this.table.names.indexOf(column.name);
    return this.table.cells(row, index, index + 1)[0].trim();
  }
}

/** Whether a time such as 20221120 is being compared, taken apart or made a category, all of which mean its digits. */
function readsDigits(enclosing: readonly Expression[]): boolean {
  return enclosing.some((outer) => {
    if (outer.kind === "call") return functionOf(outer)?.makesCategory ?? functionOf(outer)?.rounds;
    if (outer.kind !== "binary") return false;
    return COMPARISONS.has(outer.operator) || outer.operator.startsWith("%");
  });
}
