// The hypothesis of each term, as restrictions on the coefficients that no baseline has a say in.
//
// Both types test what a term adds to some of the others, on the whitened regression. They differ in which others, and in
// how the terms are coded.
import { columnOf, type Reading, type Variable } from "../design/coding";
import type { Design } from "../design/design";
import type { Fit } from "../fit/fit";
import { deparse, type Expression } from "../formula/expression";
import { combinations } from "../numeric/blocks";
import { divideByRFactor, forwardSolveAll, rFactorOf, withoutAliased } from "../numeric/qr";
import { addScaled, type Columns, copies, dot, once, product, total, unit } from "../numeric/vectors";

type Term = Design["terms"][number];
type Product = Pick<Term, "variables">;

export interface TermHypothesis {
  readonly term: string;
  /** Each holds weights on the coefficients, whose weighted sum is 0 under the hypothesis. */
  readonly restrictions: Columns;
  /** Why it cannot be tested. */
  readonly reason?: string;
}

const NOTHING_ADDED = "the other terms already account for it";
const EMPTY_CELLS = "some cells are empty or aliased, so it has no type 3 test; type 2 needs no full cells";

const labelsOf = ({ variables }: Product) => variables.map(deparse);

const variableOf = ({ encoder }: Design, expression: Expression) =>
  encoder.variables.filter(({ label }) => label === deparse(expression))[0];

function contains(outer: Product, inner: Product): boolean {
  const labels = labelsOf(outer);
  return outer !== inner && labelsOf(inner).every((label) => labels.includes(label));
}

/** Whether the product of these variables is in the formula. That of none is the intercept, which absorbed effects hold too. */
function isTerm({ terms, intercept, inputs }: Design, variables: readonly Expression[]): boolean {
  if (variables.length === 0) return intercept || inputs.absorbed.length > 0;
  const labels = variables.map(deparse);
  return terms.some(
    (term) => term.variables.length === labels.length && labelsOf(term).every((label) => labels.includes(label)),
  );
}

/** The variables whose origin or baseline can move without changing the model, since lower terms take up the change. */
function movable(design: Design, { variables }: Term): Expression[] {
  const chosen: Expression[] = [];
  let margins: (readonly Expression[])[] = [variables];
  for (const variable of variables) {
    const lower = margins.map((margin) => margin.filter((other) => other !== variable));
    if (!lower.every((margin) => isTerm(design, margin))) continue;
    chosen.push(variable);
    margins = [...margins, ...lower];
  }
  return chosen;
}

/** Whether each aliased column is made of its own term's columns and its margins', as that of an empty cell is. */
function isAliasedWithinTerms({ encoder }: Design): boolean {
  const termOf = (column: number) => encoder.fullRecipes[column].term;
  return encoder.relations.every(({ column, parts }) => {
    const own = termOf(column);
    const others = new Set(parts.map((part) => termOf(part.column)));
    return [...others].every((other) => !other || other === own || (own !== undefined && contains(own, other)));
  });
}

/** Each term's own columns hold all that it adds to the terms that it contains. */
function isHierarchical(design: Design): boolean {
  const isCodedByContrasts = (term: Term) => {
    const free = movable(design, term);
    return term.variables.every((variable) => free.includes(variable) || !variableOf(design, variable).levels);
  };
  return isAliasedWithinTerms(design) && design.terms.every(isCodedByContrasts);
}

/** How many columns `recoded` gives. */
function fullWidth(design: Design, term: Term): number {
  const free = movable(design, term);
  return term.variables.reduce((width, expression) => {
    const { names, levels } = variableOf(design, expression);
    return width * (names.length - (levels && free.includes(expression) ? 1 : 0));
  }, 1);
}

/** A term's columns, none lost to aliasing: categories sum to zero and numbers are centred, where that is the same model. */
function recoded({ design, covariance }: Fit, term: Term, read: (variable: Variable) => Reading): Columns {
  const { counts, observations } = covariance.weights;
  const free = movable(design, term);
  const factors = term.variables.map((expression): Columns => {
    const variable = variableOf(design, expression);
    const columns = variable.names.map((_, index) => columnOf([{ variable, index }], read, design.y.length));
    if (!free.includes(expression)) return columns;
    if (variable.levels) return columns.slice(1).map((column) => column.map((value) => value - 1 / columns.length));
    return columns.map((column) => {
      const mean = (counts ? dot(counts, column) : total(column)) / observations;
      return column.map((value) => value - mean);
    });
  });
  return factors.reduce((products, columns) =>
    columns.flatMap((column) => products.map((earlier) => product(earlier, column))),
  );
}

