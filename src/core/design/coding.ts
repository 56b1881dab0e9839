// How terms become columns. A coding holds no data, so it serves any rows.
import { IDENTIFIER_ADVICE, identifierRemedies } from "../formula/identifiers";
import { withoutFactor } from "../formula/literals";
import { LIMITS } from "../limits";
import { deparse, type Expression } from "../formula/expression";
import type { Term, Terms } from "../formula/expansion";
import { type Basis, type Indicators, levelsIn, levelsOfValue, recoded, type Value } from "../functions/values";
import { type Columns, onceEach, product, remembered, total } from "../numeric/vectors";
import { quoted, suggestion, whole } from "../phrases";
import { AitkenError } from "../problems";
import type { Frame } from "./frame";

export const INTERCEPT = "(Intercept)";

/** One factor of a term: a number, a basis of several, or a category. */
export interface Variable {
  readonly label: string;
  readonly expression: Expression;
  /** One per column of numbers, or per level: what it gives to a coefficient's name. */
  readonly names: readonly string[];
  /** Of a category: the levels that the rows of the fit have, in their order. */
  readonly levels?: readonly string[];
  /** Of a category: an index into `levels`. */
  readonly baseline?: number;
  readonly indicators?: Indicators;
}

/** A variable in some rows. A category's codes index its `levels`, and are -1 for any other. */
export type Reading = { readonly codes: Int32Array } | { readonly columns: Columns };

/** One column of a variable's numbers, or the indicator of one of its levels. */
export interface Part {
  readonly variable: Variable;
  readonly index: number;
}

/** One column of X: the product of its parts. */
export interface Recipe {
  readonly name: string;
  /** Absent for the intercept. */
  readonly term?: Term;
  readonly parts: readonly Part[];
}

export interface Coding {
  readonly variables: readonly Variable[];
  readonly recipes: readonly Recipe[];
  /** Terms with no column, because a category has only one level left. */
  readonly empty: readonly string[];
}

export function baselineOf(frame: Frame, variable: Expression, levels: readonly string[]): number {
  const inner = withoutFactor(variable);
  const isFor = (key: string) =>
    key === deparse(variable) ||
    (!key.includes("(") || frame.table.names.includes(key)
      ? inner.kind === "name" && frame.resolve(key, "baselines") === inner.name
      : false);
  const chosen = Object.entries(frame.model.baselines ?? {}).find(([key]) => isFor(key))?.[1];
  if (chosen === undefined) return 0;
  const level = inner.kind === "name" ? frame.levelNamed(inner.name, String(chosen)) : String(chosen);
  if (levels.includes(level)) return levels.indexOf(level);
  const message = `No row of the fit has the baseline ${quoted(level)} in ${deparse(variable)}.${suggestion(level, levels)}`;
  throw new AitkenError("bad-model", message, {
    field: "baselines",
    remedies: [{ label: "Use the first levels as baselines", patch: { baselines: null } }],
  });
}

function variableOf(frame: Frame, expression: Expression, value: Value | Basis, rows: Int32Array): Variable {
  const label = deparse(expression);
  if (value.kind === "basis") return { label, expression, names: value.names, indicators: value.indicators };
  if (value.kind === "number") return { label, expression, names: [label] };
  const levels = levelsIn(levelsOfValue(value), rows);
  const names = levels.map((level) => label + level);
  return { label, expression, names, levels, baseline: baselineOf(frame, expression, levels) };
}

/** A category's baseline comes first. */
function partsIn(variable: Variable): Part[] {
  const parts = variable.names.map((_, index) => ({ variable, index }));
  return [...parts.splice(variable.baseline ?? 0, 1), ...parts];
}

