// The error models that a design's columns allow.
import { planFor } from "../catalogue";
import { neighbourCount } from "../covariance/correlation/by-neighbours";
import { isSeparable, SEPARABLE } from "../covariance/correlation/separable";
import { correlationOf, hasFeasibleVariance } from "../covariance/registry";
import type { Design } from "../design/design";
import { quoteName } from "../formula/expression";
import { parseFormula } from "../formula/formula";
import { withoutFactor } from "../formula/literals";
import { absorbedColumns } from "../formula/random-terms";
import { LIMITS } from "../limits";
import { FITTED, type Model, type StructureSpec } from "../model/model";
import type { Columns } from "../numeric/vectors";
import { counted, quoted } from "../phrases";
import { allows } from "../plan/settle";
import { AitkenError, attempt } from "../problems";
import { isLeftToClusters, takesRandomTerms } from "./families";
import { areDegrees } from "./layout-columns";
import { thinLevel } from "./objections";
import { dependenceOf, INDEPENDENT, isDependent, type Structures } from "./structures";

/** Beyond these, a candidate has too many parameters to be fitted unasked. */
const [MOST_VISITS, MOST_LEVELS] = [12, 30];
/** Up to this many, an unstructured matrix is quick to fit. */
const FEW_VISITS = 6;
/** Groups, for their slopes to have a variance. */
const FEWEST_SLOPES = 5;

export interface Proposal extends Structures {
  /** The simpler models that it holds as special cases; `isOnBoundary` where that is at the end of a parameter's range. */
  readonly nests: readonly (Structures & { readonly isOnBoundary?: boolean })[];
  /** The plainest correlation that a part of the layout implies. It needs no proof. */
  readonly isImplied?: boolean;
  /** Left out of the quick check. */
  readonly isElaborate?: boolean;
  /** Why it is listed without being fitted. */
  readonly refusal?: AitkenError;
}

const ON_BOUNDARY = { isOnBoundary: true };
const AR1 = { correlation: { type: "ar1" } };
const CAR1 = { correlation: { type: "car1" } };
const TOEPLITZ = { correlation: { type: "toeplitz" } };
const EXCHANGEABLE = { correlation: { type: "exchangeable" } };
const UNSTRUCTURED = { correlation: { type: "unstructured" } };

const levelCount = ({ layout }: Design, column: string) => layout.levels(column, "variance").names.length;

const refused = (proposal: Proposal, message: string): Proposal => ({
  ...proposal,
  refusal: new AitkenError("bad-model", message),
});

/** A variance function on top of a dependence, or either alone. */
export function together(variance: Structures["variance"], structures: Structures): Proposal {
  const dependence = dependenceOf(structures);
  return {
    ...dependence,
    variance,
    nests: variance && isDependent(dependence) ? [{ variance }, dependence] : [INDEPENDENT],
  };
}

/** The regressors that are a column as it stands. */
export function plainRegressors({
  terms,
  layout,
  names,
}: Design): { column: string; isCategory: boolean; index: number }[] {
  return terms.flatMap(({ variables: [variable, other], columns, label }) => {
    const named = withoutFactor(variable);
    if (other || columns.length === 0 || named.kind !== "name" || !layout.frame.table.names.includes(named.name))
      return [];
    return [{ column: named.name, isCategory: names[columns[0]] !== label, index: columns[0] }];
  });
}

function categoriesOf(design: Design): string[] {
  return plainRegressors(design).flatMap(({ column, isCategory }) => (isCategory ? [column] : []));
}

export const absorbedIn = ({ model }: Design) => parseFormula(model.formula).absorbed.map(({ label }) => label);

/** The columns of a grouping, which is one of the table's or their combination. */
export const columnsOf = ({ layout }: Design, grouping: string) =>
  layout.frame.table.names.includes(grouping) ? [grouping] : absorbedColumns(grouping);

