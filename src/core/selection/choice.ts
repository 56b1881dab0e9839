// Which error model to recommend. The lowest AIC is not safe: it drops a dependence that a short sample fails to prove,
// and adopts a rich one by chance. So the correlation that the layout implies is the starting point, and anything more
// must earn its place. `npm run bench:coverage` measures what following this rule does to an interval.
import { correlationOf, varianceOf } from "../covariance/registry";
import type { StructureSpec } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { INDEPENDENT, keyOf, type Proposal, visitColumn } from "./candidates";
import { likeliestVariances } from "./spread";
import { byAic, isSound, type SoundTrial, type Trials } from "./trials";

/** In −2 log-likelihood: the price of an error parameter, and of leaving the structures that the layout implies. */
const [PER_PARAMETER, DEPARTURE] = [3, 3];
/** A variance function is adopted under this p, multiplied by the chances that it had. */
const UNEQUAL = 0.05;

/** The most parameters of a plain correlation. */
const PLAIN = 3;

export interface Choice {
  readonly independent: SoundTrial;
  readonly chosen: SoundTrial;
  /** Of the evidence for `chosen` against independent errors, multiplied by the number of chances that it had. */
  readonly p: number;
}

const gain = (richer: SoundTrial, simpler: SoundTrial) => Math.max(0, 2 * (richer.logLik - simpler.logLik));

const tail = (statistic: number, richer: SoundTrial, simpler: SoundTrial) =>
  chiSquareTail(statistic, Math.max(1, richer.parameters - simpler.parameters));

/** Heavy tails swell a likelihood ratio for variances by (kurtosis − 1)/2, and would pass for unequal ones. */
function varianceP(richer: SoundTrial, simpler: SoundTrial): number {
  const swelling = ({ kurtosis }: SoundTrial) => Math.max(1, (kurtosis - 1) / 2);
  return tail((2 * gain(richer, simpler)) / (swelling(richer) + swelling(simpler)), richer, simpler);
}

function together(variance: StructureSpec, correlation?: StructureSpec): Proposal {
  return { variance, correlation, nests: correlation ? [{ variance }, { correlation }] : [INDEPENDENT] };
}

class Chooser {
  constructor(
    private readonly trials: Trials,
    private readonly independent: SoundTrial,
  ) {}

  private isOwn(correlation?: StructureSpec): boolean {
    const own = this.trials.design.model.correlation;
    return own !== undefined && keyOf({ correlation }) === keyOf({ correlation: own });
  }

  private isImplied(correlation?: StructureSpec): boolean {
    return this.isOwn(correlation) || this.trials.find({ correlation })?.proposal.isImplied === true;
  }

  private cheapest(trials: readonly SoundTrial[]): SoundTrial | undefined {
    const price = ({ logLik, parameters, proposal }: SoundTrial) =>
      -2 * logLik + PER_PARAMETER * parameters + (this.isImplied(proposal.correlation) ? 0 : DEPARTURE);
    return trials.toSorted((a, b) => price(a) - price(b)).at(0);
  }

  private correlated(): SoundTrial[] {
    return this.trials.all.filter(isSound).filter(({ proposal }) => proposal.correlation && !proposal.variance);
  }

  private correlation(mostParameters = Infinity): SoundTrial {
    const { independent } = this;
    const all = this.correlated().filter(({ parameters }) => parameters <= mostParameters);
    // A matrix that the user supplies is knowledge, not a guess.
    const known = all.find(
      ({ proposal }) => this.isOwn(proposal.correlation) && proposal.correlation?.type === "matrix",
    );
    // Only a structure that does not hold independence as a special case can fit worse than it.
    const plausible = all.filter(({ logLik }) => logLik > independent.logLik - DEPARTURE);
    return known ?? this.cheapest(plausible) ?? independent;
  }

  /** The variance functions worth trying together with a correlation, and the chances that they had. */
  private variances(simpler: SoundTrial): { variances: StructureSpec[]; chances: number } {
    const { trials, independent } = this;
    const { correlation } = simpler.proposal;
    if (trials.design.model.scale === "known") return { variances: [], chances: 1 };
    const hasRowResiduals = correlation && !correlationOf(correlation).unordered;
    const { variances, chances } = likeliestVariances(trials.fitOf(hasRowResiduals ? simpler : independent));
    const alone = trials.all.filter(({ proposal }) => proposal.variance && !proposal.correlation);
    const best = alone.filter(isSound).sort(byAic).at(0);
    const visits = visitColumn(trials.design);
    const others = [
      best && byAic(best, independent) < 0 && best.proposal.variance,
      visits !== undefined && { type: "by-group", on: visits },
    ];
    return { variances: [...variances, ...others.flatMap((variance) => variance || [])], chances };
  }

  choose(): Choice {
    const { trials, independent } = this;
    // Correlated errors pass for unequal variances more often than the reverse, so they are settled first.
    const simpler = this.correlation();
    // A matrix of many parameters comes with its own variances. Others are tried with the best plain correlation.
    const plain = simpler.parameters <= PLAIN ? simpler : this.correlation(PLAIN);
    const { variances, chances } = this.variances(plain);
    for (const variance of variances) trials.run(together(variance, plain.proposal.correlation));

    const partner = ({ proposal }: SoundTrial) => trials.find({ correlation: proposal.correlation });
    const spreadP = (trial: SoundTrial) => {
      const equal = partner(trial);
      return trial.proposal.variance && equal && isSound(equal) ? chances * varianceP(trial, equal) : 1;
    };
    const own = keyOf({ variance: trials.design.model.variance });
    const unequal = trials.all.filter(isSound).filter((trial) => {
      const { variance, correlation: its } = trial.proposal;
      return (
        variance &&
        !its === !simpler.proposal.correlation &&
        spreadP(trial) < (keyOf({ variance }) === own ? chances : 1) * UNEQUAL
      );
    });
    const chosen = this.cheapest([simpler, ...unequal]) ?? simpler;

    const implied = this.correlated().filter(({ proposal }) => this.isImplied(proposal.correlation)).length;
    const equal = partner(chosen);
    const correlationP =
      chosen.proposal.correlation && equal && isSound(equal) ? tail(gain(equal, independent), equal, independent) : 1;
    return { independent, chosen, p: Math.min(1, (implied + 1) * Math.min(correlationP, spreadP(chosen))) };
  }
}

/** The model's own structures, alone and together. Weights from residuals have no likelihood to be judged by. */
export function ownProposals({ design: { model } }: Trials): Proposal[] {
  const { correlation } = model;
  const variance = model.variance && varianceOf(model.variance).feasible ? undefined : model.variance;
  return [
    { correlation, nests: [] },
    { variance, correlation, nests: [] },
  ];
}

/** Among the candidates that have been tried. Undefined where even independent errors have no likelihood. */
export function choose(trials: Trials): Choice | undefined {
  const independent = trials.run({ nests: [] });
  return isSound(independent) ? new Chooser(trials, independent).choose() : undefined;
}
