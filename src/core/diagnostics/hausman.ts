// Random against fixed effects, in Mundlak's form: if a group's level is unrelated to the regressors, their group means add nothing.
import { type Partition, runsOfRows } from "../covariance/partition";
import { type Fit, whitened } from "../fit/fit";
import { regress, rFactorOf, squaresFrom } from "../numeric/qr";
import { dot } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import { chiSquareTest, leaveOut } from "./auxiliary";

/** The groups that have a random level of their own, where the model has just one such set. */
export function groupsWithLevels({ covariance, design }: Fit): (Partition & { column: string }) | undefined {
  const { group } = design.model;
  if (covariance.errors.correlation?.type !== "exchangeable" || group === undefined) return undefined;
  return { ...runsOfRows(design.layout.groupStarts), column: group };
}

function groupMeans(column: Float64Array, { codes, count }: Partition): Float64Array {
  const sums = new Float64Array(count);
  const sizes = new Float64Array(count);
  codes.forEach((code, i) => {
    sums[code] += column[i];
    sizes[code]++;
  });
  return column.map((_, i) => sums[codes[i]] / sizes[codes[i]]);
}

export function hausman(fit: Fit, groups: Partition & { column: string }): Diagnostic {
  const { x, y } = fit.design;
  // The means of a regressor that is constant within groups, or whose means are all alike, are aliased and drop out.
  const means = x.map((column) => groupMeans(column, groups));
  const differing = means.filter((mean, j) => dot(mean, mean) > 1e-24 * dot(x[j], x[j]));
  const { kept, rFactor, residualSquares } = regress(rFactorOf(whitened(fit, [...x, ...differing, y])));
  const added = kept.length - x.length;
  if (added <= 0) leaveOut("no regressor varies both within the groups and between them");
  const gained = Math.max(0, squaresFrom(rFactor[kept.length], x.length) - residualSquares);
  return chiSquareTest(
    gained / (residualSquares / (fit.observations - kept.length)),
    added,
    `Wald's χ² for the regressors' means in each ${groups.column} (Mundlak's form), if the error model is right; a small p says that the groups' levels are related to the regressors, which biases these estimates`,
  );
}