export const hasOwnMeans = (design: Design, column: string) =>
  categoriesOf(design).includes(column) || absorbedIn(design).includes(quoteName(column));

/** The time, where it is a few visits that more subjects than that have in common. */
export function visitColumn(design: Design): string | undefined {
  const { group, time } = design.model;
  if (group === undefined || typeof time !== "string") return undefined;
  const visits = levelCount(design, time);
  return visits <= MOST_VISITS && design.layout.groupCount > visits ? time : undefined;
}

/** A variance for each level of the group, of the time within it, and of each category among the regressors. */
export function variancesByLevel(design: Design): (Proposal & { variance: StructureSpec & { on: string } })[] {
  const { group, time } = design.model;
  const layout = group === undefined ? [] : [group, time].filter((column) => typeof column === "string");
  return [...new Set([...layout, ...categoriesOf(design)])].flatMap((on) => {
    const levels = levelCount(design, on);
    const proposal = { variance: { type: "by-group", on }, nests: [INDEPENDENT] };
    if (levels < 2) return [];
    if (levels <= MOST_LEVELS && design.layout.count >= 4 * levels) {
      // Beside known variances or random terms, many are slow to search, and not worth it where they are too thin.
      const isSlow = levels > MOST_VISITS && (design.model.knownVariance !== undefined || design.random.length > 0);
      const thin = isSlow && thinLevel(design, proposal.variance);
      return [thin ? { ...proposal, refusal: new AitkenError("too-large", `${thin}.`) } : proposal];
    }
    const message = `${quoted(on)} has ${counted(levels, "level")} in ${counted(design.layout.count, "row")}. A variance for each is tried for up to ${MOST_LEVELS} levels, with 4 rows to a level.`;
    return [{ ...proposal, refusal: new AitkenError("too-large", message) }];
  });
}

function variances(design: Design): Proposal[] {
  const hasSlopes = design.x.length > +design.intercept;
  const ofFitted = ["power", "exponential"].map((type) => ({ variance: { type, on: FITTED }, nests: [INDEPENDENT] }));
  const all = [...(hasSlopes ? ofFitted : []), ...variancesByLevel(design)];
  const known = "With a known scale the variances are given, and there is none to estimate.";
  return all.map((proposal) => ({
    ...(design.model.scale === "known" ? refused(proposal, known) : proposal),
    isElaborate: true,
  }));
}

function serial({ layout }: Design, model: Model): Proposal[] {
  if (model.time === undefined || layout.largestGroup() < 2) return [];
  const first = { ...AR1, nests: [INDEPENDENT], isImplied: true };
  const steps = attempt(() => layout.steps());
  if (steps instanceof AitkenError)
    return steps.code === "irregular-time"
      ? [
          first,
          { ...CAR1, nests: [ON_BOUNDARY], isImplied: true },
          { correlation: { type: "car1", nugget: true }, nests: [{ ...CAR1, isOnBoundary: true }], isElaborate: true },
        ]
      : [first];
  if (layout.largestGroup() < 3) return [first];
  const arma = (p: number, q: number, nests: Proposal["nests"]) => ({
    correlation: { type: "arma", p, q },
    nests,
    isElaborate: true,
  });
  return [first, arma(2, 0, [INDEPENDENT, AR1]), arma(0, 1, [INDEPENDENT]), arma(1, 1, [AR1, arma(0, 1, [])])];
}

function exchangeable(design: Design): Proposal[] {
  const { group } = design.model;
  const proposal = { ...EXCHANGEABLE, nests: [INDEPENDENT], isImplied: true };
  if (group === undefined || design.layout.groupCount < 2 || design.layout.largestGroup() < 2) return [];
  return hasOwnMeans(design, group)
    ? [refused(proposal, `The formula gives each level of ${quoted(group)} its own mean, which leaves none to share.`)]
    : [proposal];
}

