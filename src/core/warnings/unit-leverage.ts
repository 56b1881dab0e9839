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

function whatRests({ what, where }: UnitLeverage, terms: readonly string[], isWithheld: boolean): string {
  const [rests, errors] =
    terms.length === 1 ? ["rests", "its standard error is"] : ["rest", "their standard errors are"];
  return `${listed(terms.map(quoted), 4)} ${rests} on ${what} (${where}), whose residuals cannot show that error, so ${errors} ${isWithheld ? "left out" : "too small"}.`;
}

/** The estimator's own warnings, after one for the coefficients that rest on a single row or cluster. */
export function estimatorWarnings(standardErrors: StandardErrors): Problem[] {
  const { fit, estimator, withholdsUnitLeverage } = standardErrors;
  const { unitLeverage: leverage, warnings = [] } = estimator;
  if (!leverage || fit.isPerfect) return [...warnings];
  const { names } = fit.design;
  const resting = [...names.keys()].filter((j) => standardErrors.restsOnUnitLeverage(standardErrors.directions()[j]));
  if (resting.length === 0) return [...warnings];
  const levels = clusterLevels(standardErrors, leverage, resting);
  const others = resting.filter((j) => !levels.includes(j)).map((j) => names[j]);
  const way =
    estimator.clusters === undefined
      ? "Merge rare categories, or use model-based standard errors."
      : "No valid test of such an effect can be offered: CR2, CR3 and the bootstrap all need several clusters that share it.";
  const isAltered = warnings.some(({ code }) => code === "negative-eigenvalues");
  const sentences = [
    levels.length > 0 &&
      `Each cluster of ${quoted(estimator.clusterColumns?.[0] ?? "")} has a level of its own, as is usual with fixed effects. ${withholdsUnitLeverage ? "Those dummies and the intercept have no standard errors or tests" : "Ignore the standard errors and tests of those dummies and of the intercept"}.`,
    others.length > 0 && whatRests(leverage, others, withholdsUnitLeverage),
    resting.length < names.length && !isAltered && "The other coefficients are not affected.",
    others.length > 0 && way,
  ];
  const message = sentences.filter(Boolean).join(" ");
  const ownWarnings = warnings.map((warning) =>
    others.length > 0 && warning.code === "few-clusters" ? { ...warning, remedies: undefined } : warning,
  );
  return [{ code: "unit-leverage", message, field: "standardErrors", lines: leverage.lines }, ...ownWarnings];
}
