import { deparse, type Expression, formulaError } from "../formula/expression";
import { listed, quoted, suggestion } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import type { Column, Levels } from "../table/table";
import type { Frame } from "./frame";
import { ARITHMETIC, COMPARISONS, CONSTANTS, FUNCTIONS, LOGIC, levelsOfNumbers } from "./operations";

/** One value per row of the table. A condition is 1, 0 or NaN for unknown. */
export type Value =
  | { readonly kind: "number" | "condition"; readonly values: Float64Array }
  | { readonly kind: "category"; readonly levels: Levels };

type Node<Kind> = Expression & { kind: Kind };

export interface Scope {
  readonly frame: Frame;
  /** The model's field that holds the expression. */
  readonly field: string;
  /** The rows in which a stray text is an error; all, if absent. */
  readonly matter?: Uint8Array;
  readonly rowsBefore: (lag: number) => Int32Array;
  readonly warn: (warning: Problem) => void;
}

const OTHER_FUNCTIONS = ["factor", "lag", "diff", "I", "is.na"];
const ADVICE = new Map([
  ["poly", "Write the powers out: x + I(x^2)."],
  ["offset", "Subtract it from the response: I(y - x) ~ …"],
  ["ln", "The natural logarithm is log."],
  ["as.factor", "Write factor(x)."],
]);

/** Interprets an expression whose names the frame has resolved. */
export class Evaluator {
  constructor(private readonly scope: Scope) {}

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
      case "call":
        return this.call(node);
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
      return this.byLevel(value.levels, (name) => +/^true$/i.test(name));
    throw this.error(
      node,
      `${deparse(node)} is not a condition. Compare it with something, as in year >= 1950 or region == "West".`,
    );
  }

  private levels(node: Expression): Levels {
    const column = this.columnOf(node);
    if (column) return column.levels();
    const value = this.value(node);
    return value.kind === "category" ? value.levels : levelsOfNumbers(value.values, value.kind === "condition");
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
    return this.byLevel(levels, (name) => (isTextFirst ? order(wanted ?? text, name) : order(name, wanted ?? text)));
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

  private call(node: Node<"call">): Value {
    const { name, args } = node;
    const mathematical = FUNCTIONS.get(name);
    if (!mathematical && !OTHER_FUNCTIONS.includes(name)) {
      const advice =
        ADVICE.get(name) ??
        `The functions are ${listed([...FUNCTIONS.keys(), ...OTHER_FUNCTIONS], 30)}. A column name with brackets goes in \`backticks\`.`;
      throw this.error(node, `There is no function ${quoted(name)}. ${advice}`);
    }
    if (args.length > (name === "lag" || name === "diff" ? 2 : 1))
      throw this.error(node, `${deparse(node)} has too many arguments.`);
    if (mathematical) return { kind: "number", values: this.numbers(args[0]).map((value) => mathematical(value)) };
    if (name === "I") return this.value(args[0]);
    if (name === "factor") return { kind: "category", levels: this.levels(args[0]) };
    if (name === "is.na")
      return { kind: "condition", values: Float64Array.from(this.levels(args[0]).codes, (code) => +(code < 0)) };
    return this.lagged(node);
  }

  private lagged(node: Node<"call">): Value {
    const [argument, count] = node.args;
    const lag = count === undefined ? 1 : count.kind === "number" ? count.value : NaN;
    if (!Number.isInteger(lag) || lag < 1)
      throw this.error(node, `In ${deparse(node)}, the number of steps must be a whole number, 1 or more.`);
    const value =
      node.name === "diff" ? ({ kind: "number", values: this.numbers(argument) } as const) : this.value(argument);
    const before = this.scope.rowsBefore(lag);
    if (value.kind === "category") {
      const { names, codes } = value.levels;
      return { kind: "category", levels: { names, codes: before.map((row) => (row < 0 ? -1 : codes[row])) } };
    }
    const earlier = value.values.map((_, row) => (before[row] < 0 ? NaN : value.values[before[row]]));
    return {
      kind: value.kind,
      values: node.name === "diff" ? paired(value.values, earlier, (now, then) => now - then) : earlier,
    };
  }

  private columnOf(node: Expression): Column | undefined {
    const { frame, field } = this.scope;
    return node.kind === "name" && frame.table.names.includes(node.name) ? frame.column(node.name, field) : undefined;
  }

  private isCategory(node: Expression): boolean {
    if (node.kind === "brackets") return this.isCategory(node.inner);
    if (node.kind === "call")
      return node.name === "factor" || (["lag", "I"].includes(node.name) && this.isCategory(node.args[0]));
    return this.columnOf(node)?.type === "category";
  }

  private byLevel({ names, codes }: Levels, truthOf: (name: string) => number): Float64Array {
    const truths = names.map(truthOf);
    return Float64Array.from(codes, (code) => (code < 0 ? NaN : truths[code]));
  }

  private constant(value: number): Value {
    return { kind: "number", values: new Float64Array(this.scope.frame.table.rowCount).fill(value) };
  }

  private error(node: Expression, message: string): AitkenError {
    return formulaError(this.scope.field, node.span, message);
  }
}

function paired(left: Float64Array, right: Float64Array, combine: (a: number, b: number) => number): Float64Array {
  return left.map((value, row) => combine(value, right[row]));
}
