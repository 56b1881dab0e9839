// What clustered standard errors need to know of absorbed effects. Those nested in a cluster only take out a part of
// that cluster's own errors, which changes neither its leverage correction nor its count of coefficients.
import { AbsorbedEffects } from "../design/absorbed/absorbed";
import { type Effect, isNestedIn, rankOf } from "../design/absorbed/effects";
import type { Fit } from "../fit/fit";
import { LIMITS } from "../limits";
import type { Partition } from "../numeric/partition";
import { divideByRFactor, rFactorOf, withoutAliased } from "../numeric/qr";
import { type Columns, dot, total } from "../numeric/vectors";
import { listed, quoted, whole } from "../phrases";
import { AitkenError } from "../problems";

const HEAVY = 0.1;

function acrossClusters({ design }: Fit, clusters: readonly Partition[]): Effect[] {
  const effects = design.layout.absorbed()?.effects ?? [];
  return effects.filter((effect) => !clusters.some((cluster) => isNestedIn(effect, cluster)));
}

/** The n − p of CR1's factor, as in fixest and reghdfe. */
export function clusteredDf(fit: Fit, clusters: readonly Partition[]): number {
  const absorbed = fit.design.layout.absorbed();
  return absorbed ? fit.df + absorbed.rank - rankOf(acrossClusters(fit, clusters)) : fit.df;
}

export const levelsAcrossClusters = (fit: Fit, clusters: Partition) =>
  total(acrossClusters(fit, [clusters]).map((effect) => effect.count));

/** An orthonormal basis of what the whitened effects that cut across the clusters add to the nested ones. */
export function basisAcrossClusters(fit: Fit, clusters: Partition): Columns {
  const { design, covariance, rowWhitener } = fit;
  const across = acrossClusters(fit, [clusters]);
  const count = total(across.map((effect) => effect.count));
  if (count === 0) return [];
  if (count > LIMITS.coefficients || count * design.y.length > LIMITS.designCells) {
    const cluster = "column" in clusters ? { cluster: String(clusters.column) } : {};
    throw new AitkenError(
      "too-large",
      `CR2, CR3 and the wild cluster bootstrap need a column for each of the ${whole(count)} levels of ${listed(across.map(({ label }) => quoted(label)))}, which cut across the clusters, and those are too many. Use CR1, or clusters that hold whole levels.`,
      {
        field: "standardErrors",
        remedies: [{ label: "Use CR1", patch: { standardErrors: { type: "cr1", ...cluster } } }],
      },
    );
  }
  const dummies = across.flatMap(({ codes, count: levels }) =>
    Array.from({ length: levels }, (_, level) => Float64Array.from(codes, (code) => +(code === level))),
  );
  rowWhitener.solve(dummies);
  const nested = design.layout.absorbed()?.effects.filter((effect) => !across.includes(effect)) ?? [];
  const absorber =
    nested.length > 0 &&
    new AbsorbedEffects(nested).under(rowWhitener, covariance.tiesRows ? covariance.blocks() : undefined);
  if (absorber)
    for (const dummy of dummies) {
      const before = dot(dummy, dummy);
      absorber.absorb(dummy);
      if (dot(dummy, dummy) < 1e-18 * before) dummy.fill(0);
    }
  const { rFactor, kept } = withoutAliased(rFactorOf(dummies), dummies.length);
  return divideByRFactor(
    kept.map((j) => dummies[j]),
    rFactor,
  );
}

/**
 * Absorbed effects spread a regressor that one class of rows decides over the others, but most of it stays in that
 * class. So where every class has little of the regressors' leverage, the costly search is spared.
 */
export function hasHeavyClass(fit: Fit, classes?: Partition): boolean {
  const own = fit.regression().regressorLeverages();
  if (!classes) return own.some((leverage) => leverage > HEAVY);
  const leverages = new Float64Array(classes.count);
  for (let i = 0; i < own.length; i++) leverages[classes.codes[i]] += own[i];
  return leverages.some((leverage) => leverage > HEAVY);
}
