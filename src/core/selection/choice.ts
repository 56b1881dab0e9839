// Which error model to recommend. The lowest AIC is not safe: it drops a dependence that a short sample fails to prove,
// and adopts a rich one by chance. So the correlation that the layout implies is the starting point, and anything more
// must earn its place. `npm run bench:coverage` measures what following this rule does to an interval.
import { correlationOf, hasFeasibleVariance } from "../covariance/registry";
import { chiSquareTail } from "../numeric/distributions";
import { together, visitColumn } from "./candidates";
import type { Factors } from "./factors";
import { hasGivenVariances } from "./families";
import { thinLevel } from "./objections";
import { type Selected, selectRandomTerms } from "./random-terms";
import { likeliestVariances } from "./spread";
import { dependenceOf, isDense, isDependent, keyOf, type Structures } from "./structures";
import { byAic, extra, gain, isSound, type SoundTrial, type Trials, widens } from "./trials";

/** In −2 log-likelihood: the price of an error parameter, and of leaving the structures that the layout implies. */
const [PER_PARAMETER, DEPARTURE] = [3, 3];
/** A variance function is adopted under this p, multiplied by the chances that it had. */
const UNEQUAL = 0.05;
/** A structure that widens a standard error by this factor is adopted on weak evidence. */
const WIDER = 1.1;
/** That evidence, as the likelihood ratio for each further parameter: of an elaborate correlation, and of anything else. */
const [ELABORATE_HINT, HINT] = [2, 1];
/** The most parameters of a plain correlation. */
const PLAIN = 3;

const structureOf = ({ proposal: { correlation } }: SoundTrial) => correlation && correlationOf(correlation);

export interface Choice {
  readonly chosen: SoundTrial;
  /** The evidence for each of its parts, multiplied by the number of chances that it had; 1 for a part that it lacks. */
  readonly p: { readonly correlation: number; readonly variance: number };
  readonly confounders: readonly string[];
}

/** Heavy tails swell a likelihood ratio for variances by (kurtosis − 1)/2, and would pass for unequal ones. */
function varianceP(unequal: SoundTrial, equal: SoundTrial): number {
  const swelling = ({ kurtosis }: SoundTrial) => Math.max(1, (kurtosis - 1) / 2);
  return chiSquareTail((2 * gain(unequal, equal)) / (swelling(unequal) + swelling(equal)), extra(unequal, equal));
}

/** To adopt it wrongly costs a little width, and to ignore it wrongly costs coverage. */
function isPrudent(richer: SoundTrial, simpler: SoundTrial, hint: number): boolean {
  return widens(richer, simpler, WIDER) && gain(richer, simpler) > hint * extra(richer, simpler);
}

class Chooser {
  constructor(
    private readonly trials: Trials,
    private readonly independent: SoundTrial,
    private readonly factors: Factors,
  ) {}

  private isOwn(part: "variance" | "correlation", spec: Structures[typeof part]): boolean {
    const own = this.trials.design.model[part];
    return own !== undefined && keyOf({ [part]: spec }) === keyOf({ [part]: own });
  }

  private isImplied(structures: Structures): boolean {
    const proposed = this.trials.find(dependenceOf(structures))?.proposal;
    return this.isOwn("correlation", structures.correlation) || proposed?.isImplied === true;
  }

  private cheapest(trials: readonly SoundTrial[]): SoundTrial | undefined {
    const price = ({ logLik, parameters, proposal }: SoundTrial) =>
      -2 * logLik + PER_PARAMETER * parameters + (this.isImplied(proposal) ? 0 : DEPARTURE);
    return trials.toSorted((a, b) => price(a) - price(b)).at(0);
  }

  private correlated(): SoundTrial[] {
    return this.trials.all.filter(isSound).filter(({ proposal }) => isDependent(proposal) && !proposal.variance);
  }

  private bestCorrelation(mostParameters = Infinity): SoundTrial {
    const all = this.correlated().filter(({ parameters }) => parameters <= mostParameters);
    // A matrix that the user supplies is knowledge, not a guess.
    const known = all.find((trial) => structureOf(trial)?.isSupplied);
    // Only a structure that does not hold independence as a special case can fit worse than it.
    const plausible = all.filter(({ logLik }) => logLik > this.independent.logLik - DEPARTURE);
    const best = known ?? this.cheapest(plausible);
    if (!best || known) return best ?? this.independent;
    const hintFor = ({ proposal }: SoundTrial) => (this.isImplied(proposal) ? HINT : ELABORATE_HINT);
    return this.cheapest(plausible.filter((trial) => isPrudent(trial, best, hintFor(trial)))) ?? best;
  }

