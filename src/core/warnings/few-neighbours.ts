// Whether Vecchia's approximation is close enough, judged by a closer one.
import { costOfFullMatrices, fitsFullMatrices, observedSizes } from "../covariance/correlation/dense";
import type { Covariance } from "../covariance/covariance";
import { type Fit, solve } from "../fit/fit";
import { Likelihood, searchColumns } from "../fit/likelihood";
import { nearestMaximum } from "../fit/maximise";
import type { StructureSpec } from "../model/model";
import { forwardSolve } from "../numeric/qr";
import { dot, unit } from "../numeric/vectors";
import { counted, percent, rounded, termInWords } from "../phrases";
import { AitkenError, attempt, type Problem, type Remedy } from "../problems";
import type { Progress } from "../progress";

/**
 * The aim is slopes within a tenth of a standard error of the exact fit's, and standard errors within 5%. The closer fit
 * shows only most of the difference, so it is held to less.
 */
const [MOST_SHIFT, MOST_CHANGE] = [0.08, 0.035];
/** Operations in one factor up to which the error parameters are estimated again, and up to which a full matrix is tried. */
const [REFITTED, EXACT] = [4e8, 2e9];

function standardErrorsOf({ rFactor, coefficients, sigmaSquared }: Fit): number[] {
  return Array.from(coefficients, (_, j) => {
    const direction = forwardSolve(rFactor, unit(coefficients.length, j));
    return Math.sqrt(sigmaSquared * dot(direction, direction));
  });
}

function reestimated({ design, method, values }: Fit, covariance: Covariance, progress: Progress): Float64Array {
  if (covariance.denseCost > REFITTED || covariance.free.length === 0) return values;
  const { columns } = searchColumns(design, covariance.isScaleKnown);
  const parameterisation = covariance.parameterisation();
  const likelihood = new Likelihood(covariance, columns, method === "reml", progress);
  return parameterisation.values(nearestMaximum(likelihood, parameterisation, values).best.point);
}

/** The parameters are estimated with more neighbours, and the coefficients with all where that is affordable. */
function closerFit(fit: Fit, more: StructureSpec, progress: Progress): Fit {
  const { covariance, design, method } = fit;
  const closer = covariance.withCorrelation(more);
  const values = reestimated(fit, closer, progress);
  const isExact = costOfFullMatrices(observedSizes(design.layout)) < EXACT;
  return solve(
    design,
    isExact ? covariance.withCorrelation({ ...more, neighbours: undefined }) : closer,
    values,
    method,
  );
}

export function fewNeighbours(fit: Fit, progress: Progress): Problem[] {
  const { covariance, design, isPerfect } = fit;
  const count = covariance.correlation?.neighbours;
  const spec = covariance.errors.correlation;
  if (count === undefined || !spec || isPerfect) return [];
  // Three times the neighbours cost about eighteen times as much.
  const more = Math.max(30, (18 * covariance.denseCost > REFITTED ? 2 : 3) * count);
  const correlation = { ...spec, neighbours: more };
  const task = "Checking the approximation";
  progress({ task, done: 0 });
  const closer = attempt(() => closerFit(fit, correlation, ({ done }) => progress({ task, done })));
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
  const against = closer.covariance.correlation?.neighbours ?? "all the places";
  const message = `${about}, and the figures still depend on that number: with ${against}, ${findings.join(", and ")}. More neighbours are closer to the exact fit, and slower.`;
  const remedies: Remedy[] = [{ label: `Use ${more} neighbours`, patch: { correlation } }];
  if (fitsFullMatrices(observedSizes(design.layout)))
    remedies.push({ label: "Fit exactly", patch: { correlation: { ...spec, neighbours: undefined } } });
  return [{ code: "few-neighbours", message, field: "correlation", remedies }];
}
