import { sumsBy } from "../fit/classes";
import type { Fit } from "../fit/fit";
import { orthonormalSpan, type Span } from "../fit/regression";
import type { Partition } from "../numeric/partition";
import { backSolve, divideByRFactor, forwardSolve, rFactorOf } from "../numeric/qr";
import { Random } from "../numeric/random";
import { eigenOfProducts } from "../numeric/symmetric-eigen";
import { type Columns, combination, dot, indicesWhere, joined } from "../numeric/vectors";
import { basisAcrossClusters, hasHeavyClass, levelsAcrossClusters } from "./absorbed-basis";
import { UNIT_LEVERAGE } from "./sandwich";

/** Directions whose estimates one class of rows decides alone, and which classes those are. */
export interface Decided {
  readonly directions: Columns;
  readonly classes: readonly number[];
}

/** Operations that a basis of the absorbed effects may take, when it serves only to look for decided directions. */
const SEARCH_BUDGET = 1e9;

/** Normal noise without what X and the absorbed effects explain of it. It spares Q, which costs more than all else here. */
function randomResiduals({ x, rFactor }: Span, { absorber }: Fit, random: Random): Float64Array {
  const noise = random.normals(new Float64Array(x[0].length));
  absorber?.absorb(noise);
  // The second pass removes the rounding error of the first.
  for (let pass = 0; pass < 2; pass++) {
    const products = x.map((column) => -dot(column, noise));
    combination(x, backSolve(rFactor, forwardSolve(rFactor, products), x.length), noise);
  }
  return noise;
}

/**
 * A direction is decided exactly if its scores vanish in every class whatever the residuals. So random residuals are
 * tried until more of them rule out no further direction, which takes a few passes and no matrix for each class.
 */
function decidedAmong(regressors: Span, fit: Fit, partition: Partition): Decided {
  const { x, rFactor } = regressors;
  const random = new Random(1);
  let root: Columns = x.map(() => new Float64Array(0));
  let directions: Columns | undefined;
  for (let tried = 0, batch = 1; ; batch = Math.max(2, tried)) {
    const probes = Array.from({ length: batch }, () => randomResiduals(regressors, fit, random));
    const scores = x.map((column) =>
      joined(
        probes.map((probe) => sumsBy(partition, column, probe)),
        Float64Array,
      ),
    );
    root = rFactorOf(divideByRFactor(scores, rFactor).map((column, j) => joined([root[j], column], Float64Array)));
    tried += batch;
    const vanishing = eigenOfProducts(root).filter(({ value }) => value < UNIT_LEVERAGE * tried);
    const isSettled = vanishing.length === 0 || vanishing.length === directions?.length;
    directions = vanishing.map(({ vector }) => Float64Array.from(vector));
    if (isSettled) break;
  }
  if (directions.length === 0) return { directions, classes: [] };
  const mixture = combination(directions, random.normals(new Float64Array(directions.length)));
  const loading = combination(x, backSolve(rFactor, mixture, x.length));
  const squares = sumsBy(partition, loading, loading);
  return { directions, classes: [...indicesWhere(partition.count, (code) => squares[code] > 1e-9)] };
}

/** Of directions that go on into the absorbed effects, the parts along the first `width` coordinates. */
export function ofRegressors({ directions, classes }: Decided, width: number): Decided {
  const parts = directions.map((direction) => direction.subarray(0, width));
  return { directions: parts.filter((part) => dot(part, part) > 1e-18), classes };
}

/** A class may decide a regressor together with absorbed effects, as a single treated unit does with the periods'. */
export function decidedDirections(fit: Fit, partition: Partition): Decided {
  const regression = fit.regression();
  if (fit.absorber && !hasHeavyClass(fit, partition)) return { directions: [], classes: [] };
  const levels = levelsAcrossClusters(fit, partition);
  if (levels === 0 || levels ** 2 * partition.codes.length > SEARCH_BUDGET)
    return decidedAmong(regression.span(), fit, partition);
  const span = orthonormalSpan([...regression.basis(), ...basisAcrossClusters(fit, partition)]);
  return ofRegressors(decidedAmong(span, fit, partition), fit.coefficients.length);
}
