import type { Fit } from "../fit/fit";
import { isOrdinary } from "../formula/error-model";
import { type Estimator, fTest, residualDf, type StandardErrorsKind } from "./estimator";

/** Of a family with random terms, whose R factor is that of the observed information. */
function countingGroups(degreesOf: (direction: Float64Array) => number): Estimator {
  return {
    convention: "model-based, with degrees of freedom that count the groups",
    words: {
      standardErrors: "Standard errors are from the observed information of all the parameters.",
      distribution: "t distributions with between-within degrees of freedom",
    },
    spread: (direction) => direction,
    df: degreesOf,
    test: ({ contrasts: { length }, directions, statistic }) =>
      fTest(statistic / length, length, Math.min(...directions.map(degreesOf))),
  };
}

/** σ²·(X'Ω⁻¹X)⁻¹, on n − p degrees of freedom. */
export function fromTheModel(fit: Fit): Estimator {
  const { covariance, design, degreesOf } = fit;
  if (degreesOf) return countingGroups(degreesOf);
  const sigma = Math.sqrt(fit.sigmaSquared);
  const isPlain = isOrdinary(covariance.errors) && !design.outcome;
  const basis = isPlain ? "assume independent errors of equal variance" : "are model-based";
  const hasParameters = covariance.free.length > 0 || design.outcome?.family.hasTheta;
  const caveat = hasParameters ? " and treat the error parameters as known" : "";
  const isGiven = covariance.isScaleKnown && !covariance.scale && !design.outcome;
  return {
    convention: isGiven ? "model-based, known scale" : "model-based",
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
