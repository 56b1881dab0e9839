// The standard errors that assume less than a model does, and whether they bear it out.
import type { Analysis } from "../analysis/analysis";
import { foremostTerms } from "../comparison/foremost";
import { type Fit, residualsOf } from "../fit/fit";
import type { StandardErrorsSpec } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { dot } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import { StandardErrors } from "../standard-errors/standard-errors";
import { type Factor, type Factors, FEWEST_GROUPS, mayGroup, nests } from "./factors";
import { unitNamed, unitsOf } from "./random-steps";
import { scoresOf, scoreTest } from "./scores";
import { sumsBy } from "../fit/classes";
import { crossed } from "../numeric/partition";

/** A sandwich disagrees where it is this much larger than the model's standard error, or this much smaller. */
const [LARGER, SMALLER] = [1.1, 0.75];
/**
 * That is proved under the first p, multiplied by its chances. The second is enough for a sandwich on the model's own
 * units with these degrees of freedom, since it costs little width if it was not needed.
 */
const [PROVED, HINTED, AMPLE_DF] = [0.02, 0.2, 10];
/** Beside the model's own units, this many other groupings are tried as clusters. */
const MOST_OTHERS = 2;
/** Of many coefficients, this many are looked at. */
const MOST_COEFFICIENTS = 12;
/** From this many clusters on, CR2 is slow and hardly differs from CR1. */
const MANY_CLUSTERS = 1000;

export interface Sandwich {
  readonly spec: StandardErrorsSpec;
  readonly clusters?: Factor;
  /** The model itself says that these rows may be related. */
  readonly isOwn: boolean;
  readonly isInTime?: boolean;
  /** Two-way clusters cannot go with the crossed random terms that they stand for. */
  readonly replacesRandomTerms?: boolean;
}

export interface Disagreement extends Sandwich {
  readonly term: string;
  /** The sandwich's standard error over the model's. */
  readonly ratio: number;
  readonly p: number;
  readonly isProved: boolean;
}

export const HC3: Sandwich = { spec: { type: "hc3" }, isOwn: true };

export function clustered(clusters: Factor, isOwn: boolean): Sandwich {
  return { spec: { type: clusters.count < MANY_CLUSTERS ? "cr2" : "cr1", cluster: clusters.name }, clusters, isOwn };
}

export function twoWay(first: Factor, second: Factor): Sandwich {
  return { spec: { type: "cr1", cluster: [first.name, second.name] }, isOwn: true };
}

/** Lazarus, Lewis, Stock and Watson's lag, or three horizons, under which Bartlett's weights would cut an overlap short. */
export function neweyWest(rows: number, horizon = 1): Sandwich {
  const lag = Math.round(Math.max(horizon, Math.min(rows / 3, Math.max(1.3 * Math.sqrt(rows), 3 * horizon))));
  return { spec: { type: "hac", lag, adjust: true }, isOwn: false, isInTime: true };
}

export const isSeries = ({ design: { model } }: Fit) => model.time !== undefined && model.group === undefined;

/** The first of any that are alike, without those that lie within another. */
export function outermost(units: readonly Factor[]): Factor[] {
  const isWithin = (unit: Factor, k: number) =>
    units.some((other, j) => j !== k && nests(unit, other) && (other.count < unit.count || j < k));
  return units.filter((unit, k) => !isWithin(unit, k));
}

/** The columns of the coefficients that advice is about. */
export function foremostColumns({ design }: Fit): number[] {
  const { terms } = foremostTerms(design);
  return terms.slice(0, MOST_COEFFICIENTS).map((term) => design.names.indexOf(term));
}

