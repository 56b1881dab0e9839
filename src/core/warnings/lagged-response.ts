// A lag of the response is correlated with the error whenever the errors, or the units' estimated levels, tie rows together.
import type { Design } from "../design/design";
import { firstLagOfResponse, seriesIn } from "../diagnostics/lagged-response";
import { hasSerialErrors, robustSerialTest, Series } from "../diagnostics/serial";
import { sumsBy } from "../fit/classes";
import { type Fit, modelVariances } from "../fit/fit";
import { namesIn, partsOf } from "../formula/expression";
import { functionOf } from "../functions/registry";
import type { Partition } from "../numeric/partition";
import { dot } from "../numeric/vectors";
import { quoted, rounded } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";

/** A bias under this share of the standard error leaves the tests about right. */
const NEGLIGIBLE = 0.5;

function laggedResponses({ response, terms }: Design): Design["terms"] {
  const own = namesIn(response);
  return terms.filter(
    ({ variables, columns }) =>
      columns.length > 0 &&
      variables
        .flatMap((variable) => partsOf(variable))
        .some((part) => functionOf(part)?.shifts === "earlier" && namesIn(part).some((name) => own.includes(name))),
  );
}

interface Lag {
  readonly label: string;
  readonly column: number;
  /** The response is the series' change, so the autoregressive coefficient is 1 more than this one. */
  readonly isOfChanges?: boolean;
}

function lagIn(design: Design): Lag | undefined {
  const first = firstLagOfResponse(design);
  if (first) return { ...first, label: design.names[first.column] };
  const [term] = laggedResponses(design);
  return term && { label: term.label, column: term.columns[0] };
}

/** However the formula spells it, a level for each series leaves Ω⁻¹r summing to 0 within each. */
function hasLevelPerSeries(fit: Fit, series: Partition): boolean {
  if (series.count < 2) return false;
  const scores = fit.regression().residuals.slice();
  fit.whitener.solveTransposed([scores]);
  const sums = sumsBy(series, new Float64Array(scores.length).fill(1), scores);
  return dot(sums, sums) < 1e-14 * dot(scores, scores);
}

function nickellsBias(fit: Fit, { label, column, isOfChanges = false }: Lag): string | undefined {
  const { layout, model } = fit.design;
  const series = seriesIn(fit.design);
  if (!hasLevelPerSeries(fit, series)) return undefined;
  const periods = layout.count / series.count;
  const bias = (1 + Math.min(1, fit.coefficients[column] + +isOfChanges)) / (periods - 1);
  if (bias < NEGLIGIBLE * Math.sqrt(modelVariances(fit)[column])) return undefined;
  const unit = model.group ?? layout.absorbed()?.effects.find((effect) => effect === series)?.label ?? "";
  return (
    `${quoted(label)} is a lag of the response, beside a level for each ${quoted(unit)}. Its estimate is then too low (Nickell's bias), ` +
    `by roughly ${rounded(bias, 1)} with ${rounded(periods, 2)} rows to a group, and the others may be biased too. More groups do not help, and no standard error shows it. ` +
    "Fit first differences, with the response two steps back as the instrument for its lagged change."
  );
}

function hasCorrelatedErrors(fit: Fit): boolean {
  const { covariance, design } = fit;
  if (covariance.tiesRows)
    return design.model.group !== undefined || covariance.random !== undefined || hasSerialErrors(fit);
  const test = attempt(() => robustSerialTest(new Series(fit)));
  return !(test instanceof AitkenError) && test.p < 0.05;
}

export function laggedResponse(fit: Fit): Problem[] {
  const lag = lagIn(fit.design);
  if (!lag || fit.design.instruments || fit.isPerfect) return [];
  const correlated = `${quoted(lag.label)} is a lag of the response, and the errors are correlated, so that regressor is correlated with the error. Its estimate and the others may be biased, which no standard error shows. Add lags until the residuals are uncorrelated, or use instruments.`;
  const message = nickellsBias(fit, lag) ?? (hasCorrelatedErrors(fit) ? correlated : undefined);
  return message ? [{ code: "lagged-response", message, field: "formula" }] : [];
}