function unstructured(design: Design): Proposal[] {
  const { group, time } = design.model;
  if (group === undefined || typeof time !== "string" || design.layout.groupCount < 2) return [];
  const [visits, groups] = [levelCount(design, time), design.layout.groupCount];
  const isElaborate = visits > FEW_VISITS;
  if (hasOwnMeans(design, group)) return [];
  const proposal = { ...UNSTRUCTURED, nests: [INDEPENDENT, EXCHANGEABLE, AR1], isElaborate };
  // A large matrix is slow to fit, and is not worth it where it would be too thin to recommend.
  if (visitColumn(design) === undefined || (isElaborate && (visits * (visits - 1)) / 2 > groups)) {
    const message = `With ${counted(visits, "time")} and ${counted(groups, "group")} it has too many correlations to estimate. It is tried for up to ${MOST_VISITS} times, where the groups outnumber the times, and past ${FEW_VISITS} times their pairs.`;
    return [{ ...proposal, refusal: new AitkenError("too-large", message) }];
  }
  const variance = { type: "by-group", on: time };
  return [proposal, { ...UNSTRUCTURED, variance, nests: [UNSTRUCTURED, { variance }], isElaborate }];
}

/** What an analysis plan falls back on where an unstructured matrix cannot be fitted. */
function fallbacks(design: Design): Proposal[] {
  const visits = visitColumn(design);
  if (visits === undefined || hasOwnMeans(design, design.model.group ?? "")) return [];
  const variance = { type: "by-group", on: visits };
  const toeplitz = levelCount(design, visits) > 2 ? [{ ...TOEPLITZ, nests: [INDEPENDENT, EXCHANGEABLE, AR1] }] : [];
  const unequal = thinLevel(design, variance)
    ? []
    : [AR1, ...toeplitz, EXCHANGEABLE].map((each) => together(variance, each));
  return [...toeplitz, ...unequal].map((proposal) => ({ ...proposal, isElaborate: true }));
}

/** A line of its own for each group. Where the formula has a trend, the layout implies that the groups' trends differ. */
function randomSlope(design: Design): Proposal[] {
  const { model, layout, random, terms } = design;
  const { group, time } = model;
  if (group === undefined || typeof time !== "string" || layout.clock.time?.type !== "number") return [];
  if (random.length > 0 || absorbedIn(design).length > 0 || hasOwnMeans(design, group)) return [];
  if (layout.groupCount < FEWEST_SLOPES || layout.largestGroup() < 3 || isLeftToClusters(design)) return [];
  const effects = { columns: columnsOf(design, group), intercept: true, slopes: [quoteName(time)] };
  const isImplied = terms.some(({ variables }) => variables.some((each) => each.kind === "name" && each.name === time));
  return [{ random: [effects], nests: [], isImplied, isElaborate: !isImplied }];
}

function choicesOf(type: string, field: string): string[] {
  const found = correlationOf({ type }).fields.find(({ name }) => name === field);
  return found?.kind === "choice" ? found.choices.map(({ value }) => value) : [];
}

function isOnGlobe({ model: { correlation, coordinates = [] }, layout }: Design): boolean {
  if (correlation && correlationOf(correlation).needs.includes("coordinates"))
    return correlation.distance === "great-circle";
  return areDegrees(coordinates, (column) => layout.numbers(column, "coordinates"));
}

function staysPut({ model: { coordinates = [] }, layout }: Design): boolean {
  const starts = new Set(layout.groupStarts);
  return coordinates.every((column) =>
    layout.numbers(column, "coordinates").every((value, i, values) => starts.has(i) || value === values[i - 1]),
  );
}

/** Plots in rows and columns. Their sides differ in length, and so does the reach of a correlation along each. */
function isField(axes: Columns): boolean {
  const sides = axes.map((axis) => new Set(axis).size);
  return sides.length === 2 && sides[0] * sides[1] <= 2 * axes[0].length && axes[0].length <= LIMITS.denseRows;
}

