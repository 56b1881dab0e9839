// p values and intervals that hold for a family of comparisons at once.
import type { Adjustment } from "../model/means";
import { criticalT, twoSidedP } from "../numeric/distributions";
import { dunnett } from "../numeric/dunnett";
import { criticalLargestT, type LargestT, tukey } from "../numeric/largest-t";
import { dot } from "../numeric/vectors";
import type { StandardErrors } from "../standard-errors/standard-errors";
import type { Estimate, Figures } from "./estimates";

/** The difference between two of a family's means. */
export interface Comparison extends Estimate {
  readonly later: number;
  readonly earlier: number;
}

type Tested = Comparison & { readonly direction: Float64Array; readonly figures: { readonly p: number } };

/** Per comparison: its adjusted p, and the level of the single interval that is its simultaneous one. */
type Adjusted = { readonly p: number; readonly level: number }[];

const isTested = (comparison: Comparison): comparison is Tested =>
  comparison.direction !== undefined && comparison.figures.p !== null;

function byBonferroni(family: readonly Tested[], level: number): Adjusted {
  const count = family.length;
  return family.map(({ figures }) => ({ p: Math.min(1, count * figures.p), level: 1 - (1 - level) / count }));
}

/** Holm's steps give no intervals of their own, so these are Bonferroni's. */
function byHolm(family: readonly Tested[], level: number): Adjusted {
  const adjusted = byBonferroni(family, level);
  const rising = [...family.keys()].sort((a, b) => family[a].figures.p - family[b].figures.p);
  let p = 0;
  rising.forEach((k, rank) => {
    p = Math.min(1, Math.max(p, (family.length - rank) * family[k].figures.p));
    adjusted[k] = { ...adjusted[k], p };
  });
  return adjusted;
}

/** A resampled p is first turned into the t that has it. */
function byLargest(largest: LargestT, family: readonly Tested[], level: number, isResampled: boolean): Adjusted {
  const levels = new Map<number | null, number>();
  return family.map(({ figures: { t, p, df } }) => {
    const single = levels.get(df) ?? 1 - twoSidedP(criticalLargestT(largest, level, df), df);
    levels.set(df, single);
    if (p === 0 || p === 1) return { p, level: single };
    return { p: largest.tail(isResampled ? criticalT(1 - p, df) : Math.abs(t ?? 0), df), level: single };
  });
}

function correlationsOf({ estimator }: StandardErrors, family: readonly Tested[]): number[][] {
  const spreads = family.map(({ direction }) => estimator.spread(direction));
  const sizes = spreads.map((spread) => Math.sqrt(dot(spread, spread)));
  return spreads.map((one, i) => spreads.map((other, j) => dot(one, other) / (sizes[i] * sizes[j])));
}

/** The comparisons that have no test do not count towards the family. */
export function adjusted(
  standardErrors: StandardErrors,
  comparisons: readonly Comparison[],
  adjustment: Adjustment,
  level: number,
): Figures[] {
  const family = comparisons.filter(isTested);
  if (adjustment === "none" || family.length < 2) return comparisons.map(({ figures }) => figures);
  const isResampled = standardErrors.estimator.ownTest !== undefined;
  const means = new Set(family.flatMap(({ later, earlier }) => [later, earlier])).size;
  const adjustments = {
    bonferroni: () => byBonferroni(family, level),
    holm: () => byHolm(family, level),
    tukey: () => byLargest(tukey(means), family, level, isResampled),
    dunnett: () => byLargest(dunnett(correlationsOf(standardErrors, family)), family, level, isResampled),
  }[adjustment]();
  return comparisons.map((comparison) => {
    if (!isTested(comparison)) return comparison.figures;
    const { p, level: single } = adjustments[family.indexOf(comparison)];
    return { ...standardErrors.inference(comparison.direction, comparison.figures.estimate ?? NaN, single), p };
  });
}
