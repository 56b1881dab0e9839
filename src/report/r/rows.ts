// R that chooses the fit's rows, orders them, and states the formula.
import type { Frame } from "../../core/design/frame";
import { deparse, type Expression } from "../../core/formula/expression";
import { parseFormula, type Terms } from "../../core/formula/formula";
import { findColumn } from "../../core/table/names";
import { Printer } from "./expressions";
import type { Script } from "./script";
import { call, comment, string } from "./syntax";
import { timesColumn } from "./time";

/** The variables that have a baseline, each as the column that holds it relevelled. */
function relevelled(script: Script): Map<string, string> {
  const { frame, inputs } = script;
  const baselines = Object.entries(frame.model.baselines ?? {});
  const standIns = new Map<string, string>();
  for (const { expression } of inputs.variables) {
    const inner = expression.kind === "call" && expression.name === "factor" ? expression.args[0] : expression;
    const column =
      inner.kind === "name" && frame.table.names.includes(inner.name) ? frame.table.column(inner.name) : undefined;
    const level = baselines.find(
      ([key]) => key === deparse(expression) || (column && findColumn(frame.table, key) === column.name),
    )?.[1];
    if (level === undefined || (inner === expression && column && column.type !== "category")) continue;
    const reference = column?.type === "date" ? String(Date.parse(`${level}`) / 86_400_000) : String(level);
    const values = `factor(data$${new Printer(script).column(inner)})`;
    const stem = `${deparse(inner)}_`;
    standIns.set(deparse(expression), script.column("used", stem, `relevel(${values}, ${string(reference)})`));
  }
  return standIns;
}

function isCategory({ table }: Frame, node: Expression): boolean {
  if (node.kind === "call") return node.name === "factor";
  return node.kind === "name" && table.names.includes(node.name) && table.typeOf(node.name) === "category";
}

/** R would look for the columns that "." stands for, and for those that a minus takes away. */
function needsExpanding(node: Expression): boolean {
  if (node.kind === "brackets") return needsExpanding(node.inner);
  if (node.kind === "unary") return node.operand.kind !== "number";
  if (node.kind !== "binary") return node.kind === "dot";
  return (node.operator === "-" && node.right.kind !== "number") || [node.left, node.right].some(needsExpanding);
}

function expanded({ intercept, terms, offsets }: Terms, printer: Printer): string {
  const variable = (node: Expression) =>
    node.kind === "binary" || node.kind === "unary" ? `(${printer.terms(node)})` : printer.terms(node);
  const labels = terms.map(({ variables }) => variables.map(variable).join(":"));
  return [...(intercept ? [] : ["0"]), ...labels, ...offsets.map(variable)].join(" + ") || "1";
}

/** Code that defines `model`, and the first stage's right side where there are instruments. */
export function formulaCode(script: Script): { code: string[]; instruments?: string } {
  const { frame, inputs, design } = script;
  const printer = new Printer(script, undefined, relevelled(script));
  const right = parseFormula(frame.model.formula, (side) => frame.resolved(side, "formula")).right;
  // R refuses a category that has one level left.
  const single = inputs.terms.terms.filter(
    ({ label, variables }) =>
      design.aliased.includes(label) && variables.some((variable) => isCategory(frame, variable)),
  );
  const terms = { ...inputs.terms, terms: inputs.terms.terms.filter((term) => !single.includes(term)) };
  const isAsTyped = single.length === 0 && !needsExpanding(right);
  const response = printer.print(inputs.response);
  const code = [`model <- ${response} ~ ${isAsTyped ? printer.terms(right) : expanded(terms, printer)}`];
  if (design.aliased.length > single.length) {
    const name = script.names.fresh("X");
    code.push(
      comment(`Left out, as combinations of earlier columns: ${design.aliased.join(", ")}.`),
      "X <- model.matrix(model, droplevels(data))",
      `data$${name} <- X[, with(qr(X, tol = 1e-11), sort(pivot[seq_len(rank)])), drop = FALSE]`,
      `model <- ${response} ~ 0 + ${name}`,
    );
  }
  return { code, instruments: inputs.instruments && expanded(inputs.instruments.terms, printer) };
}

function maskCode(script: Script): string[] {
  const { design, inputs, frame, names } = script;
  if (design.rows.dropped.length === 0) return [];
  const printer = new Printer(script);
  const { time } = design.layout.clock;
  const needed = new Set([
    ...[inputs.response, ...[...inputs.variables, ...inputs.numbers].map(({ expression }) => expression)].map((node) =>
      printer.print(node),
    ),
    ...[...inputs.categories.map(({ column }) => column), ...(time ? [time.name] : [])].map((name) => names.of(name)),
  ]);
  const zeros = inputs.zeroDrops.map((column) => ` & ${printer.print(frame.source(column, "weights"))} != 0`);
  script.functions.add(
    "usable <- function(...) Reduce(`&`, lapply(list(...), function(x) if (is.numeric(x)) is.finite(x) else !is.na(x)))",
  );
  return [`data <- subset(data, ${call("usable", [...needed])}${[...new Set(zeros)].join("")})`];
}

function orderCode(script: Script): string[] {
  const { time, levelTimes } = script.design.layout.clock;
  const times = levelTimes ? timesColumn(script) : time && script.names.of(time.name);
  const keys = [script.group, times].flatMap((name) => (name ? `data$${name}` : []));
  return keys.length > 0 ? [`data <- data[order(${keys.join(", ")}), , drop = FALSE]`] : [];
}

/** To be called last, once every column has been asked for. */
export function rowsCode(script: Script): string[] {
  const { inputs, design, statements } = script;
  const filter = inputs.filter && new Printer(script, "whole").condition(inputs.filter);
  const mask = maskCode(script);
  const order = orderCode(script);
  const { used } = design.rows;
  const { weights } = design.model;
  const counts =
    weights?.as === "frequency" && new Printer(script).column(script.frame.source(weights.column, "weights"));
  return [
    ...statements.whole,
    ...(filter ? [`data <- subset(data, ${filter})`] : []),
    ...statements.filtered,
    ...mask,
    ...order,
    `if (nrow(data) != ${used}) stop("Aitken fitted ${used} rows, and R has ", nrow(data), ".")`,
    ...(counts
      ? [comment("Frequency weights repeat their rows."), `data <- data[rep(seq_len(nrow(data)), data$${counts}), ]`]
      : []),
    ...statements.used,
  ];
}
