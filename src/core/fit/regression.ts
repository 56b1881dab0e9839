import type { Absorber } from "../design/absorbed/absorber";
import { overQuotient } from "../numeric/blocks";
import { divideByRFactor, type RFactor } from "../numeric/qr";
import { addScaled, type Columns, copies, dot, once, unit } from "../numeric/vectors";

/** Columns that span a space, and the R that makes them its orthonormal basis x·R⁻¹. */
export interface Span {
  readonly x: Columns;
  readonly rFactor: RFactor;
}

export function orthonormalSpan(basis: Columns): Span {
  return { x: basis, rFactor: basis.map((_, j) => unit(basis.length, j)) };
}

function addSquares(sums: Float64Array, from: number, part: Float64Array): void {
  for (let i = 0; i < part.length; i++) sums[from + i] += part[i] * part[i];
}

/** Each row's sum of squares in the orthonormal basis, which is never held whole. */
export function leveragesIn({ x, rFactor }: Span, rows: number): Float64Array {
  const sums = new Float64Array(rows);
  overQuotient(x, rFactor, (_, from, part) => addSquares(sums, from, part));
  return sums;
}

/** The whitened regression, on which ordinary least squares is the model. Nothing writes to its columns. */
export class Regression {
  constructor(
    /** The whitened X where it exists already. Otherwise what makes it, so that Q can take its place in memory. */
    private readonly x: Columns | (() => Columns),
    readonly residuals: Float64Array,
    /** Its first columns are the R of X = Q·R. */
    readonly rFactor: RFactor,
    readonly observations: number,
    /** How many observations a row stands for, where that is not always 1. The row is scaled by the root of it. */
    readonly counts?: Float64Array,
    /** Absorbed effects are regressors too, though they have no columns. */
    private readonly absorber?: Absorber,
  ) {}

  /** Q. */
  readonly basis = once(() => divideByRFactor(typeof this.x === "function" ? this.x() : copies(this.x), this.rFactor));

  /** X or Q, whichever takes no further memory. */
  readonly span = once((): Span =>
    typeof this.x === "function" ? orthonormalSpan(this.basis()) : { x: this.x, rFactor: this.rFactor },
  );

  readonly regressorLeverages = once(() => leveragesIn(this.span(), this.residuals.length));

  /** Of one observation of each row. */
  readonly leverages = once(() => {
    const { counts, absorber } = this;
    const own = this.regressorLeverages();
    const sums = absorber ? addScaled(absorber.leverages().slice(), 1, own) : own;
    return counts ? sums.map((sum, i) => sum / counts[i] || 0) : sums;
  });

  /** Takes from a column, in place, what X explains of it. Returns that part's coordinates in Q. */
  residualise(column: Float64Array): Float64Array {
    this.absorber?.absorb(column);
    return Float64Array.from(this.basis(), (direction) => {
      const coordinate = dot(direction, column);
      addScaled(column, -coordinate, direction);
      return coordinate;
    });
  }
}
