// A level's rows summed up in as many as it has effects, for a search that tries many covariances of those effects.
//
// Within a level, Z = Q·R. What Q leaves of a column is whitened by no G at all, so all levels pool that part in one
// triangle. The coordinates Q'x have the covariance I + R·G·R', a matrix no larger than G.
import type { Partition } from "../../numeric/partition";
import { addFromPlaces, addToPlaces } from "../../numeric/crossing";
import { addScaled, type Columns, picked, setProduct } from "../../numeric/vectors";

/** What is left of an effect's column, as a share of it, when the level's other effects determine it. */
const DETERMINED = 1e-11;

/** A small matrix for each level: `[i][j]` has that entry of all of them, so that each loop runs over the levels. */
type ByLevel = readonly Columns[];

function addProduct(sum: Float64Array, scale: number, x: Float64Array, y: Float64Array): void {
  for (let level = 0; level < sum.length; level++) sum[level] += scale * x[level] * y[level];
}

/** Replaces each pivot by its inverse root, and gives the sum of their logarithms. None is under 1, but for rounding. */
function invertRoots(pivots: Float64Array): number {
  let sum = 0;
  let product = 1;
  for (let level = 0; level < pivots.length; level++) {
    product *= pivots[level];
    pivots[level] = 1 / Math.sqrt(pivots[level]);
    // A logarithm costs more than all else that a level needs, so one serves many.
    if (product > 1e200) {
      sum += Math.log(product);
      product = 1;
    }
  }
  return sum + Math.log(product);
}

/** Q and R of each level's Z, by Gram and Schmidt's method. */
export class LevelBasis {
  private readonly basis: Float64Array[] = [];
  /** By columns. */
  readonly triangles: Float64Array[][] = [];

  constructor(
    private readonly levels: Partition,
    z: Columns,
  ) {
    for (const column of z) {
      const left = column.slice();
      // A second pass removes what rounding left of the first.
      const coordinates = this.takeOut(left, this.takeOut(left));
      const [lengths, whole] = [left, column].map((x) => this.sums(x, x).map(Math.sqrt));
      const kept = lengths.map((length, level) => (length > DETERMINED * whole[level] ? length : 0));
      const inverses = kept.map((length) => (length > 0 ? 1 / length : 0));
      const unit = new Float64Array(left.length);
      addFromPlaces(unit, 1, levels.codes, left, inverses);
      this.basis.push(unit);
      this.triangles.push([...coordinates, kept]);
    }
  }

  /** Takes Q's part out of a column, in place, and adds its coordinates to `onto`. */
  takeOut(column: Float64Array, onto?: Columns): Float64Array[] {
    return this.basis.map((unit, k) => {
      const coordinates = this.sums(unit, column);
      addFromPlaces(column, -1, this.levels.codes, unit, coordinates);
      return onto ? addScaled(coordinates, 1, onto[k]) : coordinates;
    });
  }

  private sums(x: Float64Array, y: Float64Array): Float64Array {
    const sums = new Float64Array(this.levels.count);
    addToPlaces(sums, this.levels.codes, x, y);
    return sums;
  }
}

/** Some columns' coordinates in a `LevelBasis`. Each level may stand for several. */
export class LevelRows {
  readonly count: number;
  private readonly levels: number;
  private readonly loading: Columns;
  private readonly factor: ByLevel;

  constructor(
    private readonly triangles: ByLevel,
    private readonly coordinates: ByLevel,
    private readonly standsFor = 1,
  ) {
    this.levels = triangles[0][0].length;
    this.count = this.levels * triangles.length;
    const blank = () => new Float64Array(this.levels);
    this.loading = triangles.map(blank);
    this.factor = triangles.map((column) => column.map(blank));
  }

  /** About `count` levels, evenly spread. */
  sample(count: number): LevelRows {
    if (count >= this.levels) return this;
    // Steps of the golden ratio fall in with no cycle that the levels may have.
    const some = new Int32Array(count).map((_, k) => Math.floor(((k + ((k * 0.618034) % 1)) * this.levels) / count));
    const standsFor = this.levels / count;
    const of = (matrix: ByLevel, scale: number) =>
      matrix.map((row) => row.map((entry) => picked(entry, some).map((value) => scale * value)));
    return new LevelRows(of(this.triangles, 1), of(this.coordinates, Math.sqrt(standsFor)), standsFor);
  }

  /** For G = Λ·Λ', with `root` the rows of Λ: writes the whitened rows from `first` on, and gives log|I + Z·G·Z'|. */
  whiten(root: Columns, into: Columns, first: number): number {
    const { factor, levels, standsFor } = this;
    const logDeterminant = this.factorAt(root);
    // Each row of the factor is divided by its pivot once, and not again for every column.
    factor.forEach((row, a) => row.slice(0, a).forEach((entry) => setProduct(entry, entry, row[a])));
    for (const [j, own] of this.coordinates.entries()) {
      const rows = own.map((_, a) => into[j].subarray(first + a * levels, first + (a + 1) * levels));
      for (const [a, row] of rows.entries()) {
        setProduct(row, own[a], factor[a][a]);
        for (let b = 0; b < a; b++) addProduct(row, -1, factor[a][b], rows[b]);
      }
    }
    return standsFor * logDeterminant;
  }

  /** Cholesky's factor of each level's I + R·Λ·Λ'·R', with its pivots inverted. */
  private factorAt(root: Columns): number {
    const { triangles, loading, factor } = this;
    factor.forEach((row, a) => row.forEach((entry, b) => entry.fill(+(a === b))));
    for (let k = 0; k < root.length; k++)
      for (let a = 0; a < root.length; a++) {
        loading[a].fill(0);
        for (let b = a; b < root.length; b++) if (root[b][k] !== 0) addScaled(loading[a], root[b][k], triangles[b][a]);
        for (let b = 0; b <= a; b++) addProduct(factor[a][b], 1, loading[a], loading[b]);
      }
    let logDeterminant = 0;
    for (let a = 0; a < root.length; a++)
      for (let b = 0; b <= a; b++) {
        for (let k = 0; k < b; k++) addProduct(factor[a][b], -1, factor[a][k], factor[b][k]);
        if (b < a) setProduct(factor[a][b], factor[a][b], factor[b][b]);
        else logDeterminant += invertRoots(factor[a][a]);
      }
    return logDeterminant;
  }
}
