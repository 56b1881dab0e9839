// What a rival loses as the true rho of AR(1) errors varies.
import type { Analysis } from "../analysis/analysis";
import { solve } from "../fit/fit";
import { inferenceOf } from "../inference/twinned";
import { REML } from "../model/procedure";
import { evenly } from "../numeric/vectors";
import { answers } from "../plan/plan";
import type { Progress } from "../progress";
import { coefficientsOf } from "../tests/coefficients";
import { bestVariances, Mismatch } from "./mismatch";
import { rivalStandardErrors } from "./rivals";
import { sizesOf } from "./size";

const RHOS = [-0.95, ...evenly(-0.9, 0.9, 19), 0.95].map((rho) => Number(rho.toFixed(2)));

export function canSweep({ model, plan, fit }: Analysis): boolean {
  const hasOneRho = plan.has("first-order correlation") && !fit.covariance.correlation?.byLevel;
  return hasOneRho && answers(plan, "simulation") && !fit.isPerfect && (model.compare?.length ?? 0) > 0;
}

/** The rival keeps the error parameters that it has on the real data. NaN where there is no figure. */
export function sweepRho(
  analysis: Analysis,
  rivalIndex: number,
  coefficient: number,
  progress: Progress,
): { rho: number; efficiency: number; size: number }[] {
  const { fit, design, model, result } = analysis;
  const standardErrors = rivalStandardErrors(analysis, model.compare?.[rivalIndex] ?? {}, progress);
  const coefficients = coefficientsOf(inferenceOf(standardErrors), result.level);
  const dfs = coefficients.map(({ se, df }, j) => (j === coefficient && se !== null ? df : NaN));
  return RHOS.map((rho, done) => {
    const step = () => progress({ task: "Varying the true rho", done, total: RHOS.length });
    step();
    const truth = solve(
      design,
      fit.covariance,
      fit.values.map((value, index) => (fit.covariance.parameters[index].name === "rho" ? rho : value)),
      REML,
    );
    const mismatch = new Mismatch(truth, standardErrors.fit);
    if (!mismatch.isSameSample) return { rho, efficiency: NaN, size: NaN };
    return {
      rho,
      efficiency: Math.min(1, bestVariances(truth)[coefficient] / mismatch.variances()[coefficient]),
      size: sizesOf(mismatch, standardErrors, dfs, result.level, step).sizes[coefficient],
    };
  });
}
