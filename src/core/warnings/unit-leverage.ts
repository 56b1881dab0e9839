// Coefficients whose error no residual can show to a sandwich.
import { listed, quoted } from "../phrases";
import type { Problem } from "../problems";
import type { UnitLeverage } from "../standard-errors/estimator";
import type { StandardErrors } from "../standard-errors/standard-errors";

/** Of these columns, those that give each cluster its own level, if together they do. */
function clusterLevels({ fit, estimator }: StandardErrors, leverage: UnitLeverage, columns: number[]): number[] {
  const { clusters = Infinity, clusterColumns: [cluster, second] = [] } = estimator;
  // With two columns of clusters, the dummies may be for either.
  if (leverage.directions.length < clusters || second !== undefined) return [];
  const { layout, encoder, x } = fit.design;
  const { codes } = layout.levels(cluster, "standardErrors");
  const isNested = (column: Float64Array) => {
    const first = column.findIndex((value) => value !== 0);
    for (let i = first + 1; i < column.length; i++) if (column[i] !== 0 && codes[i] !== codes[first]) return false;
    return true;
  };
  const isDummy = (j: number) => encoder.recipes[j].parts.every(({ variable }) => variable.levels);
  return columns.filter((j) => encoder.recipes[j].parts.length === 0 || (isDummy(j) && isNested(x[j])));
}

function whatRests({ what, where, isUndefined }: UnitLeverage, terms: readonly string[]): string {
  const [rests, errors] =
    terms.length === 1 ? ["rests", "its standard error is"] : ["rest", "their standard errors are"];
  return `${listed(terms.map(quoted), 4)} ${rests} on ${what} (${where}), whose residuals cannot show that error, so ${errors} ${isUndefined ? "undefined" : "too small"}.`;
}

export function unitLeverage(standardErrors: StandardErrors): Problem[] {
  const { fit, estimator } = standardErrors;
  const leverage = estimator.unitLeverage;
  if (!leverage || fit.isPerfect) return [];
  const { names } = fit.design;
  const resting = [...names.keys()].filter((j) => standardErrors.restsOnUnitLeverage(standardErrors.directions()[j]));
  if (resting.length === 0) return [];
  const levels = clusterLevels(standardErrors, leverage, resting);
  const others = resting.filter((j) => !levels.includes(j)).map((j) => names[j]);
  const way =
    estimator.clusters === undefined
      ? "Merge rare categories, or use model-based standard errors."
      : "Only an effect that several clusters share can be tested with clustered standard errors.";
  const isAltered = estimator.warnings?.some(({ code }) => code === "negative-eigenvalues");
  const sentences = [
    levels.length > 0 &&
      `Each cluster of ${quoted(estimator.clusterColumns?.[0] ?? "")} has a level of its own, as is usual with fixed effects. Ignore the standard errors and tests of those dummies and of the intercept.`,
    others.length > 0 && whatRests(leverage, others),
    resting.length < names.length && !isAltered && "The other coefficients are not affected.",
    others.length > 0 && way,
  ];
  const message = sentences.filter(Boolean).join(" ");
  return [{ code: "unit-leverage", message, field: "standardErrors", lines: leverage.lines }];
}
