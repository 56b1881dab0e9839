// Units within units, such as classes in schools or the whole plots of a split plot, as random intercepts.
import type { Design } from "../design/design";
import { quoteName } from "../formula/expression";
import { absorbedIn, hasOwnMeans, plainRegressors, type Proposal } from "./candidates";
import { isGroupName } from "./layout-columns";
import { nestingIn } from "./study-clues";

/** A regressor with more values than this was measured, and not assigned. */
const MOST_TREATMENTS = 12;

/** How many combinations of these columns' levels the rows have. */
function cellCount({ layout }: Design, columns: readonly string[]): number {
  const cells = new Float64Array(layout.count);
  for (const column of columns) {
    const { names, codes } = layout.levels(column, "formula");
    codes.forEach((code, row) => (cells[row] = cells[row] * names.length + code));
  }
  return new Set(cells).size;
}

function hasFewValues({ x }: Design, index: number): boolean {
  const seen = new Set<number>();
  return x[index].every((value) => seen.add(value).size <= MOST_TREATMENTS);
}

/**
 * Where a block holds each combination of several treatments once, any of them may have been given to whole plots. The
 * columns cannot say which, or whether any was.
 */
function wholePlotTreatments(design: Design, block: string): string[] {
  const { count } = design.layout;
  const blocks = cellCount(design, [block]);
  const treatments = plainRegressors(design)
    .filter(({ column, index }) => column !== block && hasFewValues(design, index))
    .map(({ column }) => column);
  if (treatments.length < 2 || cellCount(design, [block, ...treatments]) < count) return [];
  return treatments.filter((treatment) => {
    const plots = cellCount(design, [block, treatment]);
    return plots >= 1.5 * blocks && count >= 1.5 * plots;
  });
}

/** `columns` are outermost first. Those that the formula gives means of their own have no variance besides. */
function proposalOf(design: Design, columns: readonly string[], isImplied: boolean): Proposal {
  const names = columns.map(quoteName);
  if (hasOwnMeans(design, columns[0])) {
    const [outer, next, ...inner] = names;
    return { randomTerm: `(1 | ${[`${outer}:${next}`, ...inner].join("/")})`, nests: [], isImplied };
  }
  const isWithinGroup = columns.length === 2 && columns[0] === design.model.group;
  const nests = isWithinGroup ? [{ correlation: { type: "exchangeable" }, isOnBoundary: true }] : [];
  return { randomTerm: `(1 | ${names.join("/")})`, nests, isImplied };
}

/** The nesting that the columns' names or the file's order show is implied. Any other needs proof. */
export function nestedUnits(design: Design): Proposal[] {
  const { model, layout, random } = design;
  const { table } = layout.frame;
  if ((model.time ?? model.coordinates) !== undefined || random.length > 0 || absorbedIn(design).length > 0) return [];
  const fixedBlock = plainRegressors(design).find(({ column, isCategory }) => isCategory && isGroupName(column));
  const block = model.group ?? fixedBlock?.column;
  if (block === undefined || !table.names.includes(block)) return [];
  const treatments = wholePlotTreatments(design, block);
  const shown = nestingIn(table, block);
  const isUnit = (column: string) =>
    treatments.includes(column) || (isGroupName(column) && !hasOwnMeans(design, column));
  const outermost = hasOwnMeans(design, block) ? shown.indexOf(block) : 0;
  const units = shown.slice(outermost).filter((column) => column === block || isUnit(column));
  // A file that is sorted by one treatment may have had the other on its whole plots.
  const isNamed = units.length > 1 && !units.some((column) => treatments.includes(column));
  const others = isNamed ? [] : treatments.filter((treatment) => !units.includes(treatment));
  return [
    ...(units.length > 1 ? [proposalOf(design, units, true)] : []),
    ...others.map((treatment) => proposalOf(design, [block, treatment], false)),
  ];
}
