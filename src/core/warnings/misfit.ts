// A flexible error model can reach a high likelihood with a mean that is nowhere near the data.
import { varianceOf } from "../covariance/registry";
import { readTerms, withTerms, writeTerms } from "../formula/terms";
import { type Fit, residualsOf } from "../fit/fit";
import { quoteName } from "../formula/expression";
import { varianceFunctions } from "../model/model";
import { dot, moments } from "../numeric/vectors";
import { counted, quoted, rounded, whole } from "../phrases";
import type { Problem, Remedy } from "../problems";
import { logHint } from "./log-response";

/**
 * The residual sum of squares over that of least squares, past which a fit is far from the data. Strongly correlated
 * errors wander far by their nature, so a correlation alone is allowed much more.
 */
const [FAR, FAR_FOR_CORRELATION] = [2, 20];
/** Without a mean for each visit, the fit is drawn to the visit that varies least. Far less then shows it. */
const FAR_FOR_VISITS = 1.2;
/** The share of the rows on one side of the fitted values, past which those do not run through the data. */
const ONE_SIDED = 0.975;

/** How the fitted values miss the data, if they do. */
function howItMisses({ design, coefficients }: Fit, far: number): string | undefined {
  const residuals = residualsOf(design, coefficients);
  const squares = dot(residuals, residuals);
  const width = design.x.length;
  const ratio = squares / design.rFactor[width][width] ** 2;
  if (!(ratio > far)) return undefined;
  const rows = residuals.length;
  const above = residuals.reduce((count, residual) => count + +(residual > 0), 0);
  const most = Math.max(above, rows - above);
  if (most >= ONE_SIDED * rows)
    return `they lie ${most === above ? "below" : "above"} ${most === rows ? "all" : `${whole(most)} of the`} ${counted(rows, "row")}`;
  const { mean } = moments(design.y);
  if (squares <= design.y.reduce((sum, value) => sum + (value - mean) ** 2, 0)) return undefined;
  return `they lie ${rounded(Math.sqrt(ratio), 2)} times as far from the rows as OLS's do, and further than the response's own mean`;
}

/** Visits that each have a variance of their own, and no mean. */
function visitMeans({ design: { model, encoder, layout } }: Fit): { cause: string; remedy: Remedy } | undefined {
  const { time } = model;
  const terms = readTerms(model.formula, layout.frame.table.names);
  if (typeof time !== "string" || !terms || encoder.predictors().some(({ name }) => name === time)) return undefined;
  if (!varianceFunctions(model).some((spec) => varianceOf(spec).isByLevel && spec.on === time)) return undefined;
  const formula = writeTerms(withTerms(terms, `factor(${quoteName(time)})`));
  return {
    cause: `The formula has no term for ${quoted(time)}: give each visit its own mean.`,
    remedy: { label: "Give each visit its own mean", patch: { formula } },
  };
}

export function misfit(fit: Fit): Problem[] {
  const { variance, correlation } = fit.covariance.errors;
  if (fit.isPerfect || fit.design.layout.precisions || !(variance ?? correlation)) return [];
  const visits = visitMeans(fit);
  const how = howItMisses(fit, visits ? FAR_FOR_VISITS : variance ? FAR : FAR_FOR_CORRELATION);
  if (!how) return [];
  const [field, part] = variance ? ["variance", "variance function"] : ["correlation", "correlation"];
  const remedy: Remedy = { label: `Drop the ${part}`, patch: { [field]: null } };
  const message = `The fitted values miss the data: ${how}. The ${part} is doing the formula's work, so the coefficients do not describe these rows.`;
  if (visits)
    return [{ code: "misfit", message: `${visits.cause} ${message}`, field, remedies: [remedy, visits.remedy] }];
  const cure = logHint(fit.design) ?? {
    sentence: "Look for a curve or a variable that the formula lacks.",
    remedies: [],
  };
  return [{ code: "misfit", message: `${message} ${cure.sentence}`, field, remedies: [remedy, ...cure.remedies] }];
}
