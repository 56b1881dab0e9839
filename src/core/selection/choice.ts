// Which error model to recommend. The lowest AIC is not safe: it drops a dependence that a short sample fails to prove,
// and adopts a rich one by chance. So the correlation that the layout implies is the starting point, and anything more
// must earn its place. `npm run bench:coverage` measures what following this rule does to an interval.
import { correlationOf } from "../covariance/registry";
import type { StructureSpec } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { INDEPENDENT, keyOf, type Proposal, visitColumn } from "./candidates";
import { thinLevel } from "./objections";
import { likeliestVariances } from "./spread";
import { byAic, isSound, type SoundTrial, type Trials } from "./trials";

/** In −2 log-likelihood: the price of an error parameter, and of leaving the structures that the layout implies. */
const [PER_PARAMETER, DEPARTURE] = [3, 3];
/** A variance function is adopted under this p, multiplied by the chances that it had. */
const UNEQUAL = 0.05;
/** One that widens a standard error by this factor needs only this likelihood ratio for each of its parameters. */
const [WIDER, HINT] = [1.1, 1];
/** The most parameters of a plain correlation. */
const PLAIN = 3;

export interface Choice {
  readonly chosen: SoundTrial;
  /** The evidence for each of its parts, multiplied by the number of chances that it had; 1 for a part that it lacks. */
  readonly p: { readonly correlation: number; readonly variance: number };
}

const gain = (richer: SoundTrial, simpler: SoundTrial) => Math.max(0, 2 * (richer.logLik - simpler.logLik));
const extra = (richer: SoundTrial, simpler: SoundTrial) => Math.max(1, richer.parameters - simpler.parameters);

/** Heavy tails swell a likelihood ratio for variances by (kurtosis − 1)/2, and would pass for unequal ones. */
function varianceP(unequal: SoundTrial, equal: SoundTrial): number {
  const swelling = ({ kurtosis }: SoundTrial) => Math.max(1, (kurtosis - 1) / 2);
  return chiSquareTail((2 * gain(unequal, equal)) / (swelling(unequal) + swelling(equal)), extra(unequal, equal));
}

/** To adopt it wrongly costs a little width, and to ignore it wrongly costs coverage. */
function isPrudent(unequal: SoundTrial, equal: SoundTrial): boolean {
  const widens = unequal.standardErrors.some((se, j) => se > WIDER * equal.standardErrors[j]);
  return widens && gain(unequal, equal) > HINT * extra(unequal, equal);
}

export function together(variance?: StructureSpec, correlation?: StructureSpec): Proposal {
  return { variance, correlation, nests: variance && correlation ? [{ variance }, { correlation }] : [INDEPENDENT] };
}

class Chooser {
  constructor(
    private readonly trials: Trials,
    private readonly independent: SoundTrial,
  ) {}

  private isOwn(part: "variance" | "correlation", spec?: StructureSpec): boolean {
    const own = this.trials.design.model[part];
    return own !== undefined && keyOf({ [part]: spec }) === keyOf({ [part]: own });
  }

  private isImplied(correlation?: StructureSpec): boolean {
    return this.isOwn("correlation", correlation) || this.trials.find({ correlation })?.proposal.isImplied === true;
  }

  private cheapest(trials: readonly SoundTrial[]): SoundTrial | undefined {
    const price = ({ logLik, parameters, proposal }: SoundTrial) =>
      -2 * logLik + PER_PARAMETER * parameters + (this.isImplied(proposal.correlation) ? 0 : DEPARTURE);
    return trials.toSorted((a, b) => price(a) - price(b)).at(0);
  }

  private correlated(): SoundTrial[] {
    return this.trials.all.filter(isSound).filter(({ proposal }) => proposal.correlation && !proposal.variance);
  }

