// Draws from the fitted model, with everything estimated anew in each.
import { planFor } from "../catalogue";
import type { Design } from "../design/design";
import { type Fit, solve } from "../fit/fit";
import { followsFitted } from "../model/model";
import { REML } from "../model/procedure";
import { rFactorOf } from "../numeric/qr";
import { Random } from "../numeric/random";
import { addScaled, combination } from "../numeric/vectors";
import { unlessRefused } from "../problems";
import { type Progress, silent } from "../progress";
import type { Reach } from "../standard-errors/estimator";
import { StandardErrors } from "../standard-errors/standard-errors";
import { bestVariances } from "./mismatch";
import { RunningMean } from "./running-mean";
import { chanceOfMissing } from "./size";

/** Operations that the model's own rejection rate may take unasked. */
const BUDGET = 1.5e9;
/** A draw takes as long as this many likelihoods besides its own, in setting the covariance up and in t quantiles. */
const OVERHEAD = 10;
/** Its standard error is aimed at the first, and must reach the second. */
const [AIM, ENOUGH] = [0.004, 0.005];

function drawer(truth: Fit, seed: number): () => Design {
  const { design, factor, sigmaSquared, coefficients } = truth;
  const means = combination(design.x, coefficients);
  const random = new Random(seed);
  return () => {
    const noise = random.normals(new Float64Array(means.length));
    factor.multiply([noise]);
    const y = addScaled(means.slice(), Math.sqrt(sigmaSquared), noise);
    design.layout.absorbed()?.unweighted().absorb(y);
    return { ...design, y, rFactor: rFactorOf([...design.x, y]) };
  };
}

/** A test that itself draws at random does so more sparingly here, and anew for each sample. */
function reachesOf(standardErrors: StandardErrors, level: number, seed: number): Reach[] {
  const { fit, estimator } = standardErrors;
  const ownTest = estimator.ownTest && estimator.redrawn?.(fit.regression().residuals, seed).ownTest;
  return standardErrors
    .directions()
    .map((direction) => ownTest?.(direction).reach(level) ?? standardErrors.reach(direction, level));
}

const isMissed = ({ below, above }: Reach, error: number) => error > below || -error > above;

/** Per coefficient of a draw: the estimate, and how far its interval reaches. Undefined if it cannot be fitted. */
function refitter(
  { fit: { covariance, method, values }, spec }: StandardErrors,
  level: number,
  startsAtEstimates: boolean,
  onStep: Progress = silent,
) {
  const base = covariance.on(covariance.layout);
  const { procedure } = planFor(covariance.errors);
  let seed = 0;
  const start = startsAtEstimates ? values : undefined;
  return (design: Design) =>
    unlessRefused(() => {
      const fit = procedure.fit(design, base, { method, progress: onStep, isRough: true, start });
      return { fit, reaches: reachesOf(new StandardErrors(fit, spec, onStep), level, ++seed) };
    });
}

/** The same seed gives every analysis the same draws. */
export function simulate(
  truth: Fit,
  analysis: StandardErrors,
  level: number,
  { draws, seed = 1 }: { draws: number; seed?: number },
  progress: Progress,
) {
  const next = drawer(truth, seed);
  // A full search in every draw would take hours with a dense matrix.
  const refit = refitter(analysis, level, analysis.fit.covariance.denseCost > 0);
  const tallies = Array.from(truth.coefficients, () => ({
    estimates: new RunningMean(),
    rejections: new RunningMean(),
  }));
  for (let done = 0; done < draws; done++) {
    progress({ task: "Simulating", done, total: draws });
    const { fit, reaches = [] } = refit(next()) ?? {};
    fit?.coefficients.forEach((value, j) => {
      tallies[j].estimates.add(value);
      if (!Number.isNaN(reaches[j].below))
        tallies[j].rejections.add(+isMissed(reaches[j], value - truth.coefficients[j]));
    });
  }
  return {
    draws: tallies[0].estimates.count,
    coefficients: tallies.map(({ estimates, rejections }) => ({
      sd: estimates.deviation,
      size: rejections.count > 0 ? rejections.mean : NaN,
    })),
  };
}

/**
 * The model's own rejection rates with its error parameters estimated anew; undefined where that would take too long.
 * GLS at the true parameters is independent of the residuals, and so of all that is estimated from them. Its error is
 * integrated out of each draw, unless the variance follows the fitted values.
 */
export function refittedSizes(
  standardErrors: StandardErrors,
  isWanted: readonly boolean[],
  level: number,
  progress: Progress,
): number[] | undefined {
  const truth = standardErrors.fit;
  const { design, covariance, values } = truth;
  const width = design.x.length + 1;
  const evaluation =
    2e4 * Math.max(1, covariance.free.length) + design.y.length * width * (width + 10) + covariance.denseCost;
  const fewest = design.y.length < 200 ? 200 : 25;
  if (fewest * (5 + 8 * covariance.free.length) * evaluation > BUDGET) return undefined;
  const isCounted = followsFitted(covariance.errors);
  // Each likelihood and each round of a draw, for its fit or its degrees of freedom, reports one step.
  let steps = 0;
  const [next, refit] = [drawer(truth, 1), refitter(standardErrors, level, true, () => void steps++)];
  const spreads = bestVariances(truth).map(Math.sqrt);
  const rates = spreads.map(() => new RunningMean());
  const isWithin = (error: number) =>
    rates.every((rate, j) => !isWanted[j] || (rate.count >= fewest && rate.standardError <= error));
  for (let spent = 0, done = 0; spent < BUDGET && !isWithin(AIM); done++) {
    progress({ task: "Simulating the model's own rejection rate", done });
    // The error falls as the root of the work, so a hopeless case shows early.
    const reachable = (1 + 2 / Math.sqrt(done)) * ENOUGH * Math.sqrt(BUDGET / spent);
    if (done === 10 && fewest * spent > 10 * BUDGET) return undefined;
    if (done % 50 === 49 && rates.some((rate, j) => isWanted[j] && !(rate.standardError < reachable))) return undefined;
    const drawn = next();
    const { fit, reaches = [] } = refit(drawn) ?? {};
    spent = ((done + 1) * OVERHEAD + steps) * evaluation;
    if (!fit) continue;
    const centres = isCounted ? truth.coefficients : solve(drawn, covariance, values, REML).coefficients;
    rates.forEach((rate, j) => {
      const [offset, reach] = [fit.coefficients[j] - centres[j], reaches[j]];
      if (Number.isNaN(reach.below)) return;
      rate.add(isCounted ? +isMissed(reach, offset) : chanceOfMissing(reach, offset, spreads[j]));
    });
  }
  return isWithin(ENOUGH) ? rates.map(({ mean }) => mean) : undefined;
}
