// p values and intervals that hold for a family of comparisons at once.
import { combinations, type Figures, type Inference } from "../inference/inference";
import type { Adjustment } from "../model/means";
import { criticalT, twoSidedP } from "../numeric/distributions";
import { dunnett } from "../numeric/dunnett";
import { criticalLargestT, type LargestT, tukey } from "../numeric/largest-t";
import { onceEach } from "../numeric/vectors";
import { type Estimate } from "./estimates";

/** The difference between two of a family's means. */
export interface Comparison extends Estimate {
  readonly later: number;
  readonly earlier: number;
}

type Tested = Comparison & { readonly weights: Float64Array; readonly figures: { readonly p: number } };

/** Per comparison: its adjusted p, and the level of the single interval that is its simultaneous one. */
type Adjusted = { readonly p: number; readonly level: number }[];

const isTested = (comparison: Comparison): comparison is Tested =>
  comparison.weights !== undefined && comparison.figures.p !== null;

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
  const levelAt = onceEach((df: number | null) => 1 - twoSidedP(criticalLargestT(largest, level, df), df));
  return family.map(({ figures: { t, p, df } }) => {
    const single = levelAt(df);
    if (p === 0 || p === 1) return { p, level: single };
    return { p: largest.tail(isResampled ? criticalT(1 - p, df) : Math.abs(t ?? 0), df), level: single };
  });
}

function correlationsOf(inference: Inference, family: readonly Tested[]): number[][] {
  const covariances = inference.covariances(combinations(family.map(({ weights }) => weights)));
  const sizes = family.map((_, i) => Math.sqrt(covariances[i][i]));
  return sizes.map((one, i) => sizes.map((other, j) => covariances[Math.max(i, j)][Math.min(i, j)] / (one * other)));
}

/** The comparisons that have no test do not count towards the family. */
export function adjusted(
  inference: Inference,
  comparisons: readonly Comparison[],
  adjustment: Adjustment,
  level: number,
): Figures[] {
  const family = comparisons.filter(isTested);
  if (adjustment === "none" || family.length < 2) return comparisons.map(({ figures }) => figures);
  const { isResampled } = inference;
  const means = new Set(family.flatMap(({ later, earlier }) => [later, earlier])).size;
  const adjustments = {
    bonferroni: () => byBonferroni(family, level),
    holm: () => byHolm(family, level),
    tukey: () => byLargest(tukey(means), family, level, isResampled),
    dunnett: () => byLargest(dunnett(correlationsOf(inference, family)), family, level, isResampled),
  }[adjustment]();
  return comparisons.map((comparison) => {
    if (!isTested(comparison)) return comparison.figures;
    const { p, level: single } = adjustments[family.indexOf(comparison)];
    return { ...inference.estimates(combinations([comparison.weights], [comparison.offset ?? 0]), single)(0), p };
  });
}
