// Wooldridge's test for a panel: if errors in levels are unrelated, their successive changes have a correlation of −1/2.
import type { Fit } from "../fit/fit";
import { fTail } from "../numeric/distributions";
import { runsOfRows } from "../numeric/partition";
import { sumsBy } from "../fit/classes";
import { backSolve, regress, rFactorOf } from "../numeric/qr";
import { combination, dot, indicesWhere } from "../numeric/vectors";
import type { Diagnostic } from "../result";
import { leaveOut } from "./auxiliary";

const FEWEST_GROUPS = 5;

export function wooldridge({ design: { layout, model, x, y }, covariance }: Fit): Diagnostic {
  if (model.group === undefined || model.time === undefined) leaveOut("it needs a Group and a Time");
  if (covariance.correlation) leaveOut("the model has a correlation already");
  const [steps, groups] = [layout.steps(), runsOfRows(layout.groupStarts)];
  const follows = (i: number) => groups.codes[i] === groups.codes[i - 1] && steps[i] - steps[i - 1] === 1;
  const changes = [...x, y].map((column) => column.map((value, i) => (follows(i) ? value - column[i - 1] : 0)));
  const { kept, rFactor } = regress(rFactorOf(changes));
  const slopes = backSolve(rFactor, rFactor[kept.length], kept.length).map((slope) => -slope);
  const residuals = combination(
    kept.map((j) => changes[j]),
    slopes,
    changes[x.length],
  );
  const pairs = indicesWhere(y.length, (i) => follows(i) && follows(i - 1));
  const classes = { codes: pairs.map((i) => groups.codes[i]), count: groups.count };
  const count = new Set(classes.codes).size;
  if (count < FEWEST_GROUPS) leaveOut(`it needs ${FEWEST_GROUPS} groups with three times in a row`);
  const [later, earlier] = [0, 1].map((lag) => Float64Array.from(pairs, (i) => residuals[i - lag]));
  const slope = dot(earlier, later) / dot(earlier, earlier);
  const scores = sumsBy(
    classes,
    earlier,
    later.map((value, k) => value - slope * earlier[k]),
  );
  const variance = (dot(scores, scores) / dot(earlier, earlier) ** 2) * (count / (count - 1));
  const statistic = (slope + 0.5) ** 2 / variance;
  const convention = `F, on the residuals of first differences, clustered by ${model.group}`;
  return { statistic, p: fTail(statistic, 1, count - 1), df1: 1, df2: count - 1, convention };
}
