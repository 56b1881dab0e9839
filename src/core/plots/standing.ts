// Which parts of a fit mean something. At a boundary the result gives some figures as null, and no plot may show them.
import type { Analysis } from "../analysis/analysis";
import type { Fit } from "../fit/fit";
import { steadyFigures } from "../fit/twin";
import type { ErrorParameter } from "../result";

export function hasCoefficients({ result }: Analysis): boolean {
  return result.coefficients.every(({ estimate }) => estimate !== null);
}

/** They are more than rounding error, and do not hang on where a search stopped. */
export function hasResiduals(analysis: Analysis): boolean {
  return hasCoefficients(analysis) && !analysis.fit.isPerfect;
}

/** Absorbed effects shrink the residuals of a level, by more than the eye would miss once they count as this share of the rows. */
const MANY_EFFECTS = 0.05;

export function hasShrunkenResiduals({ fit }: Analysis): boolean {
  return (fit.absorber?.rank ?? 0) > MANY_EFFECTS * fit.observations;
}

/** A family's random terms tie its rows on the link's scale, where there are no residuals to hold them against. */
export const hasLatentTies = ({ design }: Analysis) => design.outcome !== undefined && design.random.length > 0;

export function hasParameters({ result }: Analysis, of: ErrorParameter["of"]): boolean {
  return result.errorParameters.every((parameter) => parameter.of !== of || parameter.estimate !== null);
}

/** Values of about 1, unless they are otherwise a step away from where the search had to stop. */
export function steady(fit: Fit, compute: (fit: Fit) => Float64Array): Float64Array | undefined {
  const values = compute(fit);
  if (!fit.twin) return values;
  const kept = steadyFigures(
    fit,
    (each) => (each === fit ? values : compute(each)),
    () => 1,
  );
  return kept.some((value, i) => Number.isNaN(value) && !Number.isNaN(values[i])) ? undefined : values;
}

/** Whether one fitted curve holds for every group. */
export function hasOneCorrelation(analysis: Analysis): boolean {
  return hasParameters(analysis, "correlation") && !analysis.fit.covariance.correlation?.byLevel;
}
