// Profile intervals where the parameters are many. An end is the furthest that a parameter goes on one contour of the
// likelihood, so Newton's steps can aim straight at it (Venzon and Moolgavkar), with no search at each trial value.
import { type Parameterisation, slopesAlongAxes } from "../covariance/parameter";
import type { Cholesky } from "../numeric/cholesky";
import type { Objective, Point } from "../numeric/derivatives";
import { within } from "../numeric/descent";
import { addScaled, areEqual, dot, unit } from "../numeric/vectors";
import type { Fit } from "./fit";
import { informationOf } from "./information";
import type { Likelihood } from "./likelihood";

/** With fewer, the whole profile is cheap, and is searched for other ridges too. */
const MANY = 16;
const MOST_STEPS = 80;
/** In log-likelihood: how near the contour an end must lie, and how little the other parameters may have left to gain. */
const TOLERANCE = 1e-7;
/** A step that overshoots the contour by more than the contour's own fall is halved, at most this often. */
const MOST_HALVINGS = 12;

/** The inverse of the curvature: that at the estimates, with BFGS's update for each step since. */
class InverseCurvature {
  private readonly steps: { readonly step: Point; readonly change: Float64Array; readonly size: number }[] = [];

  constructor(private readonly root: Cholesky) {}

  learn(step: Point, change: Float64Array): void {
    const size = dot(step, change);
    if (size > 0) this.steps.push({ step, change, size });
  }

  times(vector: Float64Array): Float64Array {
    const result = vector.slice();
    const shares = new Float64Array(this.steps.length);
    for (let k = shares.length - 1; k >= 0; k--) {
      const { step, change, size } = this.steps[k];
      shares[k] = dot(step, result) / size;
      addScaled(result, -shares[k], change);
    }
    this.root.solve(result);
    this.root.solveTransposed(result);
    this.steps.forEach(({ step, change, size }, k) => addScaled(result, shares[k] - dot(change, result) / size, step));
    return result;
  }
}

interface Place {
  readonly point: Point;
  /** In log-likelihood, from the estimates'. */
  readonly fall: number;
  readonly gradient: Float64Array;
}

export class ProfileEnds {
  private readonly least: number;
  private readonly top: Place;

  private constructor(
    private readonly parameterisation: Parameterisation,
    private readonly objective: Required<Pick<Objective, "value" | "gradient">>,
    point: Point,
    private readonly root: Cholesky,
  ) {
    this.least = objective.value(point);
    this.top = { point, fall: 0, gradient: objective.gradient(point) };
  }

  /** Undefined unless the parameters are many, all at an ordinary maximum, and the likelihood has a gradient. */
  static of(fit: Fit, likelihood: Likelihood): ProfileEnds | undefined {
    const { covariance, irregularities, isAtSingularity, optimisation, values } = fit;
    const isOrdinary = !irregularities?.size && !isAtSingularity && optimisation?.maxima === 1;
    if (covariance.free.length < MANY || !isOrdinary || covariance.variance?.followsFit) return undefined;
    const parameterisation = covariance.parameterisation();
    const { value, gradient } = likelihood.on(parameterisation);
    if (!gradient) return undefined;
    const point = parameterisation.point(values);
    const root = informationOf({ value, gradient }, point);
    return root && new ProfileEnds(parameterisation, { value, gradient }, point, root);
  }

  /** The parameter's value where its profile has fallen this far on one side; undefined if the steps do not settle. */
  end(index: number, fall: number, side: -1 | 1): number | undefined {
    const curvature = new InverseCurvature(this.root);
    let here = this.top;
    for (let steps = 0; steps < MOST_STEPS; steps++) {
      const values = this.parameterisation.values(here.point);
      const outward = slopesAlongAxes(this.parameterisation, here.point, unit(values.length, index));
      const [onward, back] = [curvature.times(outward), curvature.times(here.gradient)];
      const [reach, height] = [dot(outward, onward), dot(here.gradient, back)];
      const along = dot(outward, back);
      const leftToGain = (height - along ** 2 / reach) / 2;
      if (Math.abs(here.fall - fall) < TOLERANCE && leftToGain < TOLERANCE && side * along > 0) return values[index];
      // The point of the quadratic approximation's contour at which the gradient is parallel to `outward`.
      const length = side * Math.sqrt(Math.max(0, height + 2 * (fall - here.fall)) / reach);
      const next = this.stepped(
        here,
        addScaled(
          back.map((entry) => -entry),
          length,
          onward,
        ),
        fall,
      );
      if (!next || next.fall < 0) return undefined;
      curvature.learn(
        addScaled(next.point.slice(), -1, here.point),
        addScaled(next.gradient.slice(), -1, here.gradient),
      );
      here = next;
    }
    return undefined;
  }

  private stepped(from: Place, step: Point, aim: number): Place | undefined {
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
      const point = addScaled(from.point.slice(), 2 ** -halvings, step);
      if (!areEqual(point, within(this.parameterisation.axes, point))) continue;
      const fall = this.objective.value(point) - this.least;
      if (fall < 2 * aim) return { point, fall, gradient: this.objective.gradient(point) };
    }
    return undefined;
  }
}
