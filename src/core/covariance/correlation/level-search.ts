// What keeps the search quick where many levels have a correlation each: both work on one level's rows alone.
import { moved } from "../../numeric/derivatives";
import { plainGuess } from "../../numeric/boundaries";
import { type Columns, copies, dot } from "../../numeric/vectors";
import { type Held, type Parameterisation, startingAt } from "../parameter";
import { Parts } from "../parts";
import type { Correlation } from "../structure";

/** A difference is taken over this share of the way to the nearer end of a parameter's range. */
const STEP = 1e-4;

/** `Correlation.gradient` by central differences. NaN where a step leaves the valid values. */
export function numericalGradient(correlation: Correlation, values: Float64Array, adjoint: Columns): Float64Array {
  const height = (point: Float64Array) => {
    const factor = correlation.factor(point);
    if (!factor) return NaN;
    const columns = copies(adjoint);
    factor.multiplyTransposed(columns);
    return columns.reduce((sum, column) => sum - dot(column, column), factor.logDeterminant);
  };
  return values.map((value, k) => {
    const { lower, upper } = correlation.parameters[k].range;
    const room = Math.min(value - lower, upper - value);
    // So near an end, the difference would be rounding error.
    if (upper < Infinity && room < 1e-5) return NaN;
    const step = STEP * room;
    return (height(moved(values, k, step)) - height(moved(values, k, -step))) / (2 * step);
  });
}

/** The grid's point under which the residuals are likeliest, found one axis at a time. */
function likeliestOnGrid(
  correlation: Correlation,
  parameterisation: Parameterisation,
  residuals: Float64Array,
): Float64Array {
  const deviance = (point: Float64Array) => {
    const factor = correlation.factor(parameterisation.values(point));
    if (!factor) return Infinity;
    const whitened = residuals.slice();
    factor.solve([whitened]);
    return residuals.length * Math.log(dot(whitened, whitened)) + factor.logDeterminant;
  };
  const { axes } = parameterisation;
  let best = plainGuess(axes);
  let least = deviance(best);
  for (let sweep = 0; sweep < Math.min(2, axes.length); sweep++)
    for (const [axis, { grid, lower, upper }] of axes.entries())
      // The likelihood is flat at an axis's ends, so a search would not leave them.
      for (const coordinate of grid.filter((each) => each > lower && each < upper)) {
        const point = best.with(axis, coordinate);
        const value = deviance(point);
        if (value < least) [best, least] = [point, value];
      }
  return parameterisation.values(best);
}

/** The correlation's parameterisations, with one start in place of a grid wherever nothing is held. */
export function startedFromResiduals(
  correlation: Correlation,
): (held: Held, residuals: () => Float64Array) => Parameterisation {
  const alone = new Parts([correlation]);
  let start: Float64Array | undefined;
  return (held, residuals) => {
    const parameterisation = alone.parameterisation(held, residuals);
    const hasStart = parameterisation.axes.every(({ grid }) => grid.length === 1);
    if (hasStart || held.some((value) => value !== undefined)) return parameterisation;
    start ??= likeliestOnGrid(correlation, parameterisation, residuals());
    return startingAt(parameterisation, start);
  };
}
