import { deparse, type Expression } from "../formula/expression";
import type { Term, Terms } from "../formula/expansion";
import { type FitSpec } from "../model/fields";
import { type RFactor, rFactorOf, withoutAliased } from "../numeric/qr";
import { addScaled, type Columns, indicesWhere, largestSize, total } from "../numeric/vectors";
import { counted, quoted } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import { type Progress, silent } from "../progress";
import type { Rows } from "../result";
import type { Levels, Table } from "../table/table";
import { aliasedWarning, relationsOf } from "./aliasing";
import { codeTerms, type Coding, columnOf, reader } from "./coding";
import { columnWarnings } from "./column-warnings";
import { dateRegressors } from "./date-regressors";
import { type Encoded, Encoder, offsetOf } from "./encoder";
import { assertRoom, type Footprint, footprintOf, NO_WORK, type Work } from "./footprint";
import { Frame } from "./frame";
import { type Inputs, inputsOf, type NeededColumn } from "./inputs";
import { Layout } from "./layout";
import { droppedWarning, type Mask } from "./mask";
import { type Outcome, outcomeOf, startingPredictor } from "./outcome";
import { codedTerms } from "./random-designs";
import { assertReportable } from "./reported";
import { Selection } from "./selection";
import { withOurSpelling } from "./spelling";
import type { Treatment } from "./treatment";
import type { Working } from "./working";

/** A random term in the rows of the fit. */
export interface RandomDesign {
  /** Such as "(x | a:b)". */
  readonly label: string;
  /** Such as "a:b"; `layout.levels` takes it. */
  readonly group: string;
  /** One per column of `z`. */
  readonly names: readonly string[];
  readonly z: Columns;
  readonly levels: Levels;
  /** What `z` is made of: the columns of these terms, or only the one at this place. */
  readonly terms: Terms;
  readonly column?: number;
}

/** y and X in the layout's order. The columns may be the table's own, so nothing writes to them. */
export interface Design {
  readonly model: FitSpec;
  readonly inputs: Inputs;
  readonly layout: Layout;
  readonly response: Expression;
  readonly intercept: boolean;
  /** Each term with its columns of `x`. */
  readonly terms: readonly (Term & { readonly columns: readonly number[] })[];
  readonly names: readonly string[];
  readonly x: Columns;
  /** With a family: the response itself. `y` is then on the link's scale, and once fitted is the working response. */
  readonly outcome?: Outcome;
  readonly working?: Working;
  /** The response, less the formula's offset if it has one and no family. */
  readonly observed: Float64Array;
  /** The response less `offset`. Absorbed effects are taken out of `x` and `y`, and their estimates join the offset. */
  readonly y: Float64Array;
  readonly offset?: Float64Array;
  /** The formula's own. */
  readonly givenOffset?: Float64Array;
  readonly random: readonly RandomDesign[];
  /** Of [x y], unweighted. */
  readonly rFactor: RFactor;
  readonly aliased: readonly string[];
  /** For two stages: which columns of `x` are endogenous, and all that they are regressed on. */
  readonly instruments?: {
    readonly endogenous: readonly number[];
    readonly z: Columns;
    readonly names: readonly string[];
  };
  readonly treatment?: Treatment;
  readonly hasLags: boolean;
  readonly mask: Mask;
  readonly rows: Rows;
  readonly warnings: readonly Problem[];
  readonly encoder: Encoder;
  readonly footprint: Footprint;
  /** Whether a row of the table lacks only the response. */
  isPredictable(row: number): boolean;
  /** Whether one that passes the filter lacks the response, whatever else it does. */
  lacksResponse(row: number): boolean;
  /** The predictable rows, in the table's order. */
  targets(): Encoded;
}

const withoutIntercept = (coding: Coding): Coding => ({ ...coding, recipes: coding.recipes.slice(1) });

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

/** `work` is what will be done on it, which must fit in memory too. */
export function buildDesign(
  table: Table,
  model: FitSpec,
  needed: readonly NeededColumn[],
  progress: Progress = silent,
  work: Work = NO_WORK,
): Design {
  const design = attempt(() => assembleDesign(new Frame(table, model), needed, progress, work));
  if (design instanceof AitkenError) throw withOurSpelling(design, table, model);
  return design;
}

