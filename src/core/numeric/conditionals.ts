// Regressions of places' errors on their neighbours': the work of Vecchia's approximation, done in a kernel.
import { kernelOf } from "./kernel";
import code from "./neighbours.generated";
import { beside, isShared, type Task } from "./tasks";
import type { Columns } from "./vectors";

interface Kernel {
  begin(...addressesAndSizes: number[]): void;
  regress(own: number, neighbours: number, rows: number, weights: number, left: number): void;
}

const workspace = kernelOf<Kernel>(code);

/** As the kernel has them. */
const [OCTAVES, PIECES, TERMS] = [110, 32, 6];
const CHUNK_POINTS = 512;
/** Chebyshev's extreme points, which include both ends of a piece, so that the pieces join. */
const NODES = Array.from({ length: TERMS }, (_, k) => -Math.cos((Math.PI * k) / (TERMS - 1)) / 2);

/** Replaces a polynomial's values at the nodes by its coefficients, through Newton's divided differences. */
function interpolate(terms: Float64Array): void {
  for (let k = 1; k < TERMS; k++)
    for (let i = TERMS - 1; i >= k; i--) terms[i] = (terms[i] - terms[i - 1]) / (NODES[i] - NODES[i - k]);
  for (let k = TERMS - 2; k >= 0; k--) for (let i = k; i < TERMS - 1; i++) terms[i] -= NODES[k] * terms[i + 1];
}

/**
 * A correlation of the distance, as short polynomials in its square that are right to about 1e-13. The kernel then
 * needs no formula of its own for any of them. Pieces meet at the distance 1, so a kink there does no harm.
 */
export function tabulated(correlation: (distance: number) => number): Float64Array {
  const table = new Float64Array((2 * OCTAVES * PIECES + 1) * TERMS);
  const terms = new Float64Array(TERMS);
  for (let piece = 0; piece < 2 * OCTAVES * PIECES; piece++) {
    const octave = 2 ** (Math.floor(piece / PIECES) - OCTAVES);
    for (let k = 0; k < TERMS; k++)
      terms[k] = correlation(Math.sqrt(octave * (1 + ((piece % PIECES) + 0.5 + NODES[k]) / PIECES)));
    // Products of negligible entries would underflow, which processors do slowly.
    if (terms[0] < 1e-30) break;
    interpolate(terms);
    table.set(terms, piece * TERMS);
  }
  return table;
}

/** Each of some points with `count` neighbours. A neighbour that is the point itself stands for none. */
export interface Neighbourhoods {
  readonly points: Int32Array;
  readonly count: number;
  /** Where they are in shared memory, half of the work goes to the second core. */
  readonly neighbours: Int32Array;
}

/** Two points have the covariance weight·table(distance/unit), and a point has its own variance. */
export interface PlaceCovariance {
  readonly axes: Columns;
  readonly table: Float64Array;
  readonly unit: number;
  readonly weight: number;
  readonly variances: Float64Array;
}

export interface Conditionals extends Neighbourhoods {
  /** One for each neighbour. */
  readonly weights: Float64Array;
  /** What the neighbours leave of each point's variance; NaN where their own matrix is singular. */
  readonly left: Float64Array;
}

function interleave(axis: Float64Array, memory: Float64Array, first: number, stride: number): void {
  for (let row = 0; row < axis.length; row++) memory[first + row * stride] = axis[row];
}

type Regressions = Pick<Conditionals, "weights" | "left">;

function blankFor({ points, neighbours }: Neighbourhoods): Regressions {
  return { weights: new Float64Array(neighbours.length), left: new Float64Array(points.length) };
}

function regress(
  neighbourhoods: Neighbourhoods,
  covariance: PlaceCovariance,
  { weights, left }: Regressions,
): Regressions {
  const { points, count, neighbours } = neighbourhoods;
  const { axes, table, unit, weight, variances } = covariance;
  // The kernel takes the axes two at a time.
  const dimensions = axes.length + (axes.length % 2);
  let doubles = table.length;
  const reserve = (length: number) => (doubles += length + (length % 2)) - length - (length % 2);
  const at = {
    places: reserve(dimensions * variances.length),
    variances: reserve(variances.length),
    scratch: reserve(2 * (count + 2) * (dimensions + count + 5)),
    own: reserve(CHUNK_POINTS / 2),
    neighbours: reserve((CHUNK_POINTS * count) / 2),
    weights: reserve(CHUNK_POINTS * count),
    left: reserve(CHUNK_POINTS),
  };
  const [kernel, memory] = workspace(doubles);
  const integers = new Int32Array(memory.buffer);
  memory.set(table);
  if (dimensions > axes.length) memory.fill(0, at.places, at.variances);
  axes.forEach((axis, k) => interleave(axis, memory, at.places + k, dimensions));
  memory.set(variances, at.variances);
  kernel.begin(0, 8 * at.places, dimensions, 8 * at.variances, weight, 1 / unit, count, 8 * at.scratch);

  for (let from = 0; from < points.length; from += CHUNK_POINTS) {
    const length = Math.min(CHUNK_POINTS, points.length - from);
    integers.set(points.subarray(from, from + length), 2 * at.own);
    integers.set(neighbours.subarray(from * count, (from + length) * count), 2 * at.neighbours);
    kernel.regress(8 * at.own, 8 * at.neighbours, length, 8 * at.weights, 8 * at.left);
    weights.set(memory.subarray(at.weights, at.weights + length * count), from * count);
    left.set(memory.subarray(at.left, at.left + length), from);
  }
  return { weights, left };
}

export const regressTask: Task<{ part: Neighbourhoods; covariance: PlaceCovariance }, Regressions> = {
  name: "regress",
  run: ({ part, covariance }) => regress(part, covariance, blankFor(part)),
};

export function conditionalsOf(neighbourhoods: Neighbourhoods, covariance: PlaceCovariance): Conditionals {
  const { points, count, neighbours } = neighbourhoods;
  const whole = blankFor(neighbourhoods);
  if (!isShared(neighbours)) return { ...neighbourhoods, ...regress(neighbourhoods, covariance, whole) };
  // The other thread starts later, and has to copy what it is sent.
  const split = Math.floor(0.55 * points.length);
  const partOf = (from: number, to: number) => ({
    points: points.slice(from, to),
    count,
    neighbours: neighbours.subarray(from * count, to * count),
  });
  const later = beside(regressTask, { part: partOf(split, points.length), covariance });
  regress(partOf(0, split), covariance, whole);
  const { weights, left } = later();
  whole.weights.set(weights, split * count);
  whole.left.set(left, split);
  return { ...neighbourhoods, ...whole };
}
