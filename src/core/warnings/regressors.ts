// Regressors that the error model cannot do justice to.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { firstStageTests } from "../diagnostics/instruments";
import { breuschGodfrey, Series } from "../diagnostics/serial";
import type { Fit } from "../fit/fit";
import { namesIn, partsOf } from "../formula/expression";
import { quoted, rounded } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";

/** Staiger and Stock's rule of thumb for the first stage's F. */
const WEAK = 10;

function laggedResponses({ response, terms }: Design): string[] {
  const own = namesIn(response);
  const looksBack = terms.filter(({ variables }) =>
    variables
      .flatMap((variable) => partsOf(variable))
      .some((part) => part.kind === "call" && part.name === "lag" && namesIn(part).some((name) => own.includes(name))),
  );
  return looksBack.map(({ label }) => label);
}

export function laggedResponse(fit: Fit): Problem[] {
  const { design, covariance } = fit;
  const lags = laggedResponses(design);
  if (lags.length === 0 || design.instruments || fit.isPerfect) return [];
  const { correlation } = covariance.errors;
  if (!correlation) {
    const test = attempt(() => breuschGodfrey(new Series(fit)));
    if (test instanceof AitkenError || test.p > 0.05) return [];
  } else if (!correlationOf(correlation).isSerial && design.model.group === undefined) return [];
  const message = `${quoted(lags[0])} is a lag of the response, and the errors are correlated, so that regressor is correlated with the error. Its estimate and the others may be biased, which no standard error shows. Add lags until the residuals are uncorrelated, or use instruments.`;
  return [{ code: "lagged-response", message, field: "formula" }];
}

export function weakInstruments(fit: Fit): Problem[] {
  const { instruments, names } = fit.design;
  if (!instruments) return [];
  return firstStageTests(fit, instruments).flatMap(({ statistic }, k) => {
    if (!(statistic < WEAK)) return [];
    const message = `The instruments are weak for ${quoted(names[instruments.endogenous[k]])}: the first stage's F is ${rounded(statistic)}, under ${WEAK}. The estimates lean towards OLS's, and the tests cannot be trusted. Find stronger instruments.`;
    return [{ code: "weak-instruments", message, field: "instruments" }];
  });
}
