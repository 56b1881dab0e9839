// Whether Vecchia's approximation is close enough, judged by a closer one.
import { costOfFullMatrices, fitsFullMatrices, observedSizes } from "../covariance/correlation/dense";
import type { Covariance } from "../covariance/covariance";
import { type Fit, solve } from "../fit/fit";
import { Likelihood } from "../fit/likelihood";
import { searchColumns } from "../fit/search-columns";
import { nearestMaximum } from "../fit/maximise";
import type { StructureSpec } from "../model/model";
import { dot } from "../numeric/vectors";
import { counted, percent, rounded, termInWords } from "../phrases";
import { AitkenError, attempt, type Problem, type Remedy } from "../problems";
import type { Progress } from "../progress";
import { coefficientDirections } from "../standard-errors/standard-errors";

/**
 * The aim is slopes within a tenth of a standard error of the exact fit's, and standard errors within 5%. The closer fit
 * shows only most of the difference, so it is held to less.
 */
const [MOST_SHIFT, MOST_CHANGE] = [0.08, 0.025];
/** Operations in one factor up to which the error parameters are estimated again, and up to which a full matrix is tried. */
const [REFITTED, EXACT] = [4e8, 2e9];

function standardErrorsOf(fit: Fit): number[] {
  return coefficientDirections(fit).map((direction) => Math.sqrt(fit.sigmaSquared * dot(direction, direction)));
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

/** The largest differences between two fits, in words, where they are large enough to matter. */
function differencesBetween(fit: Fit, closer: Fit): string[] {
  const [ours, theirs] = [fit, closer].map(standardErrorsOf);
  const differences = fit.design.names.map((term, j) => ({
    name: termInWords(term),
    shift: term === "(Intercept)" ? 0 : Math.abs(fit.coefficients[j] - closer.coefficients[j]) / theirs[j],
    change: Math.abs(theirs[j] / ours[j] - 1),
  }));
  const moved = differences.reduce((most, each) => (each.shift > most.shift ? each : most));
  const changed = differences.reduce((most, each) => (each.change > most.change ? each : most));
  return [
    moved.shift > MOST_SHIFT && `${moved.name} moves by ${rounded(moved.shift, 2)} standard errors`,
    changed.change > MOST_CHANGE && `the standard error of ${changed.name} changes by ${percent(changed.change)}`,
  ].filter((words) => words !== false);
}

export function fewNeighbours(fit: Fit, progress: Progress): Problem[] {
  const { covariance, design, isPerfect } = fit;
  const count = covariance.correlation?.neighbours;
  const spec = covariance.errors.correlation;
  if (count === undefined || !spec || isPerfect) return [];
  // Three times the neighbours cost about eighteen times as much.
  const more = Math.max(30, (18 * covariance.denseCost > REFITTED ? 2 : 3) * count);
  const remedy = (label: string, fields: Partial<StructureSpec>): Remedy => ({
    label,
    patch: { correlation: { ...spec, ...fields } },
  });
  const useMore = remedy(`Use ${more} neighbours`, { neighbours: more });
  const exactly = fitsFullMatrices(observedSizes(design.layout))
    ? [remedy("Fit exactly", { neighbours: undefined })]
    : [];
  const warning = (doubt: string, remedies: Remedy[]): Problem[] => {
    const message = `Each place is conditioned on ${counted(count, "neighbour")} (Vecchia's approximation), and ${doubt}`;
    return [{ code: "few-neighbours", message, field: "correlation", remedies }];
  };
  if (covariance.correlation?.hasManyPeaks)
    return warning(
      "this kernel does not suit that: its likelihood has many peaks, and the approximation may end on another than the exact fit, with quite other standard errors. The exponential kernel is much like it and has no such trouble; more neighbours help less.",
      [...exactly, remedy("Use the exponential kernel", { kernel: "exponential" }), useMore],
    );

  const task = "Checking the approximation";
  progress({ task, done: 0 });
  const closer = attempt(() => closerFit(fit, { ...spec, neighbours: more }, ({ done }) => progress({ task, done })));
  if (closer instanceof AitkenError) {
    const why =
      closer.code === "too-large"
        ? "past the limit. Check it on a part of the area"
        : "too alike to condition on. Add a nugget, or use a rougher kernel";
    return warning(`how close that is to the exact fit could not be checked, since more are ${why}.`, exactly);
  }
  const differences = differencesBetween(fit, closer);
  if (differences.length === 0) return [];
  const against = closer.covariance.correlation?.neighbours ?? "all the places";
  return warning(
    `the figures still depend on that number: with ${against}, ${differences.join(", and ")}. More neighbours are closer to the exact fit, and slower.`,
    [useMore, ...exactly],
  );
}
