// If the fitted model is the truth, what does each other analysis get wrong?
import type { Analysis } from "../../analyse";
import type { Fit } from "../../fit/fit";
import { checkConsistency } from "../../model/consistency";
import { describeErrors } from "../../model/words";
import { total } from "../../numeric/vectors";
import { AitkenError, attempt } from "../../problems";
import type { Progress } from "../../progress";
import type { Compared, ComparedCoefficient, Result } from "../../result";
import { ARBITRARY, figure, PERFECT, stands, steady } from "../figures";
import { goodnessOf } from "../goodness";
import { fitRival, reportedBy } from "../rivals";
import { estimationWarnings } from "../warnings/warnings";
import { bestVariances, Mismatch } from "./mismatch";
import { refittedSizes, simulate } from "./simulation";
import { sizesOf } from "./size";
import { verdictOf } from "./verdict";

const OTHER_SAMPLE = "the two analyses count different observations; give both the same frequency weights";
const NO_RATES = "rejection rates are not computed for rows that stand for several";

/** The true variances that do not depend on where a search stopped; NaN for the others. */
function steadyVariances(mismatch: Mismatch, nearby: Mismatch | undefined): number[] {
  return mismatch
    .variances()
    .map((variance, j) => (stands(Math.sqrt(variance), nearby && Math.sqrt(nearby.variances()[j])) ? variance : NaN));
}

/** One analysis held against the truth, which may be that analysis itself. */
export function judged(
  { fit: truth, model, result: { level } }: Analysis,
  name: string,
  fit: Fit,
  progress: Progress,
): Compared {
  const { uncertainty, coefficients: reported } = reportedBy(fit, level);
  const { logLik, aic, bic, sigma } = goodnessOf(fit);
  const mismatch = new Mismatch(truth, fit);
  const nearby = (truth.nearby ?? fit.nearby) && new Mismatch(truth.nearby ?? truth, fit.nearby ?? fit);
  const obstacle = truth.isPerfect ? PERFECT : mismatch.isSameSample ? undefined : OTHER_SAMPLE;
  const variances = obstacle ? reported.map(() => NaN) : steadyVariances(mismatch, nearby);
  const best = bestVariances(truth);
  const bestNearby = truth.nearby && bestVariances(truth.nearby);
  const steadyBest = best.map((variance, j) =>
    stands(Math.sqrt(variance), bestNearby && Math.sqrt(bestNearby[j])) ? variance : NaN,
  );
  const dfs = reported.map(({ se, df }, j) => (se === null || Number.isNaN(variances[j]) ? NaN : df));
  const { sizes, method } = sizesOf(mismatch, uncertainty, dfs, level, progress);
  const scale = obstacle ? undefined : mismatch.scaleRatio(progress);
  const isSimulated = !obstacle && !truth.omega.weights.counts;
  const drawn = model.simulate && isSimulated ? simulate(truth, fit, level, model.simulate, progress) : undefined;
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
        (Number.isNaN(variances[j] + steadyBest[j]) ? ARBITRARY : Number.isNaN(sizes[j]) ? NO_RATES : undefined),
    };
  });
  return {
    ...{ name, logLik, aic, bic, coefficients },
    sizeMethod: method,
    varianceRatio: figure(Math.max(1, total(variances) / total(steadyBest))),
    scaleRatio: scale ? steady(scale.ratio, nearby?.scaleRatio(progress).ratio) : null,
    draws: drawn?.draws,
    notes: [
      ...(fit === truth
        ? []
        : estimationWarnings(uncertainty, { coefficients: reported, sigma }).map(({ message }) => message)),
      ...(scale?.isExact === false ? ["its scale ratio is estimated from seeded probes"] : []),
      ...(model.simulate && !isSimulated ? [`nothing was simulated: ${obstacle ?? NO_RATES}`] : []),
    ],
  };
}

/** Held parameters would flatter the model, whose tests would then be exact. */
function judgedItself(analysis: Analysis, progress: Progress): Compared {
  const { fit, model, result } = analysis;
  const chosen = judged(analysis, `${describeErrors(model)} (this model)`, fit, progress);
  if (!fit.optimisation || chosen.sizeMethod === "none" || fit.omega.weights.counts) return chosen;
  const sizes = refittedSizes(
    fit,
    chosen.coefficients.map(({ size }) => size !== null),
    result.level,
    progress,
  );
  if (!sizes) {
    const note =
      "its rejection rate treats its error parameters as known, which flatters it where the data are few. To estimate them anew in each draw would take long, so ask for a simulation";
    return model.simulate ? chosen : { ...chosen, notes: [...chosen.notes, note] };
  }
  const coefficients = chosen.coefficients.map((row, j) => ({
    ...row,
    sizeRefitted: row.size === null ? null : figure(sizes[j]),
  }));
  return { ...chosen, coefficients };
}

export function judgedRivals(
  analysis: Analysis,
  progress: Progress,
): Pick<Result, "verdict"> & { comparison: Compared[] } {
  const { model, result } = analysis;
  const comparison = (model.compare ?? []).map((rival): Compared => {
    const { name } = rival;
    const outcome = attempt(() => judged(analysis, name, fitRival(analysis, rival, progress), progress));
    if (!(outcome instanceof AitkenError)) return outcome;
    const nothing = { logLik: null, aic: null, bic: null, varianceRatio: null, scaleRatio: null };
    // Its remedies would change the model, not the rival.
    return {
      name,
      error: { ...outcome.problem, remedies: undefined },
      ...nothing,
      coefficients: [],
      sizeMethod: "none",
      notes: [],
    };
  });
  return { comparison, verdict: verdictOf(model, comparison, result.level) };
}

export function comparisonOf(
  analysis: Analysis,
  progress: Progress,
): Pick<Result, "comparison" | "chosen" | "verdict"> {
  checkConsistency(analysis.model);
  if (analysis.design.instruments) return {};
  return { chosen: judgedItself(analysis, progress), ...judgedRivals(analysis, progress) };
}
