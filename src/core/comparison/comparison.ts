// If the fitted model is the truth, what does each other analysis get wrong?
import type { Analysis } from "../analysis/analysis";
import { planFor } from "../catalogue";
import { figure } from "../fit/figures";
import { answers, planOfRival } from "../plan/plan";
import { nameOf } from "../plan/words";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Compared, Result } from "../result";
import { checkConsistency } from "../validation/consistency";
import { judged } from "./judgement";
import { judgedOverPopulation } from "./over-population";
import { repeated } from "./repeated";
import { rivalStandardErrors } from "./rivals";
import { refittedSizes } from "./simulation";
import { verdictOf } from "./verdict";

/** Held parameters would flatter the model, whose tests would then be exact. */
function judgedItself(analysis: Analysis, progress: Progress): Compared {
  const { fit, standardErrors, model, result } = analysis;
  const name = nameOf(planFor({ ...model, standardErrors: standardErrors.spec }));
  const chosen = judged(analysis, `${name} (this model)`, standardErrors, progress);
  if (!fit.optimisation || chosen.sizeMethod === "none" || !answers(analysis.plan, "simulation")) return chosen;
  const sizes = refittedSizes(
    fit.covariance.weights.counts ? standardErrors.of(repeated(fit)) : standardErrors,
    chosen.coefficients.map(({ size }) => size !== null),
    result.level,
    progress,
  );
  if (!sizes) {
    const note =
      "its rejection rate needs its error parameters estimated anew in each draw, which would take long. Ask for a simulation";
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
  const { model } = analysis;
  const comparison = (model.compare ?? []).map((rival): Compared => {
    const { name } = rival;
    const judge = planOfRival(analysis.plan, rival).family ? judgedOverPopulation : judged;
    const outcome = attempt(() => judge(analysis, name, rivalStandardErrors(analysis, rival, progress), progress));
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
  return { comparison, verdict: verdictOf(analysis, comparison) };
}

export function comparisonOf(
  analysis: Analysis,
  progress: Progress,
): Pick<Result, "comparison" | "chosen" | "verdict"> {
  checkConsistency(analysis.model);
  if (!answers(analysis.plan, "comparison")) return {};
  return { chosen: judgedItself(analysis, progress), ...judgedRivals(analysis, progress) };
}