/** `factors` are in the order of the fit's rows. */
export function sandwichesFor(fit: Fit, factors: Factors): Sandwich[] {
  const { covariance, design } = fit;
  const holdsBlocks = (factor: Factor) =>
    factor.count >= FEWEST_GROUPS && (!covariance.tiesRows || nests(covariance.blocks(), factor));
  const named = factors.all.filter(({ name }) => factors.roles.units?.includes(name));
  const assigned = factors.all.filter((factor) => factor.role === "unit" && factors.isAssigned(factor));
  const own = outermost([...unitsOf(fit), ...named].filter(holdsBlocks));
  const isNew = (factor: Factor) => holdsBlocks(factor) && !own.some((unit) => nests(factor, unit));
  const columns = foremostColumns(fit);
  const others = factors.all
    .filter((factor) => (mayGroup(factor) || factors.isBlock(factor)) && isNew(factor))
    .filter(({ role, count }) => role !== "labels" || count > AMPLE_DF)
    .map((factor) => ({ factor, p: scoreTest(fit, columns, factor).p }))
    .filter(({ p }) => p < HINTED)
    .sort((a, b) => a.p - b.p)
    .slice(0, MOST_OTHERS);
  return [
    ...(covariance.tiesRows ? [] : [HC3]),
    ...(isSeries(fit) && covariance.isOrdered ? [neweyWest(design.layout.count)] : []),
    ...own.map((unit) => clustered(unit, true)),
    ...others.map(({ factor }) => clustered(factor, assigned.includes(factor))),
  ];
}

/** For least squares, the sandwich that allows for all that this fit's errors do. Places and species have none. */
export function sandwichInPlaceOf(fit: Fit, horizon?: number): Sandwich | undefined {
  const { design, covariance } = fit;
  const { group } = design.model;
  const tied = unitsOf(fit);
  const units = outermost(group === undefined ? tied : [...tied, unitNamed(design, group)]);
  if (isSeries(fit) && covariance.isOrdered && (covariance.tiesRows || horizon))
    return neweyWest(design.layout.count, horizon);
  if (!covariance.tiesRows && units.length === 0) return HC3;
  if (units.length > 2 || units.some(({ count }) => count < FEWEST_GROUPS)) return undefined;
  if (units.length === 2) return { ...twoWay(units[0], units[1]), replacesRandomTerms: true };
  return units.length === 1 ? clustered(units[0], true) : undefined;
}

/** The fit's own units, and any others that cross them and that its scores follow. */
function crossingUnits(fit: Fit, factors: Factors): Factor[] {
  const units = outermost(unitsOf(fit));
  if (units.length !== 1) return units;
  const [likeliest] = factors.all
    .filter((other) => mayGroup(other) && other.count > AMPLE_DF && !nests(other, units[0]) && !nests(units[0], other))
    .map((other) => ({ other, p: scoreTest(fit, foremostColumns(fit), other).p }))
    .sort((a, b) => a.p - b.p);
  return likeliest?.p < PROVED ? [...units, likeliest.other] : units;
}

/** No sandwich takes clusters that cut through a model's ties. This one is of the same estimate, before whitening. */
function acrossCrossed({ fit, result }: Analysis, factors: Factors): Disagreement | undefined {
  const units = crossingUnits(fit, factors);
  if (units.length !== 2 || units.some(({ count }) => count < FEWEST_GROUPS)) return undefined;
  const residuals = residualsOf(fit.design, fit.coefficients);
  const all = scoresOf(fit, foremostColumns(fit));
  fit.whitener.solveTransposed(all.map(({ weights }) => weights));
  const partitions = [...units, crossed(units[0], units[1])];
  const found = all.map(({ column, weights }) => {
    const [a, b, both] = partitions
      .map((classes) => sumsBy(classes, weights, residuals))
      .map((sums) => dot(sums, sums));
    const { term, se } = result.coefficients[column];
    const df = Math.min(units[0].count, units[1].count) - 1;
    const ratio = Math.sqrt(Math.max(0, a + b - both)) / (se ?? NaN);
    const p = ratio > LARGER ? Math.min(1, all.length * chiSquareTail(df * ratio ** 2, df)) : 1;
    return { term, ratio: p < PROVED ? ratio : 1, p, isProved: p < PROVED };
  });
  return { ...twoWay(units[0], units[1]), replacesRandomTerms: true, ...found.sort((a, b) => a.p - b.p)[0] };
}

