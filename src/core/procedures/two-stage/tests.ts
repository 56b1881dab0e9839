// The specification tests of two-stage least squares. Under a sandwich, they use it.
import { testOfAdded } from "../../diagnostics/added";
import { chiSquareTest, fTest, leaveOut } from "../../diagnostics/auxiliary";
import type { Tests } from "../../diagnostics/diagnostics";
import { type Fit, residualsOf, whitened } from "../../fit/fit";
import { Regression } from "../../fit/regression";
import { forwardSolve, isAliased, regress, rFactorOf, squaresFrom } from "../../numeric/qr";
import { combination, dot, once, unit } from "../../numeric/vectors";
import type { Diagnostic, FirstStage } from "../../result";
import { StandardErrors } from "../../standard-errors/standard-errors";
import { firstStageFigures, onInstruments, WEAK } from "./first-stage";
import { firstStage, instrumentsOf } from "./stages";

function weakInstruments({ kind }: StandardErrors, [first, other]: readonly FirstStage[]): Diagnostic {
  if (other) leaveOut("each endogenous column has an F of its own, in the table of first stages");
  const { f, p, df1, df2, reason } = first;
  if (f === null || p === null) leaveOut(reason ?? "the first stage has no test");
  const test = kind.isRobust ? `Wald F, with ${kind.label} standard errors` : "F, for errors of equal variance";
  return {
    statistic: f,
    p,
    df1,
    df2: df2 ?? undefined,
    convention: `the first stage's ${test}; under ${WEAK} is weak`,
  };
}

/** The F of the predicted endogenous columns beside X, which has full rank. */
function wuHausman(standardErrors: StandardErrors): Diagnostic {
  const { fit, kind } = standardErrors;
  const { endogenous } = instrumentsOf(fit);
  const meaning = "; a small p says that OLS is biased";
  if (kind.isRobust) {
    const stages = endogenous.map((j) => onInstruments(fit, fit.design.x[j]));
    return testOfAdded(
      standardErrors,
      stages.map(({ design, coefficients }) => combination(design.x, coefficients)),
      meaning,
    );
  }
  const { x, predicted } = firstStage(fit);
  const added = endogenous.map((j) => predicted[j]);
  const { kept, rFactor, residualSquares } = regress(rFactorOf([...x, ...added, ...whitened(fit, [fit.design.y])]));
  const gained = squaresFrom(rFactor[kept.length], x.length) - residualSquares;
  const df = fit.observations - kept.length - (fit.absorber?.rank ?? 0);
  return fTest(gained, kept.length - x.length, residualSquares, df, `F, for errors of equal variance${meaning}`);
}

const INVALID = "a small p says that an instrument is invalid";

function spareInstruments(fit: Fit, count: number): number {
  const spare = count - fit.coefficients.length;
  return spare > 0 ? spare : leaveOut("it needs more instruments than endogenous columns");
}

function sargan(fit: Fit): Diagnostic {
  const { z } = firstStage(fit);
  const df = spareInstruments(fit, z.length);
  const { residualSquares } = regress(rFactorOf([...z, fit.regression().residuals]));
  const statistic = fit.observations * (1 - residualSquares / fit.rss);
  return chiSquareTest(statistic, df, `χ², for errors of equal variance; ${INVALID}`);
}

/** The least of the moments' squares, weighted by the inverse of the sandwich's meat at the two-stage residuals. */
function hansen({ fit, kind, spec }: StandardErrors): Diagnostic {
  const stage = onInstruments(fit, residualsOf(fit.design, fit.coefficients));
  const basis = stage.regression().basis();
  const df = spareInstruments(fit, basis.length);
  const { residuals, observations, counts } = fit.regression();
  const x = whitened(stage, stage.design.x);
  const regression = once(() => new Regression(x, residuals, stage.rFactor, observations, counts, fit.absorber));
  const { estimator } = new StandardErrors({ ...stage, regression }, { ...spec, ...kind.unadjusted });
  const root = rFactorOf(basis.map((_, k) => estimator.spread(unit(basis.length, k))));
  if (root.some((column, k) => isAliased(column, k)))
    leaveOut("the residuals cannot weigh all these instruments at once");
  const moments = [...whitened(fit, fit.design.x), residuals].map((column) =>
    forwardSolve(
      root,
      basis.map((direction) => dot(direction, column)),
    ),
  );
  const { residualSquares } = regress(rFactorOf(moments));
  return chiSquareTest(
    residualSquares,
    df,
    `the J of two-step GMM, weighted as by ${kind.label} standard errors; ${INVALID}`,
  );
}

export function specificationTests(standardErrors: StandardErrors): Tests {
  return {
    weakInstruments: () => weakInstruments(standardErrors, firstStageFigures(standardErrors, 0.95).firstStage ?? []),
    wuHausman: () => wuHausman(standardErrors),
    sargan: () => sargan(standardErrors.fit),
    ...(standardErrors.kind.isRobust && { hansen: () => hansen(standardErrors) }),
  };
}
