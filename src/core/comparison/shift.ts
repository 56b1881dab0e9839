// Two analyses of a sound formula estimate the same thing. By Hausman's argument, the variance of their difference is
// the less efficient one's true variance less the efficient one's.
import type { Analysis } from "../analysis/analysis";
import type { Design } from "../design/design";
import type { Fit } from "../fit/fit";
import { hasRandomTerms, isOrdinary } from "../formula/error-model";
import { hasFamily, type Model, plainName, type Rival } from "../model/model";
import { normalQuantile } from "../numeric/distributions";
import { rounded } from "../phrases";
import type { Compared } from "../result";
import { foremostTerms } from "./foremost";
import { bestVariances, Mismatch } from "./mismatch";

/** The chance that any coefficient of a sound formula moves this far. It is small, as Ω is only estimated. */
const CHANCE = 0.001;

interface Pair {
  readonly term: string;
  readonly own: number;
  readonly rival: number;
  readonly ownVariance: number;
  readonly rivalVariance: number;
}

export interface Shift extends Pair {
  readonly rivalName: string;
  /** The difference, in its own standard deviations. */
  readonly z: number;
}

function largestShift(design: Design, rivalName: string, pairs: readonly Pair[]): Shift | undefined {
  const { terms } = foremostTerms(design);
  const limit = -normalQuantile(CHANCE / 2 / terms.length);
  return pairs
    .filter(({ term, own, rival, ownVariance }) => terms.includes(term) && (own - rival) ** 2 > ownVariance)
    .map((pair) => {
      const z = Math.abs(pair.own - pair.rival) / Math.sqrt(pair.rivalVariance - pair.ownVariance);
      return { ...pair, rivalName, z };
    })
    .filter(({ z }) => Number.isFinite(z) && z > limit)
    .sort((a, b) => b.z - a.z)
    .at(0);
}

/** The estimate that the model moves too far from a rival's, if there is one. */
export function shiftIn({ design, result }: Analysis, { name, coefficients }: Compared): Shift | undefined {
  const pairs = coefficients.map(({ term, estimate, trueSe, efficiency }, j) => {
    const rivalVariance = (trueSe ?? NaN) ** 2;
    const own = result.coefficients[j].estimate ?? NaN;
    return { term, own, rival: estimate ?? NaN, rivalVariance, ownVariance: rivalVariance * (efficiency ?? NaN) };
  });
  return largestShift(design, name, pairs);
}

/** The model's own analysis without its correlation and its variance function. */
export function withoutStructures(model: Model): Rival {
  const { weights, knownVariance } = model;
  const errors = { weights, knownVariance, random: hasRandomTerms(model) || undefined };
  const isMixed = errors.random ?? knownVariance;
  return {
    ...errors,
    name: isMixed ? "the simpler model" : isOrdinary(errors) || hasFamily(model) ? plainName(model) : "WLS",
  };
}

/** The same, without the cost of a whole comparison. Both fits have their rows in one order. */
export function shiftBetween(fit: Fit, rival: Fit, rivalName = "OLS"): Shift | undefined {
  const { design } = fit;
  const ownVariances = bestVariances(fit);
  const rivalVariances = new Mismatch(fit, rival).variances();
  const pairs = design.names.map((term, j) => ({
    term,
    own: fit.coefficients[j],
    rival: rival.coefficients[j],
    ownVariance: ownVariances[j],
    rivalVariance: rivalVariances[j],
  }));
  return largestShift(design, rivalName, pairs);
}

export function shiftInWords({ term, own, rival, rivalName, z }: Shift, subject = "The error model"): string {
  return (
    `${subject} moves ${term} from ${rounded(rival)} by ${rivalName} to ${rounded(own)}, which is ${rounded(z, 2)} standard deviations of that difference. ` +
    "An error model alone cannot do that: the formula lacks a curve or a variable, or a regressor is correlated with the errors."
  );
}

export const TRUST_NEITHER = "Trust neither estimate until that is settled.";