/** A variance that rests on a few large scores has few degrees of freedom, however many rows there are. */
function degreesOf({ estimator, fit }: StandardErrors, direction: Float64Array, df: number | null): number {
  const scores = estimator.scoresAlong?.(direction)(fit.regression().residuals);
  const squares = scores?.map((score) => score * score);
  const effective = scores && squares ? (3 * dot(scores, scores) ** 2) / dot(squares, squares) : Infinity;
  return Math.min(df ?? Infinity, effective);
}

/** The coefficient on which a sandwich is furthest from the model, unless it lacks a standard error that the model has. */
function compared({ fit, result }: Analysis, sandwich: Sandwich, chances: number): Disagreement | undefined {
  const robust = unlessRefused(() => new StandardErrors(fit, sandwich.spec, undefined, { isDefault: true }));
  if (!robust) return undefined;
  const columns = foremostColumns(fit).filter((j) => result.coefficients[j].se !== null);
  const found = columns.map((j) => {
    const direction = robust.directions()[j];
    const { se, df } = robust.along(direction);
    const ratio = se / (result.coefficients[j].se ?? NaN);
    const degrees = degreesOf(robust, direction, df);
    const tail = ratio > 0 ? chiSquareTail(degrees * ratio ** 2, degrees) : NaN;
    // To narrow an interval wrongly costs coverage, so that takes far more evidence.
    const single = ratio > LARGER ? tail : ratio < SMALLER ? 20 * (1 - tail) : 1;
    const p = Math.min(1, single * chances * columns.length);
    const isHinted = sandwich.isOwn && ratio > LARGER && single < ((df ?? Infinity) >= AMPLE_DF ? HINTED : PROVED);
    return { ...sandwich, term: fit.design.names[j], ratio, p, single, isProved: p < PROVED, isHinted };
  });
  if (found.some(({ ratio }) => Number.isNaN(ratio))) return undefined;
  const [worst] = found.filter(({ isProved, isHinted }) => isProved || isHinted).sort((a, b) => a.single - b.single);
  return worst ?? { ...sandwich, term: "", ratio: 1, p: 1, isProved: false };
}

export interface Guard {
  /** Those that could be worked out. */
  readonly tried: readonly Sandwich[];
  readonly disagreement?: Disagreement;
}

/** Holds an analysis against each sandwich. Of several that disagree, the widest is taken, or both if their clusters cross. */
export function guard(analysis: Analysis, factors: Factors): Guard {
  if (analysis.fit.isPerfect) return { tried: [] };
  const sandwiches = sandwichesFor(analysis.fit, factors);
  const tried = [
    ...sandwiches.map((sandwich) => compared(analysis, sandwich, sandwiches.length)),
    acrossCrossed(analysis, factors),
  ].filter((each) => each !== undefined);
  const all = tried.filter(({ ratio }) => ratio !== 1).sort((a, b) => b.ratio - a.ratio);
  const [widest] = all;
  const rowwise = all.find(({ spec }) => spec === HC3.spec);
  const own = tried.find(({ clusters, isOwn }) => clusters && isOwn);
  // Clusters allow for unequal variances too, and keep allowing for the model's units.
  if (widest && widest === rowwise && own && analysis.standardErrors.estimator.clusters !== undefined) return { tried };
  // Where unequal variances are all that is wrong, a sandwich that also allows for more has only fewer degrees of freedom.
  if (rowwise && !own && widest.ratio < LARGER * rowwise.ratio) return { tried, disagreement: rowwise };
  const first = widest?.clusters;
  const [used] = analysis.standardErrors.estimator.clusterColumns ?? [];
  const second = [
    ...all.filter(({ isProved, ratio }) => isProved && ratio > 1).map(({ clusters }) => clusters),
    factors.named(used),
  ].find((other) => first && other && !nests(first, other) && !nests(other, first));
  const both = first && second && compared(analysis, twoWay(second, first), 1);
  return {
    tried,
    disagreement: both && both.ratio > 0.9 * widest.ratio ? { ...both, isProved: widest.isProved } : widest,
  };
}
