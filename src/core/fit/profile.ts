// The likelihood with one error parameter held and the others at their best.
import type { Fit } from "./fit";
import { type Likelihood, likelihoodAround } from "./likelihood";
import { descend } from "../numeric/descent";
import { criticalT } from "../numeric/distributions";
import { plainGuess, steppedInward } from "../numeric/boundaries";
import { once } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { ErrorParameter, Figure, Result } from "../result";
import { figure } from "./figures";
import { shownValue } from "./fit-statistics";

/** A curve has about this many points between its top and the cutoff. */
const CURVE_STEPS = 8;

interface Probe {
  /** On the parameter's own axis. */
  readonly coordinate: number;
  readonly values: Float64Array;
  /** The root of twice the fall in log-likelihood, which is nearly straight in the coordinate. */
  readonly depth: number;
  /** Another parameter would have gone on past the end of its search, so the true profile is higher. */
  readonly isCutShort?: boolean;
}

class Profile {
  readonly top: Probe;
  private readonly least: number;

  constructor(
    private readonly fit: Fit,
    private readonly index: number,
    private readonly likelihood: Likelihood,
  ) {
    const { axis, toCoordinate } = this.parameter;
    const coordinate = Math.min(axis.upper, Math.max(axis.lower, toCoordinate(fit.values[index])));
    this.top = { coordinate, values: fit.values, depth: 0 };
    this.least = likelihood.at(fit.values);
  }

  get parameter() {
    return this.fit.covariance.parameters[this.index];
  }

  shown({ coordinate }: Probe): number {
    return shownValue(this.fit, this.index, this.parameter.toValue(coordinate));
  }

  /** The other parameters start where they were at `from`, or else at the parameterisation's own guess. */
  at(coordinate: number, from: Probe): Probe {
    const { covariance } = this.fit;
    const parameterisation = covariance.parameterisation(
      covariance.held.map((value, k) => (k === this.index ? this.parameter.toValue(coordinate) : value)),
    );
    const objective = this.likelihood.on(parameterisation);
    let best = descend(objective, parameterisation.axes, parameterisation.point(from.values));
    if (!Number.isFinite(best.value))
      best = descend(objective, parameterisation.axes, plainGuess(parameterisation.axes));
    const { point, value } = best;
    const isCutShort = parameterisation.axes.some(
      ({ lower, upper }, axis) =>
        (point[axis] === lower || point[axis] === upper) &&
        objective.value(steppedInward(parameterisation.axes, point, axis)) > value + 0.05,
    );
    return {
      isCutShort,
      coordinate,
      values: parameterisation.values(best.point),
      depth: Math.sqrt(2 * Math.max(0, best.value - this.least)),
    };
  }

  /** The first point to one side at this depth; the axis's end if it is never reached. */
  crossing(depth: number, side: -1 | 1): Probe & { isEnd?: true } {
    const end = side < 0 ? this.parameter.axis.lower : this.parameter.axis.upper;
    let [inner, outer] = [this.top, this.top];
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
    const middle = this.at((from.coordinate + to.coordinate) / 2, from);
    return [...this.between(from, middle, step, halvings - 1), ...this.between(middle, to, step, halvings - 1)];
  }

  limit(depth: number, side: -1 | 1): Figure {
    const probe = this.crossing(depth, side);
    const { range } = this.parameter;
    return figure(probe.isEnd || probe.isCutShort ? (side < 0 ? range.lower : range.upper) : this.shown(probe));
  }
}

export function canProfile({ covariance, method, logLikelihood, irregularities }: Fit, index: number): boolean {
  const isFlat = irregularities?.has(index) === true && !irregularities.get(index)?.boundary;
  return (
    covariance.free.includes(index) &&
    (method === "reml" || method === "ml") &&
    Number.isFinite(logLikelihood) &&
    !isFlat
  );
}

export function withIntervals(fit: Fit, { errorParameters, level }: Result, progress: Progress): ErrorParameter[] {
  const depth = criticalT(level, null);
  let done = 0;
  const likelihood = once(() =>
    likelihoodAround(fit, () => progress({ task: "Profiling the likelihood", done, total: errorParameters.length })),
  );
  return errorParameters.map((parameter, index) => {
    done = index;
    if (parameter.fixed) return parameter;
    if (!canProfile(fit, index))
      return {
        ...parameter,
        lower: null,
        upper: null,
        reason: parameter.reason ?? "a profile interval needs a fit by REML or ML alone",
      };
    const profile = new Profile(fit, index, likelihood());
    const [lower, upper] = [profile.limit(depth, -1), profile.limit(depth, 1)];
    const isOpen = lower === null || upper === null;
    return {
      ...parameter,
      lower,
      upper,
      reason: parameter.reason ?? (isOpen ? "the likelihood never falls far enough on that side" : undefined),
    };
  });
}

/** To a little beyond the interval's ends, which lie where the curve meets `cutoff`. */
export function profileCurve(
  fit: Fit,
  index: number,
  level: number,
  progress: Progress,
): { values: number[]; logLikelihoods: number[]; cutoff: number } | undefined {
  if (!canProfile(fit, index)) return undefined;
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
  const height = (at: number) => fit.logLikelihood - at ** 2 / 2;
  return {
    values: probes.map((probe) => profile.shown(probe)),
    logLikelihoods: probes.map((probe) => height(probe.depth)),
    cutoff: height(depth),
  };
}
