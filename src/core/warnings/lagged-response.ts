// A lag of the response is correlated with the error whenever the errors, or the units' estimated levels, tie rows together.
import { correlationOf } from "../covariance/registry";
import type { Design } from "../design/design";
import { robustSerialTest, Series } from "../diagnostics/serial";
import type { Fit } from "../fit/fit";
import { namesIn, partsOf } from "../formula/expression";
import { dot, total } from "../numeric/vectors";
import { quoted, rounded } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import { coefficientDirections } from "../standard-errors/standard-errors";

/** A bias under this share of the standard error leaves the tests about right. */
const NEGLIGIBLE = 0.5;

function laggedResponses({ response, terms }: Design): Design["terms"] {
  const own = namesIn(response);
  return terms.filter(
    ({ variables, columns }) =>
      columns.length > 0 &&
      variables
        .flatMap((variable) => partsOf(variable))
        .some(
          (part) => part.kind === "call" && part.name === "lag" && namesIn(part).some((name) => own.includes(name)),
        ),
  );
}

/** However the formula spells it, a level for each group leaves Ω⁻¹r summing to 0 within each. */
function hasLevelPerGroup(fit: Fit): boolean {
  const { groupCount, groupStarts } = fit.design.layout;
  if (groupCount < 2) return false;
  const scores = fit.regression().residuals.slice();
  fit.whitener.solveTransposed([scores]);
  const sums = Array.from({ length: groupCount }, (_, g) => total(scores.subarray(groupStarts[g], groupStarts[g + 1])));
  return dot(sums, sums) < 1e-14 * dot(scores, scores);
}

function nickellsBias(fit: Fit, { label, columns: [column] }: Design["terms"][number]): string | undefined {
  if (!hasLevelPerGroup(fit)) return undefined;
  const { layout, model } = fit.design;
  const periods = layout.count / layout.groupCount;
  const bias = (1 + Math.min(1, fit.coefficients[column])) / (periods - 1);
  const direction = coefficientDirections(fit)[column];
  if (bias < NEGLIGIBLE * Math.sqrt(fit.sigmaSquared * dot(direction, direction))) return undefined;
  return (
    `${quoted(label)} is a lag of the response, beside a level for each ${quoted(model.group ?? "")}. Its estimate is then too low (Nickell's bias), ` +
    `by roughly ${rounded(bias, 1)} with ${rounded(periods, 2)} rows to a group, and the others may be biased too. More groups do not help, and no standard error shows it. ` +
    "Fit first differences, with the response two steps back as the instrument for its lagged change."
  );
}

function hasCorrelatedErrors(fit: Fit): boolean {
  const { covariance, design } = fit;
  const { correlation } = covariance.errors;
  if (covariance.tiesRows)
    return (
      design.model.group !== undefined ||
      covariance.random !== undefined ||
      (correlation !== undefined && correlationOf(correlation).isSerial === true)
    );
  const test = attempt(() => robustSerialTest(new Series(fit)));
  return !(test instanceof AitkenError) && test.p < 0.05;
}

export function laggedResponse(fit: Fit): Problem[] {
  const [lag] = laggedResponses(fit.design);
  if (!lag || fit.design.instruments || fit.isPerfect) return [];
  const correlated = `${quoted(lag.label)} is a lag of the response, and the errors are correlated, so that regressor is correlated with the error. Its estimate and the others may be biased, which no standard error shows. Add lags until the residuals are uncorrelated, or use instruments.`;
  const message = nickellsBias(fit, lag) ?? (hasCorrelatedErrors(fit) ? correlated : undefined);
  return message ? [{ code: "lagged-response", message, field: "formula" }] : [];
}