  /** Fits the likeliest variance functions together with this correlation, and counts the chances that they had. */
  private tryVariances(equal: SoundTrial): number {
    const { trials, independent } = this;
    const { design } = trials;
    const { correlation } = equal.proposal;
    // Beside absorbed effects and a correlation each variance is slow to fit, and the sandwich allows for them all.
    if (hasGivenVariances(design.model) || (correlation && design.layout.absorbed())) return 1;
    const hasRowResiduals = correlation && !correlationOf(correlation).unordered;
    const { variances, chances, p } = likeliestVariances(trials.fitOf(hasRowResiduals ? equal : independent));
    if (isDense(equal.proposal) && p > UNEQUAL) return chances;

    const alone = trials.all.filter(({ proposal }) => proposal.variance && !isDependent(proposal));
    const best = alone.filter(isSound).sort(byAic).at(0);
    const visits = visitColumn(design);
    const others = [
      best && byAic(best, independent) < 0 && best.proposal.variance,
      visits !== undefined && { type: "by-group", on: visits },
    ];
    for (const variance of [...variances, ...others])
      if (variance && !thinLevel(design, variance)) trials.run(together(variance, equal.proposal));
    return chances;
  }

  /** The same correlation with equal variances. */
  private equalOf({ proposal }: SoundTrial): SoundTrial | undefined {
    const equal = this.trials.find(dependenceOf(proposal));
    return equal && isSound(equal) ? equal : undefined;
  }

  /** The trials with a variance function that passes this test against their own correlation alone. */
  private unequal(isCorrelated: boolean, passes: (unequal: SoundTrial, equal: SoundTrial) => boolean): SoundTrial[] {
    return this.trials.all.filter(isSound).filter((trial) => {
      const equal = this.equalOf(trial);
      return trial.proposal.variance && equal && isDependent(trial.proposal) === isCorrelated && passes(trial, equal);
    });
  }

  private evidenceFor(chosen: SoundTrial, chances: number): Choice["p"] {
    const { independent } = this;
    const { proposal } = chosen;
    const equal = this.equalOf(chosen) ?? independent;
    const families = 1 + this.correlated().filter(({ proposal }) => this.isImplied(proposal)).length;
    const correlationP = isDependent(proposal) ? chiSquareTail(gain(equal, independent), extra(equal, independent)) : 1;
    return {
      correlation: Math.min(1, families * correlationP),
      variance: proposal.variance ? Math.min(1, families * chances * varianceP(chosen, equal)) : 1,
    };
  }

  /** Beside further random terms, a variance function is slow to fit. Only the user's own is kept, and the rest is left to the sandwich. */
  private withTerms({ chosen, p, confounders }: Selected, plain: SoundTrial): Choice {
    const { model } = this.trials.design;
    const own =
      model.variance && !hasFeasibleVariance(model) && this.trials.run(together(model.variance, chosen.proposal));
    const variance = own && isSound(own) ? varianceP(own, chosen) : 1;
    const correlation = Math.min(p, this.evidenceFor(plain, 1).correlation);
    return {
      chosen: own && isSound(own) && variance < UNEQUAL ? own : chosen,
      p: { correlation, variance },
      confounders,
    };
  }

  choose(): Choice {
    // Correlated errors pass for unequal variances more often than the reverse, so they are settled first.
    const [best, plain] = [this.bestCorrelation(), this.bestCorrelation(PLAIN)];
    const selected = selectRandomTerms(this.trials, plain, this.factors);
    if (selected.chosen !== plain && (best === plain || byAic(selected.chosen, best) < 0))
      return this.withTerms(selected, plain);
    const isCorrelated = best !== this.independent;
    // A matrix of many parameters comes with its own variances. Others are tried with the best plain correlation.
    const chances = this.tryVariances(plain);
    const proved = this.unequal(isCorrelated, (unequal, equal) => {
      const isOwn = this.isOwn("variance", unequal.proposal.variance);
      return (isOwn ? 1 : chances) * varianceP(unequal, equal) < UNEQUAL;
    });
    const supported = this.cheapest([best, ...proved]) ?? best;
    const prudent = this.unequal(
      isCorrelated,
      (unequal, equal) => equal === supported && isPrudent(unequal, equal, HINT),
    );
    // Beside a whole matrix of correlations, a variance for each time costs little and is what an analysis plan says.
    const whole = this.unequal(
      isCorrelated,
      (_, equal) => equal === supported && structureOf(supported)?.isUnstructured === true,
    );
    const chosen = this.cheapest([...prudent, ...whole]) ?? supported;
    return { chosen, p: this.evidenceFor(chosen, chances), confounders: selected.confounders };
  }
}

/** Among the candidates that have been tried. Undefined where even independent errors have no likelihood. */
export function choose(trials: Trials, factors: Factors): Choice | undefined {
  const independent = trials.run({ nests: [] });
  return isSound(independent) ? new Chooser(trials, independent, factors).choose() : undefined;
}
