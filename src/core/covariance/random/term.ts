// One random term: the covariance G of its effects in a level, and the coordinates in which that is searched.
import type { RandomDesign } from "../../design/design";
import { backSolve, rFactorOf } from "../../numeric/qr";
import { type Columns, combination, dot } from "../../numeric/vectors";
import {
  type Boundary,
  correlationScale,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
} from "../parameter";
import type { Family } from "../structure";

/** Of log(1 + a level's variance over that of its mean error). */
const LARGEST = 26;
/** A pivot of the effects' correlation matrix within this of 0 is 0. */
const SINGULAR = 1e-9;
/** Coordinates that are all under this are a covariance that the search cannot tell from none. */
const NEGLIGIBLE = 1e-4;

const SWAMPED: Boundary = {
  meaning:
    "the random effects leave next to no error within a level. Check for rows that were entered twice, or fit one row per level",
  isArbitrary: true,
};

function atZero({ label, names }: RandomDesign): Boundary {
  const what =
    names.length === 1
      ? `the levels of ${label} differ no more than their errors explain`
      : `one combination of the effects in ${label} does not vary between levels`;
  return { meaning: `${what}. The tests take that as known`, isClosed: true };
}

/**
 * The logarithm of 1 + variance/unit². The likelihood is nearly quadratic in it, and has a slope at a variance of 0,
 * so that the search can both end there and leave it.
 */
export function varianceScale(unit: number, grid: readonly number[]) {
  return {
    axis: { lower: 0, upper: LARGEST, grid },
    toValue: (coordinate: number) => unit * Math.sqrt(Math.expm1(coordinate)),
    toCoordinate: (sd: number) => Math.log1p((sd / unit) ** 2),
    range: { lower: 0, upper: Infinity, included: [0] },
  };
}

/** Cholesky's factor by rows, of a matrix that may be singular; undefined if it has a negative eigenvalue. */
function semidefiniteRoot(size: number, entry: (i: number, j: number) => number): Float64Array[] | undefined {
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      const rest = entry(i, j) - dot(rows[i].subarray(0, j), rows[j]);
      if (i === j && !(rest > -SINGULAR)) return undefined;
      if (i === j) rows[i][i] = Math.sqrt(Math.max(0, rest));
      else if (rows[j][j] > 1e-7) rows[i][j] = rest / rows[j][j];
    }
  return rows;
}

/** Its parameters are each effect's standard deviation, relative to a typical row's, and then their correlations. */
export class RandomTerm implements Family {
  readonly parameters: readonly Parameter[];
  private readonly size: number;
  private readonly pairs: [number, number][] = [];
  /** Takes effects to a basis in which a typical level's Z'Z is the identity, whatever the units and origins of Z. */
  private readonly toBasis: Columns;

  /** `typicalSd` is that of a row's own error, on the scale of Ω. */
  constructor(
    readonly design: RandomDesign,
    readonly typicalSd: number,
  ) {
    const { names, group, z, levels } = design;
    this.size = names.length;
    for (let a = 0; a < this.size; a++) for (let b = a + 1; b < this.size; b++) this.pairs.push([a, b]);
    const scale = 1 / (typicalSd * Math.sqrt(levels.names.length));
    this.toBasis = rFactorOf(z).map((column) => column.map((entry) => entry * scale));
    const zero = atZero(design);
    const sds = names.map((name, a): Parameter => ({
      name: `sd(${name}|${group})`,
      ...varianceScale(1 / Math.sqrt(dot(this.toBasis[a], this.toBasis[a])), [0.2, 1.5, 4]),
      boundaries: [this.size === 1 ? zero : SWAMPED, SWAMPED],
      isInUnitsOfSigma: true,
    }));
    const correlations = this.pairs.map(([a, b], k): Parameter => ({
      name: `cor(${names[a]},${names[b]}|${group})`,
      ...correlationScale([0]),
      boundaries: [k === this.pairs.length - 1 ? zero : SWAMPED, SWAMPED],
      between: [sds[a].name, sds[b].name],
    }));
    this.parameters = [...sds, ...correlations];
  }

  /** The rows of a Λ with Λ·Λ' = G; undefined where these values give no covariance. */
  root(values: Float64Array): Columns | undefined {
    if (!values.every(Number.isFinite)) return undefined;
    const correlation = (i: number, j: number) =>
      i === j ? 1 : values[this.size + this.pairs.findIndex(([a, b]) => a === j && b === i)];
    return semidefiniteRoot(this.size, correlation)?.map((row, a) => row.map((entry) => entry * values[a]));
  }

  /** Z·Λ: what each of a level's independent effects of variance 1 adds to each row. */
  loadings(values: Float64Array, z: Columns = this.design.z): Columns | undefined {
    const root = this.root(values);
    return root?.map((_, k) =>
      combination(
        z,
        root.map((row) => row[k]),
      ),
    );
  }

  parameterisation(held: readonly (number | undefined)[]): Parameterisation {
    const isPlain = this.size === 1 || held.some((value) => value !== undefined);
    return isPlain ? plainParameterisation(this.parameters, held) : this.byCholesky();
  }

  /**
   * Searches the entries of G's Cholesky factor in the balanced basis, row by row. Any entries give a covariance, and
   * G is singular where the last is 0, so that axis alone has an end.
   */
  private byCholesky(): Parameterisation {
    const { size, toBasis } = this;
    const cells = toBasis.flatMap((_, i) => Array.from({ length: i + 1 }, (_cell, j) => [i, j]));
    const last = varianceScale(1, [0.5, 3]);
    const isLast = (axis: number) => axis === cells.length - 1;
    const signed = (grid: number[]) => ({ lower: -LARGEST / 2, upper: LARGEST / 2, grid });
    return {
      axes: cells.map(([i, j], axis) => (isLast(axis) ? last.axis : signed(i === j ? [0.7, 2.2] : [0]))),
      values: (point) => {
        const columns = toBasis.map(() => new Float64Array(size));
        cells.forEach(
          ([i, j], axis) => (columns[j][i] = isLast(axis) ? last.toValue(point[axis]) : Math.sinh(point[axis])),
        );
        const vanishes = point.every((entry, axis) => (isLast(axis) ? entry === 0 : Math.abs(entry) < NEGLIGIBLE));
        if (vanishes) return new Float64Array(cells.length);
        const inEffects = columns.map((column) => backSolve(toBasis, column, size));
        const rows = inEffects.map((_, a) => Float64Array.from(inEffects, (column) => column[a]));
        const sds = rows.map((row) => Math.sqrt(dot(row, row)));
        const correlationOf = ([a, b]: [number, number]) =>
          sds[a] * sds[b] === 0 ? 0 : Math.max(-1, Math.min(1, dot(rows[a], rows[b]) / (sds[a] * sds[b])));
        return Float64Array.from([...sds, ...this.pairs.map(correlationOf)]);
      },
      point: (values) => {
        const root = this.root(values) ?? [];
        const columns = root.map((_, k) =>
          combination(
            toBasis,
            root.map((row) => row[k]),
          ),
        );
        const entry = (i: number, j: number) => columns.reduce((sum, column) => sum + column[i] * column[j], 0);
        const lower = semidefiniteRoot(size, entry);
        return Float64Array.from(cells, ([i, j], axis) =>
          (isLast(axis) ? last.toCoordinate : Math.asinh)(lower?.[i][j] ?? 0),
        );
      },
    };
  }
}
