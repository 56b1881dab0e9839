// A parsed expression printed anew as R. Nothing of the text that the user typed is passed on.
import { type Comparison, literalOf, periodIn, placeIn, withLiteralLast } from "../../core/design/comparisons";
import { originIn } from "../../core/design/periods";
import { deparse, type Expression, inDays, labelled } from "../../core/formula/expression";
import { bind, categoricalArguments, functionOf, isBaseline, isLag } from "../../core/functions/registry";
import { isDifference, itemsOf, textIn } from "../../core/formula/literals";
import { COMPARISONS, LOGIC } from "../../core/formula/operations";
import { DAY } from "../../core/model/days";
import { formatDate } from "../../core/table/dates";
import type { Column } from "../../core/table/table";
import { AS_DAYS } from "./reading";
import type { Script, Stage } from "./script";
import { number, string, vector } from "./syntax";
import { daysOfDigits, earlierRows, firstRows, lagStage, stepsColumn } from "./time";

type Node<Kind> = Expression & { kind: Kind };

interface Setting {
  /** By default, the stage at which lags are taken. */
  readonly stage?: Stage;
  /** Columns that stand in for expressions, by the expressions' own text. */
  readonly standIns?: ReadonlyMap<string, string>;
  /** In the formula, R's transforms see the rows of the fit, and learn what Aitken's did. */
  readonly place?: "formula" | "filter";
}

/** Prints expressions that are evaluated within `data`, once it has reached a stage. */
export class Printer {
  private readonly stage: Stage;

  constructor(
    private readonly script: Script,
    private readonly setting: Setting = {},
  ) {
    this.stage = setting.stage ?? lagStage(script);
  }

  /** The right side of a formula, in which only whole variables have stand-ins. */
  terms(node: Expression): string {
    if (node.kind === "brackets") return `(${this.terms(node.inner)})`;
    if (node.kind === "binary" && ["+", "-", ":", "*", "/", "^"].includes(node.operator))
      return this.joined(this.terms(node.left), node.operator, this.terms(node.right));
    const code = this.setting.standIns?.get(deparse(node)) ?? this.print(node);
    // Among a formula's terms, R's %in% means nesting.
    return (node.kind === "binary" && node.operator === "%in%") || (node.kind === "call" && code.startsWith("("))
      ? `I(${code})`
      : code;
  }

  print(node: Expression): string {
    switch (node.kind) {
      case "name":
        return this.name(node);
      case "text":
        return string(node.value);
      case "brackets":
        return `(${this.print(node.inner)})`;
      case "unary":
        return node.operator + (node.operator === "!" ? this.condition(node.operand) : this.print(node.operand));
      case "binary":
        return this.binary(node);
      case "call":
        return isLag(node) ? this.lagged(node) : this.call(node);
      default:
        return deparse(node);
    }
  }

  /** A column of "true" and "false", or of 0 and 1, can be a condition. */
  condition(node: Expression): string {
    if (node.kind === "brackets") return `(${this.condition(node.inner)})`;
    if (node.kind === "unary" || node.kind === "binary" || (node.kind === "call" && node.name === "is.na"))
      return this.print(node);
    return `as.logical(${this.print(node)})`;
  }

  /** The name of a column that holds the expression. */
  column(node: Expression): string {
    const isEarly = this.setting.place === "formula";
    const code = (isEarly ? new Printer(this.script, { stage: this.stage }) : this).print(node);
    if (this.columnOf(node) || isLag(node)) return code;
    return this.script.column(this.stage, deparse(node), `with(data, ${code})`);
  }

  /** The name of one level of an expression, as R's factor of it has it. */
  level(node: Expression, name: string): string {
    return string(this.columnOf(node)?.type === "date" ? String(Date.parse(name) / DAY) : name);
  }

  private name(node: Node<"name">): string {
    const { script } = this;
    const column = this.columnOf(node);
    if (!column) return node.name;
    const name = script.names.of(node.name);
    if (column.type === "date" || node.isAsWritten || !script.frame.daysOf(column)) return name;
    return daysOfDigits(script, name, column);
  }

