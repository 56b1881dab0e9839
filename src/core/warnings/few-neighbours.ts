// Whether Vecchia's approximation is close enough, judged by a closer one.
import type { Covariance } from "../covariance/covariance";
import { type Fit, solve } from "../fit/fit";
import { Likelihood, searchColumns } from "../fit/likelihood";
import { nearestMaximum } from "../fit/maximise";
import { forwardSolve } from "../numeric/qr";
import { dot, unit } from "../numeric/vectors";
import { counted, percent, rounded, termInWords } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Progress } from "../progress";

/**
 * The aim is slopes within a tenth of a standard error of the exact fit's, and standard errors within 5%. The closer
 * approximation shows only most of the difference, so it is held to less.
 */
const [MOST_SHIFT, MOST_CHANGE] = [0.07, 0.035];
/** Operations in one factor up to which the error parameters are estimated again, and three times the neighbours used. */
const CHEAP = 4e8;

function standardErrorsOf({ rFactor, coefficients, sigmaSquared }: Fit): number[] {
  return Array.from(coefficients, (_, j) => {
    const direction = forwardSolve(rFactor, unit(coefficients.length, j));
    return Math.sqrt(sigmaSquared * dot(direction, direction));
  });
}

function refitted({ design, method, values }: Fit, covariance: Covariance, progress: Progress): Fit {
  if (covariance.denseCost > CHEAP || covariance.free.length === 0) return solve(design, covariance, values, method);
  const { columns } = searchColumns(design, covariance.isScaleKnown);
  const parameterisation = covariance.parameterisation();
  const likelihood = new Likelihood(covariance, columns, method === "reml", progress);
  const { best } = nearestMaximum(likelihood, parameterisation, values);
  return solve(design, covariance, parameterisation.values(best.point), method);
}

export function fewNeighbours(fit: Fit, progress: Progress): Problem[] {
  const { covariance, design, isPerfect } = fit;
  const count = covariance.correlation?.neighbours;
  const spec = covariance.errors.correlation;
  if (count === undefined || !spec || isPerfect) return [];
  const more = Math.max(30, (18 * covariance.denseCost > CHEAP ? 2 : 3) * count);
  const correlation = { ...spec, neighbours: more };
  const task = "Checking the approximation";
  progress({ task, done: 0 });
  const closer = attempt(() =>
    refitted(fit, covariance.withCorrelation(correlation), ({ done }) => progress({ task, done })),
  );
  const about = `Each place is conditioned on ${counted(count, "neighbour")} (Vecchia's approximation)`;
  if (closer instanceof AitkenError) {
    const message = `${about}, and how close that is to the exact fit could not be checked, since ${more} are ${closer.code === "too-large" ? "past the limit. Check it on a part of the area" : "too alike to condition on. Add a nugget, or use a rougher kernel"}.`;
    return [{ code: "few-neighbours", message, field: "correlation" }];
  }

  const [ours, theirs] = [fit, closer].map(standardErrorsOf);
  const differences = design.names.map((term, j) => ({
    name: termInWords(term),
    shift: term === "(Intercept)" ? 0 : Math.abs(fit.coefficients[j] - closer.coefficients[j]) / theirs[j],
    change: Math.abs(theirs[j] / ours[j] - 1),
  }));
  const moved = differences.reduce((most, each) => (each.shift > most.shift ? each : most));
  const changed = differences.reduce((most, each) => (each.change > most.change ? each : most));
  const findings = [
    ...(moved.shift > MOST_SHIFT ? [`${moved.name} moves by ${rounded(moved.shift, 2)} standard errors`] : []),
    ...(changed.change > MOST_CHANGE
      ? [`the standard error of ${changed.name} changes by ${percent(changed.change)}`]
      : []),
  ];
  if (findings.length === 0) return [];
  const message = `${about}, and the figures still depend on that number: with ${more}, ${findings.join(", and ")}. More neighbours are closer to the exact fit, and slower.`;
  const remedies = [{ label: `Use ${more} neighbours`, patch: { correlation } }];
  return [{ code: "few-neighbours", message, field: "correlation", remedies }];
}
