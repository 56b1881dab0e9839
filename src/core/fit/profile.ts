// The likelihood with one error parameter held and the others at their best.
import { steppedInward } from "../numeric/boundaries";
import { moved } from "../numeric/derivatives";
import { descend, type Minimum } from "../numeric/descent";
import { criticalT } from "../numeric/distributions";
import { search } from "../numeric/search";
import { rounded } from "../phrases";
import type { Progress } from "../progress";
import type { Figure } from "../result";
import { figure } from "./figures";
import { type Fit, solve } from "./fit";
import { outerSigma, parametersOf, shownValue } from "./fit-statistics";
import { type Likelihood, likelihoodAround } from "./likelihood";

/** A curve has about this many points between its top and the cutoff. */
const CURVE_STEPS = 8;
/** A point whose log-likelihood is this far above the estimate's is no rounding error. */
const HIGHER = 0.02;
/** The gain in log-likelihood, over the last step to the end of an axis, that shows a top beyond it. */
const RISING = 0.05;
/** Values of the likelihood that a search for another ridge may spend, and the operations that it may. */
const [ALLOWANCE, BUDGET] = [200, 3e9];
/** How often the profile may move to a higher ridge on its way to one end. */
const MOST_RIDGES = 4;

interface Probe {
  /** On the parameter's own axis. */
  readonly coordinate: number;
  readonly values: Float64Array;
  /** In log-likelihood, from the estimate's; negative above it. */
  readonly fall: number;
  /** The root of twice the fall, with its sign, which is nearly straight in the coordinate. */
  readonly depth: number;
  /** Another parameter would have gone on past the end of its search, so the true profile is higher. */
  readonly isCutShort?: boolean;
}

export class Profile {
  readonly top: Probe;
  /** Of all the points tried. */
  highest: Probe;
  private readonly least: number;

  constructor(
    private readonly fit: Fit,
    private readonly index: number,
    private readonly likelihood: Likelihood,
  ) {
    const { axis, toCoordinate } = this.parameter;
    const coordinate = Math.min(axis.upper, Math.max(axis.lower, toCoordinate(parametersOf(fit)[index])));
    this.top = { coordinate, values: fit.values, fall: 0, depth: 0 };
    this.highest = this.top;
    this.least = likelihood.at(fit.values);
  }

  get parameter() {
    return this.fit.covariance.parameters[this.index];
  }

  shown({ coordinate }: Probe): number {
    return shownValue(this.fit, this.index, this.parameter.toValue(coordinate));
  }

  /** The other parameters start where they were at `from`. Their whole grid is searched if that fails, or `widely`. */
  at(coordinate: number, from: Probe, widely = false): Probe {
    const { covariance } = this.fit;
    const parameterisation = covariance.parameterisation(
      covariance.held.map((value, k) => (k === this.index ? this.parameter.toValue(coordinate) : value)),
    );
    const objective = this.likelihood.on(parameterisation);
    let best: Minimum = descend(objective, parameterisation.axes, parameterisation.point(from.values));
    if (widely || !Number.isFinite(best.value)) {
      const found = search(objective, objective, parameterisation.axes, ALLOWANCE)?.best;
      if (found && found.value < best.value) best = found;
    }
    const { point, value } = best;
    // Where nothing valid lies beyond, as for a moving average that is just invertible, the edge is a true top.
    const isRising = (axis: number) => {
      const inward = steppedInward(parameterisation.axes, point, axis);
      const outward = moved(point, axis, point[axis] - inward[axis]);
      return objective.value(inward) > value + RISING && Number.isFinite(objective.value(outward));
    };
    const isCutShort = parameterisation.axes.some(
      ({ lower, upper }, axis) => (point[axis] === lower || point[axis] === upper) && isRising(axis),
    );
    const fall = value - this.least;
    const depth = Math.sign(fall) * Math.sqrt(2 * Math.abs(fall));
    const probe = { isCutShort, coordinate, values: parameterisation.values(point), fall, depth };
    if (fall < this.highest.fall) this.highest = probe;
    return probe;
  }

  /** Where the profile falls to this depth on one side; the axis's end if it never does. */
  crossing(depth: number, side: -1 | 1): Probe & { isEnd?: true } {
    let found = this.alongRidge(depth, side, this.top);
    const canSearch = this.fit.covariance.free.length > 1 && this.likelihood.cost * ALLOWANCE < BUDGET;
    // The other parameters may have a second maximum that has overtaken the one that was followed.
    for (let ridge = 0; canSearch && !found.isEnd && ridge < MOST_RIDGES; ridge++) {
      const other = this.at(found.coordinate, found, true);
      if (!(other.depth < Math.min(depth, found.depth) - 1e-3)) break;
      found = this.alongRidge(depth, side, other);
    }
    return found;
  }

