// R that chooses the fit's rows, orders them, and states the formula.
import { boundColumns } from "../../core/design/outcome";
import { isList, withoutFactor } from "../../core/formula/literals";
import { deparse, type Expression, partsOf } from "../../core/formula/expression";
import { parseFormula } from "../../core/formula/formula";
import { eachLag, type Terms } from "../../core/formula/expansion";
import { functionOf } from "../../core/functions/registry";
import { findColumn } from "../../core/table/names";
import { dummiesCode, singletonsCode } from "./absorbed";
import { Printer } from "./expressions";
import type { Script } from "./script";
import { call, comment, string, vector } from "./syntax";
import { timesColumn } from "./time";

/** The variables that have a baseline, each as the column that holds it relevelled. */
export function relevelled(script: Script): Map<string, string> {
  const { frame, inputs } = script;
  const baselines = Object.entries(frame.model.baselines ?? {});
  const standIns = new Map<string, string>();
  for (const { expression } of inputs.variables) {
    const inner = withoutFactor(expression);
    const column =
      inner.kind === "name" && frame.table.names.includes(inner.name) ? frame.table.column(inner.name) : undefined;
    const level = baselines.find(
      ([key]) => key === deparse(expression) || (column && findColumn(frame.table, key) === column.name),
    )?.[1];
    if (level === undefined || (inner === expression && column && column.type !== "category")) continue;
    const printer = new Printer(script);
    const isPlain =
      inner !== expression &&
      column &&
      !frame.orderOf(column.name) &&
      expression.kind === "call" &&
      expression.args.length === 1;
    const values = `factor(data$${printer.column(isPlain ? inner : expression)})`;
    const stem = `${deparse(inner)}_`;
    standIns.set(
      deparse(expression),
      script.column(
        "used",
        stem,
        `relevel(${values}, ${printer.level(inner, frame.levelNamed(column?.name ?? "", String(level)))})`,
      ),
    );
  }
  return standIns;
}

function isCategory({ design }: Script, node: Expression): boolean {
  return design.encoder.variables.some(({ label, levels }) => levels && label === deparse(node));
}

/** R would look for the columns that "." stands for and that a minus takes away, and has no ranges of lags. */
function needsExpanding(node: Expression): boolean {
  if (node.kind === "brackets") return needsExpanding(node.inner);
  if (node.kind === "unary") return node.operand.kind !== "number";
  if (node.kind !== "binary") return node.kind === "dot" || eachLag(node)[0] !== node;
  return (node.operator === "-" && node.right.kind !== "number") || [node.left, node.right].some(needsExpanding);
}

function expanded({ intercept, terms }: Terms, printer: Printer): string {
  const variable = (node: Expression) =>
    node.kind === "binary" || node.kind === "unary" ? `(${printer.terms(node)})` : printer.terms(node);
  const labels = terms.map(({ variables }) => variables.map(variable).join(":"));
  return [...(intercept ? [] : ["0"]), ...labels].join(" + ") || "1";
}

/** The right side of a formula for a random term's effects. */
export function effectsCode(script: Script, terms: Terms): string {
  return expanded(terms, new Printer(script, { standIns: relevelled(script), place: "formula" }));
}

/** The name of the column that holds the sum of the offsets, if there are any. */
export function offsetColumn(script: Script): string | undefined {
  const codes = script.inputs.terms.offsets.map((offset) => new Printer(script).print(offset));
  return codes.length > 0 ? script.column("used", "offset", `with(data, ${codes.join(" + ")})`) : undefined;
}

/** What turns R's fitted values, which are of the response less the offset, into the response's own. */
export function plusOffset(script: Script): string {
  const offset = offsetColumn(script);
  return offset ? ` + data$${offset}` : "";
}

/** As numbers: two labels become 0 and 1. */
export function responseCode({ inputs: { response }, design: { outcome } }: Script, printer: Printer): string {
  const sides = boundColumns(response);
  if (sides)
    return call(
      "cbind",
      sides.map((side) => printer.print(side)),
    );
  const own = printer.print(response);
  return outcome?.event === undefined ? own : `as.numeric(${own} == ${printer.level(response, outcome.event)})`;
}

interface FormulaCode {
  /** It defines `model`. */
  readonly code: readonly string[];
  readonly text: string;
  /** The first stage's right side. */
  readonly instruments?: string;
}

