// The effect of a treatment that groups take up at different times.
import { movedToOffset } from "../../design/absorbed/absorbed";
import { type Fit, solve } from "../../fit/fit";
import { Adoption } from "../../fit/imputation/adoption";
import { Regression } from "../../fit/regression";
import { REML } from "../../model/procedure";
import { combination, less, once, total } from "../../numeric/vectors";
import type { Procedure } from "../procedure";
import { adoptionFigures, adoptionWarnings } from "./figures";

/** A treated row's residual is its own effect less the average. `twoWay` lends its R, by which questions are put. */
function imputed(twoWay: Fit, adoption: Adoption): Fit {
  const { design, rFactor, covariance } = twoWay;
  const { coefficients, column, imputation } = adoption;
  const { departures, problem, size, equations } = imputation.untreated;
  const { isTreated, weights, swept } = problem;
  const residuals = departures.map((departure, i) => departure - isTreated[i] * coefficients[column]);
  const y = combination(design.x, coefficients, residuals.slice());
  const whitened = residuals.map((residual, i) => residual * Math.sqrt(weights[i]));
  const rss = total(whitened.map((residual, i) => (isTreated[i] ? 0 : residual ** 2)));
  const observations = total(weights.map((_, i) => (isTreated[i] ? 0 : (covariance.weights.counts?.[i] ?? 1))));
  const df = Math.max(1, observations - (swept?.count ?? 0) - size + equations.dependent.length);
  const basis = () => twoWay.regression().basis();
  return {
    ...{ ...twoWay, adoption, coefficients, rss, df },
    design: { ...design, ...movedToOffset(design, less(design.y, y)) },
    sigmaSquared: rss / df,
    hasLikelihood: false,
    logLikelihood: NaN,
    regression: once(() => {
      const x = rFactor.slice(0, -1).map((own) => combination(basis(), own.subarray(0, coefficients.length)));
      return new Regression(x, whitened, rFactor, twoWay.observations, covariance.weights.counts, twoWay.absorber);
    }),
  };
}

export const imputation: Procedure = {
  type: "imputation",
  calledFor: "treatment",
  name: { short: "Imputation", long: "imputation from the untreated rows" },
  methods: [REML],
  takes: ["treatment", "absorbed effects", "logged response", "weights", "frequencies", "sampling weights"],
  answers: ["means"],
  limits:
    "It predicts the treated rows by least squares on the untreated ones, and its jackknife allows for any errors within a cluster.",
  fit(design, covariance, { progress }) {
    if (!design.treatment) throw new Error("Imputation was asked of a design without a treatment.");
    const twoWay = solve(design, covariance, new Float64Array(0), REML);
    return imputed(twoWay, new Adoption(twoWay, design.treatment, progress));
  },
  figures: adoptionFigures,
  diagnostics: () => ({}),
  warnings: adoptionWarnings,
};
