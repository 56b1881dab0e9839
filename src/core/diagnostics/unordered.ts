// Residual tests for rows that have no order to be whitened in.
//
// Each row's residual is held against what all the other rows predict for it, which is Ω⁻¹·r over its standard
// deviation. These are only weakly correlated, and the tests allow for that: for normal errors of correlation ρ, the
// k-th Hermite polynomials have the correlation ρᵏ.
import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import { effectsOf, precisionsByLevel, weightedResiduals } from "../fit/group-effects";
import { fittedValues } from "../design/fitted-values";
import { twoSidedP } from "../numeric/distributions";
import { placesIn, runsOfRows } from "../numeric/partition";
import { bucketed, copies, dot, moments, total } from "../numeric/vectors";
import { quoted, whole } from "../phrases";
import type { Diagnostic } from "../result";
import { chiSquareTest, leaveOut } from "./auxiliary";

/** Of Ω⁻¹'s blocks: their cells, and the operations of a full matrix's factor. */
const [MOST_CELLS, MOST_DENSE_COST] = [2e7, 2e8];
const FEWEST_LEVELS = 5;

export interface LeftOutResiduals {
  /** Their mean square is 1. A row that a coefficient fits exactly has 0. */
  readonly values: Float64Array;
  /** Σ weights[i]·weights[j]·ρᵖᵒʷᵉʳ over all pairs of rows. */
  correlationSum(power: number, weights?: Float64Array): number;
}

export function leftOutResiduals(fit: Fit): LeftOutResiduals {
  const { covariance, factor } = fit;
  const blocks = covariance.blocks();
  const { places, largest } = placesIn(blocks);
  if (largest * places.length > MOST_CELLS || covariance.denseCost > MOST_DENSE_COST)
    leaveOut(`${whole(largest)} rows that are correlated with each other are too many for it`);
  // Column k holds, for every block, the column of Ω⁻¹ of its k-th row.
  const inverse = Array.from({ length: largest }, () => new Float64Array(places.length));
  places.forEach((place, row) => (inverse[place][row] = 1));
  factor.solve(inverse);
  factor.solveTransposed(inverse);
  const precisions = Float64Array.from(places, (place, row) => inverse[place][row]);
  const fitted = copies(fit.regression().basis());
  factor.solveTransposed(fitted);
  const values = weightedResiduals(fit).map((residual, i) => {
    const variance = fitted.reduce((rest, column) => rest - column[i] ** 2, precisions[i]);
    return variance > 1e-9 * precisions[i] ? residual / Math.sqrt(variance) : 0;
  });
  const size = Math.sqrt(dot(values, values) / values.length);
  const scales = precisions.map((precision) => 1 / Math.sqrt(precision));
  const { order, starts } = bucketed(blocks.codes, blocks.count);
  return {
    values: values.map((value) => value / size),
    correlationSum(power, weights) {
      let sum = 0;
      for (let row = 0; row < places.length; row++)
        for (let at = starts[blocks.codes[row]]; at < starts[blocks.codes[row] + 1]; at++) {
          const other = order[at];
          const correlation = inverse[places[row]][other] * scales[row] * scales[other];
          let term = weights ? weights[row] * weights[other] : 1;
          for (let k = 0; k < power; k++) term *= correlation;
          sum += term;
        }
      return sum;
    },
  };
}

export function spreadByFitted(fit: Fit, { values, correlationSum }: LeftOutResiduals): Diagnostic {
  const fitted = fittedValues(fit.design, fit.coefficients);
  const { mean, spread } = moments(fitted);
  if (!(spread > 1e-10 * Math.abs(mean))) leaveOut("all rows have one fitted value");
  const centred = fitted.map((value) => (value - mean) / spread);
  const excess = values.map((value) => value ** 2 - 1);
  const variance = (dot(excess, excess) / excess.length) * correlationSum(2, centred);
  return chiSquareTest(dot(centred, excess) ** 2 / variance, 1, "studentised, on the regressors' fitted values");
}

export function normality({ values, correlationSum }: LeftOutResiduals): Diagnostic {
  const skewness = total(values.map((z) => z ** 3 - 3 * z));
  const kurtosis = total(values.map((z) => z ** 4 - 6 * z ** 2 + 3));
  const statistic = skewness ** 2 / (6 * correlationSum(3)) + kurtosis ** 2 / (24 * correlationSum(4));
  return chiSquareTest(statistic, 2, "Jarque and Bera's skewness and kurtosis, for correlated rows");
}

/** The random effects that vary; or else each group's own level. */
function candidatesOf(fit: Fit) {
  const { layout } = fit.design;
  const { group } = layout.clock;
  if (fit.covariance.random || !group)
    return effectsOf(fit)
      .filter(({ variance }) => variance > 0)
      .map(({ term, levels, name, covariances }) => ({
        levels,
        column: covariances,
        nameOf: (level: number) =>
          `${name === "(Intercept)" ? "" : `${name} in `}${term.group} ${quoted(term.levels.names[level])}`,
      }));
  const nameOf = (level: number) =>
    `${group.name} ${quoted(layout.frame.cell(group, layout.rows[layout.groupStarts[level]]))}`;
  return [{ levels: runsOfRows(layout.groupStarts), column: new Float64Array(layout.count).fill(1), nameOf }];
}

/** Grubbs's: the value that lies farthest from the others, as a t statistic on their mean and spread. */
function farthest(scores: Float64Array): { at: number; t: number } {
  const count = scores.length;
  const mean = total(scores) / count;
  const squares = scores.map((score) => (score - mean) ** 2);
  const at = squares.indexOf(squares.reduce((most, square) => Math.max(most, square)));
  const own = (squares[at] * count) / (count - 1);
  return { at, t: Math.sqrt((own * (count - 2)) / (total(squares) - own)) };
}

export function outlyingGroup(fit: Fit): Diagnostic {
  const candidates = candidatesOf(fit).filter(({ levels }) => levels.count >= FEWEST_LEVELS);
  if (candidates.length === 0) leaveOut(`it needs ${FEWEST_LEVELS} or more groups that differ`);
  const weighted = weightedResiduals(fit);
  const found = candidates.map(({ levels, column, nameOf }) => {
    const precisions = precisionsByLevel(fit, levels, column) ?? leaveOut("there are too many levels for it");
    const scores = sumsBy(levels, column, weighted).map((sum, k) => sum / Math.sqrt(precisions[k]) || 0);
    if (dot(scores, scores) < 1e-12 * fit.sigmaSquared) leaveOut("the formula gives each group its own level");
    const { at, t } = farthest(scores);
    const df = levels.count - 2;
    return { t, df, p: twoSidedP(t, df) * levels.count * candidates.length, name: nameOf(at) };
  });
  const { t, df, p, name } = found.reduce((worst, each) => (each.p < worst.p ? each : worst));
  const convention = `the most extreme is ${name}; Grubbs's t, with Bonferroni's p`;
  return { statistic: t, df1: df, p: Math.min(1, p), convention };
}
