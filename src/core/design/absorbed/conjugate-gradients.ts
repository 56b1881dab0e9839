import { addScaled, dot } from "../../numeric/vectors";

/** The residual's size against the first one's at which the search stops, and under which its answer will do. */
const [AIM, ENOUGH] = [1e-14, 1e-9];
const MOST_STEPS = 5000;
/** Steps without a smaller residual after which rounding has the last word. */
const PATIENCE = 1000;

/** Solves S·x = right for a semidefinite S with about this diagonal. `size` is what the right side is small against. */
export function conjugateGradients(
  times: (x: Float64Array) => Float64Array,
  diagonal: Float64Array,
  right: Float64Array,
  size: number,
): { solution: Float64Array; converged: boolean } {
  const scaled = (x: Float64Array) => x.map((entry, i) => entry / diagonal[i]);
  const solution = new Float64Array(right.length);
  const residual = right.slice();
  let direction: Float64Array = scaled(residual);
  let squares = dot(residual, direction);
  let best = { solution: solution.slice(), squares, step: 0 };
  for (let step = 1; step <= MOST_STEPS && step < best.step + PATIENCE && squares > (AIM * size) ** 2; step++) {
    const image = times(direction);
    const length = squares / dot(direction, image);
    if (!(length > 0 && length < Infinity)) break;
    addScaled(solution, length, direction);
    const next = scaled(addScaled(residual, -length, image));
    const nextSquares = dot(residual, next);
    direction = addScaled(next, nextSquares / squares, direction);
    squares = nextSquares;
    if (squares < best.squares) best = { solution: solution.slice(), squares, step };
  }
  return { solution: best.solution, converged: best.squares <= (ENOUGH * size) ** 2 };
}
