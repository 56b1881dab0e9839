// Random terms at an edge of the covariances: effects that correlate at ±1, or that leave the rows no error of their own.
// The observed information says nothing there, though the variances are as uncertain as ever, so the expected one serves.
import { moved, type Point } from "../numeric/derivatives";
import type { Fit } from "./fit";
import type { Likelihood } from "./likelihood";

const STEP = 2e-4;

export interface SingularTerms {
  /** The search's axes that belong to them. Here each stands for an amount that is added to a term's covariance. */
  readonly axes: readonly number[];
  /** The values at an offset from the estimates, which along those axes is never negative. */
  valuesAt(offset: Point): Float64Array;
}

export function singularTermsOf(
  { covariance, values, irregularities, twin }: Fit,
  point: Point,
): SingularTerms | undefined {
  const { random, parts, free, parameters } = covariance;
  if (!random) return undefined;
  let next = parts.startOf(random);
  const all = random.terms.map((term) => {
    const [start, end] = [next, (next += term.parameters.length)];
    const axes = [...free.keys()].filter((axis) => free[axis] >= start && free[axis] < end);
    return { term, start, axes, own: values.slice(start, end) };
  });
  const isSwamped = twin && [...(irregularities?.keys() ?? [])].some((index) => parameters[index].owner === "random");
  if (!isSwamped && !all.some(({ term, own }) => term.isSingular(own))) return undefined;
  // One variance alone that is 0 counts as known.
  const terms = all
    .filter(({ own }) => own.length > 1 || own[0] !== 0)
    .map(({ term, own, ...place }) => ({ ...place, valuesAt: term.plusAmounts(own) }));
  const parameterisation = covariance.parameterisation();
  return {
    axes: terms.flatMap(({ axes }) => axes),
    valuesAt(offset) {
      const all = parameterisation.values(point.map((entry, axis) => entry + offset[axis]));
      for (const { start, valuesAt, axes } of terms)
        all.set(valuesAt(Float64Array.from(axes, (axis) => offset[axis])), start);
      return all;
    },
  };
}

/**
 * Between an amount and any axis. Ω is linear in an amount, so the second derivative of the likelihood's log determinants
 * is −tr(P·Ωᵢ·P·Ωⱼ), and their first derivatives allow for σ being estimated.
 */
export function expectedInformation(
  fit: Fit,
  likelihood: Likelihood,
  { valuesAt }: SingularTerms,
): (amount: number, axis: number) => number {
  const origin = new Float64Array(fit.covariance.free.length);
  const at = (offset: Point) => likelihood.logDeterminants(valuesAt(offset));
  const here = at(origin);
  const rises = origin.map((_, axis) => at(moved(origin, axis, STEP)) - here);
  return (amount, axis) => {
    const both = at(moved(moved(origin, amount, STEP), axis, STEP)) - here;
    const throughScale = (rises[amount] * rises[axis]) / likelihood.scaleCount;
    return -(both - rises[amount] - rises[axis] + throughScale) / (2 * STEP ** 2);
  };
}
