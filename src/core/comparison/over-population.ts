// Under a family, an analysis without the model's random terms estimates the slopes over the population, and not those
// within a group. So it is fitted to the response itself, and its true variance comes from draws of the random effects.
import type { Analysis } from "../analysis/analysis";
import { fittedValues } from "../design/fitted-values";
import { RowTerms } from "../families/family";
import { sumsBy } from "../fit/classes";
import { criticalValues, figure } from "../fit/figures";
import { coefficientDirections, type Fit } from "../fit/fit";
import { fitStatisticsOf } from "../fit/fit-statistics";
import { inferenceOf } from "../inference/twinned";
import { normalTail } from "../numeric/distributions";
import { Random } from "../numeric/random";
import { addScaled, type Columns, combination, dot, product } from "../numeric/vectors";
import { withOutcome } from "../procedures/glm/glm";
import { Rows } from "../procedures/glm/rows";
import type { Progress } from "../progress";
import type { Compared } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import { coefficientsOf } from "../tests/coefficients";
import { estimationWarnings } from "../warnings/warnings";

/** Draws go on until the blocks of rows have been drawn this often in all, within these bounds. */
const [BLOCK_DRAWS, FEWEST_DRAWS, MOST_DRAWS] = [20_000, 20, 1000];

/** Per coefficient, how far it moves with each row's response. */
function loadingsOf(rival: Fit): Columns {
  const { outcome, working } = withOutcome(rival.design);
  const basis = rival.regression().basis();
  const loadings = coefficientDirections(rival).map((direction) => combination(basis, direction));
  rival.whitener.solveTransposed(loadings);
  const { predictor = outcome.y, separation } = working ?? {};
  const perResponse = predictor.map((value, i) => (separation?.rows[i] ? 0 : 1 / outcome.link.slope(value)));
  return loadings.map((loading) => product(loading, perResponse));
}

/** The variance of each sum Σ loading·y: that of the rows' means as the effects vary, and that of the rows about them. */
function trueVariances(truth: Fit, loadings: Columns, progress: Progress): number[] {
  const { design, covariance, coefficients, values } = truth;
  const { outcome, working } = withOutcome(design);
  const fixed = fittedValues(design, coefficients);
  const blocks = covariance.blocks();
  const draws = Math.min(MOST_DRAWS, Math.max(FEWEST_DRAWS, Math.ceil(BLOCK_DRAWS / blocks.count)));
  const [means, noise] = [new Float64Array(fixed.length), new Float64Array(fixed.length)];
  const [sums, squares] = [loadings.map(() => new Float64Array(blocks.count)), loadings.map(() => 0)];
  const { weights } = new Rows(outcome, covariance.reweighted(design.layout.weighted()).weights);
  const [random, terms] = [new Random(1), new RowTerms()];
  const drawEffects = covariance.random?.sampler(values);
  for (let done = 0; done < draws; done++) {
    progress({ task: "Drawing the random effects", done, total: draws });
    const effects = drawEffects?.(random);
    for (let i = 0; i < fixed.length; i++) {
      const predictor = fixed[i] + (effects?.[i] ?? 0);
      means[i] = outcome.link.mean(predictor);
      outcome.link.kernel(means[i], predictor, working?.alpha ?? 0, terms);
      if (terms.information > 0) noise[i] += outcome.link.slope(predictor) ** 2 / (terms.information * weights[i]);
    }
    loadings.forEach((loading, j) => {
      const ofBlocks = sumsBy(blocks, loading, means);
      addScaled(sums[j], 1, ofBlocks);
      squares[j] += dot(ofBlocks, ofBlocks);
    });
  }
  return loadings.map((loading, j) => {
    const ofMeans = (squares[j] - dot(sums[j], sums[j]) / draws) / (draws - 1);
    return ofMeans + dot(product(loading, loading), noise) / draws;
  });
}

export function judgedOverPopulation(
  { fit: truth, result: { level } }: Analysis,
  name: string,
  standardErrors: StandardErrors,
  progress: Progress,
): Compared {
  const { fit } = standardErrors;
  const reported = coefficientsOf(inferenceOf(standardErrors), level);
  const variances = trueVariances(truth, loadingsOf(fit), progress);
  const criticalOf = criticalValues(level);
  const coefficients = reported.map(({ term, estimate, se, df, reason }, j) => {
    const trueSe = se === null ? NaN : Math.sqrt(variances[j]);
    const size = 2 * normalTail((criticalOf(df) * (se ?? NaN)) / trueSe);
    return { term, estimate, se, trueSe: figure(trueSe), efficiency: null, size: figure(size), reason };
  });
  const { logLik, aic, bic, sigma } = fitStatisticsOf(fit);
  const warnings = estimationWarnings(standardErrors, { coefficients: reported, sigma });
  return {
    ...{ name, logLik, aic, bic, coefficients },
    sizeMethod: "simulated",
    varianceRatio: null,
    scaleRatio: null,
    notes: warnings.map(({ message }) => message),
  };
}
