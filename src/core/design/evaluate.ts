import { deparse, type Expression, formulaError } from "../formula/expression";
import type { Argument } from "../formula/functions/function";
import { bind } from "../formula/functions/registry";
import { ARITHMETIC, COMPARISONS, CONSTANTS, LOGIC } from "../formula/operations";
import { type Basis, byLevel, levelsOfValue, paired, type Value } from "../formula/values";
import { quoted, suggestion } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import type { Column, Levels } from "../table/table";
import type { Frame } from "./frame";
import type { Learned } from "./learned";

type Node<Kind> = Expression & { kind: Kind };

export interface Scope {
  readonly frame: Frame;
  /** The model's field that holds the expression. */
  readonly field: string;
  /** The rows in which a stray text is an error; all, if absent. */
  readonly matter?: Uint8Array;
  readonly learned: Learned;
  readonly rowsBefore: (lag: number) => Int32Array;
  readonly warn: (warning: Problem) => void;
}

/** Interprets an expression whose names the frame has resolved. */
export class Evaluator {
  constructor(private readonly scope: Scope) {}

  /** A factor of a term, which may give several columns. */
  variable(node: Expression): Value | Basis {
    return node.kind === "call" ? this.call(node) : this.value(node);
  }

  value(node: Expression): Value {
    switch (node.kind) {
      case "number":
        return this.constant(node.value);
      case "name": {
        const column = this.columnOf(node);
        if (!column) return this.constant(CONSTANTS.get(node.name) ?? NaN);
        return column.type === "category"
          ? { kind: "category", levels: column.levels() }
          : { kind: "number", values: this.numbers(node) };
      }
      case "brackets":
        return this.value(node.inner);
      case "unary":
        if (node.operator === "!")
          return { kind: "condition", values: this.condition(node.operand).map((truth) => 1 - truth) };
        return {
          kind: "number",
          values: this.numbers(node.operand).map((value) => (node.operator === "-" ? -value : value)),
        };
      case "binary":
        return this.binary(node);
      case "call": {
        const value = this.call(node);
        if (value.kind !== "basis") return value;
        throw this.error(node, `${deparse(node)} gives several columns, so it can only be a term of the formula.`);
      }
      default:
        throw this.error(
          node,
          `${deparse(node)} cannot stand here. A column's name goes in \`backticks\`, and text only beside == or !=.`,
        );
    }
  }

  numbers(node: Expression): Float64Array {
    const { frame, field, matter } = this.scope;
    const column = this.columnOf(node);
    if (column) {
      frame.assertNumeric(column, field, matter);
      frame.assertUnambiguous(column, field);
      return column.values;
    }
    const value = this.value(node);
    if (value.kind !== "category") return value.values;
    throw new AitkenError("not-numeric", `${deparse(node)} is a category, where a number is needed.`, {
      field,
      span: node.span,
    });
  }

  condition(node: Expression): Float64Array {
    const value = this.value(node);
    if (value.kind === "condition") return value.values;
    if (value.kind !== "category") {
      if (value.values.every((entry) => entry === 0 || entry === 1 || Number.isNaN(entry))) return value.values;
    } else if (value.levels.names.every((name) => /^(true|false)$/i.test(name)))
      return byLevel(value.levels, (name) => +/^true$/i.test(name));
    throw this.error(
      node,
      `${deparse(node)} is not a condition. Compare it with something, as in year >= 1950 or region == "West".`,
    );
  }

  private levels(node: Expression): Levels {
    const column = this.columnOf(node);
    return column ? column.levels() : levelsOfValue(this.value(node));
  }

  private binary(node: Node<"binary">): Value {
    const { operator, left, right } = node;
    if (operator === "%in%") {
      const options = right.kind === "call" && right.name === "c" ? right.args : [right];
      const matches = options.map((option) => this.compare({ ...node, operator: "==", right: option }));
      return { kind: "condition", values: matches[0].map((_, row) => +matches.some((match) => match[row] === 1)) };
    }
    if (COMPARISONS.has(operator)) return { kind: "condition", values: this.compare(node) };
    const logic = LOGIC.get(operator);
    if (logic) return { kind: "condition", values: paired(this.condition(left), this.condition(right), logic) };
    const arithmetic = ARITHMETIC.get(operator);
    if (!arithmetic)
      throw this.error(node, `"${operator}" has no meaning inside ${deparse(node)}. To multiply, write *.`);
    return { kind: "number", values: paired(this.numbers(left), this.numbers(right), arithmetic) };
  }

