// Known sampling variances that are taken for the whole error, or for a multiple of it, where they are only a part.
import type { Fit } from "../fit/fit";
import type { CovarianceSpec } from "../model/model";
import { quoted, rounded, whole } from "../phrases";
import type { Plan } from "../plan/plan";
import { allowedRemedies } from "../plan/settle";
import type { Problem, Remedy } from "../problems";
import type { Result } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";

const STANDARD_ERROR_NAME = /^(se|sei|sem|std[ _.]?err(or)?|standard[ _.]?error)$/i;
const VARIANCE_NAME = /^(vi|sampling[ _.]?var(iance)?)$/i;

function addInstead(knownVariance: CovarianceSpec["knownVariance"]): Remedy {
  return { label: "Add a variance between rows", patch: { weights: null, scale: null, knownVariance } };
}

/** A correlation or a variance function would then describe the added part, which is not what it was chosen for. */
function randomEffectsRemedy({ weights, variance, correlation }: CovarianceSpec): Remedy[] {
  if (!weights || variance || correlation) return [];
  const { column, as } = weights;
  if (as === "variance" || as === "sd") return [addInstead({ column, as })];
  const inverse = /^[\p{L}\d_. ]+$/u.test(column) ? `1/\`${column}\`` : `1/(${column})`;
  return as === "inverse-variance" ? [addInstead({ column: inverse, as: "variance" })] : [];
}

export function overdispersed(
  { heterogeneity }: Pick<Result, "heterogeneity">,
  { kind, fit }: StandardErrors,
  plan: Plan,
): Problem[] {
  const { q = null, df = 0, p = null } = heterogeneity ?? {};
  const { errors } = fit.covariance;
  if (q === null || p === null || p >= 0.05 || errors.knownVariance) return [];
  const added = allowedRemedies(plan, randomEffectsRemedy(errors));
  const message =
    `The rows differ by more than their known variances allow (Q = ${rounded(q)} on ${whole(df)} df, p = ${p.toPrecision(2)}), so those are not the whole error` +
    `${kind.isRobust ? "" : ", and the standard errors are too small"}. Estimate what is missing${added.length > 0 ? ", as a random-effects meta-analysis does" : ""}, or add the regressors that explain it.`;
  const remedies = [...added, { label: "Estimate the scale", patch: { scale: null } }];
  return [{ code: "overdispersed", message, field: "scale", remedies }];
}

export function samplingErrorsAsWeights({ covariance }: Fit, plan: Plan): Problem[] {
  const { weights, knownVariance } = covariance.errors;
  if (!weights || knownVariance) return [];
  const { column } = weights;
  const as = STANDARD_ERROR_NAME.test(column) ? "sd" : VARIANCE_NAME.test(column) ? "variance" : undefined;
  if (!as || (covariance.isScaleKnown && weights.as === as)) return [];
  const what = as === "sd" ? "standard errors" : "sampling variances";
  const effect =
    weights.as === "sd" || weights.as === "variance"
      ? "As weights they are multiplied by one factor, so a very precise row is taken to lie very near the line"
      : "As these weights, they make the least precise rows count most";
  const message = `${quoted(column)} looks like ${what}. ${effect}. If the rows' true values also differ, as studies' do, these should be added to a variance between rows.`;
  const remedies = allowedRemedies(plan, [addInstead({ column, as })]);
  return remedies.length > 0
    ? [{ code: "sampling-errors-as-weights", message, field: "weights", column, remedies }]
    : [];
}