export function impliedInSpace(coordinates: readonly string[], valuesOf: (name: string) => Float64Array) {
  const distance = areDegrees(coordinates, valuesOf)
    ? "great-circle"
    : isField(coordinates.map(valuesOf)) && SEPARABLE.value;
  return { type: "spatial", kernel: "exponential", nugget: true, ...(distance && { distance }) };
}

function spatial(design: Design): Proposal[] {
  if (!design.model.coordinates?.length) return [];
  const distance = isOnGlobe(design) && { distance: "great-circle" };
  const isLarge = neighbourCount({ type: "spatial" }, design.layout) !== undefined;
  const correlation = impliedInSpace(design.model.coordinates, (name) => design.layout.numbers(name, "coordinates"));
  const isOfField = !distance && isSeparable(correlation);
  const proposals = choicesOf("spatial", "kernel").flatMap((kernel): Proposal[] => {
    const correlation = { type: "spatial", kernel, ...distance };
    const isImplied = kernel === "exponential" && !isOfField;
    return [
      { correlation, nests: [ON_BOUNDARY], isElaborate: true },
      {
        correlation: { ...correlation, nugget: true },
        nests: [{ correlation, isOnBoundary: true }],
        isImplied,
        isElaborate: !isImplied,
      },
    ];
  });
  const message = "It ties the places within a group, and here each group has one place.";
  if (staysPut(design)) return [refused(proposals[1], message)];
  const slow =
    "Its likelihood has too many maxima to search unasked among this many places. Choose it, and check again.";
  const isSlow = ({ correlation }: Proposal) =>
    isLarge && correlation?.kernel === "spherical" && design.model.correlation?.kernel !== "spherical";

  const ofField = isOfField ? [{ correlation, nests: [], isImplied: true }] : [];
  return [...proposals.map((proposal) => (isSlow(proposal) ? refused(proposal, slow) : proposal)), ...ofField];
}

/** The tree of the model, or else of one of its rivals. */
export function treeFileOf(model: Model): string | undefined {
  const errors = [model, ...(model.compare ?? [])].find(
    ({ correlation }) => correlation && correlationOf(correlation).needs.includes("label"),
  );
  const file = errors?.correlation?.file;
  return typeof file === "string" ? file : undefined;
}

function trees(model: Model): Proposal[] {
  const file = treeFileOf(model);
  if (file === undefined) return [];
  const on = (name: string) => ({ correlation: { type: "tree", file, model: name } });
  const details: Record<string, Omit<Proposal, keyof Structures>> = {
    pagel: { nests: [ON_BOUNDARY, { ...on("brownian"), isOnBoundary: true }], isImplied: true },
    ou: { nests: [ON_BOUNDARY], isElaborate: true },
  };
  return choicesOf("tree", "model").map((name) => ({ ...on(name), ...(details[name] ?? { nests: [] }) }));
}

/** The model's own structures. Weights from residuals have no likelihood to be judged by. */
function own({ correlation, variance }: Model): Proposal[] {
  const isEstimated = variance && !hasFeasibleVariance({ variance });
  return [{ correlation, nests: [] }, ...(isEstimated ? [{ variance, correlation, nests: [] }] : [])];
}

export function proposalsFor(design: Design, model: Model): Proposal[] {
  const kinds = [variances, serial, exchangeable, unstructured, fallbacks, randomSlope, spatial];
  const all = [{ nests: [] }, ...kinds.flatMap((propose) => propose(design, model)), ...trees(model), ...own(model)];
  const plan = planFor(model);
  const suitsFamily = ({ variance, correlation, random }: Proposal) =>
    !variance && (random ? takesRandomTerms(design) : allows(plan, { correlation }));
  // Random slopes change what a family's estimates mean, so they are not taken on the layout's word alone.
  const unimplied = (proposal: Proposal) => (proposal.random ? { ...proposal, isImplied: false } : proposal);
  return plan.family ? all.filter(suitsFamily).map(unimplied) : all;
}
