// The maximum that is reached by growing a correlation from a simpler one, for structures that say how.
import type { Parameterisation } from "../covariance/parameter";
import type { Growth } from "../covariance/structure";
import { plainGuess } from "../numeric/boundaries";
import type { Objective, Point } from "../numeric/derivatives";
import { descend, descendHolding, distanceBetween, type Minimum } from "../numeric/descent";
import type { Search } from "../numeric/search";
import type { Likelihood } from "./likelihood";

/** Past this many operations in one likelihood, the scans would take too long. */
const COSTLY = 5e5;
/** In each stage, so many starts are followed for so many steps. */
const [STARTS, STEPS] = [10, 25];
/** So many of their ends are grown further, and so many of the last stage's are followed to a maximum. */
const [KEPT, FINISHED] = [2, 3];
/** Ends that are closer than this in every coordinate are taken to be on one hill. */
const APART = 0.3;

const byValue = (a: { value: number }, b: { value: number }) => a.value - b.value;

/** The points of a scan that neither neighbour beats. */
function valleysOf(objective: Objective, scan: readonly Point[]): { point: Point; value: number }[] {
  const values = scan.map((point) => objective.value(point));
  const isValley = (value: number, k: number) =>
    value < (values[k - 1] ?? Infinity) && value <= (values[k + 1] ?? Infinity);
  return scan.map((point, k) => ({ point, value: values[k] })).filter(({ value }, k) => isValley(value, k));
}

/** The lowest, without those that are next to a lower one. */
function distinct(minima: readonly Minimum[]): Minimum[] {
  const sorted = minima.toSorted(byValue);
  return sorted.filter(({ point }, rank) =>
    sorted.slice(0, rank).every((better) => distanceBetween(better.point, point) > APART),
  );
}

/** Undefined where the structure does not grow, or a parameter is held. */
export function grownMaximum(likelihood: Likelihood, parameterisation: Parameterisation): Search | undefined {
  const { correlation, parts, free, parameters } = likelihood.covariance;
  if (!correlation?.growth || free.length < parameters.length || likelihood.cost > COSTLY) return undefined;
  const { axes } = parameterisation;
  const objective = likelihood.on(parameterisation);
  const first = parts.startOf(correlation);
  const valleysAround = (point: Point, { scans }: Growth) => {
    const values = parameterisation.values(point);
    const pointOf = (own: Float64Array) => {
      values.set(own, first);
      return parameterisation.point(values);
    };
    return scans(parts.valuesOf(correlation, values)).flatMap((scan) => valleysOf(objective, scan.map(pointOf)));
  };
  let points = [plainGuess(axes)];
  let starts = 0;
  for (const stage of correlation.growth) {
    const held = stage.idle.map((index) => first + index);
    const parents = points.slice(0, KEPT);
    const ends = parents
      .flatMap((point) =>
        valleysAround(point, stage)
          .sort(byValue)
          .slice(0, STARTS / parents.length),
      )
      .map(({ point }) => descendHolding(objective, axes, point, held, STEPS));
    starts += ends.length;
    points = distinct(ends).map(({ point }) => point);
  }
  const minima = distinct(points.slice(0, FINISHED).map((point) => descend(objective, axes, point)));
  if (minima.length === 0) return undefined;
  // Towards an edge the curvature keeps changing, and a descent that has forgotten the old one gets further.
  const best = minima[0].converged ? minima[0] : descend(objective, axes, minima[0].point);
  return { best, starts, minima: minima.length };
}