  private call(node: Node<"call">): string {
    const date = textIn(node);
    if (date !== undefined) return `as.numeric(as.Date(${string(date)}))`;
    const { frame, design } = this.script;
    const categories = categoricalArguments(node);
    const print = (argument: Expression) => {
      const column = this.columnOf(argument);
      if (!column || !frame.orderOf(column.name)) return this.print(takesDate(node) ? inDays(argument) : argument);
      if (column.type === "category")
        return functionOf(node)?.needsTextInR ? `as.character(${this.print(argument)})` : this.print(argument);
      if (!categories.includes(argument)) return this.print(argument);
      return `factor(${this.print(argument)}, ${vector(column.levels().names.map((name) => this.level(argument, name)))})`;
    };
    const asWritten = `${node.name}(${labelled(node, node.args.map(print)).join(", ")})`;
    const definition = functionOf(node);
    if (!definition?.r) return asWritten;
    const { named } = bind(node);
    const given = (parameter: string) => named.get(parameter) ?? node.args[0];
    const { place } = this.setting;
    return definition.r({
      asWritten,
      code: (parameter) => (named.has(parameter) ? print(given(parameter)) : undefined),
      condition: (parameter) => this.condition(given(parameter)),
      level: (parameter, name) => this.level(given(parameter), name),
      number,
      learnsAnew: place === "formula",
      learned: <State>() => design.encoder.learned(node, place === "filter") as State,
    });
  }

  private joined(left: string, operator: string, right: string): string {
    return [left, operator, right].join(["^", "/", ":"].includes(operator) ? "" : " ");
  }

  private binary(node: Node<"binary">): string {
    const { operator, left, right } = node;
    if (LOGIC.has(operator)) return this.joined(this.condition(left), operator, this.condition(right));
    if (COMPARISONS.has(operator)) return this.comparison(withLiteralLast(this.script.frame, node));
    const origin = originIn(this.script.frame, node);
    if (origin !== undefined) return `${this.print(left)} - ${this.day(origin)}`;
    if (operator !== "%in%") return this.joined(this.print(left), operator, this.print(right));
    const items = itemsOf(right);
    if (!items.some((item) => periodIn(this.script.frame, { ...node, right: item }, "filter")))
      return `${this.print(left)} %in% c(${items.map((item) => this.compared(item, left)).join(", ")})`;
    return `(${items.map((item) => this.comparison({ ...node, operator: "==", right: item })).join(" | ")}) %in% TRUE`;
  }

  private comparison(node: Comparison): string {
    const { operator, left, right } = node;
    const place = placeIn(this.script.frame, node);
    if (place !== undefined) return `as.integer(${this.print(left)}) ${operator} ${place + 1}`;
    const period = periodIn(this.script.frame, node, "filter");
    if (!period) return this.joined(this.print(left), operator, this.compared(right, left));
    const days = this.print(inDays(left));
    const [start, end] = [this.day(period.start), this.day(period.end)];
    if (period.start === period.end || operator === "<" || operator === ">=") return `${days} ${operator} ${start}`;
    if (operator === "<=" || operator === ">") return `${days} ${operator === ">" ? ">=" : "<"} ${end}`;
    return `(${operator === "==" ? `${days} >= ${start} & ${days} < ${end}` : `${days} < ${start} | ${days} >= ${end}`})`;
  }

  private day(days: number): string {
    this.script.functions.add(AS_DAYS);
    return `as_days(${string(formatDate(days))}, ${Number.isInteger(days) ? '"%F"' : '"%F %H:%M:%OS"'})`;
  }

  /** A literal takes the type of the column that it is compared with. */
  private compared(node: Expression, other: Expression): string {
    const text = literalOf(this.script.frame, node, other);
    if (text === undefined) return this.print(node);
    const isNumber = this.columnOf(other)?.type === "number" && Number.isFinite(Number(text));
    return isNumber ? String(Number(text)) : string(text.normalize());
  }

  private lagged(node: Node<"call">): string {
    const { script, stage } = this;
    const { named } = bind(node);
    const count = named.get("k") ?? named.get("lag");
    const steps = count ? deparse(count) : "1";
    const values = `data$${this.column(named.get("x") ?? node.args[0])}`;
    if (isBaseline(node)) return script.column(stage, deparse(node), `${values}[${firstRows(script)}]`);
    const rows = earlierRows(
      script,
      stepsColumn(script, stage),
      functionOf(node)?.shifts === "later" ? `(-(${steps}))` : count?.kind === "binary" ? `(${steps})` : steps,
    );
    return script.column(stage, deparse(node), `${isDifference(node) ? `${values} - ` : ""}${values}[${rows}]`);
  }

  private columnOf(node: Expression): Column | undefined {
    return node.kind === "name" ? this.script.frame.columnIn(node) : undefined;
  }
}

const takesDate = (node: Expression) => functionOf(node)?.takesDate === true;
