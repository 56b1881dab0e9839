// What the data say of each level's random effects: b = G·Z'·Ω⁻¹·r, with the coefficients and Ω taken as known.
import type { RandomRows } from "../covariance/random/random-effects";
import type { RandomDesign } from "../design/design";
import { type Partition, placesIn } from "../numeric/partition";
import { combination, dot } from "../numeric/vectors";
import type { GroupEffects } from "../result";
import { sumsBy } from "./classes";
import { figure } from "./figures";
import { type Fit, residualsOf } from "./fit";
import { outerSigma } from "./fit-statistics";

/** Of the solves that give the effects' standard deviations: about a second's work. */
const MOST_OPERATIONS = 5e7;

/** One effect of one random term. */
export interface Effect {
  readonly term: RandomDesign;
  readonly levels: Partition;
  readonly name: string;
  readonly z: Float64Array;
  /** Its variance, and each row's covariance with it, on the scale of Ω. */
  readonly variance: number;
  readonly covariances: Float64Array;
}

export function effectsOf({ covariance: { random, parts }, values }: Fit): Effect[] {
  if (!random) return [];
  const own = parts.valuesOf(random, values);
  return random.terms.flatMap((term) => {
    const { design } = term;
    const root = random.rootOfEffects(term, own);
    const levels = { codes: design.levels.codes, count: design.levels.names.length };
    return root.map((row, a) => {
      const ofG = root.map((other) => dot(row, other));
      const covariances = combination(design.z, ofG);
      return { term: design, levels, name: design.names[a], z: design.z[a], variance: ofG[a], covariances };
    });
  });
}

/** Ω⁻¹·r. */
export function weightedResiduals({ design, coefficients, factor }: Fit): Float64Array {
  const residuals = residualsOf(design, coefficients);
  factor.solve([residuals]);
  factor.solveTransposed([residuals]);
  return residuals;
}

/**
 * v'·Ω⁻¹·v for each level's own part v of a column; undefined where that takes too long. Levels of different blocks are
 * independent, so one solve serves a level of each.
 */
export function precisionsByLevel({ covariance, factor }: Fit, levels: Partition, column: Float64Array) {
  const blocks = covariance.blocks();
  const blockOf = new Int32Array(levels.count);
  levels.codes.forEach((level, row) => (blockOf[level] = blocks.codes[row]));
  const { places: turns, largest: solves } = placesIn({ codes: blockOf, count: blocks.count });
  if (solves * (column.length + covariance.denseCost ** (2 / 3)) > MOST_OPERATIONS) return undefined;
  const precisions = new Float64Array(levels.count);
  for (let turn = 0; turn < solves; turn++) {
    const part = column.map((entry, row) => (turns[levels.codes[row]] === turn ? entry : 0));
    factor.solve([part]);
    const squares = sumsBy(blocks, part, part);
    for (let level = 0; level < levels.count; level++)
      if (turns[level] === turn) precisions[level] = squares[blockOf[level]];
  }
  return precisions;
}

/** Z·b in any rows: what their levels' predicted effects add to each. A level that the fit never saw adds nothing. */
export function predictedEffectsIn(fit: Fit, rows: readonly RandomRows[]): Float64Array {
  const weighted = weightedResiduals(fit);
  const own = rows.flatMap(({ z, codes }) => z.map((column) => ({ column, codes })));
  const sums = new Float64Array(own[0].codes.length);
  for (const [k, { levels, covariances }] of effectsOf(fit).entries()) {
    const estimates = sumsBy(levels, covariances, weighted);
    const { column, codes } = own[k];
    for (let i = 0; i < sums.length; i++) if (codes[i] >= 0) sums[i] += column[i] * estimates[codes[i]];
  }
  return sums;
}

export const predictedEffectsByRow = (fit: Fit) => predictedEffectsIn(fit, fit.covariance.random?.rows ?? []);

export function predictedEffects(fit: Fit, effect: Effect): GroupEffects {
  const { term, name, levels, variance, covariances } = effect;
  const estimates = sumsBy(levels, covariances, weightedResiduals(fit));
  const explained = precisionsByLevel(fit, levels, covariances);
  const sdOf = (k: number) => (explained ? outerSigma(fit) * Math.sqrt(Math.max(0, variance - explained[k])) : NaN);
  return {
    group: term.group,
    effect: name,
    levels: term.levels.names.map((level, k) => ({ level, estimate: estimates[k], sd: figure(sdOf(k)) })),
  };
}

/** A fit that hangs on where its search stopped has none. */
export function groupEffectsOf(fit: Fit): GroupEffects[] | undefined {
  if (!fit.covariance.random || fit.twin || fit.isPerfect) return undefined;
  return effectsOf(fit).map((effect) => predictedEffects(fit, effect));
}
