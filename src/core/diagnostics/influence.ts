import { figure, stands, steady } from "../fit/figures";
import type { Fit } from "../fit/fit";
import { squaresFrom } from "../numeric/qr";
import { dot, indicesWhere } from "../numeric/vectors";
import { answers, type Plan } from "../plan/plan";
import type { Influence } from "../result";
import { UNIT_LEVERAGE } from "../standard-errors/sandwich";
import { coefficientDirections } from "../standard-errors/standard-errors";

const MOST_ROWS = 10;

/** Of one observation of each whitened row; NaN where it is undefined. */
export function cooksDistances(fit: Fit): Float64Array {
  const regression = fit.regression();
  const { residuals, counts } = regression;
  const scale = fit.isPerfect ? NaN : (fit.observations - fit.df) * fit.sigmaSquared;
  const distances = regression
    .leverages()
    .map((leverage, i) =>
      leverage > 1 - UNIT_LEVERAGE
        ? NaN
        : ((residuals[i] ** 2 / (counts?.[i] ?? 1)) * leverage) / ((1 - leverage) ** 2 * scale),
    );
  const nearby = fit.nearby && cooksDistances(fit.nearby);
  return nearby
    ? distances.map((distance, i) => (stands(distance, nearby[i], Math.max(1, distance)) ? distance : NaN))
    : distances;
}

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
  const nearby = fit.nearby && inflations(fit.nearby);
  const varianceInflation = inflations(fit).map((factor, j) => ({
    term: names[j],
    factor: steady(factor, nearby?.[j]),
  }));
  return {
    varianceInflation: varianceInflation.slice(+intercept),
    rows: hasInfluence(fit, plan) ? mostInfluential(fit) : [],
  };
}
