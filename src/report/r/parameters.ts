// The error parameters as R is given them: which are held, and where the search for the others starts.
import type { Fit } from "../../core/fit/fit";
import { parametersOf, shownValue } from "../../core/fit/fit-statistics";
import { call, number, string } from "./syntax";

export interface Given {
  readonly name: string;
  readonly value: number;
  /** `limit`: Aitken's search ended at an edge, or the likelihood does not depend on it. */
  readonly held?: "fixed" | "limit";
  /** A change that matters about as much as a unit does to an ordinary parameter. */
  readonly size: number;
  readonly range: { readonly lower: number; readonly upper: number };
}

/** How far rounding may move a start, in the coordinates of Aitken's own search. */
const NEAR = 0.03;
const NUDGE = 1e-3;

function heldOf({ covariance, irregularities, isAtSingularity, isPerfect }: Fit): Given["held"][] {
  // At an open edge a structure's other parameters have no room to move either.
  const stuck = [...(irregularities ?? [])]
    .filter(([, { boundary }]) => boundary && !boundary.isClosed)
    .map(([at]) => covariance.parameters[at].owner);
  return covariance.held.map((fixed, at) => {
    if (fixed !== undefined) return "fixed";
    return isAtSingularity || isPerfect || irregularities?.has(at) || stuck.includes(covariance.parameters[at].owner)
      ? "limit"
      : undefined;
  });
}

export function givenParameters(fit: Fit): Given[] {
  const { parameters } = fit.covariance;
  const held = heldOf(fit);
  const parameterisation = fit.covariance.parameterisation(held.map((reason, at) => reason && parametersOf(fit)[at]));
  const point = parameterisation.point(fit.values);
  const shown = (values: Float64Array) =>
    fit.covariance.parts.figures(values).map((value, at) => shownValue(fit, at, value));
  const figures = shown(fit.values);
  const rounded = (digits: number) => figures.map((figure, at) => Number(figure.toPrecision(held[at] ? 15 : digits)));
  // R is given no start for a random term or for σ, so their rounding is of no account.
  const isStarted = (at: number) => ["variance", "correlation"].includes(parameters[at].owner);
  const isNear = (start: Float64Array) =>
    parameterisation
      .point(start.map((figure, at) => (isStarted(at) ? (parameters[at].shown?.to(figure) ?? figure) : fit.values[at])))
      .every((coordinate, axis) => Math.abs(coordinate - point[axis]) < NEAR);
  const start = [2, 3, 4, 6, 9, 12].map(rounded).find(isNear) ?? figures;
  const free = held.flatMap((reason, at) => (reason ? [] : [at]));
  return parameters.map(({ name, range }, at) => {
    const nudged = point.map((coordinate, axis) => coordinate + (free[axis] === at ? NUDGE : 0));
    const size = Math.abs(shown(parameterisation.values(nudged))[at] - figures[at]) / NUDGE;
    return { name, range, value: start[at], held: held[at], size: Number(size.toPrecision(1)) || 1 };
  });
}

/** Every parameter at Aitken's own value. */
export function heldParameters(fit: Fit): Given[] {
  return fit.covariance.parameters.map(({ name, range }, at) => {
    return { name, range, value: shownValue(fit, at, parametersOf(fit)[at]), held: "fixed", size: 1 };
  });
}

/** `p`, with the parameters' names. */
export function parametersCode(given: readonly Given[]): string {
  if (given.length === 0) return "p <- numeric()";
  return `p <- ${call(
    "c",
    given.map(({ name, value }) => `${/^[a-z]+\d*$/.test(name) ? name : string(name)} = ${number(value)}`),
  )}`;
}
