// How a mixed model divides the variance of a row among its groupings, its regressors and the row's own error.
import { descend } from "../numeric/descent";
import { criticalT } from "../numeric/distributions";
import { combination, dot, moments, onceEach, total } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { ErrorParameter, Result, VarianceShare } from "../result";
import { figure } from "./figures";
import type { Fit } from "./fit";
import { outerSigma } from "./fit-statistics";
import { likelihoodAround } from "./likelihood";
import { ownInterval } from "./own-profile";
import { canProfile } from "./profile";
import { steadyFigure } from "./twin";

/** Each grouping's variance, averaged over the rows and on the scale of Ω, for any values of the parameters. */
export function groupingVariancesOf({ covariance: { random, parts } }: Fit) {
  if (!random) return [];
  return [...new Set(random.terms.map(({ design }) => design.group))].map((name) => {
    const terms = random.terms
      .filter(({ design }) => design.group === name)
      .map((term) => ({
        term,
        products: term.design.z.map((z, _, all) => all.map((other) => dot(z, other) / z.length)),
      }));
    const varianceAt = (values: Float64Array) =>
      total(
        terms.flatMap(({ term, products }) =>
          random
            .rootOfEffects(term, parts.valuesOf(random, values))
            .flatMap((row, a, root) => root.map((other, b) => products[a][b] * dot(row, other))),
        ),
      );
    const indices = terms.flatMap(({ term }) =>
      term.parameters.map((_, k) => parts.startOf(random) + random.startOf(term) + k),
    );
    return { name, varianceAt, indices };
  });
}

/** The same of the rows' own errors. A yes or no has that of the latent error behind it, and a count has none. */
function ownVariance({ covariance, design, values: estimates }: Fit): ((values: Float64Array) => number) | undefined {
  if (design.outcome) {
    const { latentVariance } = design.outcome.link;
    return latentVariance === undefined ? undefined : () => latentVariance;
  }
  const { correlation, parts } = covariance;
  const entry = correlation?.entries(parts.valuesOf(correlation, estimates));
  const diagonal = design.y.map((_, i) => (entry?.(i, i) ?? 1) / design.y.length);
  const plain = total(diagonal);
  return (values) =>
    covariance.scaling(values).inverseSds?.reduce((sum, inverse, i) => sum + diagonal[i] / inverse ** 2, 0) ?? plain;
}

/** On the scale of Ω, which `unit` takes to the response's. */
function variancesOf(fit: Fit) {
  const groups = groupingVariancesOf(fit).map(({ name, varianceAt }) => ({ name, variance: varianceAt(fit.values) }));
  const between = total(groups.map(({ variance }) => variance));
  const whole = between + (ownVariance(fit)?.(fit.values) ?? NaN);
  const unit = fit.design.outcome ? 1 : outerSigma(fit) ** 2;
  const fitted = combination(fit.design.x, fit.coefficients);
  const explained = (moments(fitted).spread ** 2 * fitted.length) / (fitted.length - 1) / unit;
  return { groups, between, whole, explained, unit };
}

type Variances = ReturnType<typeof variancesOf>;

type Shares = Pick<Result, "varianceShares" | "marginalRSquared" | "conditionalRSquared" | "totalSd">;

/** With known variances, I² by level takes their place. */
export function varianceSharesOf(fit: Fit): Shares {
  const { covariance, design, absorber, isPerfect } = fit;
  const isOfCounts = design.outcome && design.outcome.link.latentVariance === undefined;
  if (!covariance.random || covariance.knownVariances || isPerfect || isOfCounts) return {};
  const variances = onceEach(variancesOf);
  const share = (of: (own: Variances) => number) =>
    steadyFigure(
      fit,
      (each) => of(variances(each)),
      () => 0.5,
    );
  return {
    varianceShares: variances(fit).groups.map(({ name }, k) => ({
      name,
      estimate: share(({ groups, whole }) => groups[k].variance / whole),
    })),
    ...(!absorber && {
      marginalRSquared: share(({ explained, whole }) => explained / (explained + whole)),
      conditionalRSquared: share(({ explained, between, whole }) => (explained + between) / (explained + whole)),
    }),
    ...(!design.outcome && {
      totalSd: steadyFigure(fit, (each) => Math.sqrt(variances(each).whole * variances(each).unit)),
    }),
  };
}

const shareAt = (ratio: number) => 1 - 1 / (1 + ratio ** 2);

/** The ends for one grouping. Its SD over that of all the rest is held, by rescaling the grouping's own parameters. */
function profiledShare(fit: Fit, index: number, depth: number, progress: Progress): number[] {
  const groupings = groupingVariancesOf(fit);
  const { varianceAt, indices } = groupings[index];
  const own = ownVariance(fit);
  const ratioAt = (values: Float64Array) => {
    const others = groupings.map((other, k) => (k === index ? 0 : other.varianceAt(values)));
    return Math.sqrt(varianceAt(values) / (total(others) + (own?.(values) ?? NaN)));
  };
  const heldAt = (ratio: number, values: Float64Array) => {
    const factor = ratio === 0 ? 0 : ratio / ratioAt(values);
    return values.map((value, k) => (indices.includes(k) ? factor * value : value));
  };
  const likelihood = likelihoodAround(fit, ({ done }) => progress({ task: "Profiling the shares", done }));
  const parameterisation = fit.covariance.parameterisation();
  const least = likelihood.at(fit.values);
  const start = ratioAt(fit.values) > 0 ? fit.values : fit.values.map((value, k) => (indices.includes(k) ? 1 : value));
  const fallAt = (coordinate: number) => {
    const ratio = Math.sinh(coordinate);
    // The rescaling undoes any move along the ratio, so a penalty that is 0 at the best point keeps the search still.
    const value = (point: Float64Array) => {
      const values = parameterisation.values(point);
      const held = heldAt(ratio, values);
      if (!held.every(Number.isFinite)) return Infinity;
      return likelihood.at(held) + (Math.asinh(ratioAt(values)) - coordinate) ** 2;
    };
    const { point } = descend({ value }, parameterisation.axes, parameterisation.point(heldAt(ratio, start)));
    return likelihood.at(heldAt(ratio, parameterisation.values(point))) - least;
  };
  const figureAt = (coordinate: number) => shareAt(Math.sinh(coordinate));
  const ends = ownInterval({ coordinate: Math.asinh(ratioAt(fit.values)), figureAt, fallAt }, depth);
  return ends.map((end) => Math.min(end, 1));
}

/** `parameters` have their own intervals. A family's one SD gives its share's. */
export function sharesWithIntervals(
  fit: Fit,
  { varianceShares, level }: Result,
  parameters: readonly ErrorParameter[],
  progress: Progress,
): VarianceShare[] | undefined {
  const groupings = groupingVariancesOf(fit);
  const sds = parameters.filter(({ of }) => of === "random");
  return varianceShares?.map((share, index) => {
    const { indices } = groupings[index];
    const [{ estimate, lower, upper }] = sds;
    if (fit.design.outcome && sds.length === 1 && estimate && share.estimate) {
      const ratio = Math.sqrt(share.estimate / (1 - share.estimate)) / estimate;
      return {
        ...share,
        lower: figure(shareAt(ratio * (lower ?? NaN))),
        upper: figure(shareAt(ratio * (upper ?? NaN))),
      };
    }
    if (share.estimate === null || !indices.every((k) => canProfile(fit, k)))
      return { ...share, lower: null, upper: null, reason: "this fit's likelihood cannot be profiled for it" };
    const [low, high] = profiledShare(fit, index, criticalT(level, null), progress).map(figure);
    return { ...share, lower: low, upper: high };
  });
}
