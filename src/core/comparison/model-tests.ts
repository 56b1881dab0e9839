// Likelihood-ratio tests between the models that nest, by ML whatever method each is shown by.
import type { Analysis } from "../analysis/analysis";
import { parameterCount } from "../fit/fit-statistics";
import { chiSquareTail } from "../numeric/distributions";
import type { Progress } from "../progress";
import type { ModelTest } from "../result";
import { byMl } from "./likelihoods";
import { nesting } from "./nesting";

export interface NamedAnalysis {
  readonly name: string;
  readonly analysis: Analysis;
}

/** A ratio this near 0 is 0 but for the searches' tolerance. */
const NEGLIGIBLE = 1e-4;
/** One further under 0 than this shows that a search missed its maximum. */
const MISSED = -0.01;

/** With one parameter on an edge, the estimate is the null itself half the time: Self and Liang's mixture. */
export function likelihoodRatioP(statistic: number, df: number, isOnBoundary = false): number {
  if (!isOnBoundary) return chiSquareTail(statistic, df);
  const lesser = df > 1 ? chiSquareTail(statistic, df - 1) : +(statistic < NEGLIGIBLE);
  return (chiSquareTail(statistic, df) + lesser) / 2;
}

function caveats(pair: readonly Analysis[], boundaries: number): string[] {
  return [
    boundaries === 1 && "the null is on a boundary, so p is from an equal mixture of two χ² distributions",
    boundaries > 1 && "the null is on a boundary in several parameters, so p is too large",
    pair.some(({ fit }) => fit.covariance.variance?.followsFit) &&
      "a variance that follows the fitted values has only an approximate likelihood",
    pair.some(({ standardErrors }) => standardErrors.kind.isRobust) &&
      "the test takes the error model as true, which the robust standard errors do not",
  ].filter((caveat) => typeof caveat === "string");
}

function testOf(one: NamedAnalysis, other: NamedAnalysis, progress: Progress): ModelTest[] {
  const size = ({ analysis }: NamedAnalysis) => parameterCount(analysis.fit);
  const [simpler, larger] = size(one) < size(other) ? [one, other] : [other, one];
  const df = size(larger) - size(simpler);
  const pair = [simpler.analysis, larger.analysis];
  if (df === 0 || pair.some(({ fit }) => Number.isNaN(fit.logLikelihood))) return [];
  const nested = nesting(simpler.analysis, larger.analysis);
  if (!nested) return [];
  const isDistrusted = pair.some(({ standardErrors }) => standardErrors.kind.isRobust) || undefined;
  const test = { a: simpler.name, b: larger.name, chiSquare: null, df, p: null, isDistrusted };
  const [restricted, full] = pair.map((analysis) => byMl(analysis, progress).logLik);
  if (restricted === null || full === null) return [{ ...test, reason: "one of the likelihoods has no maximum by ML" }];
  const ratio = 2 * (full - restricted);
  if (ratio < MISSED)
    return [{ ...test, reason: "the larger model's search stopped below the simpler model's maximum" }];
  const chiSquare = Math.max(0, ratio);
  const p = likelihoodRatioP(chiSquare, df, nested.boundaries === 1);
  const note = caveats(pair, nested.boundaries).join("; ");
  return [
    {
      ...test,
      chiSquare,
      p,
      ...(nested.boundaries > 0 && { isOnBoundary: true }),
      ...(nested.boundaries === 1 && { isMixture: true }),
      ...(note && { note }),
    },
  ];
}

export function modelTestsOf(models: readonly NamedAnalysis[], progress: Progress): ModelTest[] {
  return models.flatMap((one, index) => models.slice(index + 1).flatMap((other) => testOf(one, other, progress)));
}