function assembleDesign(frame: Frame, needed: readonly NeededColumn[], progress: Progress, work: Work): Design {
  const { table, model } = frame;
  const inputs = inputsOf(frame, needed);
  table.load(inputs.columns, progress);
  const selection = Selection.of(frame, inputs);
  assertReportable(frame, selection);
  const absorbedColumns = inputs.absorbed.map(({ label }) => label);
  const frequencies = selection.frequencies();

  const rows = selection.mask.tally(table.lines);
  if (rows.used === 0) throw tooFewRows(rows, 0, selection.warnings);
  const layout = new Layout(selection.clock, selection.mask.used(), selection.numbers, absorbedColumns);
  const absorbed = layout.absorbed();
  if (inputs.hasLags) layout.assertOrdered();

  const valueOf = (expression: Expression) => selection.value({ expression, field: "formula" });
  const code = (terms: Terms) => codeTerms(frame, terms, valueOf, layout.rows);
  const columnsOf = ({ recipes }: Coding) => {
    const read = reader(({ expression }) => valueOf(expression), layout);
    return recipes.map(({ parts }) => columnOf(parts, read, layout.count));
  };
  // Absorbed effects hold the intercept, so categories are coded as beside one.
  const codeFixed = (terms: Terms) => (absorbed ? withoutIntercept(code({ ...terms, intercept: true })) : code(terms));
  const fixedColumnsOf = (fixed: Coding) => absorbed?.within(columnsOf(fixed)) ?? columnsOf(fixed);
  const coding = codeFixed(inputs.terms);
  const footprint = footprintOf(layout, coding.recipes);
  assertRoom(footprint, work);
  const { offsets } = inputs.terms;
  const given = offsetOf(offsets, valueOf, layout);
  const outcome = outcomeOf(selection.response, inputs.response, layout, given);
  const response = outcome ? startingPredictor(outcome) : layout.pick(selection.response.values);
  const observed = given ? addScaled(response.slice(), -1, given) : response;
  const raw = [...columnsOf(coding), observed];
  const columns = absorbed?.within(raw) ?? raw;
  const all = columns.slice(0, -1);
  const y = columns[all.length];
  const offset = absorbed ? addScaled(response.slice(), -1, y) : given;
  const full = rFactorOf(columns);
  assertInRange(full, columns, [...coding.recipes.map(({ name }) => name), deparse(inputs.response)]);
  const { rFactor, kept } = withoutAliased(full, all.length);
  if (kept.length === 0)
    throw new AitkenError(
      "bad-formula",
      absorbed
        ? "The absorbed effects leave no coefficient to estimate. Add a regressor that varies within their levels, or absorb fewer."
        : "The formula leaves no coefficient to estimate. Add a regressor or the intercept.",
      { field: "formula" },
    );
  const observations = frequencies ? total(layout.pick(frequencies).map(Math.abs)) : rows.used;
  const rank = absorbed?.rank ?? 0;
  if (observations <= kept.length + rank) throw tooFewRows(rows, all.length + rank, selection.warnings);

  const recipes = kept.map((j) => coding.recipes[j]);
  const aliased = [
    ...coding.recipes.filter((recipe) => !recipes.includes(recipe)).map(({ name }) => name),
    ...coding.empty,
  ];
  const terms = inputs.terms.terms.map((term) => ({
    ...term,
    columns: recipes.flatMap((recipe, j) => (recipe.term === term ? [j] : [])),
  }));
  const instruments = inputs.instruments && { ...inputs.instruments, coding: codeFixed(inputs.instruments.terms) };
  const random = codedTerms(inputs.random, layout, code);
  const relations = relationsOf(full, all.length, kept);
  const encoder = new Encoder({ selection, layout, coding, kept, relations, offsets, random });
  return {
    model,
    inputs,
    layout,
    response: inputs.response,
    intercept: inputs.terms.intercept && !absorbed,
    terms,
    names: recipes.map(({ name }) => name),
    x: kept.map((j) => all[j]),
    outcome,
    observed: outcome?.y ?? observed,
    y,
    offset,
    givenOffset: given,
    random: random.map(({ term: { label, group, terms: own }, coding: effects, column }) => ({
      label,
      terms: own,
      column,
      group: group.label,
      names: effects.recipes.map(({ name }) => name),
      z: columnsOf(effects),
      levels: layout.levels(group.label, "formula"),
    })),
    rFactor,
    aliased,
    instruments: instruments && {
      endogenous: terms.filter(({ label }) => instruments.endogenous.includes(label)).flatMap(({ columns }) => columns),
      z: fixedColumnsOf(instruments.coding),
      names: instruments.coding.recipes.map(({ name }) => name),
    },
    treatment: selection.treatment,
    hasLags: inputs.hasLags,
    mask: selection.mask,
    rows: model.group === undefined ? rows : { ...rows, groups: layout.groupCount },
    warnings: [
      ...table.warnings,
      ...columnWarnings(frame),
      ...selection.warnings,
      ...droppedWarning(rows),
      ...aliasedWarning(aliased, coding.recipes, relations, absorbedColumns),
      ...(absorbed?.warnings ?? []),
      ...dateRegressors(frame, coding.variables),
    ],
    encoder,
    footprint,
    isPredictable: selection.isPredictable,
    lacksResponse: (row) => selection.mask.passesFilter(row) && !Number.isFinite(selection.response.values[row]),
    targets: () => encoder.encode(table, { rows: indicesWhere(table.rowCount, selection.isPredictable) }),
  };
}

/** A design of the same rows and regressors, with the response and the working weights that a fit has left in another. */
export function withResponseOf(design: Design, { y, offset, rFactor, working, layout }: Design): Design {
  const weighted = layout.precisions ? design.layout.weighted(layout.precisions, layout.idleCount) : design.layout;
  return { ...design, y, offset, rFactor, working, layout: weighted };
}

/** Squares of numbers beyond this range overflow or vanish. */
function assertInRange(rFactor: RFactor, columns: Columns, names: readonly string[]): void {
  const j = rFactor.findIndex((column, k) => {
    const size = largestSize(column);
    return !(size < 1e100) || (size < 1e-100 && columns[k].some((value) => value !== 0));
  });
  if (j < 0) return;
  const message = `The values of ${quoted(names[j])} are too large or too small to compute with. Change their units, to between 1e-100 and 1e100.`;
  throw new AitkenError("too-large", message, { field: "formula" });
}