  private compare({ operator, left, right }: Node<"binary">): Float64Array {
    const holds = COMPARISONS.get(operator) ?? (() => false);
    const test = (a: number, b: number) => (Number.isNaN(a - b) && a !== b ? NaN : +holds(a, b));
    const order = (a: string, b: string) => +holds(a < b ? -1 : a > b ? 1 : 0, 0);
    const isTextFirst = this.literal(left, right) !== undefined;
    const [subject, literal] = isTextFirst ? [right, left] : [left, right];
    const text = this.literal(literal, subject);
    if (text === undefined) {
      if (!this.isCategory(left) || !this.isCategory(right))
        return paired(this.numbers(left), this.numbers(right), test);
      const [a, b] = [this.levels(left), this.levels(right)];
      return Float64Array.from(a.codes, (code, row) =>
        code < 0 || b.codes[row] < 0 ? NaN : order(a.names[code], b.names[b.codes[row]]),
      );
    }
    const type = this.columnOf(subject)?.type;
    const isEquality = operator === "==" || operator === "!=";
    if (type === "date" || (!isEquality && !this.isCategory(subject))) {
      const bound = type === "date" ? this.date(literal, text) : this.number(literal, text);
      return this.numbers(subject).map((value) => (isTextFirst ? test(bound, value) : test(value, bound)));
    }
    const levels = this.levels(subject);
    const wanted =
      levels.names.find((name) => name === text) ?? levels.names.find((name) => name.normalize() === text.normalize());
    if (wanted === undefined && isEquality) {
      const message = `No row has ${quoted(text)} in ${deparse(subject)}, which the ${this.scope.field} looks for.${suggestion(text, levels.names)}`;
      this.scope.warn({ code: "unknown-level", message, field: this.scope.field, span: literal.span });
    }
    return byLevel(levels, (name) => (isTextFirst ? order(wanted ?? text, name) : order(name, wanted ?? text)));
  }

  /** The text that `node` stands for when it is compared with `other`. */
  private literal(node: Expression, other: Expression): string | undefined {
    if (node.kind === "text") return node.value;
    const column = this.columnOf(other);
    if (
      column?.type === "date" &&
      /^[\d\s/-]+$/.test(deparse(node)) &&
      (node.kind === "binary" || /^\d{4}$|^\d{8}$/.test(deparse(node)))
    )
      throw this.error(node, `${quoted(column.name)} holds dates. Write a date in quotes, as "2020-01-31".`);
    if (column?.type !== "category" || node.kind !== "name" || this.columnOf(node)) return undefined;
    return column.levels().names.find((name) => name.toUpperCase() === node.name) ?? node.name;
  }

  private date(node: Expression, text: string): number {
    const [, year, month = "01", day = "01", time = "00:00"] =
      /^(\d{4})(?:-(\d\d)(?:-(\d\d)(?:[ T](\d\d:\d\d(?::\d\d)?))?)?)?$/.exec(text) ?? [];
    const days = Date.parse(`${year}-${month}-${day}T${time}Z`) / 86_400_000;
    if (year === undefined || Number.isNaN(days))
      throw this.error(node, `Write the date ${quoted(text)} as year-month-day, like "2020-01-31".`);
    return days;
  }

  private number(node: Expression, text: string): number {
    if (text.trim() === "" || Number.isNaN(Number(text)))
      throw this.error(node, `${quoted(text)} is compared with numbers, but is not one.`);
    return Number(text);
  }

  private call(node: Node<"call">): Value | Basis {
    const { field, learned, rowsBefore } = this.scope;
    const { definition, named, rest } = bind(node, field);
    const label = deparse(node);
    const optional = (parameter: string) => {
      const given = named.get(parameter);
      return given && this.argument(given);
    };
    return definition.evaluate({
      label,
      argument: (parameter) => this.argument(named.get(parameter) ?? node.args[0]),
      optional,
      rest: rest.map((given) => this.argument(given)),
      learn: (from) => learned.of(label, from),
      rowsBefore,
      error: (message) => this.error(node, message),
    });
  }

  private argument(node: Expression): Argument {
    return {
      node,
      value: () => this.value(node),
      numbers: () => this.numbers(node),
      condition: () => this.condition(node),
      levels: () => this.levels(node),
    };
  }

  private columnOf(node: Expression): Column | undefined {
    const { frame, field } = this.scope;
    return node.kind === "name" && frame.has(node.name) ? frame.column(node.name, field) : undefined;
  }

  private isCategory(node: Expression): boolean {
    if (node.kind === "brackets") return this.isCategory(node.inner);
    if (node.kind === "call")
      return node.name === "factor" || (["lag", "I"].includes(node.name) && this.isCategory(node.args[0]));
    return this.columnOf(node)?.type === "category";
  }

  private constant(value: number): Value {
    return { kind: "number", values: new Float64Array(this.scope.frame.table.rowCount).fill(value) };
  }

  private error(node: Expression, message: string): AitkenError {
    return formulaError(this.scope.field, node.span, message);
  }
}
