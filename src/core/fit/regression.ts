import type { Absorber } from "../design/absorbed/absorber";
import { divideByRFactor, type RFactor } from "../numeric/qr";
import { addScaled, type Columns, copies, dot, once } from "../numeric/vectors";

/** The whitened regression, on which ordinary least squares is the model. Nothing writes to its columns. */
export class Regression {
  constructor(
    readonly x: Columns,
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
  readonly basis = once(() => divideByRFactor(copies(this.x), this.rFactor));

  /** Of one observation of each row. */
  readonly leverages = once(() => {
    const { counts } = this;
    const sums = this.absorber?.leverages().slice() ?? new Float64Array(this.residuals.length);
    for (const column of this.basis()) for (let i = 0; i < sums.length; i++) sums[i] += column[i] * column[i];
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
