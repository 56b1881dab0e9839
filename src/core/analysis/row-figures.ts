// What a fit says about each row of the table.
import { fittedValues } from "../design/fitted-values";
import { meansAt } from "../design/working";
import { pearsonResiduals } from "../diagnostics/family";
import { cooksDistances, hasInfluence } from "../diagnostics/influence";
import { residualsOf, whitened } from "../fit/fit";
import { predictedEffectsByRow } from "../fit/group-effects";
import { deparse } from "../formula/expression";
import { silent } from "../progress";
import type { RowFigures } from "../result";
import type { Analysis } from "./analysis";
import { predictionsFor } from "./predict";

type Column = RowFigures["columns"][number];

function predictionColumns(analysis: Analysis): Column[] {
  const { model, result } = analysis;
  const { predictions = [] } = model.predict === true ? predictionsFor(analysis, silent) : {};
  if (predictions.length === 0) return [];
  const valuesOf = (field: "estimate" | "lower" | "upper") => {
    const values = new Float64Array(result.rows.read).fill(NaN);
    for (const prediction of predictions) values[prediction.row] = prediction[field] ?? NaN;
    return values;
  };
  const interval = `end of the ${Number((100 * result.level).toPrecision(6))}% ${result.family ? "confidence" : "prediction"} interval.`;
  return [
    {
      id: "prediction",
      name: "Prediction",
      help: result.family
        ? "The mean that the model gives the row."
        : "The response predicted from the regressors and from correlated rows.",
      values: valuesOf("estimate"),
    },
    { id: "lower", name: "Lower", help: `The lower ${interval}`, values: valuesOf("lower") },
    { id: "upper", name: "Upper", help: `The upper ${interval}`, values: valuesOf("upper") },
  ];
}

type InTable = (values: Float64Array) => Float64Array;

/** On the response's scale. */
function columnsOfFamily({ fit }: Analysis, inTable: InTable): Column[] | undefined {
  const { outcome, working } = fit.design;
  if (!outcome || !working) return undefined;
  const means = meansAt(outcome, working);
  const what = outcome.family.isOfTrials ? "probability" : "mean";
  return [
    {
      id: "fitted",
      name: "Fitted",
      help: `The row's ${what}${fit.covariance.random ? ", with its groups' predicted effects" : ""}.`,
      values: inTable(means),
    },
    {
      id: "residual",
      name: "Residual",
      help: `The ${outcome.trials ? "share of successes" : "response"} less its fitted value.`,
      values: inTable(means.map((mean, i) => outcome.y[i] - mean)),
    },
    {
      id: "pearsonResidual",
      name: "Pearson residual",
      help: "The residual over the standard deviation that the family gives it.",
      values: inTable(pearsonResiduals(fit, working)),
    },
  ];
}

function columnsOfMeasurement(analysis: Analysis, inTable: InTable): Column[] {
  const { design, fit } = analysis;
  return [
    {
      id: "fitted",
      name: "Fitted",
      help: `Xβ${design.offset ? " and the offset" : ""}: the response that the regressors alone give.`,
      values: inTable(fittedValues(design, fit.coefficients)),
    },
    {
      id: "residual",
      name: "Residual",
      help: "The response less its fitted value.",
      values: inTable(residualsOf(design, fit.coefficients)),
    },
    ...columnsWithEffects(analysis, inTable),
  ];
}

function columnsWithEffects({ fit }: Analysis, inTable: InTable): Column[] {
  if (!fit.covariance.random || fit.twin) return [];
  const { design, coefficients } = fit;
  const effects = predictedEffectsByRow(fit);
  return [
    {
      id: "fittedWithEffects",
      name: "Fitted with effects",
      help: "The fitted value plus the predicted random effects of the row's groups.",
      values: inTable(fittedValues(design, coefficients).map((fitted, i) => fitted + effects[i])),
    },
    {
      id: "residualWithinGroups",
      name: "Residual within groups",
      help: "The response less its fitted value with effects.",
      values: inTable(residualsOf(design, coefficients).map((residual, i) => residual - effects[i])),
    },
  ];
}

export function rowFigures(analysis: Analysis): RowFigures {
  const { design, fit, result } = analysis;
  const { rows } = design.layout;
  const { inverseSds, shift } = fit.scaling;
  const inTable = (values: Float64Array, factor: (row: number) => number = () => 1) => {
    const all = new Float64Array(result.rows.read).fill(NaN);
    for (let i = 0; i < rows.length; i++) all[rows[i]] = values[i] * factor(i);
    return all;
  };
  const { counts, residuals } = fit.regression();
  const used = (row: number) => (counts?.[row] === 0 ? NaN : 1);
  const ofWhitened = (values: Float64Array) => inTable(values, (row) => used(row) * Math.exp(-shift));
  const isOrdered = hasInfluence(fit, analysis.plan);
  // At a boundary, a column on σ's scale would only say where the search stopped.
  const hasScale = result.sigma !== null;
  const columns: (Column | false | undefined)[] = [
    ...(columnsOfFamily(analysis, inTable) ?? columnsOfMeasurement(analysis, inTable)),
    isOrdered &&
      hasScale &&
      ((inverseSds !== undefined && !design.outcome) || fit.covariance.tiesRows) && {
        id: "whitenedResidual",
        name: "Whitened residual",
        help: `The residual with the modelled correlation and unequal variance taken out. These should look like noise of size ${fit.covariance.scale ? 1 : "sigma"}.`,
        values: inTable(residuals, (row) => Math.exp(-shift) / Math.sqrt(counts?.[row] ?? 1) / used(row)),
      },
    inverseSds &&
      hasScale && {
        id: "weight",
        name: "Weight",
        help: design.outcome ? "The row's weight in the last regression." : "One over the row's relative variance.",
        values: inTable(inverseSds, (row) => inverseSds[row] * Math.exp(-2 * shift)),
      },
    isOrdered && {
      id: "leverage",
      name: "Leverage",
      help: "How far the whitened row pulls the fit towards itself, from 0 to 1.",
      values: inTable(fit.regression().leverages(), used),
    },
    isOrdered && {
      id: "cooksDistance",
      name: "Cook's distance",
      help: "How far the coefficients would move without the whitened row. Above 1 is large.",
      values: inTable(cooksDistances(fit), used),
    },
  ];
  const response = `${design.outcome ? "working " : ""}${deparse(design.response)}${design.offset ? " less the offset" : ""}`;
  return {
    status: design.mask.status,
    reasons: design.mask.reasons,
    columns: [...predictionColumns(analysis), ...columns.flatMap((column) => column || [])],
    whitened: () =>
      [design.y, ...design.x].map((column, j) => ({
        name: j === 0 ? response : design.names[j - 1],
        values: ofWhitened(whitened(fit, [column])[0]),
      })),
  };
}
