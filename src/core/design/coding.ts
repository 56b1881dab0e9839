import { LIMITS } from "../limits";
import { deparse, type Expression } from "../formula/expression";
import type { Term, Terms } from "../formula/formula";
import { picked, product } from "../numeric/vectors";
import { quoted, suggestion, whole } from "../phrases";
import { AitkenError } from "../problems";
import type { Value } from "./evaluate";
import type { Frame } from "./frame";
import { levelsOfNumbers } from "./operations";

export const INTERCEPT = "(Intercept)";

/** A number, or the indicator of one level. */
type Part = { readonly name: string } & (
  { readonly values: Float64Array } | { readonly codes: Int32Array; readonly code: number }
);

/** One column of X: the product of its parts. */
export interface Recipe {
  readonly name: string;
  /** Absent for the intercept. */
  readonly term?: Term;
  readonly parts: readonly Part[];
}

export interface Coding {
  readonly recipes: readonly Recipe[];
  /** Terms with no column, because a category has only one level left. */
  readonly empty: readonly string[];
  /** False for a row with a level that no row of the fit has. */
  knowsLevels(row: number): boolean;
}

interface Variable {
  readonly label: string;
  /** For a category, one per level in use, the baseline first. */
  readonly parts: readonly Part[];
  readonly codes?: Int32Array;
  readonly seen?: Uint8Array;
}

function baselineOf(frame: Frame, variable: Expression): string | undefined {
  const inner = variable.kind === "call" && variable.name === "factor" ? variable.args[0] : variable;
  const isFor = (key: string) =>
    key === deparse(variable) ||
    (!key.includes("(") || frame.table.names.includes(key)
      ? inner.kind === "name" && frame.resolve(key, "baselines") === inner.name
      : false);
  const level = Object.entries(frame.model.baselines ?? {}).find(([key]) => isFor(key))?.[1];
  return level === undefined ? undefined : String(level);
}

function variableOf(frame: Frame, expression: Expression, value: Value, rows: Int32Array): Variable {
  const label = deparse(expression);
  if (value.kind === "number") return { label, parts: [{ name: label, values: value.values }] };
  const { names, codes } = value.kind === "category" ? value.levels : levelsOfNumbers(value.values, true);
  const seen = new Uint8Array(names.length);
  for (let i = 0; i < rows.length; i++) seen[codes[rows[i]]] = 1;
  const present = names.map((_, code) => code).filter((code) => seen[code]);
  const baseline = baselineOf(frame, expression);
  if (baseline !== undefined) {
    const at = present.findIndex((code) => names[code] === baseline);
    if (at < 0) {
      const message = `No row of the fit has the baseline ${quoted(baseline)} in ${label}.${suggestion(
        baseline,
        present.map((code) => names[code]),
      )}`;
      throw new AitkenError("bad-model", message, {
        field: "baselines",
        remedies: [{ label: "Use the first levels as baselines", patch: { baselines: null } }],
      });
    }
    present.unshift(...present.splice(at, 1));
  }
  return { label, codes, seen, parts: present.map((code) => ({ name: label + names[code], codes, code })) };
}

function assertFits(count: number, rowCount: number, variables: readonly Variable[]): void {
  if (count <= LIMITS.coefficients && count * rowCount <= LIMITS.designCells) return;
  const widest = variables.reduce((most, variable) => (variable.parts.length > most.parts.length ? variable : most));
  const limit = Math.min(LIMITS.coefficients, Math.floor(LIMITS.designCells / rowCount));
  const advice =
    widest.parts.length > 20
      ? `${widest.label} has ${whole(widest.parts.length)} levels. If it identifies subjects, make it the Group; to remove their levels, fit diff(y) ~ diff(x) within that Group, with clustered standard errors.`
      : "Use fewer terms, or filter the rows.";
  throw new AitkenError(
    "too-large",
    `The formula makes ${whole(count)} coefficients; with ${whole(rowCount)} rows the limit is ${whole(limit)}. ${advice}`,
    { field: "formula" },
  );
}

/** Treatment coding by R's rule: a category loses its baseline where the rest of its term is already in the model. */
export function codeTerms(
  frame: Frame,
  { intercept, terms }: Terms,
  valueOf: (variable: Expression) => Value,
  rows: Int32Array,
): Coding {
  const variables = new Map<string, Variable>();
  const inTerms = terms.map((term) =>
    term.variables.map((expression) => {
      const variable = variables.get(deparse(expression)) ?? variableOf(frame, expression, valueOf(expression), rows);
      variables.set(variable.label, variable);
      return variable;
    }),
  );
  let hasConstant = intercept;
  const factors = inTerms.map((inTerm, index) =>
    inTerm.map((variable) => {
      if (!variable.codes) return variable.parts;
      const rest = inTerm.filter((other) => other !== variable);
      const isCovered =
        hasConstant &&
        (rest.length === 0 ||
          inTerms.slice(0, index).some((earlier) => rest.every((other) => earlier.includes(other))));
      hasConstant = true;
      return isCovered ? variable.parts.slice(1) : variable.parts;
    }),
  );
  const widths = factors.map((inTerm) => inTerm.reduce((width, parts) => width * parts.length, 1));
  if (terms.length > 0)
    assertFits(
      widths.reduce((sum, width) => sum + width, +intercept),
      rows.length,
      [...variables.values()],
    );
  const recipes = factors.flatMap((inTerm, index) =>
    inTerm
      .reduce<Part[][]>(
        (products, parts) => parts.flatMap((part) => products.map((earlier) => [...earlier, part])),
        [[]],
      )
      .map((parts): Recipe => ({ name: parts.map((part) => part.name).join(":"), term: terms[index], parts })),
  );
  return {
    recipes: intercept ? [{ name: INTERCEPT, parts: [] }, ...recipes] : recipes,
    empty: terms.filter((_, index) => widths[index] === 0).map((term) => term.label),
    knowsLevels: (row) => [...variables.values()].every(({ codes, seen }) => !codes || seen?.[codes[row]] === 1),
  };
}

/** `pick` takes the wanted rows from a column of the table. */
export function columnOf(
  { parts }: Recipe,
  rows: Int32Array,
  pick = (values: Float64Array) => picked(values, rows),
): Float64Array {
  const columns = parts.map((part) => {
    if ("values" in part) return pick(part.values);
    const indicator = new Float64Array(rows.length);
    for (let i = 0; i < rows.length; i++) if (part.codes[rows[i]] === part.code) indicator[i] = 1;
    return indicator;
  });
  return columns.length === 0 ? new Float64Array(rows.length).fill(1) : columns.reduce(product);
}
