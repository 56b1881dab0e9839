import { figure } from "../fit/figures";
import { coefficientDirections, type Fit } from "../fit/fit";
import { steadyFigures } from "../fit/twin";
import { squaresFrom } from "../numeric/qr";
import { dot, indicesWhere } from "../numeric/vectors";
import { answers, type Plan } from "../plan/plan";
import type { Influence } from "../result";
import { UNIT_LEVERAGE } from "../standard-errors/sandwich";

const MOST_ROWS = 10;

function distancesOf(fit: Fit): Float64Array {
  const regression = fit.regression();
  const { residuals, counts } = regression;
  const scale = fit.isPerfect ? NaN : (fit.observations - fit.df) * fit.sigmaSquared;
  return regression
    .leverages()
    .map((leverage, i) =>
      leverage > 1 - UNIT_LEVERAGE
        ? NaN
        : ((residuals[i] ** 2 / (counts?.[i] ?? 1)) * leverage) / ((1 - leverage) ** 2 * scale),
    );
}

/** Of one observation of each whitened row; NaN where it is undefined. */
export const cooksDistances = (fit: Fit) => steadyFigures(fit, distancesOf, (distance) => Math.max(1, distance));

function mostInfluential(fit: Fit): Influence["rows"] {
  const { layout } = fit.design;
  const leverages = fit.regression().leverages();
  const distances = cooksDistances(fit);
  // A row whose leverage is all but 1 has no distance, and more influence than any that has.
  const ranks = distances.map((distance, i) =>
    Number.isNaN(distance) ? +(leverages[i] > 0.99) * Number.MAX_VALUE : distance,
  );
  const least = Math.max(Number.MIN_VALUE, ranks.slice().sort().at(-MOST_ROWS) ?? 0);
  return [...indicesWhere(ranks.length, (i) => ranks[i] >= least)]
    .sort((a, b) => ranks[b] - ranks[a])
    .slice(0, MOST_ROWS)
    .map((i) => ({
      line: layout.line(i),
      row: layout.rows[i],
      leverage: leverages[i],
      cooksDistance: figure(distances[i]),
    }));
}

function inflations(fit: Fit): number[] {
  return coefficientDirections(fit).map(
    (direction, j) => dot(direction, direction) * squaresFrom(fit.rFactor[j], +fit.design.intercept),
  );
}

/** Whether a whitened row is one row of the data, with a leverage of its own. */
export const hasInfluence = (fit: Fit, plan: Plan) => fit.covariance.isOrdered && answers(plan, "influence");

export function influenceOf(fit: Fit, plan: Plan): Influence {
  const { names, intercept } = fit.design;
  const varianceInflation = Array.from(steadyFigures(fit, inflations), (factor, j) => ({
    term: names[j],
    factor: figure(factor),
  }));
  return {
    varianceInflation: varianceInflation.slice(+intercept),
    rows: hasInfluence(fit, plan) ? mostInfluential(fit) : [],
  };
}
