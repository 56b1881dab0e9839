// Each level's own intercept and slopes: all that the model gives it along the columns of its random terms.
import { type Partition } from "../numeric/partition";
import { addScaled } from "../numeric/vectors";
import type { GroupEffects } from "../result";
import { sumsBy } from "./classes";
import type { Fit } from "./fit";
import { type Effect, effectsOf, weightedResiduals } from "./group-effects";

/** Per level, what `z` must be multiplied by to give the column, if in every level something does. */
function multiplesOf(levels: Partition, z: Float64Array, column: Float64Array): Float64Array | undefined {
  const squares = sumsBy(levels, z, z);
  const multiples = sumsBy(levels, z, column).map((sum, level) => (squares[level] > 0 ? sum / squares[level] : 0));
  const isMultiple = (value: number, i: number) =>
    Math.abs(value - multiples[levels.codes[i]] * z[i]) <= 1e-9 * Math.abs(value);
  return column.every(isMultiple) ? multiples : undefined;
}

/**
 * Per effect and level. A regressor that is constant within the levels joins their intercepts, its interaction joins
 * their slopes, and so do the effects of the groups that they lie in. Absorbed effects leave none.
 */
export function ownCoefficients(fit: Fit): Float64Array[] | undefined {
  if (fit.absorber) return undefined;
  const effects = effectsOf(fit);
  const weighted = weightedResiduals(fit);
  const ofEffect = ({ levels, covariances, z }: Effect) => {
    const estimates = sumsBy(levels, covariances, weighted);
    return z.map((value, i) => value * estimates[levels.codes[i]]);
  };
  const parts = [
    ...fit.design.x.map((column, j) => ({ column, size: fit.coefficients[j] })),
    ...effects.map((effect) => ({ column: ofEffect(effect), size: 1 })),
  ];
  const taken = new Map(effects.map(({ term }) => [term.group, new Set<object>()]));
  return effects.map(({ term, levels, z }) => {
    const sums = new Float64Array(levels.count);
    for (const part of parts) {
      const multiples = taken.get(term.group)?.has(part) ? undefined : multiplesOf(levels, z, part.column);
      if (!multiples) continue;
      taken.get(term.group)?.add(part);
      addScaled(sums, part.size, multiples);
    }
    return sums;
  });
}

export function withOwnCoefficients(fit: Fit, effects?: GroupEffects[]): GroupEffects[] | undefined {
  const own = effects && ownCoefficients(fit);
  if (!own) return effects;
  return effects.map((each, k) => ({
    ...each,
    levels: each.levels.map((level, at) => ({ ...level, own: own[k][at] })),
  }));
}
