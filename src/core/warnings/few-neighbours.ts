// Whether Vecchia's approximation is close enough, judged by a closer one.
import { costOfFullMatrices, fitsFullMatrices, observedSizes } from "../covariance/correlation/dense";
import type { Covariance } from "../covariance/covariance";
import { estimate } from "../fit/estimate";
import { type Fit, modelVariances, solve } from "../fit/fit";
import { likelihoodAround } from "../fit/likelihood";
import { nearestMaximum } from "../fit/maximise";
import { LIMITS } from "../limits";
import type { StructureSpec } from "../model/model";
import { counted, percent, rounded, termInWords } from "../phrases";
import { AitkenError, attempt, type Problem, type Remedy } from "../problems";
import type { Progress } from "../progress";

/**
 * The aim is slopes within a tenth of a standard error of the exact fit's, and standard errors within 5%. The closer fit
 * shows only most of the difference, so it is held to less.
 */
const [MOST_SHIFT, MOST_CHANGE] = [0.08, 0.025];
/** Operations in one factor up to which the error parameters are estimated again, and up to which a full matrix is tried. */
const [REFITTED, EXACT] = [4e8, 2e9];

function reestimated(fit: Fit, covariance: Covariance, progress: Progress): Float64Array {
  if (covariance.denseCost > REFITTED || covariance.free.length === 0) return fit.values;
  const parameterisation = covariance.parameterisation();
  const likelihood = likelihoodAround({ ...fit, covariance }, progress);
  return parameterisation.values(nearestMaximum(likelihood, parameterisation, fit.values).best.point);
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
  const [ours, theirs] = [fit, closer].map((each) => modelVariances(each).map(Math.sqrt));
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

/** Three times the neighbours cost about eighteen times as much, and twice about eight times. */
const moreThan = (count: number, { denseCost }: Covariance) =>
  Math.max(30, (18 * denseCost > REFITTED ? 2 : 3) * count);

/** By a fit's coefficients: the default looks at the closer fit, and then the warning does. */
const checked = new WeakMap<Float64Array, Check | AitkenError>();

interface Check {
  /** The neighbours of the closer fit, unless it is exact. */
  readonly against?: number;
  readonly differences: readonly string[];
}

function check(fit: Fit, more: StructureSpec, progress: Progress): Check | AitkenError {
  const task = "Checking the approximation";
  const outcome =
    checked.get(fit.coefficients) ??
    attempt(() => {
      progress({ task, done: 0 });
      const closer = closerFit(fit, more, ({ done }) => progress({ task, done }));
      return { against: closer.covariance.correlation?.neighbours, differences: differencesBetween(fit, closer) };
    });
  checked.set(fit.coefficients, outcome);
  return outcome;
}

/** Where the model names no number of neighbours, the fit with as many as pass the check, or as can be afforded. */
export function withEnoughNeighbours(fit: Fit, progress: Progress): Fit {
  const { design, covariance, method, isPerfect } = fit;
  const [spec, count] = [design.model.correlation, covariance.correlation?.neighbours];
  if (!spec || spec.neighbours !== undefined || count === undefined || isPerfect) return fit;
  const more = { ...spec, neighbours: moreThan(count, covariance) };
  const isAffordable = covariance.denseCost * (more.neighbours / count) ** 3 <= LIMITS.defaultNeighbourOperations;
  if (!isAffordable || covariance.correlation?.hasManyPeaks) return fit;
  const outcome = check(fit, more, progress);
  if (outcome instanceof AitkenError || outcome.differences.length === 0) return fit;
  const closer = attempt(() => estimate(design, covariance.withCorrelation(more), { method, progress }));
  return closer instanceof AitkenError ? fit : withEnoughNeighbours(closer, progress);
}

export function fewNeighbours(fit: Fit, progress: Progress): Problem[] {
  const { covariance, design, isPerfect } = fit;
  const count = covariance.correlation?.neighbours;
  const spec = covariance.errors.correlation;
  if (count === undefined || !spec || isPerfect) return [];
  const more = moreThan(count, covariance);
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

  const closer = check(fit, { ...spec, neighbours: more }, progress);
  if (closer instanceof AitkenError) {
    const why =
      closer.code === "too-large"
        ? "past the limit. Check it on a part of the area"
        : "too alike to condition on. Add a nugget, or use a rougher kernel";
    return warning(`how close that is to the exact fit could not be checked, since more are ${why}.`, exactly);
  }
  const { against = "all the places", differences } = closer;
  if (differences.length === 0) return [];
  return warning(
    `the figures still depend on that number: with ${against}, ${differences.join(", and ")}. More neighbours are closer to the exact fit, and slower.`,
    [useMore, ...exactly],
  );
}
