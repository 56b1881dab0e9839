// The standard errors that assume less than a model does.
import type { Analysis } from "../analysis/analysis";
import { foremostTerms } from "../comparison/foremost";
import type { Design } from "../design/design";
import { isBinary } from "../design/outcome";
import { type Fit } from "../fit/fit";
import { allowsForTies } from "../model/description";
import type { StandardErrorsSpec } from "../model/model";
import type { Result } from "../result";
import { isCr1Enough } from "../standard-errors/default";
import { type Factor, type Factors, FEWEST_GROUPS, mayGroup, nests } from "./factors";
import { unitNamed, unitsOf } from "./random-steps";
import { scoreTest } from "./scores";

/**
 * A disagreement is proved under the first p, multiplied by its chances. The second is enough for a sandwich on the model's own
 * units with these degrees of freedom, since it costs little width if it was not needed.
 */
export const [PROVED, HINTED, AMPLE_DF] = [0.02, 0.2, 10];
/** Beside the model's own units, this many other groupings are tried as clusters. */
const MOST_OTHERS = 2;
/** Of many coefficients, this many are looked at. */
const MOST_COEFFICIENTS = 12;

export interface Sandwich {
  readonly spec: StandardErrorsSpec;
  readonly clusters?: Factor;
  /** The model itself says that these rows may be related. */
  readonly isOwn: boolean;
  readonly isInTime?: boolean;
  /** Two-way clusters cannot go with the crossed random terms that they stand for. */
  readonly replacesRandomTerms?: boolean;
}

export const HC3: Sandwich = { spec: { type: "hc3" }, isOwn: true };

export function clustered(design: Design, clusters: Factor, isOwn: boolean): Sandwich {
  return { spec: { type: isCr1Enough(design, clusters) ? "cr1" : "cr2", cluster: clusters.name }, clusters, isOwn };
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

/** The standard errors of those coefficients, in an analysis and in the one that is advised. NaN where either has none. */
export function pairedErrors(
  { fit, result }: Analysis,
  advised: Result,
): { term: string; own: number; other: number }[] {
  return foremostColumns(fit).map((j) => {
    const { term, se } = result.coefficients[j];
    return { term, own: se ?? NaN, other: advised.coefficients.find((each) => each.term === term)?.se ?? NaN };
  });
}

/** `factors` are in the order of the fit's rows. */
export function sandwichesFor({ fit, standardErrors: { kind } }: Analysis, factors: Factors): Sandwich[] {
  const { covariance, design } = fit;
  // HC3 assumes more than any sandwich that allows for ties.
  const hasTies = covariance.tiesRows || allowsForTies(kind);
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
    ...(hasTies || isBinary(design.outcome) ? [] : [HC3]),
    ...(isSeries(fit) && covariance.isOrdered ? [neweyWest(design.layout.count)] : []),
    ...own.map((unit) => clustered(design, unit, true)),
    ...others.map(({ factor }) => clustered(design, factor, assigned.includes(factor))),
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
  return units.length === 1 ? clustered(design, units[0], true) : undefined;
}
