import { backSolve, isAliased, rFactorOf, withoutAliased } from "../../numeric/qr";
import { type Columns, combination, dot, once } from "../../numeric/vectors";
import { counted, listed, quoted } from "../../phrases";
import { AitkenError } from "../../problems";
import { type Fit, residualsOf, whitened, withEffectsOf } from "../../fit/fit";
import { Regression } from "../../fit/regression";

export const instrumentsOf = ({ design }: Fit) => design.instruments ?? { endogenous: [], z: [], names: [] };

/** The whitened instruments that add something, and the whitened X with each endogenous column as they predict it. */
export function firstStage(fit: Fit): { z: Columns; x: Columns; predicted: Columns } {
  const { endogenous, z } = instrumentsOf(fit);
  const [all, x] = [whitened(fit, z), whitened(fit, fit.design.x)];
  const { rFactor, kept } = withoutAliased(rFactorOf([...all, ...endogenous.map((j) => x[j])]), all.length);
  const used = kept.map((j) => all[j]);
  const predict = (k: number) => combination(used, backSolve(rFactor, rFactor[used.length + k], used.length));
  return {
    z: used,
    x,
    predicted: x.map((column, j) => (endogenous.includes(j) ? predict(endogenous.indexOf(j)) : column)),
  };
}

/** Least squares on the predicted X, with the residuals of the real one. `ordinary` is the fit without instruments. */
export function twoStages(ordinary: Fit): Fit {
  const instruments = instrumentsOf(ordinary);
  const { design, df, observations, covariance, rowWhitener, absorber } = ordinary;
  const width = design.x.length;
  const { z, predicted } = firstStage(ordinary);
  const rFactor = rFactorOf([...predicted, ...whitened(ordinary, [design.y])]);
  if (z.length < width || predicted.some((_, j) => isAliased(rFactor[j], j))) {
    const names = listed(instruments.endogenous.map((j) => quoted(design.names[j])));
    const own = Math.max(0, z.length - width + instruments.endogenous.length);
    throw new AitkenError(
      "bad-model",
      `${counted(own, "instrument")} cannot determine ${names}. Each endogenous column needs an instrument of its own that is related to it and is not among the regressors.`,
      { field: "instruments" },
    );
  }
  const coefficients = backSolve(rFactor, rFactor[width], width);
  const [residuals] = whitened(ordinary, [residualsOf(design, coefficients)]);
  const rss = dot(residuals, residuals);
  const fitted = absorber ? withEffectsOf(design, rowWhitener, absorber, coefficients) : design;
  return {
    ...ordinary,
    design: fitted,
    rFactor,
    // An endogenous intercept cannot be written, so the first column is the real one.
    responseColumn: () => rFactorOf(whitened(ordinary, [design.x[0], fitted.y]))[1],
    coefficients,
    rss,
    sigmaSquared: covariance.isScaleKnown ? 1 : rss / df,
    hasLikelihood: false,
    logLikelihood: NaN,
    regression: once(
      () => new Regression(predicted, residuals, rFactor, observations, covariance.weights.counts, absorber),
    ),
  };
}
