// A parsed expression printed anew as R. Nothing of the text that the user typed is passed on.
import { bind, isLag } from "../../core/formula/functions/registry";
import { COMPARISONS, LOGIC } from "../../core/formula/operations";
import { deparse, type Expression, labelled } from "../../core/formula/expression";
import type { Column } from "../../core/table/table";
import { AS_DAYS } from "./dates";
import type { Script, Stage } from "./script";
import { string } from "./syntax";
import { earlierRows, lagStage, stepsColumn } from "./time";

type Node<Kind> = Expression & { kind: Kind };

/** Prints expressions that are evaluated within `data`, once it has reached `stage`. */
export class Printer {
  constructor(
    private readonly script: Script,
    private readonly stage: Stage = lagStage(script),
    /** Columns that stand in for expressions, by the expressions' own text. */
    private readonly standIns: ReadonlyMap<string, string> = new Map(),
  ) {}

  /** The right side of a formula, in which only whole variables have stand-ins. */
  terms(node: Expression): string {
    if (node.kind === "brackets") return `(${this.terms(node.inner)})`;
    if (node.kind === "binary" && ["+", "-", ":", "*", "/", "^"].includes(node.operator))
      return this.joined(this.terms(node.left), node.operator, this.terms(node.right));
    const code = this.standIns.get(deparse(node)) ?? this.print(node);
    // Among a formula's terms, R's %in% means nesting.
    return node.kind === "binary" && node.operator === "%in%" ? `I(${code})` : code;
  }

  print(node: Expression): string {
    switch (node.kind) {
      case "name":
        return this.columnOf(node) ? this.script.names.of(node.name) : node.name;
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
    const code = this.print(node);
    if (this.columnOf(node) || isLag(node)) return code;
    return this.script.column(this.stage, deparse(node), `with(data, ${code})`);
  }

  private call(node: Node<"call">): string {
    return `${node.name}(${labelled(
      node,
      node.args.map((argument) => this.print(argument)),
    ).join(", ")})`;
  }

  private joined(left: string, operator: string, right: string): string {
    return [left, operator, right].join(["^", "/", ":"].includes(operator) ? "" : " ");
  }

  private binary({ operator, left, right }: Node<"binary">): string {
    if (LOGIC.has(operator)) return this.joined(this.condition(left), operator, this.condition(right));
    if (COMPARISONS.has(operator)) return this.joined(this.compared(left, right), operator, this.compared(right, left));
    if (operator !== "%in%") return this.joined(this.print(left), operator, this.print(right));
    const options = right.kind === "call" && right.name === "c" ? right.args : [right];
    return `${this.print(left)} %in% c(${options.map((option) => this.compared(option, left)).join(", ")})`;
  }

  /** A literal takes the type of the column that it is compared with. */
  private compared(node: Expression, other: Expression): string {
    const column = this.columnOf(other);
    if (column?.type === "category" && node.kind === "name" && !this.columnOf(node))
      return string(column.levels().names.find((name) => name.toUpperCase() === node.name) ?? node.name);
    if (node.kind !== "text" || !column) return this.print(node);
    if (column.type === "number" && Number.isFinite(Number(node.value))) return String(Number(node.value));
    if (column.type !== "date") return string(node.value.normalize());
    this.script.functions.add(AS_DAYS);
    const full = node.value.replace("T", " ") + "0000-01-01 00:00:00".slice(node.value.length);
    return full.endsWith(" 00:00:00")
      ? `as_days(${string(full.slice(0, 10))}, "%F")`
      : `as_days(${string(full)}, "%F %T")`;
  }

  private lagged(node: Node<"call">): string {
    const { script, stage } = this;
    const { named } = bind(node);
    const [argument, count] = [named.get("x") ?? node.args[0], named.get("k")];
    const values = `data$${this.column(argument)}`;
    const rows = earlierRows(script, stepsColumn(script, stage), count ? deparse(count) : "1");
    return script.column(stage, deparse(node), `${node.name === "diff" ? `${values} - ` : ""}${values}[${rows}]`);
  }

  private columnOf(node: Expression): Column | undefined {
    const { table } = this.script.frame;
    return node.kind === "name" && table.names.includes(node.name) ? table.column(node.name) : undefined;
  }
}
