// Whether the sandwiches bear a model's standard errors out.
import type { Analysis } from "../analysis/analysis";
import { type Fit, residualsOf } from "../fit/fit";
import { chiSquareTail } from "../numeric/distributions";
import { dot } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import { StandardErrors } from "../standard-errors/standard-errors";
import { type Factor, type Factors, FEWEST_GROUPS, mayGroup, nests } from "./factors";
import { unitsOf } from "./random-steps";
import { scoresOf, scoreTest } from "./scores";
import { sumsBy } from "../fit/classes";
import { crossed } from "../numeric/partition";
import {
  AMPLE_DF,
  foremostColumns,
  HC3,
  HINTED,
  outermost,
  PROVED,
  type Sandwich,
  sandwichesFor,
  twoWay,
} from "./sandwiches";

/** A sandwich disagrees where it is this much larger than the model's standard error, or this much smaller. */
const [LARGER, SMALLER] = [1.1, 0.75];

export interface Disagreement extends Sandwich {
  readonly term: string;
  /** The sandwich's standard error over the model's. */
  readonly ratio: number;
  readonly p: number;
  readonly isProved: boolean;
  /** It is much the smaller for some coefficient, though on too little evidence to be taken. */
  readonly isSmaller?: boolean;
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
    return { term, ratio: p < PROVED ? ratio : 1, p, isProved: p < PROVED, isSmaller: ratio < SMALLER };
  });
  const [surest] = found.sort((a, b) => a.p - b.p);
  const isSmaller = found.some((each) => each.isSmaller);
  return { ...twoWay(units[0], units[1]), replacesRandomTerms: true, ...surest, isSmaller };
}

/** A variance that rests on a few large scores has few degrees of freedom, however many rows there are. */
function degreesOf({ estimator, fit }: StandardErrors, direction: Float64Array, df: number | null): number {
  const scores = estimator.scoresAlong?.(direction)(fit.regression().residuals);
  const squares = scores?.map((score) => score * score);
  const effective = scores && squares ? (3 * dot(scores, scores) ** 2) / dot(squares, squares) : Infinity;
  return Math.min(df ?? Infinity, effective);
}

/** The coefficient on which a sandwich is furthest from the model, unless it lacks a standard error that the model has. */
function compared(analysis: Analysis, sandwich: Sandwich, chances: number): Disagreement | undefined {
  const { fit, result, standardErrors } = analysis;
  // Only a sandwich that allows for all that the others do can show a standard error to be too large.
  const mayNarrow = !standardErrors.kind.isRobust && sandwich.isOwn && chances <= (sandwich.clusters ? 2 : 1);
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
    const single =
      ratio > LARGER ? tail : mayNarrow && ratio < SMALLER && degrees >= 2 * AMPLE_DF ? 20 * (1 - tail) : 1;
    const p = Math.min(1, single * chances * columns.length);
    const isHinted = sandwich.isOwn && ratio > LARGER && single < ((df ?? Infinity) >= AMPLE_DF ? HINTED : PROVED);
    return { ...sandwich, term: fit.design.names[j], ratio, p, single, isProved: p < PROVED, isHinted };
  });
  if (found.some(({ ratio }) => Number.isNaN(ratio))) return undefined;
  const [worst] = found.filter(({ isProved, isHinted }) => isProved || isHinted).sort((a, b) => a.single - b.single);
  const isSmaller = found.some(({ ratio }) => ratio < SMALLER);
  return worst ?? { ...sandwich, term: "", ratio: 1, p: 1, isProved: false, isSmaller };
}

export interface Guard {
  /** Those that could be worked out. */
  readonly tried: readonly Disagreement[];
  readonly disagreement?: Disagreement;
}

/** Holds an analysis against each sandwich. Of several that disagree, the widest is taken, or both if their clusters cross. */
export function guard(analysis: Analysis, factors: Factors): Guard {
  if (analysis.fit.isPerfect) return { tried: [] };
  const sandwiches = sandwichesFor(analysis, factors);
  const tried = [
    ...sandwiches.map((sandwich) => compared(analysis, sandwich, sandwiches.length)),
    acrossCrossed(analysis, factors),
  ].filter((each) => each !== undefined);
  const all = tried.filter(({ ratio }) => ratio !== 1).sort((a, b) => b.ratio - a.ratio);
  const [widest] = all;
  const rowwise = all.find(({ spec }) => spec === HC3.spec);
  const own = tried.find(({ clusters, isOwn }) => clusters && isOwn);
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
    disagreement:
      both && both.ratio > Math.max(1, 0.9 * widest.ratio) ? { ...both, isProved: widest.isProved } : widest,
  };
}
