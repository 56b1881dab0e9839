// The tests of a generalized fit's residuals. Those that suppose normal errors are left out.
import { isBinary } from "../design/outcome";
import type { Working } from "../design/working";
import type { Fit } from "../fit/fit";
import { unitOfWeights } from "../fit/fit-statistics";
import { chiSquareTail } from "../numeric/distributions";
import { total } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { leaveOut } from "./auxiliary";
import { residualTests, type Tests } from "./diagnostics";

/** A row with less information than this, such as a count whose mean is under it, counts as having that much. */
const SPARSE = 0.01;

/** Of one observation of each row: y − μ over the standard deviation that the family and the weights give it. */
export function pearsonResiduals({ design: { y, offset }, covariance }: Fit, working: Working): Float64Array {
  const { inverseSds, counts } = covariance.weights;
  return y.map((z, i) => {
    const residual = working.separation?.rows[i] ? 0 : z + (offset?.[i] ?? 0) - working.predictor[i];
    return (residual * (inverseSds?.[i] ?? 1)) / Math.sqrt(counts?.[i] ?? 1);
  });
}

/** Pearson's χ² over its degrees of freedom, which is about 1 where the family's variance is right. */
export const dispersionOf = (fit: Fit) => fit.rss / fit.df / unitOfWeights(fit);

/** Small counts scatter Pearson's χ² more than its name says, so it is held against a χ² of the same variance. */
export function dispersionTest(fit: Fit): Diagnostic {
  const { outcome, layout } = fit.design;
  if (!outcome || isBinary(outcome)) leaveOut("the mean of one yes or no decides its variance");
  if (!fit.covariance.isScaleKnown || outcome.family.hasTheta) leaveOut("the model estimates the dispersion itself");
  const { counts } = fit.covariance.weights;
  const kurtoses = layout.precisions?.map((precision, i) => (counts?.[i] ?? 1) / Math.max(SPARSE, precision)) ?? [];
  const degrees = (2 * fit.df) / (2 + total(kurtoses) / fit.observations);
  return {
    statistic: fit.rss,
    df1: fit.df,
    p: chiSquareTail(dispersionOf(fit) * degrees, degrees),
    convention: "Pearson's χ², allowing for small counts",
  };
}

export function familyTests(standardErrors: StandardErrors): Tests {
  const { breuschGodfrey, ljungBox } = residualTests(standardErrors);
  const ofSpread = () => leaveOut("the family says how the variance follows the mean");
  return {
    dispersion: () => dispersionTest(standardErrors.fit),
    durbinWatson: () => leaveOut("its p supposes normal errors"),
    breuschGodfrey,
    ljungBox,
    breuschPagan: ofSpread,
    white: ofSpread,
    normality: () => leaveOut("such a response has no normal errors"),
  };
}
