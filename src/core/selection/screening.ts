// A few likelihood-ratio tests of OLS's assumptions, which together raise a false alarm only rarely.
import { fittedValues } from "../design/fitted-values";
import { Covariance } from "../covariance/covariance";
import { indicatorsOf } from "../covariance/variance/covariate";
import type { Design } from "../design/design";
import { koenker } from "../diagnostics/spread";
import { estimate } from "../fit/estimate";
import type { Fit } from "../fit/fit";
import type { StructureSpec } from "../model/model";
import { FITTED } from "../model/model";
import { chiSquareTail } from "../numeric/distributions";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import { plainRegressors, type Structures, varianceCategories } from "./candidates";

/** The chance of a false alarm that the tests share. */
const ALARM = 0.05;

export interface Suspicion extends Structures {
  readonly fit: Fit;
  /** Multiplied by the number of chances that it had. */
  readonly p: number;
}

/** The errors that follow each other in time, if the layout allows any. */
function serialSpec({ layout, y }: Design): StructureSpec[] {
  // A file that is sorted by the response has sorted errors too, whatever their nature.
  const isSorted = [1, -1].some((sign) => y.every((value, i) => i === 0 || sign * (value - y[i - 1]) >= 0));
  if (!layout.clock.time && isSorted) return [];
  if (layout.clock.time?.type === "category" || layout.largestGroup() < 2) return [];
  return [{ type: attempt(() => layout.steps()) instanceof AitkenError ? "car1" : "ar1" }];
}

export function correlationSpecs(design: Design): StructureSpec[] {
  const { model, layout } = design;
  if (model.weights) return [];
  const isGrouped = layout.groupCount > 1 && layout.groupCount < layout.count;
  return [...serialSpec(design), ...(isGrouped ? [{ type: "exchangeable" }] : [])];
}

/** The variance function that the squared residuals favour, and how many were looked at. */
function likeliestVariance(fit: Fit): { variance?: StructureSpec; tried: number } {
  const { design } = fit;
  const numbers = plainRegressors(design).filter(({ isCategory }) => !isCategory);
  const slopes = design.x.length - +design.intercept;
  const exponential = (on: string, column: () => Float64Array) => ({
    variance: { type: "exponential", on },
    columns: () => [column()],
  });
  const options = [
    ...numbers.map(({ column, index }) => exponential(column, () => design.x[index])),
    ...(slopes > Math.min(1, numbers.length)
      ? [exponential(FITTED, () => fittedValues(design, fit.coefficients))]
      : []),
    ...varianceCategories(design).map((on) => ({
      variance: { type: "by-group", on },
      columns: () => indicatorsOf(on, design.layout),
    })),
  ];
  const scored = options.flatMap(({ variance, columns }) => {
    const all = columns();
    const test = attempt(() =>
      koenker(
        fit,
        all,
        all.map((_, j) => [j]),
        "",
      ),
    );
    return test instanceof AitkenError ? [] : [{ variance, p: test.p, excess: test.statistic - all.length }];
  });
  return { variance: scored.sort((a, b) => a.p - b.p || b.excess - a.excess)[0]?.variance, tried: scored.length };
}

/** Heavy tails swell a likelihood ratio for variances by (kurtosis − 1)/2, and would pass for unequal ones. */
function tailFactor(fit: Fit): number {
  const { residuals, counts, observations } = fit.regression();
  const fourth = residuals.reduce((sum, residual, i) => sum + (residual ** 2 / fit.rss) ** 2 / (counts?.[i] ?? 1), 0);
  return Math.max(1, (observations * fourth - 1) / 2);
}

/** The structure that OLS's errors show, if any: a correlation, a variance function, or both. */
export function screen(ordinary: Fit, progress: Progress): Suspicion | undefined {
  const { design } = ordinary;
  const correlations = correlationSpecs(design);
  const families = correlations.length + 1;
  const tested = (base: Fit, structures: Structures, chances: number): Suspicion[] => {
    const errors = { weights: design.model.weights, ...structures };
    const fit = attempt(() =>
      estimate(design, Covariance.of(errors, design.layout, new Map()), { method: "reml", progress }),
    );
    if (fit instanceof AitkenError) return [];
    const addsVariance = structures.variance !== undefined;
    // Where a variance runs to its edge, a few rows are fitted exactly and the likelihood means nothing.
    if (
      addsVariance &&
      [...(fit.irregularities?.keys() ?? [])].some((index) => fit.covariance.parameters[index].owner === "variance")
    )
      return [];
    const statistic =
      (2 * (fit.logLikelihood - base.logLikelihood)) / (addsVariance ? (tailFactor(fit) + tailFactor(base)) / 2 : 1);
    const p = Math.min(1, chances * families * chiSquareTail(statistic, fit.values.length - base.values.length));
    return p < ALARM ? [{ ...structures, fit, p }] : [];
  };
  const withVariance = (base: Fit, correlation?: StructureSpec) => {
    const { variance, tried } = likeliestVariance(correlation?.type === "exchangeable" ? ordinary : base);
    return variance ? tested(base, { variance, correlation }, tried) : [];
  };
  // Correlated errors pass for unequal variances more often than the reverse, so they are looked for first.
  const [correlated] = correlations
    .flatMap((correlation) => tested(ordinary, { correlation }, 1))
    .sort((a, b) => b.fit.logLikelihood - a.fit.logLikelihood);
  if (!correlated) return withVariance(ordinary)[0];
  const [both] = withVariance(correlated.fit, correlated.correlation);
  return both ? { ...both, p: Math.min(both.p, correlated.p) } : correlated;
}
