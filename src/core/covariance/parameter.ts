import type { ModelPatch } from "../model/model";
import { moved, type Point } from "../numeric/derivatives";
import type { Axis } from "../numeric/descent";

/** What it means for an estimate to end at one end of its range. */
export interface Boundary {
  /** Completes "rho ran to the edge of its range: …", and says what to try. */
  readonly meaning: string;
  /** The end is itself a valid model, such as a nugget of 0, so every figure stands. */
  readonly isClosed?: boolean;
  /** The value there only says where the search stops. */
  readonly isArbitrary?: boolean;
  /** The likelihood grows without end there, so a figure stands only if it is the same with ordinary variances. */
  readonly isDegenerate?: boolean;
  /** The errors wander like a random walk, which differencing may mend. */
  readonly isUnitRoot?: boolean;
  /** A simpler model that fits as well. */
  readonly instead?: { readonly label: string; readonly patch: ModelPatch };
}

export interface Parameter {
  readonly name: string;
  /** A sentence on what it measures, where its name does not say. */
  readonly about?: string;
  /** It is searched along a coordinate that does not depend on the data's units. */
  readonly axis: Axis;
  toValue(coordinate: number): number;
  toCoordinate(value: number): number;
  /** At the axis's lower and upper end. */
  readonly boundaries: readonly [Boundary, Boundary];
  /** The values at which a user may fix it: between these, and at an end if that is listed as `included`. */
  readonly range: { readonly lower: number; readonly upper: number; readonly included?: readonly number[] };
  /** Where the figure that users see is not the value that the structure computes with. */
  readonly shown?: { from(value: number): number; to(figure: number): number };
  /** Why the layout leaves it undetermined, and what to try. */
  readonly undetermined?: string;
  /** How many rows, or pairs of rows, measure it, where a structure has many parameters and can tell. */
  readonly observations?: number;
  /** Where σ is estimated outside Ω, its value is a multiple of σ, and users see the product. */
  readonly isInUnitsOfSigma?: boolean;
  /** For a correlation: the names of the standard deviations that it is between. It means nothing if one is 0. */
  readonly between?: readonly string[];
  /** The figure at which the model holds it. */
  readonly fixedAt?: number;
}

/** Per parameter, the value at which it is held, if it is. */
export type Held = readonly (number | undefined)[];

/** Coordinates for the search: one axis for each parameter that is not held, in order. */
export interface Parameterisation {
  readonly axes: readonly Axis[];
  /** Of all the parameters, held or not. */
  values(point: Point): Float64Array;
  point(values: Float64Array): Point;
  /** The chain rule, where there is a quicker way than `slopesAlongAxes` has. */
  readonly slopesAlong?: (point: Point, slopes: Float64Array) => Float64Array;
}

const CHAIN_STEP = 1e-5;

/** A function's slopes along the axes, from its slopes in the values. NaN for an axis that moves a value with none. */
export function slopesAlongAxes(parameterisation: Parameterisation, point: Point, slopes: Float64Array): Float64Array {
  if (parameterisation.slopesAlong) return parameterisation.slopesAlong(point, slopes);
  return point.map((_, axis) => {
    const up = parameterisation.values(moved(point, axis, CHAIN_STEP));
    const down = parameterisation.values(moved(point, axis, -CHAIN_STEP));
    let rise = 0;
    for (let k = 0; k < up.length; k++) if (up[k] !== down[k]) rise += slopes[k] * (up[k] - down[k]);
    return rise / (2 * CHAIN_STEP);
  });
}

export function plainParameterisation(parameters: readonly Parameter[], held: Held): Parameterisation {
  const free = parameters.flatMap((_, index) => (held[index] === undefined ? [index] : []));
  const fixed = Float64Array.from(parameters, (_, index) => held[index] ?? NaN);
  return {
    axes: free.map((index) => parameters[index].axis),
    values(point) {
      const values = fixed.slice();
      free.forEach((index, axis) => (values[index] = parameters[index].toValue(point[axis])));
      return values;
    },
    point: (values) => Float64Array.from(free, (index) => parameters[index].toCoordinate(values[index])),
    slopesAlong: (point, slopes) =>
      point.map((coordinate, axis) => {
        const parameter = parameters[free[axis]];
        const change = parameter.toValue(coordinate + CHAIN_STEP) - parameter.toValue(coordinate - CHAIN_STEP);
        return change === 0 ? 0 : (slopes[free[axis]] * change) / (2 * CHAIN_STEP);
      }),
  };
}

/** The parameterisation with its search starting from these values alone. */
export function startingAt(parameterisation: Parameterisation, values: Float64Array): Parameterisation {
  const start = parameterisation.point(values);
  return {
    ...parameterisation,
    axes: parameterisation.axes.map((axis, i) => ({
      ...axis,
      grid: [Math.min(axis.upper, Math.max(axis.lower, start[i]))],
    })),
  };
}

/** A correlation is searched to within this of its range's ends. */
export const MARGIN = 1e-6;
export const ATANH_LIMIT = Math.atanh(1 - MARGIN);

/** The coordinate of a partial correlation, kept within the search's bounds. */
export const searchedPartial = (partial: number) => Math.max(-ATANH_LIMIT, Math.min(ATANH_LIMIT, Math.atanh(partial)));

export const logistic = (coordinate: number) => 1 / (1 + Math.exp(-coordinate));
export const logit = (share: number) => Math.log(share / (1 - share));

/** The parts of a parameter in (−1, 1), searched by its inverse hyperbolic tangent. */
export function correlationScale(grid: readonly number[]) {
  return {
    axis: { lower: -ATANH_LIMIT, upper: ATANH_LIMIT, grid },
    toValue: Math.tanh,
    toCoordinate: Math.atanh,
    range: { lower: -1, upper: 1 },
  };
}

/** The parts of a positive parameter, searched by its logarithm. */
export function positiveScale(lower: number, upper: number, logGrid: readonly number[]) {
  return {
    axis: { lower: Math.log(lower), upper: Math.log(upper), grid: logGrid },
    toValue: Math.exp,
    toCoordinate: Math.log,
    range: { lower: 0, upper: Infinity },
  };
}

/** The parts of a share, searched by its logit, which is stretched so that the search can end at exactly 0 (or 1). */
export function shareScale(grid: readonly number[], reachesOne: boolean) {
  const limit = 20;
  const [low, high] = [logistic(-limit), reachesOne ? logistic(limit) : 1];
  return {
    axis: { lower: -limit, upper: reachesOne ? limit : logit(1 - MARGIN), grid: grid.map(logit) },
    toValue: (coordinate: number) => Math.min(1, Math.max(0, (logistic(coordinate) - low) / (high - low))),
    toCoordinate: (value: number) => logit(low + value * (high - low)),
    range: { lower: 0, upper: 1, included: reachesOne ? [0, 1] : [0] },
  };
}

export const RANDOM_WALK: Boundary = {
  meaning: "the errors wander like a random walk and never return to a level",
  isUnitRoot: true,
};

export const NO_CORRELATION = { label: "Use independent errors", patch: { correlation: null } } as const;
export const NO_VARIANCE_FUNCTION = { label: "Use a constant variance", patch: { variance: null } } as const;
