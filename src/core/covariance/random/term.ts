// One random term: the covariance G of its effects in a level, and the coordinates in which that is searched.
import type { RandomDesign } from "../../design/design";
import { transposed } from "../../numeric/blocks";
import { backSolve, divideByRFactor, forwardSolve, rFactorOf } from "../../numeric/qr";
import { type Columns, combination, copies, dot, unit } from "../../numeric/vectors";
import {
  type Boundary,
  correlationScale,
  type Held,
  type Parameter,
  type Parameterisation,
  plainParameterisation,
} from "../parameter";
import type { Parametric } from "../structure";
import { byCholesky, holdingOne, isSingular, packed, plusAmounts, unpacked, varianceScale } from "./balanced";

/** A pivot of the effects' correlation matrix within this of 0 is 0. */
const SINGULAR = 1e-9;

const SWAMPED: Boundary = {
  meaning:
    "the random effects leave next to no error within a level. Check for rows that were entered twice, or fit one row per level",
  isArbitrary: true,
};

function atZero({ label, names }: RandomDesign): Boundary {
  const meaning =
    names.length === 1
      ? `the levels of ${label} differ no more than their errors explain. The tests take that as known`
      : `at least one combination of the effects in ${label} does not vary between levels. The degrees of freedom still count it as estimated`;
  return { meaning, isClosed: true };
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

/**
 * Its parameters are each effect's standard deviation, relative to a typical row's, and then their correlations. For one
 * effect that is also its value. For several, the values are the entries of G's factor in the balanced basis.
 */
export class RandomTerm implements Parametric {
  readonly parameters: readonly Parameter[];
  private readonly size: number;
  private readonly pairs: [number, number][] = [];
  /** Takes effects to the balanced basis, in which a typical level's Z'Z is the identity. */
  private readonly toBasis: Columns;

  /** `typicalSd` is that of a row's own error, on the scale of Ω. */
  constructor(
    readonly design: RandomDesign,
    readonly typicalSd: number,
  ) {
    const { names, group, z, levels } = design;
    this.size = names.length;
    for (let a = 0; a < this.size; a++) for (let b = a + 1; b < this.size; b++) this.pairs.push([a, b]);
    const scale = 1 / Math.sqrt(levels.names.length);
    this.toBasis = rFactorOf(z).map((column) => column.map((entry) => entry * scale));
    const zero = atZero(design);
    const sds = names.map((name, a): Parameter => {
      const weights = this.weightsOf(a);
      return {
        name: `sd(${name}|${group})`,
        ...varianceScale(typicalSd * Math.sqrt(dot(weights, weights)), [0.2, 1.5, 4]),
        boundaries: [this.size === 1 ? zero : SWAMPED, SWAMPED],
        isInUnitsOfSigma: true,
      };
    });
    const correlations = this.pairs.map(([a, b], k): Parameter => ({
      name: `cor(${names[a]},${names[b]}|${group})`,
      ...correlationScale([0]),
      boundaries: [k === this.pairs.length - 1 ? zero : SWAMPED, SWAMPED],
      between: [sds[a].name, sds[b].name],
    }));
    this.parameters = [...sds, ...correlations];
  }

  /** One effect as a combination of those of the balanced basis. */
  private weightsOf(effect: number): Float64Array {
    return forwardSolve(this.toBasis, unit(this.size, effect));
  }

  /** Z in the basis that `root` is in. */
  inBasis(z: Columns): Columns {
    return this.size === 1 ? z : divideByRFactor(copies(z), this.toBasis);
  }

  /** The rows of a Λ with Λ·Λ' = G, in that basis; undefined where these values give no covariance. */
  root(values: Float64Array): Columns | undefined {
    return values.every(Number.isFinite) ? unpacked(values) : undefined;
  }

  /** The same for the effects as the formula has them. */
  rootOfEffects(values: Float64Array): Columns {
    const root = unpacked(values);
    return this.size === 1
      ? root
      : transposed(transposed(root).map((column) => backSolve(this.toBasis, column, this.size)));
  }

  figures(values: Float64Array): Float64Array {
    const rows = this.rootOfEffects(values);
    const sds = rows.map((row) => Math.sqrt(dot(row, row)));
    const correlationOf = ([a, b]: [number, number]) =>
      sds[a] * sds[b] === 0 ? 0 : Math.max(-1, Math.min(1, dot(rows[a], rows[b]) / (sds[a] * sds[b])));
    return Float64Array.from([...sds, ...this.pairs.map(correlationOf)]);
  }

  private valuesOf(figures: Float64Array): Float64Array {
    const correlation = (i: number, j: number) =>
      i === j ? 1 : figures[this.size + this.pairs.findIndex(([a, b]) => a === j && b === i)];
    const root = semidefiniteRoot(this.size, correlation)?.map((row, a) => row.map((entry) => entry * figures[a]));
    if (!root) return figures.map(() => NaN);
    return packed(transposed(transposed(root).map((column) => combination(this.toBasis, column))));
  }

  parameterisation(held: Held): Parameterisation {
    const plain = plainParameterisation(this.parameters, held);
    if (this.size === 1) return plain;
    const [only, another] = held.flatMap((value, index) => (value === undefined ? [] : { value, index }));
    if (!only) return byCholesky(held.length, this.typicalSd);
    if (!another && only.index < this.size) return holdingOne(this.weightsOf(only.index), only.value, this.typicalSd);
    return {
      axes: plain.axes,
      values: (point) => this.valuesOf(plain.values(point)),
      point: (values) => plain.point(this.figures(values)),
    };
  }

  /** Some combination of several effects does not vary. */
  isSingular(values: Float64Array): boolean {
    return this.size > 1 && isSingular(values, this.typicalSd);
  }

  /** The root of a typical level's Z'Z, in the basis that `root` is in. */
  get levelSize(): number {
    return this.size === 1 ? Math.abs(this.toBasis[0][0]) : 1;
  }

  /** The values at amounts in which G is linear. */
  plusAmounts(values: Float64Array): (amounts: Float64Array) => Float64Array {
    return plusAmounts(values, this.typicalSd / this.levelSize);
  }
}
