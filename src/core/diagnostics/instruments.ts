// The three tests of two-stage least squares, for errors of equal variance.
import type { Design } from "../design/design";
import { type Fit, whitened } from "../fit/fit";
import { firstStage } from "../fit/two-stage";
import { regress, squaresFrom, rFactorOf } from "../numeric/qr";
import type { Columns } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import { chiSquareTest, fTest, leaveOut } from "./auxiliary";

type Instruments = NonNullable<Design["instruments"]>;

/** The F of `added` beside `base`, which has full rank. */
function addedColumns(fit: Fit, base: Columns, added: Columns, response: Float64Array, convention: string): Diagnostic {
  const { kept, rFactor, residualSquares } = regress(rFactorOf([...base, ...added, response]));
  const gained = squaresFrom(rFactor[kept.length], base.length) - residualSquares;
  return fTest(gained, kept.length - base.length, residualSquares, fit.observations - kept.length, convention);
}

/** One for each endogenous column. */
export function firstStageTests(fit: Fit, instruments: Instruments): Diagnostic[] {
  const { z, x } = firstStage(fit, instruments);
  const exogenous = x.filter((_, j) => !instruments.endogenous.includes(j));
  return instruments.endogenous.map((j) =>
    addedColumns(fit, exogenous, z, x[j], "the first stage's F, for errors of equal variance; under 10 is weak"),
  );
}

export function weakInstruments(fit: Fit, instruments: Instruments): Diagnostic {
  if (instruments.endogenous.length > 1)
    leaveOut("the first stage's F does not measure strength for several endogenous columns");
  return firstStageTests(fit, instruments)[0];
}

export function wuHausman(fit: Fit, instruments: Instruments): Diagnostic {
  const { x, predicted } = firstStage(fit, instruments);
  const added = instruments.endogenous.map((j) => predicted[j]);
  return addedColumns(
    fit,
    x,
    added,
    whitened(fit, [fit.design.y])[0],
    "F, for errors of equal variance; a small p says that OLS is biased",
  );
}

export function sargan(fit: Fit, instruments: Instruments): Diagnostic {
  const { z, x } = firstStage(fit, instruments);
  if (z.length === x.length) leaveOut("it needs more instruments than endogenous columns");
  const { residualSquares } = regress(rFactorOf([...z, fit.regression().residuals]));
  const statistic = fit.observations * (1 - residualSquares / fit.rss);
  return chiSquareTest(
    statistic,
    z.length - x.length,
    "χ², for errors of equal variance; a small p says that an instrument is invalid",
  );
}
