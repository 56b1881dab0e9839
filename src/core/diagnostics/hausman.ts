// Random against fixed effects, in Mundlak's form: if a group's level is unrelated to the regressors, their group means add nothing.
import { correlationOf } from "../covariance/registry";
import { absorption } from "../formula/identifiers";
import { type Fit, whitened } from "../fit/fit";
import { type Partition, runsOfRows } from "../numeric/partition";
import { regress, rFactorOf, squaresFrom } from "../numeric/qr";
import { dot } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { testOfAdded } from "./added";
import { chiSquareTest, leaveOut } from "./auxiliary";

interface Groups extends Partition {
  readonly column: string;
  /** What gives them their levels, for people. */
  readonly source: string;
}

/** The groups that have a random level of their own, where the model has just one such set. */
export function groupsWithLevels({ covariance, design }: Fit): Groups | undefined {
  const { random, layout, model } = design;
  const { correlation } = covariance.errors;
  if (correlation && correlationOf(correlation).isExchangeable)
    return model.group === undefined || random.length > 0
      ? undefined
      : { ...runsOfRows(layout.groupStarts), column: model.group, source: "the correlation" };
  if (random.length !== 1 || random[0].names.join() !== "(Intercept)") return undefined;
  const [{ levels, group, label }] = random;
  return { codes: levels.codes, count: levels.names.length, column: group, source: label };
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

export function hausman(standardErrors: StandardErrors, groups: Groups): Diagnostic {
  const { fit, kind } = standardErrors;
  const { x, y } = fit.design;
  // The means of a regressor that is constant within groups, or whose means are all alike, are aliased and drop out.
  const means = x.map((column) => groupMeans(column, groups));
  const differing = means.filter((mean, j) => dot(mean, mean) > 1e-24 * dot(x[j], x[j]));
  const { kept, rFactor, residualSquares } = regress(rFactorOf(whitened(fit, [...x, ...differing, y])));
  const added = kept.length - x.length;
  if (added <= 0) leaveOut("no regressor varies both within the groups and between them");
  const gained = Math.max(0, squaresFrom(rFactor[kept.length], x.length) - residualSquares);
  const form = `for the regressors' means in each ${groups.column} (Mundlak's form)`;
  const statistic = gained / (residualSquares / (fit.observations - kept.length));
  const test = kind.isRobust
    ? testOfAdded(standardErrors, differing, `, ${form}`)
    : chiSquareTest(statistic, added, `Wald's χ² ${form}, if the error model is right`);
  if (!(test.p < 0.05)) return test;
  const advice = `. The slopes between groups differ from those within, and these estimates mix the two. For the slopes within, use fixed effects for ${groups.column}, by absorbing it, in place of ${groups.source}; a regressor that is constant within groups then has no estimate`;
  const { model, inputs, layout } = fit.design;
  const columns = inputs.random.at(0)?.group.columns ?? [groups.column];
  return {
    ...test,
    convention: test.convention + advice,
    remedies: absorption(model, layout.frame.table.names, columns),
  };
}
