import { deparse, type Expression } from "../formula/expression";
import type { Term, Terms } from "../formula/formula";
import type { Model } from "../model/model";
import { regress, type RFactor, rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, indicesWhere, total } from "../numeric/vectors";
import { counted, listed, quoted } from "../phrases";
import { AitkenError, type Problem } from "../problems";
import { type Progress, silent } from "../progress";
import type { Rows } from "../result";
import type { Table } from "../table/table";
import { type Coding, codeTerms, columnOf } from "./coding";
import { Frame } from "./frame";
import { inputsOf } from "./inputs";
import { Layout } from "./layout";
import { droppedWarning, type Mask } from "./mask";
import { Selection } from "./selection";

/** Rows that lack only the response, in the table's order. */
export interface Targets {
  readonly rows: Int32Array;
  readonly x: Columns;
  /** False where the row has a level, or a combination of values, about which the fit says nothing. */
  readonly isEstimable: readonly boolean[];
}

/** y and X in the layout's order. The columns may be the table's own, so nothing writes to them. */
export interface Design {
  readonly model: Model;
  readonly layout: Layout;
  readonly response: Expression;
  readonly intercept: boolean;
  /** Each term with its columns of `x`. */
  readonly terms: readonly (Term & { readonly columns: readonly number[] })[];
  readonly names: readonly string[];
  readonly x: Columns;
  readonly y: Float64Array;
  /** Of [x y], unweighted. */
  readonly rFactor: RFactor;
  readonly aliased: readonly string[];
  /** For two stages: which columns of `x` are endogenous, and all that they are regressed on. */
  readonly instruments?: { readonly endogenous: readonly number[]; readonly z: Columns };
  readonly hasLags: boolean;
  readonly mask: Mask;
  readonly rows: Rows;
  readonly warnings: readonly Problem[];
  targets(): Targets;
}

function tooFewRows(rows: Rows, coefficients: number, warnings: readonly Problem[]): AitkenError {
  const causes = [
    ...(rows.filtered > 0 ? [`The filter leaves out ${counted(rows.filtered, "row")}.`] : []),
    ...[...warnings, ...droppedWarning(rows)].map(({ message }) => message),
  ];
  const need =
    rows.used === 0
      ? "No row is left to fit."
      : `${counted(rows.used, "row")} cannot fit ${counted(coefficients, "coefficient")} and leave anything to measure the error by.`;
  return new AitkenError("too-few-rows", [need, ...causes, "Use more rows, or fewer terms."].join(" "));
}

function aliasedWarning(aliased: readonly string[]): Problem[] {
  if (aliased.length === 0) return [];
  const [is, it] = aliased.length === 1 ? ["is", "it"] : ["are", "they"];
  const message = `${listed(aliased.map(quoted))} ${is} left out: in these rows ${it} ${is} constant, or a combination of earlier columns, whose coefficients take up the effect.`;
  return [{ code: "aliased", message, field: "formula" }];
}

function targetsOf(selection: Selection, coding: Coding, full: RFactor, kept: readonly number[]): Targets {
  const rows = indicesWhere(selection.response.length, selection.isPredictable);
  const all = coding.recipes.map((recipe) => columnOf(recipe, rows));
  const x = kept.map((j) => all[j]);
  // A column that was left out must be the same combination of the others as it is in the rows fitted.
  const relations = all.flatMap((column, j) =>
    kept.includes(j)
      ? []
      : [{ column, weights: regress(rFactorOf([...kept.map((k) => full[k]), full[j]])).coefficients }],
  );
  const isEstimable = Array.from(
    rows,
    (row, i) =>
      coding.knowsLevels(row) &&
      relations.every(({ column, weights }) => {
        const parts = weights.map((weight, k) => weight * x[k][i]);
        return Math.abs(total(parts) - column[i]) <= 1e-7 * (total(parts.map(Math.abs)) + Math.abs(column[i])) + 1e-12;
      }),
  );
  return { rows, x, isEstimable };
}

export function buildDesign(table: Table, model: Model, progress: Progress = silent): Design {
  const frame = new Frame(table, model);
  const inputs = inputsOf(frame);
  table.load(inputs.columns, progress);
  const selection = new Selection(frame, inputs);
  const rows = selection.mask.tally(table.lines);
  if (rows.used === 0) throw tooFewRows(rows, 0, selection.warnings);
  const layout = new Layout(selection.clock, selection.mask.used(), selection.numbers);
  if (inputs.hasLags) layout.assertOrdered();

  const code = (terms: Terms) =>
    codeTerms(frame, terms, (expression) => selection.value({ expression, field: "formula" }), layout.rows);
  const columnsOf = ({ recipes }: Coding) => recipes.map((recipe) => columnOf(recipe, layout.rows, layout.pick));
  const coding = code(inputs.terms);
  const all = columnsOf(coding);
  const y = layout.pick(selection.response);
  const full = rFactorOf([...all, y]);
  assertInRange(full, [...all, y], [...coding.recipes.map(({ name }) => name), deparse(inputs.response)]);
  const { rFactor, kept } = withoutAliased(full, all.length);
  if (kept.length === 0)
    throw new AitkenError(
      "bad-formula",
      "The formula leaves no coefficient to estimate. Add a regressor or the intercept.",
      { field: "formula" },
    );
  const observations =
    model.weights?.as === "frequency"
      ? total(layout.numbers(model.weights.column, "weights").map(Math.abs))
      : rows.used;
  if (observations <= kept.length) throw tooFewRows(rows, all.length, selection.warnings);

  const recipes = kept.map((j) => coding.recipes[j]);
  const aliased = [
    ...coding.recipes.filter((recipe) => !recipes.includes(recipe)).map(({ name }) => name),
    ...coding.empty,
  ];
  const terms = inputs.terms.terms.map((term) => ({
    ...term,
    columns: recipes.flatMap((recipe, j) => (recipe.term === term ? [j] : [])),
  }));
  const { instruments } = inputs;
  return {
    model,
    layout,
    response: inputs.response,
    intercept: inputs.terms.intercept,
    terms,
    names: recipes.map(({ name }) => name),
    x: kept.map((j) => all[j]),
    y,
    rFactor,
    aliased,
    instruments: instruments && {
      endogenous: terms.filter(({ label }) => instruments.endogenous.includes(label)).flatMap(({ columns }) => columns),
      z: columnsOf(code(instruments.terms)),
    },
    hasLags: inputs.hasLags,
    mask: selection.mask,
    rows: model.group === undefined ? rows : { ...rows, groups: layout.groupCount },
    warnings: [
      ...table.warnings,
      // A file-wide guess is attached to each column that it affects.
      ...new Map(
        [...frame.used].flatMap((column) => column.warnings).map((warning) => [warning.message, warning]),
      ).values(),
      ...selection.warnings,
      ...droppedWarning(rows),
      ...aliasedWarning(aliased),
    ],
    targets: () => targetsOf(selection, coding, full, kept),
  };
}

/** Squares of numbers beyond this range overflow or vanish. */
function assertInRange(rFactor: RFactor, columns: Columns, names: readonly string[]): void {
  const j = rFactor.findIndex((column, k) => {
    const size = column.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
    return !(size < 1e100) || (size < 1e-100 && columns[k].some((value) => value !== 0));
  });
  if (j < 0) return;
  const message = `The values of ${quoted(names[j])} are too large or too small to compute with. Change their units, to between 1e-100 and 1e100.`;
  throw new AitkenError("too-large", message, { field: "formula" });
}
