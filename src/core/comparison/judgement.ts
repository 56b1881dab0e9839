// One row of the comparison.
import type { Analysis } from "../analysis/analysis";
import { figure, PERFECT } from "../fit/figures";
import { fitStatisticsOf } from "../fit/fit-statistics";
import { steadyFigures } from "../fit/twin";
import { inferenceOf } from "../inference/twinned";
import { REML } from "../model/procedure";
import { total } from "../numeric/vectors";
import { ARBITRARY } from "../phrases";
import type { Progress } from "../progress";
import type { Compared, ComparedCoefficient } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { coefficientsOf } from "../tests/coefficients";
import { estimationWarnings } from "../warnings/warnings";
import { bestVariances, Mismatch } from "./mismatch";
import { repeated } from "./repeated";
import { simulate } from "./simulation";
import { sizesOf } from "./size";

const OTHER_SAMPLE = "the two analyses count different observations; give both the same frequency weights";
const TOO_MANY = "the frequencies add up to too many observations to simulate";
/** Of rows that are repeated by their frequencies. */
const MOST_CELLS = 1e7;

/** A variance is held to the standard of its root. */
const asForRoot = (variance: number) => 2 * variance;

/** How often the analysis's tests reject: with its error parameters held, and with `simulate` also estimated anew. */
function ratesOf(
  { model, result: { level } }: Analysis,
  mismatch: Mismatch,
  standardErrors: StandardErrors,
  dfs: readonly (number | null)[],
  progress: Progress,
) {
  const { truth, rival } = mismatch;
  const isRepeated = truth.covariance.weights.counts !== undefined;
  if (isRepeated && truth.observations * dfs.length > MOST_CELLS) return undefined;
  const long = isRepeated ? new Mismatch(repeated(truth), repeated(rival)) : mismatch;
  const tested = isRepeated ? standardErrors.of(long.rival) : standardErrors;
  return {
    ...sizesOf(long, tested, dfs, level, progress),
    drawn: model.simulate && simulate(long.truth, tested, level, model.simulate, progress),
  };
}

/** One analysis held against the truth, which may be that analysis itself. */
export function judged(analysis: Analysis, name: string, standardErrors: StandardErrors, progress: Progress): Compared {
  const truth = analysis.fit;
  const { fit } = standardErrors;
  const reported = coefficientsOf(inferenceOf(standardErrors), analysis.result.level);
  const statistics = fitStatisticsOf(fit);
  // A rival of a family is fitted to its working response, and has no likelihood of the response itself.
  const isLinearised = fit.design.outcome !== undefined;
  const { logLik, aic, bic } = isLinearised && fit !== truth ? { logLik: null, aic: null, bic: null } : statistics;
  const { sigma } = statistics;
  const mismatch = new Mismatch(truth, fit);

  const obstacle = truth.isPerfect ? PERFECT : mismatch.isSameSample ? undefined : OTHER_SAMPLE;
  const variances = obstacle
    ? reported.map(() => NaN)
    : [...steadyFigures(mismatch, (each) => each.variances(), asForRoot)];
  const steadyBest = steadyFigures(truth, bestVariances, asForRoot);
  const dfs = reported.map(({ se, df }, j) => (se === null || Number.isNaN(variances[j]) ? NaN : df));
  const rates = obstacle ? undefined : ratesOf(analysis, mismatch, standardErrors, dfs, progress);
  const { sizes = dfs.map(() => NaN), method = "none", drawn } = rates ?? {};
  const scale = obstacle || isLinearised ? undefined : mismatch.scaleRatio(progress);
  const coefficients = reported.map(({ term, estimate, se, reason }, j): ComparedCoefficient => {
    const isLost = Number.isNaN(variances[j]);
    const { sd, size } = drawn?.coefficients[j] ?? {};
    return {
      ...{ term, estimate, se },
      trueSe: figure(Math.sqrt(variances[j])),
      efficiency: figure(Math.min(1, steadyBest[j] / variances[j])),
      size: figure(sizes[j]),
      simulated: drawn && (isLost ? { sd: null, size: null } : { sd: figure(sd ?? NaN), size: figure(size ?? NaN) }),
      reason:
        obstacle ??
        reason ??
        (Number.isNaN(variances[j] + steadyBest[j]) ? ARBITRARY : Number.isNaN(sizes[j]) ? TOO_MANY : undefined),
    };
  });
  return {
    ...{ name, logLik, aic, bic, coefficients },
    isRestricted: logLik !== null && fit.method === REML,
    sizeMethod: method,
    varianceRatio: figure(Math.max(1, total(variances) / total(steadyBest))),
    scaleRatio: scale
      ? figure(steadyFigures(mismatch, (each) => [(each === mismatch ? scale : each.scaleRatio(progress)).ratio])[0])
      : null,
    draws: drawn?.draws,
    notes: [
      ...(fit === truth
        ? []
        : estimationWarnings(standardErrors, { coefficients: reported, sigma }).map(({ message }) => message)),
      ...(scale?.isExact === false ? ["its scale ratio is estimated from seeded probes"] : []),
      ...(analysis.model.simulate && !rates ? [`nothing was simulated: ${obstacle ?? TOO_MANY}`] : []),
    ],
  };
}