/** The formula without its absorbed effects. `matrix` names the column of `data` that is to hold all the regressors. */
export function regressorsCode(
  script: Script,
  matrix?: string,
  transforms: "learn" | "replay" = "learn",
): FormulaCode & { readonly rightSide: string } {
  const { frame, inputs, design } = script;
  const place = transforms === "learn" ? "formula" : undefined;
  const printer = new Printer(script, { standIns: relevelled(script), place });
  const right = parseFormula(frame.model.formula, (side) => frame.resolved(side, "formula")).right;
  // R refuses a category that has one level left.
  const single = inputs.terms.terms.filter(
    ({ label, variables }) =>
      design.aliased.includes(label) && variables.some((variable) => isCategory(script, variable)),
  );
  const absorbs = inputs.absorbed.length > 0;
  // Absorbed effects hold the intercept, so categories are coded as beside one.
  const terms = {
    ...inputs.terms,
    intercept: inputs.terms.intercept || absorbs,
    terms: inputs.terms.terms.filter((term) => !single.includes(term)),
  };
  const isAsTyped = !absorbs && single.length === 0 && terms.offsets.length === 0 && !needsExpanding(right);
  // nlme takes no offset, so it is subtracted. A family's functions take it as an argument.
  const offset = !design.outcome && offsetColumn(script);
  const response = offset ? `I((${responseCode(script, printer)}) - ${offset})` : responseCode(script, printer);
  const rightSide = isAsTyped ? printer.terms(right) : expanded(terms, printer);
  let text = `${response} ~ ${rightSide}`;
  const code = [`model <- ${text}`];
  const isAliased = design.aliased.length > single.length;
  if (isAliased || matrix) {
    const name = matrix ?? script.names.fresh("X");
    text = `${response} ~ 0 + ${name}`;
    const { recipes, fullRecipes } = design.encoder;
    const intercept = absorbs ? [1] : [];
    const left = [
      ...intercept,
      ...fullRecipes.flatMap((recipe, j) => (recipes.includes(recipe) ? [] : [j + 1 + intercept.length])),
    ];
    code.push(
      ...(isAliased
        ? [
            comment(
              `Left out, as combinations of ${absorbs ? "the effects and " : ""}earlier columns: ${design.aliased.join(", ")}.`,
            ),
          ]
        : []),
      "X <- model.matrix(model, droplevels(data))",
      `data$${name} <- X[, -c(${left.join(", ")}), drop = FALSE]`,
      ...(matrix ? [] : [`model <- ${text}`]),
    );
  }
  return { code, rightSide, text, instruments: inputs.instruments && expanded(inputs.instruments.terms, printer) };
}

/** The formula with a column for every coefficient. */
export function formulaCode(script: Script): FormulaCode {
  if (script.inputs.absorbed.length === 0) return regressorsCode(script);
  const matrix = script.names.fresh("X");
  const { code, text, instruments } = regressorsCode(script, matrix);
  const dummies = dummiesCode(script, matrix);
  const whole = `${text} + ${dummies.name}`;
  return {
    code: [...code, ...dummies.code, `model <- ${whole}`],
    text: whole,
    instruments: instruments && `${instruments} + ${dummies.name}`,
  };
}

/** R's bases refuse missing values, so it is their arguments that a row must have. */
function neededFor(node: Expression): Expression[] {
  if (node.kind !== "call" || !functionOf(node)?.isBasis) return [node];
  return node.args.filter(
    (argument) => !isList(argument) && partsOf(argument).some((part) => part.kind === "name" && !part.isConstant),
  );
}

function maskCode(script: Script): string[] {
  const { design, inputs, frame, names } = script;
  if (design.rows.dropped.length === 0) return [];
  const printer = new Printer(script);
  const { time } = design.layout.clock;
  const needed = new Set([
    ...[
      ...(boundColumns(inputs.response) ?? [inputs.response]),
      ...[...inputs.variables, ...inputs.numbers].flatMap(({ expression }) => neededFor(expression)),
    ].map((node) => printer.print(node)),
    ...[...inputs.categories.map(({ column }) => column), ...(time ? [time.name] : [])].map((name) => names.of(name)),
  ]);
  const zeros = inputs.zeroDrops.map((column) => ` & ${printer.print(frame.source(column, "weights"))} != 0`);
  const trials = boundColumns(inputs.response) ? ` & rowSums(${responseCode(script, printer)}) != 0` : "";
  script.functions.add(
    "usable <- function(...) Reduce(`&`, lapply(list(...), function(x) if (is.numeric(x)) is.finite(x) else !is.na(x)))",
  );
  return [`data <- subset(data, ${call("usable", [...needed])}${[...new Set(zeros)].join("")}${trials})`];
}

function orderCode(script: Script): string[] {
  const { time, levelTimes } = script.design.layout.clock;
  const times = levelTimes ? timesColumn(script) : time && script.names.of(time.name);
  const keys = [script.group, times].flatMap((name) => (name ? `data$${name}` : []));
  return keys.length > 0 ? [`data <- data[order(${keys.join(", ")}), , drop = FALSE]`] : [];
}

function levelsCode({ frame, inputs, names }: Script): string[] {
  return inputs.columns
    .filter((name) => frame.orderOf(name) && frame.isCategory(name))
    .map((name) => {
      const levels = vector(frame.column(name, "levels").levels().names.map(string));
      return `data$${names.of(name)} <- factor(data$${names.of(name)}, ${levels})`;
    });
}

/** The columns that are made before any row is dropped, and the filter, which also keeps the rows that are `exempt`. */
export function columnsCode(script: Script, exempt?: string): string[] {
  const { inputs, statements } = script;
  const filter = inputs.filter && new Printer(script, { stage: "whole", place: "filter" }).condition(inputs.filter);
  return [
    ...levelsCode(script),
    ...statements.whole,
    ...(filter ? [`data <- subset(data, ${exempt ? `(${filter}) | ${exempt}` : filter})`] : []),
    ...statements.filtered,
  ];
}

/** To be called last, once every column has been asked for. */
export function rowsCode(script: Script): string[] {
  const { design, statements } = script;
  const mask = maskCode(script);
  const order = orderCode(script);
  const { used } = design.rows;
  const { weights } = design.model;
  const counts =
    weights?.as === "frequency" && new Printer(script).column(script.frame.source(weights.column, "weights"));
  return [
    ...columnsCode(script),
    ...mask,
    ...singletonsCode(script, counts || undefined, design.outcome && responseCode(script, new Printer(script))),
    ...order,
    `if (nrow(data) != ${used}) stop("Aitken fitted ${used} rows, and R has ", nrow(data), ".")`,
    ...(counts
      ? [comment("Frequency weights repeat their rows."), `data <- data[rep(seq_len(nrow(data)), data$${counts}), ]`]
      : []),
    ...statements.used,
  ];
}
