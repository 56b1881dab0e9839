// The three tests of two-stage least squares.
import { type Fit, solve, whitened } from "../../fit/fit";
import { coefficientsAt } from "../../inference/inference";
import { inferenceOf } from "../../inference/twinned";
import { firstStage, instrumentsOf } from "./stages";
import { regress, rFactorOf, squaresFrom } from "../../numeric/qr";
import type { Diagnostic } from "../../result";
import type { StandardErrors } from "../../standard-errors/standard-errors";
import { chiSquareTest, fTest, leaveOut } from "../../diagnostics/auxiliary";

/** The regression of one endogenous column on the exogenous ones and then the instruments that add to them. */
function firstStageFit(fit: Fit, column: number): Fit {
  const { design, covariance, values, method } = fit;
  const { endogenous, z } = instrumentsOf(fit);
  const all = [...design.x.filter((_, j) => !endogenous.includes(j)), ...z];
  const y = design.x[column];
  const { kept, rFactor } = regress(rFactorOf([...all, y]));
  const names = kept.map((j) => `column ${j + 1} of the first stage`);
  const stage = { ...design, x: kept.map((j) => all[j]), y, names, rFactor, instruments: undefined };
  return solve(stage, covariance, values, method);
}

/** The F of the instruments in one endogenous column's first stage, with the chosen standard errors. */
export function firstStageTest(standardErrors: StandardErrors, column: number): Diagnostic {
  const { fit, kind } = standardErrors;
  const stage = firstStageFit(fit, column);
  const exogenous = fit.design.x.length - instrumentsOf(fit).endogenous.length;
  if (!kind.isRobust || stage.isPerfect) {
    const gained = squaresFrom(stage.rFactor[stage.design.x.length], exogenous) - stage.rss;
    const convention = "the first stage's F, for errors of equal variance; under 10 is weak";
    return fTest(gained, stage.design.x.length - exogenous, stage.rss, stage.df, convention);
  }
  const instruments = coefficientsAt([...stage.coefficients.keys()].slice(exogenous));
  const { f, df1, df2, p, reason } = inferenceOf(standardErrors.of(stage)).test("The instruments", instruments);
  if (f === null || p === null) leaveOut(reason ?? "the first stage has no test");
  return {
    statistic: f,
    p,
    df1,
    df2: df2 ?? undefined,
    convention: `the first stage's Wald F, with ${kind.label} standard errors; under 10 is weak`,
  };
}

export function weakInstruments(standardErrors: StandardErrors): Diagnostic {
  const { endogenous } = instrumentsOf(standardErrors.fit);
  if (endogenous.length > 1) leaveOut("the first stage's F does not measure strength for several endogenous columns");
  return firstStageTest(standardErrors, endogenous[0]);
}

/** The F of the predicted endogenous columns beside X, which has full rank. */
export function wuHausman(fit: Fit): Diagnostic {
  const { x, predicted } = firstStage(fit);
  const added = instrumentsOf(fit).endogenous.map((j) => predicted[j]);
  const { kept, rFactor, residualSquares } = regress(rFactorOf([...x, ...added, ...whitened(fit, [fit.design.y])]));
  const gained = squaresFrom(rFactor[kept.length], x.length) - residualSquares;
  const df = fit.observations - kept.length - (fit.absorber?.rank ?? 0);
  const convention = "F, for errors of equal variance; a small p says that OLS is biased";
  return fTest(gained, kept.length - x.length, residualSquares, df, convention);
}

export function sargan(fit: Fit): Diagnostic {
  const { z, x } = firstStage(fit);
  if (z.length === x.length) leaveOut("it needs more instruments than endogenous columns");
  const { residualSquares } = regress(rFactorOf([...z, fit.regression().residuals]));
  const statistic = fit.observations * (1 - residualSquares / fit.rss);
  return chiSquareTest(
    statistic,
    z.length - x.length,
    "χ², for errors of equal variance; a small p says that an instrument is invalid",
  );
}
