import type { Fit } from "../fit/fit";
import { isOrdinary } from "../formula/error-model";
import { type Estimator, residualDf, type StandardErrorsKind } from "./estimator";

/** σ²·(X'Ω⁻¹X)⁻¹, on n − p degrees of freedom. */
export function fromTheModel(fit: Fit): Estimator {
  const { covariance } = fit;
  const sigma = Math.sqrt(fit.sigmaSquared);
  const basis = isOrdinary(covariance.errors) ? "assume independent errors of equal variance" : "are model-based";
  const caveat = covariance.free.length > 0 ? " and treat the error parameters as known" : "";
  return {
    convention: covariance.isScaleKnown && !covariance.scale ? "model-based, known scale" : "model-based",
    words: { standardErrors: `Standard errors ${basis}${caveat}.` },
    spread: (direction) => direction.map((entry) => entry * sigma),
    df: () => residualDf(fit),
  };
}

export const modelBased: StandardErrorsKind = {
  type: "model",
  label: "Model-based",
  help: "Right if the chosen error model is.",
  fields: [],
  needs: [],
  uses: [],
  isPlain: true,
  inFixest: () => ({ vcov: ['"iid"'], df: "resid" }),
  prepare: (_spec, fit) => fromTheModel(fit),
  inR: (_spec, r) => ({ code: [`covariance <- ${r.modelCovariance}`, r.residualDf] }),
};
