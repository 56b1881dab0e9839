// Random terms by forward selection. Each round adds the first that earns its place, of the few that the residuals ask for most.
import { shiftBetween } from "../comparison/shift";
import { correlationOf } from "../covariance/registry";
import { type RandomEffects } from "../formula/random-terms";
import { hasFamily } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { absorbedIn, columnsOf, hasOwnMeans } from "./candidates";
import type { Factors } from "./factors";
import { isLeftToClusters, takesRandomTerms } from "./families";
import { type ScoredStep, scoredSteps } from "./random-steps";
import { isDense, type Structures, withEffects } from "./structures";
import { extra, gain, isSound, type SoundTrial, type Trials, widens } from "./trials";

const FITS_IN_A_ROUND = 3;
/** The selection ends once it has added this many parameters. Whatever it then lacks is left to the sandwich. */
const [MOST_PARAMETERS, MOST_BESIDE_A_CORRELATION] = [4, 2];
/**
 * By what the design says of a term: the p of its score test under which it is fitted, and the gain for each parameter
 * that is enough where it makes a standard error this much wider.
 */
const EVIDENCE = {
  assigned: { score: 0.6, hint: 0.05, wider: 1.01 },
  likely: { score: 0.2, hint: 1, wider: 1.1 },
  possible: { score: 0.005, hint: Infinity, wider: 1.1 },
};
/** A term is proved under this p, multiplied by the number of terms that had the chance. */
const PROVED = 0.02;
/** A column of fewer levels that only may be a unit is left alone, unless a standard error depends on it. */
const MANY_LEVELS = 10;

export interface Selected {
  readonly chosen: SoundTrial;
  /** Of the best-proved term that was added; 1 if none was. */
  readonly p: number;
  /** Columns that go with both the errors and a regressor, and were taken for variables that the formula lacks. */
  readonly confounders: readonly string[];
}

/** The structures that further terms are added to. The group keeps its share, which an exchangeable correlation had. */
function baseOf({ design }: Trials, { correlation, random = [] }: Structures): Structures {
  const { group } = design.model;
  if (correlation && !correlationOf(correlation).isExchangeable) return { correlation, random };
  if (group === undefined || hasOwnMeans(design, group) || design.random.some((term) => term.group === group))
    return { random };
  return { random: withEffects(random, { columns: columnsOf(design, group), intercept: true, slopes: [] }) };
}

export function selectRandomTerms(trials: Trials, start: SoundTrial, factors: Factors): Selected {
  const confounders = new Set<string>();
  let [chosen, p] = [start, 1];
  const { correlation } = start.proposal;
  // Beside absorbed effects there are no random terms, and beside a full matrix each would take minutes to try.
  const { design } = trials;
  const isOpen = absorbedIn(design).length === 0 && !isDense(start.proposal) && takesRandomTerms(design);
  const besideCorrelation = hasFamily(design.model) ? 0 : MOST_BESIDE_A_CORRELATION;
  const most = correlation && !correlationOf(correlation).isExchangeable ? besideCorrelation : MOST_PARAMETERS;
  while (isOpen && chosen.parameters - start.parameters < most) {
    const current = chosen;
    const base = baseOf(trials, current.proposal);
    const steps = scoredSteps(trials.fitOf(current), factors).filter(
      ({ classes }) => !isLeftToClusters(design, classes),
    );
    const run = (effects: RandomEffects) =>
      trials.run({ ...base, random: withEffects(base.random, effects), nests: [] });
    const pOf = (trial: SoundTrial) =>
      Math.min(1, (steps.length * chiSquareTail(gain(trial, current), extra(trial, current))) / 2);
    const earnsItsPlace = ({ effects, classes, standing }: ScoredStep) => {
      const trial = run(effects);
      if (!isSound(trial)) return false;
      const isWider = widens(trial, current, EVIDENCE[standing].wider);
      const isPrudent = isWider && gain(trial, current) > EVIDENCE[standing].hint * extra(trial, current);
      if (standing !== "possible") return isPrudent || pOf(trial) < PROVED;
      if (pOf(trial) >= PROVED || (!isWider && classes.count < MANY_LEVELS)) return false;
      const isConfounder = shiftBetween(trials.fitOf(trial), trials.fitOf(current)) !== undefined;
      if (isConfounder) confounders.add(effects.columns.join(":"));
      return !isConfounder;
    };
    const step = steps
      .filter(({ p, standing, effects }) => p < EVIDENCE[standing].score && !confounders.has(effects.columns.join(":")))
      .slice(0, FITS_IN_A_ROUND)
      .find(earnsItsPlace);
    const best = step && run(step.effects);
    if (!best || !isSound(best) || best.parameters <= current.parameters) break;
    [chosen, p] = [best, Math.min(p, pOf(best))];
  }
  return { chosen, p, confounders: [...confounders] };
}