  private alongRidge(depth: number, side: -1 | 1, start: Probe): Probe & { isEnd?: true } {
    const end = side < 0 ? this.parameter.axis.lower : this.parameter.axis.upper;
    let [inner, outer] = [start, start];
    for (let step = 0.05; outer.depth < depth;) {
      if (outer.coordinate === end) return { ...outer, isEnd: true };
      inner = outer;
      outer = this.at(side * (end - inner.coordinate) < step ? end : inner.coordinate + side * step, inner);
      const needed = (step * (depth - outer.depth)) / (outer.depth - inner.depth);
      step = needed > 0 ? Math.min(4 * step, 1.2 * needed + 0.1 * step) : 2 * step;
    }
    // False position, with the Illinois rule against an end that never moves.
    let [low, high, last] = [inner.depth - depth, outer.depth - depth, 0];
    for (let round = 0; round < 60 && Math.abs(outer.coordinate - inner.coordinate) > 1e-9; round++) {
      const share = Number.isFinite(high) ? low / (low - high) : 0.5;
      const probe = this.at(inner.coordinate + share * (outer.coordinate - inner.coordinate), inner);
      const miss = probe.depth - depth;
      if (Math.abs(miss) < 1e-6) return probe;
      if (miss < 0) [inner, low, high] = [probe, miss, last < 0 ? high / 2 : high];
      else [outer, high, low] = [probe, miss, last > 0 ? low / 2 : low];
      last = miss;
    }
    return inner;
  }

  /** Points after `from` up to `to`, none further than `step` in depth from the one before. */
  between(from: Probe, to: Probe, step: number, halvings = 7): Probe[] {
    if (from.coordinate === to.coordinate) return [];
    if (halvings === 0 || (Math.abs(to.depth - from.depth) <= step && Math.abs(to.coordinate - from.coordinate) < 2))
      return [to];
    const coordinate = (from.coordinate + to.coordinate) / 2;
    const onward = this.at(coordinate, from);
    // Deeper than both ends, it is on a ridge that the far end has left.
    const back = onward.depth > Math.max(from.depth, to.depth) ? this.at(coordinate, to) : onward;
    const middle = back.depth < onward.depth ? back : onward;
    return [...this.between(from, middle, step, halvings - 1), ...this.between(middle, to, step, halvings - 1)];
  }

  /** Says so if a point that was tried lies above the estimate, which an interval is measured from. */
  finding(): string | undefined {
    const { highest, parameter, fit } = this;
    if (highest.fall > -HIGHER) return undefined;
    const cause = fit.covariance.variance?.followsFit
      ? "the variance follows the fitted values, and the fit settled below the top. Let it follow a regressor, or take the log of the response"
      : "the estimate is only a local maximum. Try a simpler error model";
    return `the log-likelihood is ${rounded(-highest.fall)} higher at ${parameter.name} = ${rounded(this.shown(highest))}: ${cause}`;
  }

  limit(depth: number, side: -1 | 1): Figure {
    const probe = this.crossing(depth, side);
    const { range } = this.parameter;
    return figure(probe.isEnd || probe.isCutShort ? (side < 0 ? range.lower : range.upper) : this.shown(probe));
  }
}

/** A random effect's standard deviation is a multiple of σ, so it can be held only once σ is a parameter too. */
export function withScaleInside(fit: Fit): Fit {
  const { design, covariance, values, method, irregularities } = fit;
  if (!covariance.random || covariance.isScaleKnown || fit.isPerfect) return fit;
  const sigma = outerSigma(fit);
  const absolute = values.map((value, k) => (covariance.parameters[k].owner === "random" ? value * sigma : value));
  const solved = solve(design, covariance.withScaleInside(sigma), Float64Array.from([...absolute, sigma]), method);
  return { ...solved, irregularities };
}

export function canProfile({ design, covariance, method, logLikelihood, irregularities }: Fit, index: number): boolean {
  const isFlat = irregularities?.has(index) === true && !irregularities.get(index)?.boundary;
  // With a variance function, the σ that is searched is a typical row's, and not the one that users see.
  const isRescaled = covariance.parameters[index]?.owner === "scale" && covariance.estimates("variance");
  return (
    !isRescaled &&
    !design.outcome &&
    covariance.free.includes(index) &&
    method.isByLikelihood === true &&
    Number.isFinite(logLikelihood) &&
    !isFlat
  );
}

/** To a little beyond the interval's ends, which lie where the curve meets `cutoff`. */
export function profileCurve(
  fitted: Fit,
  index: number,
  level: number,
  progress: Progress,
): { values: number[]; logLikelihoods: number[]; cutoff: number; finding?: string } | undefined {
  if (!canProfile(fitted, index)) return undefined;
  const fit = withScaleInside(fitted);
  const depth = criticalT(level, null);
  const profile = new Profile(
    fit,
    index,
    likelihoodAround(fit, ({ done }) => progress({ task: "Profiling the likelihood", done })),
  );
  const { top } = profile;
  const [below, above] = ([-1, 1] as const).map((side) => {
    const [cut, end] = [profile.crossing(depth, side), profile.crossing(1.4 * depth, side)];
    return [...profile.between(top, cut, depth / CURVE_STEPS), ...profile.between(cut, end, depth / CURVE_STEPS)];
  });
  const probes = [...below.reverse(), top, ...above].filter(
    (probe) => Number.isFinite(probe.depth) && !probe.isCutShort,
  );
  return {
    values: probes.map((probe) => profile.shown(probe)),
    logLikelihoods: probes.map((probe) => fit.logLikelihood - probe.fall),
    cutoff: fit.logLikelihood - depth ** 2 / 2,
    finding: profile.finding(),
  };
}
