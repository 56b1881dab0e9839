import type { Analysis } from "../analysis/analysis";
import { criticalT } from "../numeric/distributions";
import { forwardSolve } from "../numeric/qr";
import { dot } from "../numeric/vectors";
import { hasParameters } from "./standing";

function varianceOf(row: Float64Array, { fit, standardErrors }: Analysis): number {
  const spread = standardErrors.estimator.spread(forwardSolve(fit.rFactor, row));
  return dot(spread, spread);
}

/**
 * For each row a of X, half the width of the confidence interval of a'β; NaN where the result has no figure for it.
 * Where coefficients differ in their degrees of freedom, as under CR2, the fewest stand in, and `isApproximate` says so.
 */
export function marginsOf(
  rows: readonly Float64Array[],
  analysis: Analysis,
): { margins: number[]; isApproximate: boolean } {
  const { coefficients, level } = analysis.result;
  const used = [...coefficients.keys()].filter((j) => rows.some((row) => row[j] !== 0));
  const freedoms = used.flatMap((j) => coefficients[j].df ?? []);
  const critical = criticalT(level, freedoms.length > 0 ? Math.min(...freedoms) : null);
  // One row's mean can hang on a variance with no figure although no coefficient's interval does.
  const hasSpreads = hasParameters(analysis, "variance");
  const margins = rows.map((row) => {
    const own = used.filter((j) => row[j] !== 0);
    return !hasSpreads || own.some((j) => coefficients[j].lower === null)
      ? NaN
      : critical * Math.sqrt(varianceOf(row, analysis));
  });
  return { margins, isApproximate: new Set(freedoms).size > 1 };
}
