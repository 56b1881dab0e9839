// Regressors that the error model cannot do justice to.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import type { Fit } from "../fit/fit";
import { namesIn, partsOf } from "../formula/expression";
import { counted, listed, quoted, rounded, whole } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import { firstStageTests } from "../diagnostics/instruments";
import { breuschGodfrey, Series } from "../diagnostics/serial";

/** Staiger and Stock's rule of thumb for the first stage's F. */
const WEAK = 10;

function isConstantInGroups(column: Float64Array, starts: Int32Array): boolean {
  for (let group = 0; group + 1 < starts.length; group++)
    for (let i = starts[group] + 1; i < starts[group + 1]; i++) if (column[i] !== column[i - 1]) return false;
  return true;
}

export function betweenGroups({ design, covariance, df }: Fit): Problem[] {
  const { layout, terms, x, model } = design;
  const { groupCount, groupStarts } = layout;
  if (model.group === undefined || !covariance.correlation || groupCount < 2 || groupCount === layout.count) return [];
  const between = terms.filter(
    ({ columns }) => columns.length > 0 && columns.every((j) => isConstantInGroups(x[j], groupStarts)),
  );
  if (between.length === 0) return [];
  const [varies, it] = between.length === 1 ? ["varies", "it"] : ["vary", "them"];
  const message = `${listed(between.map(({ label }) => quoted(label)))} ${varies} only between the ${counted(groupCount, "group")} of ${quoted(model.group)}, so ${whole(df)} degrees of freedom (n − p) flatter ${it}. CR2's do not.`;
  const remedies = [{ label: "Use CR2", patch: { standardErrors: { type: "cr2" as const } } }];
  return [{ code: "between-groups", message, field: "standardErrors", remedies }];
}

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