/** Each term recoded and whitened, in the coordinates of the whitened X's orthonormal basis. */
function spansOf(fit: Fit): Map<Term, Columns> {
  const { design } = fit;
  const width = design.x.length;
  const read = design.encoder.readFitted();
  const byTerm = design.terms.map((term) => recoded(fit, term, read));
  // Of a column that absorbed effects explain, this leaves zeros, where the regression on X would leave rounding error.
  const within = design.layout.absorbed()?.within(byTerm.flat()) ?? byTerm.flat();
  const joint = rFactorOf([...design.x, ...within], width);
  const whitenedX = fit.rFactor.slice(0, width).map((column) => column.subarray(0, width));
  // With X = Q·R unwhitened, the whitened X times R⁻¹ takes coordinates in Q to those in the whitened basis.
  const all = [...combinations(divideByRFactor(copies(whitenedX), joint), joint.slice(width))];
  return new Map(design.terms.map((term, k) => [term, all.splice(0, byTerm[k].length)]));
}

/** The restrictions that hold when a term adds nothing to some others. The `constant` columns sum to the intercept. */
function added(
  { design, rFactor }: Fit,
  spans: Map<Term, Columns>,
  term: Term,
  others: readonly Term[],
  constant: readonly number[],
): Columns {
  const width = design.x.length;
  const whitenedX = rFactor.slice(0, width).map((column) => column.subarray(0, width));
  const ones = constant.reduce<Float64Array>((sum, j) => addScaled(sum, 1, whitenedX[j]), new Float64Array(width));
  const before = [...(constant.length > 0 ? [ones] : []), ...others.flatMap((other) => spans.get(other) ?? [])];
  const columns = [...before, ...(spans.get(term) ?? [])];
  if (columns.length === before.length) return [];
  // Carried through the factorisation, X comes out as Q'X: a row of it gives one coordinate of the fitted values.
  const { kept, rFactor: joint } = withoutAliased(
    rFactorOf([...columns, ...whitenedX], columns.length),
    columns.length,
  );
  const rotated = joint.slice(kept.length);
  return kept.flatMap((j, row) => (j < before.length ? [] : [Float64Array.from(rotated, (column) => column[row])]));
}

/** A term's coefficients, less their regression on those of the terms that contain it. */
function adjustedCoefficients({ design, rFactor }: Fit, term: Term, containing: readonly Term[]): Columns {
  const width = design.x.length;
  const ignored = containing.flatMap(({ columns }) => columns);
  const weights = [...ignored, ...term.columns].map((j) => unit(width, j));
  if (ignored.length === 0) return weights;
  const directions = forwardSolveAll(rFactor, weights);
  return divideByRFactor(weights, rFactorOf(directions)).slice(ignored.length);
}

/** Without an intercept, a category with a column for every level holds one all the same. */
function levelsInPlaceOfIntercept({ intercept, terms, encoder, layout }: Design): Term | undefined {
  if (intercept || layout.absorbed()) return undefined;
  return terms.find((term) => {
    const { levels } = encoder.recipes[term.columns[0]]?.parts[0].variable ?? {};
    return (
      term.variables.length === 1 &&
      levels?.length === term.columns.length &&
      terms.some((other) => contains(other, term))
    );
  });
}

export function termHypotheses(fitted: Fit, type: 2 | 3): TermHypothesis[] {
  const holder = type === 3 ? levelsInPlaceOfIntercept(fitted.design) : undefined;
  const fit = holder ? { ...fitted, design: { ...fitted.design, intercept: true } } : fitted;
  const { design } = fit;
  const constant = holder?.columns ?? (design.intercept ? [0] : []);
  const isRegular = isHierarchical(design);
  const spans = once(() => spansOf(fit));
  return design.terms.map((term) => {
    const containing = design.terms.filter((other) => contains(other, term));
    const others = design.terms.filter((other) => other !== term && (type === 3 || !containing.includes(other)));
    const restrictions =
      isRegular && (type === 2 || containing.length === 0)
        ? adjustedCoefficients(fit, term, containing)
        : added(fit, spans(), term, others, constant);
    const isIncomplete = type === 3 && design.aliased.length > 0 && restrictions.length < fullWidth(design, term);
    const isInInteraction = containing.length > 0 || term.variables.length > 1;
    const reason =
      isIncomplete && isInInteraction ? EMPTY_CELLS : restrictions.length === 0 ? NOTHING_ADDED : undefined;
    return { term: term.label, restrictions, reason };
  });
}
