// Comparisons and %in%. What a text or a number means depends on what it is compared with.
import { deparse, type Expression, formulaError, Misspelling } from "../formula/expression";
import { isList, itemsOf, numberIn, numbersIn, rangeIn, textIn, withoutBrackets } from "../formula/literals";
import { COMPARISONS } from "../formula/operations";
import { byLevel, paired } from "../functions/values";
import { quoted, suggestion } from "../phrases";
import type { Column } from "../table/table";
import type { Evaluator } from "./evaluate";
import type { Frame } from "./frame";
import { type Period, periodOf } from "./periods";

export type Comparison = Expression & { kind: "binary" };

const MIRRORED: Readonly<Record<string, string>> = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" };

/** The text that `node` stands for beside `other`. A column of "true" and "false" may be compared with TRUE. */
export function literalOf(frame: Frame, node: Expression, other: Expression): string | undefined {
  if (node.kind !== "name" || !node.isConstant) return textIn(node);
  const column = frame.columnIn(other);
  if (column?.type !== "category") return undefined;
  return column.levels().names.find((name) => name.toUpperCase() === node.name) ?? node.name;
}

/** The same comparison with its text, if it has one, on the right. */
export function withLiteralLast(frame: Frame, node: Comparison): Comparison {
  const { operator, left, right } = node;
  if (literalOf(frame, left, right) === undefined) return node;
  return { ...node, operator: MIRRORED[operator] ?? operator, left: right, right: left };
}

/** Where a comparison holds a column of dates against a text: the period that the text names. */
export function periodIn(frame: Frame, { left, right }: Comparison, field: string): Period | undefined {
  const [column, text] = [frame.columnIn(left), textIn(right)];
  if (!column || text === undefined || !frame.daysOf(column)) return undefined;
  // A time such as 20221120 is still that number beside one.
  if (column.type !== "date" && /^\d{6,}$/.test(text)) return undefined;
  frame.assertUnambiguous(column, field);
  const period = periodOf(frame, column, text);
  if (typeof period === "string") throw formulaError(field, right.span, period);
  return period;
}

/** Where a category whose levels the model orders is held against one of them: that level's place. */
export function placeIn(frame: Frame, { operator, left, right }: Comparison): number | undefined {
  const column = frame.columnIn(left);
  if (!(operator in MIRRORED) || column?.type !== "category" || !frame.orderOf(column.name)) return undefined;
  const place = column.levels().names.indexOf(textIn(right) ?? "");
  return place < 0 ? undefined : place;
}

/** Years, 20200131 and 2020-01-31 without quotes are all numbers, which would count as days since 1970. */
function assertNotYear(column: Column | undefined, node: Expression, field: string): void {
  if (column?.type !== "date") return;
  const value = numberIn(node) ?? rangeIn(node)?.from;
  const isDate =
    value !== undefined && (withoutBrackets(node).kind === "binary" || (value >= 1000 && value < 3000) || value >= 1e5);
  if (!isDate) return;
  const message = `${quoted(column.name)} holds dates. Write a date in quotes, as "2020-01-31", "2020Q2" or "2020", or compare year(${deparse({ kind: "name", name: column.name, span: node.span })}).`;
  if (node.kind === "number" && Number.isInteger(value)) throw new Misspelling(field, node.span, message, `"${value}"`);
  throw formulaError(field, node.span, message);
}

export function compared(evaluator: Evaluator, written: Comparison): Float64Array {
  const { frame, field, warn } = evaluator.scope;
  const node = withLiteralLast(frame, written);
  const { operator, left, right } = node;
  if (isList(right) && operator === "==")
    throw new Misspelling(
      field,
      node.span,
      "To compare with several values, write %in%.",
      deparse({ ...node, operator: "%in%" }),
    );
  if (right.kind === "name" && right.isConstant && right.name === "NA")
    throw new Misspelling(
      field,
      node.span,
      "Nothing equals NA. is.na(x) finds missing values.",
      `${operator === "==" ? "" : "!"}is.na(${deparse(left)})`,
    );
  assertNotYear(frame.columnIn(left), right, field);
  assertNotYear(frame.columnIn(right), left, field);
  const holds = COMPARISONS.get(operator) ?? (() => false);
  const test = (a: number, b: number) => (Number.isNaN(a) || Number.isNaN(b) ? NaN : +holds(a, b));
  const order = (a: string, b: string) => +holds(a < b ? -1 : a > b ? 1 : 0, 0);

  const text = literalOf(frame, right, left);
  if (text === undefined) {
    const [a, b] = [evaluator.value(left), evaluator.value(right)];
    if (a.kind !== "category" && b.kind !== "category") return paired(a.values, b.values, test);
    if (a.kind !== "category" || b.kind !== "category")
      return paired(evaluator.numbers(left), evaluator.numbers(right), test);
    const { names, codes } = b.levels;
    return Float64Array.from(a.levels.codes, (code, row) =>
      code < 0 || codes[row] < 0 ? NaN : order(a.levels.names[code], names[codes[row]]),
    );
  }
  const period = periodIn(frame, node, field);
  if (period) {
    const side = (day: number) => (day < period.start ? -1 : day === period.start || day < period.end ? 0 : 1);
    return evaluator.days(left).map((day) => (Number.isNaN(day) ? NaN : test(side(day), 0)));
  }
  const place = placeIn(frame, node);
  if (place !== undefined) return byLevel(evaluator.levels(left), (_, code) => test(code, place));
  const isEquality = !(operator in MIRRORED);
  if (!isEquality && evaluator.value(left).kind !== "category") {
    if (text.trim() === "" || Number.isNaN(Number(text)))
      throw formulaError(field, right.span, `${quoted(text)} is compared with numbers, but is not one.`);
    return evaluator.numbers(left).map((value) => test(value, Number(text)));
  }
  const levels = evaluator.levels(left);
  const wanted =
    levels.names.find((name) => name === text) ?? levels.names.find((name) => name.normalize() === text.normalize());
  if (wanted === undefined && isEquality) {
    const message = `No row has ${quoted(text)} in ${deparse(left)}, which the ${field} looks for.${suggestion(text, levels.names)}`;
    warn?.({ code: "unknown-level", message, field, span: right.span });
  }
  return byLevel(levels, (name) => order(name, wanted ?? text));
}

/** As in R, a missing value is in no list. */
export function membership(evaluator: Evaluator, node: Comparison): Float64Array {
  const { frame, field } = evaluator.scope;
  const found = new Float64Array(frame.table.rowCount);
  const spelledOut = (item: Expression): Expression[] =>
    (item.kind === "call" ? numbersIn(item) : undefined)?.map((value) => ({
      kind: "number",
      value,
      span: item.span,
    })) ?? [item];
  for (const item of itemsOf(node.right).flatMap(spelledOut)) {
    if (frame.columnIn(item))
      throw formulaError(
        field,
        item.span,
        "%in% takes a list of values, as in c(1, 2) or 1980:1990. To compare two columns, write ==.",
      );
    const range = rangeIn(item);
    if (range) assertNotYear(frame.columnIn(node.left), item, field);
    const isInRange = (value: number) =>
      +(range !== undefined && Number.isInteger(value) && (value - range.from) * (value - range.to) <= 0);
    const matches = range
      ? evaluator.numbers(node.left).map(isInRange)
      : compared(evaluator, { ...node, operator: "==", right: item });
    for (let row = 0; row < found.length; row++) if (matches[row] === 1) found[row] = 1;
  }
  return found;
}
