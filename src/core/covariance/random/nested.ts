// Adds effects whose levels each hold whole blocks of the covariance so far, in time linear in the rows.
//
// With U = L⁻¹·Z·Λ and C·C' = I + U'U, the matrix F = I + U·(C + I)⁻¹·U' has F·F' = I + U·U', and the inverse
// I − U·(C + I)⁻ᵀ·C⁻¹·U'. So L·F is the new factor, and needs one small Cholesky factor for each level.
import type { Partition } from "../../numeric/partition";
import { type Columns, copies } from "../../numeric/vectors";
import { chained, type Factor, factorOf } from "../factor";

/** Adds Σ left·right over each level's rows to `sums[level·stride + offset]`. */
function addByLevel(
  sums: Float64Array,
  stride: number,
  offset: number,
  codes: Int32Array,
  left: Float64Array,
  right: Float64Array,
) {
  for (let i = 0; i < codes.length; i++) sums[codes[i] * stride + offset] += left[i] * right[i];
}

function addToRows(
  x: Float64Array,
  effects: Float64Array,
  stride: number,
  offset: number,
  codes: Int32Array,
  loading: Float64Array,
) {
  for (let i = 0; i < codes.length; i++) x[i] += loading[i] * effects[codes[i] * stride + offset];
}

/** Replaces the lower triangle of the `size` × `size` matrix M at `at` by the factor of I + M. Returns log|I + M|. */
function factorInPlace(cells: Float64Array, at: number, size: number): number {
  let logDeterminant = 0;
  for (let i = 0; i < size; i++)
    for (let j = 0; j <= i; j++) {
      let rest = cells[at + i * size + j];
      for (let k = 0; k < j; k++) rest -= cells[at + i * size + k] * cells[at + j * size + k];
      if (i === j) logDeterminant += Math.log1p(rest);
      cells[at + i * size + j] = i === j ? Math.sqrt(1 + rest) : rest / cells[at + j * size + j];
    }
  return logDeterminant;
}

/** Each level's own C, with its solves applied to `size` numbers for each level. */
export class LevelFactors {
  readonly logDeterminant: number = 0;
  private readonly cells: Float64Array;
  private readonly size: number;

  constructor({ codes, count }: Partition, whitened: Columns) {
    const size = (this.size = whitened.length);
    this.cells = new Float64Array(count * size * size);
    for (let i = 0; i < size; i++)
      for (let j = 0; j <= i; j++) addByLevel(this.cells, size * size, i * size + j, codes, whitened[i], whitened[j]);
    for (let at = 0; at < this.cells.length; at += size * size)
      this.logDeterminant += factorInPlace(this.cells, at, size);
  }

  /** Solves by C + shift·I for one level, whose numbers begin at `first`. */
  solveLevel(level: number, x: Float64Array, first: number, shift: number): void {
    const { cells, size } = this;
    const at = level * size * size;
    for (let i = 0; i < size; i++) {
      let rest = x[first + i];
      for (let j = 0; j < i; j++) rest -= cells[at + i * size + j] * x[first + j];
      x[first + i] = rest / (cells[at + i * size + i] + shift);
    }
  }

  private solveLevelTransposed(level: number, x: Float64Array, first: number, shift: number): void {
    const { cells, size } = this;
    for (let i = size - 1; i >= 0; i--) {
      const row = (level * size + i) * size;
      const value = (x[first + i] /= cells[row + i] + shift);
      for (let j = 0; j < i; j++) x[first + j] -= cells[row + j] * value;
    }
  }

  /** Solves by C·C'. */
  solveWholeLevel(level: number, x: Float64Array, first: number): void {
    this.solveLevel(level, x, first, 0);
    this.solveLevelTransposed(level, x, first, 0);
  }

  solve(x: Float64Array, shift: number): void {
    for (let level = 0; level * this.size < x.length; level++) this.solveLevel(level, x, level * this.size, shift);
  }

  solveTransposed(x: Float64Array, shift: number): void {
    for (let level = 0; level * this.size < x.length; level++)
      this.solveLevelTransposed(level, x, level * this.size, shift);
  }
}

/** The two halves of a low-rank update: U', U, and the solves by C + shift·I in between. */
export interface Update {
  readonly logDeterminant: number;
  project(x: Float64Array): Float64Array;
  addExpanded(x: Float64Array, effects: Float64Array): void;
  solve(effects: Float64Array, shift: number): void;
  solveTransposed(effects: Float64Array, shift: number): void;
}

/** F, as above. */
export function updateFactor(update: Update): Factor {
  const through = (sign: number, between: (effects: Float64Array) => void) => (x: Float64Array) => {
    const effects = update.project(x);
    between(effects);
    if (sign < 0) for (let k = 0; k < effects.length; k++) effects[k] = -effects[k];
    update.addExpanded(x, effects);
  };
  const inverse = (first: number, second: number) =>
    through(-1, (effects) => {
      update.solve(effects, first);
      update.solveTransposed(effects, second);
    });
  return factorOf(update.logDeterminant, {
    solve: inverse(0, 1),
    solveTransposed: inverse(1, 0),
    multiply: through(1, (effects) => update.solve(effects, 1)),
    multiplyTransposed: through(1, (effects) => update.solveTransposed(effects, 1)),
  });
}

export interface NestedSum {
  readonly factor: Factor;
  /** U. */
  readonly whitened: Columns;
  readonly roots: LevelFactors;
}

/** `loadings` are what each of a level's independent effects of variance 1 adds to each row. */
export function plusNested(inner: Factor, levels: Partition, loadings: Columns): NestedSum {
  const { codes, count } = levels;
  const size = loadings.length;
  const whitened = copies(loadings);
  inner.solve(whitened);
  const roots = new LevelFactors(levels, whitened);
  const sums = new Float64Array(count * size);
  const own = updateFactor({
    logDeterminant: roots.logDeterminant,
    project(x) {
      sums.fill(0);
      whitened.forEach((column, k) => addByLevel(sums, size, k, codes, column, x));
      return sums;
    },
    addExpanded: (x, effects) => whitened.forEach((column, k) => addToRows(x, effects, size, k, codes, column)),
    solve: (effects, shift) => roots.solve(effects, shift),
    solveTransposed: (effects, shift) => roots.solveTransposed(effects, shift),
  });
  return { factor: chained(inner, own), whitened, roots };
}
