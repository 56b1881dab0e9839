import { deparse, type Expression, formulaError, inDays } from "../formula/expression";
import type { Argument } from "../functions/function";
import { bind, functionOf } from "../functions/registry";
import { rangeIn, textIn, withoutBrackets } from "../formula/literals";
import { ARITHMETIC, COMPARISONS, CONSTANTS, LOGIC } from "../formula/operations";
import { type Basis, byLevel, levelsOfValue, paired, type Value } from "../functions/values";
import { LIMITS } from "../limits";
import { DAY } from "../model/days";
import { quoted, whole } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import type { Column, Levels } from "../table/table";
import { compared, membership } from "./comparisons";
import type { Frame } from "./frame";
import type { Learned } from "./learned";
import { originIn } from "./periods";

type Node<Kind> = Expression & { kind: Kind };

export interface Scope {
  readonly frame: Frame;
  /** The model's field that holds the expression. */
  readonly field: string;
  /** The rows in which a stray text is an error; all, if absent. */
  readonly matter?: Uint8Array;
  readonly learned: Learned;
  readonly rowsBefore: (lag: number) => Int32Array;
  readonly warn?: (warning: Problem) => void;
}

/** Interprets an expression whose names the frame has resolved. */
export class Evaluator {
  constructor(readonly scope: Scope) {}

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
      const name = withoutBrackets(node);
      return (name.kind === "name" && name.isAsWritten ? undefined : frame.daysOf(column)) ?? column.values;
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

  levels(node: Expression): Levels {
    return this.columnOf(node)?.levels() ?? levelsOfValue(this.value(node));
  }

  /** Since 1970, of a column of dates or a lag of one. */
  days(node: Expression): Float64Array {
    const { frame, field } = this.scope;
    const inner = node.kind === "call" && functionOf(node)?.shifts ? node.args[0] : node;
    const column = this.columnOf(inner);
    if (column && frame.daysOf(column)) return this.numbers(inDays(node));
    const message = `${deparse(node)} is used as a date (in ${field}), but was not read as one.`;
    if (!column) throw this.error(node, message);
    const remedies = [{ label: `Read ${quoted(column.name)} as dates`, patch: frame.readAs(column, "date") }];
    throw new AitkenError("bad-formula", message, { field, span: node.span, remedies });
  }

  private binary(node: Node<"binary">): Value {
    const { operator, left, right } = node;
    if (operator === "%in%") return { kind: "condition", values: membership(this, node) };
    if (COMPARISONS.has(operator)) return { kind: "condition", values: compared(this, node) };
    const logic = LOGIC.get(operator);
    if (logic) return { kind: "condition", values: paired(this.condition(left), this.condition(right), logic) };
    const origin = originIn(this.scope.frame, node);
    if (origin !== undefined) return { kind: "number", values: this.numbers(left).map((day) => day - origin) };
    const arithmetic = ARITHMETIC.get(operator);
    if (arithmetic) return { kind: "number", values: paired(this.numbers(left), this.numbers(right), arithmetic) };
    const advice = rangeIn(node)
      ? "A range follows %in%, as in year %in% 1980:1990, or gives a term's lags, as in lag(x, 0:6)."
      : "To multiply, write *.";
    throw this.error(node, `"${operator}" has no meaning inside ${deparse(node)}. ${advice}`);
  }

  private call(node: Node<"call">): Value | Basis {
    const { field, learned, rowsBefore } = this.scope;
    const text = textIn(node);
    if (text !== undefined) return this.constant(this.day(node, text));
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
      assertRoom: (columns) => {
        if (columns <= LIMITS.coefficients && columns * this.scope.frame.table.rowCount <= LIMITS.designCells) return;
        throw new AitkenError("too-large", `${label} makes ${whole(columns)} columns, which is too many.`, { field });
      },
      error: (message) => this.error(node, message),
    });
  }

  /** Of as.Date("2020-01-31") in arithmetic. */
  private day(node: Expression, text: string): number {
    const day = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) / DAY : NaN;
    if (Number.isNaN(day))
      throw this.error(node, `Write the date ${quoted(text)} as year-month-day, like "2020-01-31".`);
    return day;
  }

  private argument(node: Expression): Argument {
    return {
      node,
      label: node.kind === "name" ? node.name : deparse(node),
      days: () => this.days(node),
      value: () => this.value(node),
      numbers: () => this.numbers(node),
      condition: () => this.condition(node),
      levels: () => this.levels(node),
    };
  }

  private columnOf(node: Expression): Column | undefined {
    return this.scope.frame.columnIn(node, this.scope.field);
  }

  private constant(value: number): Value {
    return { kind: "number", values: new Float64Array(this.scope.frame.table.rowCount).fill(value) };
  }

  private error(node: Expression, message: string): AitkenError {
    return formulaError(this.scope.field, node.span, message);
  }
}