function assertFits({ model, table }: Frame, count: number, rowCount: number, variables: readonly Variable[]): void {
  if (count <= LIMITS.coefficients && count * rowCount <= LIMITS.designCells) return;
  const widest = variables.reduce((most, variable) => (variable.names.length > most.names.length ? variable : most));
  const limit = Math.min(LIMITS.coefficients, Math.floor(LIMITS.designCells / rowCount));
  const inner = withoutFactor(widest.expression);
  const isIdentifier = widest.levels !== undefined && widest.levels.length > 20;
  const advice = isIdentifier
    ? `${widest.label} has ${whole(widest.names.length)} levels. If it identifies units, ${IDENTIFIER_ADVICE}.`
    : "Use fewer terms, or filter the rows.";
  const remedies =
    isIdentifier && inner.kind === "name" ? identifierRemedies(model, table.names, inner.name) : undefined;
  throw new AitkenError(
    "too-large",
    `The formula makes ${whole(count)} coefficients; with ${whole(rowCount)} rows the limit is ${whole(limit)}. ${advice}`,
    { field: "formula", remedies },
  );
}

/** Treatment coding by R's rule: a category loses its baseline where the rest of its term is already in the model. */
export function codeTerms(
  frame: Frame,
  { intercept, terms }: Pick<Terms, "intercept" | "terms">,
  valueOf: (variable: Expression) => Value | Basis,
  rows: Int32Array,
): Coding {
  const variables = new Map<string, Variable>();
  const inTerms = terms.map((term) =>
    term.variables.map((expression) =>
      remembered(variables, deparse(expression), () => variableOf(frame, expression, valueOf(expression), rows)),
    ),
  );
  let hasConstant = intercept;
  const factors = inTerms.map((inTerm, index) =>
    inTerm.map((variable) => {
      if (!variable.levels) return partsIn(variable);
      const rest = inTerm.filter((other) => other !== variable);
      const isCovered =
        hasConstant &&
        (rest.length === 0 ||
          inTerms.slice(0, index).some((earlier) => rest.every((other) => earlier.includes(other))));
      hasConstant = true;
      return partsIn(variable).slice(isCovered ? 1 : 0);
    }),
  );
  const widths = factors.map((inTerm) => inTerm.reduce((width, parts) => width * parts.length, 1));
  if (terms.length > 0) assertFits(frame, total(widths) + Number(intercept), rows.length, [...variables.values()]);
  const nameOf = ({ variable, index }: Part) => variable.names[index];
  const recipes = factors.flatMap((inTerm, index) =>
    inTerm
      .reduce<Part[][]>(
        (products, parts) => parts.flatMap((part) => products.map((earlier) => [...earlier, part])),
        [[]],
      )
      .map((parts): Recipe => ({ name: parts.map(nameOf).join(":"), term: terms[index], parts })),
  );
  return {
    variables: [...variables.values()],
    recipes: intercept ? [{ name: INTERCEPT, parts: [] }, ...recipes] : recipes,
    empty: terms.filter((_, index) => widths[index] === 0).map((term) => term.label),
  };
}

/** Some rows of a table. */
export interface Picked {
  readonly rows: Int32Array;
  /** Takes them from a column of the table. */
  readonly pick: (values: Float64Array) => Float64Array;
}

/** Reads each variable in these rows, once. */
export function reader(
  valueOf: (variable: Variable) => Value | Basis,
  { rows, pick }: Picked,
): (variable: Variable) => Reading {
  const read = ({ levels, label }: Variable, value: Value | Basis): Reading => {
    if (value.kind === "basis") return { columns: value.columns.map((column) => pick(column)) };
    if (levels) {
      const { codes } = recoded(levelsOfValue(value), levels);
      return { codes: rows.map((row) => codes[row]) };
    }
    if (value.kind !== "category") return { columns: [pick(value.values)] };
    throw new AitkenError("not-numeric", `${label} was a number in the fit, and here it is a category.`);
  };
  return onceEach((variable) => read(variable, valueOf(variable)));
}

/** The product of some parts, in `count` rows. */
export function columnOf(parts: readonly Part[], read: (variable: Variable) => Reading, count: number): Float64Array {
  const columns = parts.map(({ variable, index }) => {
    const reading = read(variable);
    if ("columns" in reading) return reading.columns[index];
    const { codes } = reading;
    const indicator = new Float64Array(count);
    for (let i = 0; i < count; i++) if (codes[i] === index) indicator[i] = 1;
    return indicator;
  });
  return columns.length === 0 ? new Float64Array(count).fill(1) : columns.reduce(product);
}