  private bestCorrelation(mostParameters = Infinity): SoundTrial {
    const all = this.correlated().filter(({ parameters }) => parameters <= mostParameters);
    // A matrix that the user supplies is knowledge, not a guess.
    const known = all.find(({ proposal }) => proposal.correlation?.type === "matrix");
    // Only a structure that does not hold independence as a special case can fit worse than it.
    const plausible = all.filter(({ logLik }) => logLik > this.independent.logLik - DEPARTURE);
    return known ?? this.cheapest(plausible) ?? this.independent;
  }

  /** Fits the likeliest variance functions together with this correlation, and counts the chances that they had. */
  private tryVariances(equal: SoundTrial): number {
    const { trials, independent } = this;
    const { design } = trials;
    const { correlation } = equal.proposal;
    if (design.model.scale === "known") return 1;
    const hasRowResiduals = correlation && !correlationOf(correlation).unordered;
    const { variances, chances } = likeliestVariances(trials.fitOf(hasRowResiduals ? equal : independent));
    const alone = trials.all.filter(({ proposal }) => proposal.variance && !proposal.correlation);
    const best = alone.filter(isSound).sort(byAic).at(0);
    const visits = visitColumn(design);
    const others = [
      best && byAic(best, independent) < 0 && best.proposal.variance,
      visits !== undefined && { type: "by-group", on: visits },
    ];
    for (const variance of [...variances, ...others])
      if (variance && !thinLevel(design, variance)) trials.run(together(variance, correlation));
    return chances;
  }

  /** The same correlation with equal variances. */
  private equalOf({ proposal: { correlation } }: SoundTrial): SoundTrial | undefined {
    const equal = this.trials.find({ correlation });
    return equal && isSound(equal) ? equal : undefined;
  }

  /** The trials with a variance function that passes this test against their own correlation alone. */
  private unequal(isCorrelated: boolean, passes: (unequal: SoundTrial, equal: SoundTrial) => boolean): SoundTrial[] {
    return this.trials.all.filter(isSound).filter((trial) => {
      const { variance, correlation } = trial.proposal;
      const equal = this.equalOf(trial);
      return variance && equal && (correlation !== undefined) === isCorrelated && passes(trial, equal);
    });
  }

  private evidenceFor(chosen: SoundTrial, chances: number): Choice["p"] {
    const { independent } = this;
    const { variance, correlation } = chosen.proposal;
    const equal = this.equalOf(chosen) ?? independent;
    const families = 1 + this.correlated().filter(({ proposal }) => this.isImplied(proposal.correlation)).length;
    const correlationP = correlation ? chiSquareTail(gain(equal, independent), extra(equal, independent)) : 1;
    return {
      correlation: Math.min(1, families * correlationP),
      variance: variance ? Math.min(1, families * chances * varianceP(chosen, equal)) : 1,
    };
  }

  choose(): Choice {
    // Correlated errors pass for unequal variances more often than the reverse, so they are settled first.
    const best = this.bestCorrelation();
    const isCorrelated = best !== this.independent;
    // A matrix of many parameters comes with its own variances. Others are tried with the best plain correlation.
    const chances = this.tryVariances(this.bestCorrelation(PLAIN));
    const proved = this.unequal(isCorrelated, (unequal, equal) => {
      const isOwn = this.isOwn("variance", unequal.proposal.variance);
      return (isOwn ? 1 : chances) * varianceP(unequal, equal) < UNEQUAL;
    });
    const supported = this.cheapest([best, ...proved]) ?? best;
    const prudent = this.unequal(isCorrelated, (unequal, equal) => equal === supported && isPrudent(unequal, equal));
    const chosen = this.cheapest(prudent) ?? supported;
    return { chosen, p: this.evidenceFor(chosen, chances) };
  }
}

/** Among the candidates that have been tried. Undefined where even independent errors have no likelihood. */
export function choose(trials: Trials): Choice | undefined {
  const independent = trials.run({ nests: [] });
  return isSound(independent) ? new Chooser(trials, independent).choose() : undefined;
}
