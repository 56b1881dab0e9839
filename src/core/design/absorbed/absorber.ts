// Takes the absorbed effects out of whitened columns, with no column for any level. By Frisch, Waugh and Lovell's
// theorem, what is left gives the regression that has a dummy for each.
//
// The largest effect is swept out level by level. The others are then solved for together: by a Cholesky factor of
// their cross-products where those fit, and else by conjugate gradients.
import type { Cholesky } from "../../numeric/cholesky";
import { addFromPlaces, addToPlaces, Crossing, type Whitener } from "../../numeric/crossing";
import { addScaled, type Columns, dot, once, total, unit } from "../../numeric/vectors";
import { AitkenError } from "../../problems";
import type { Absorption } from "./absorption";
import { conjugateGradients } from "./conjugate-gradients";
import { absorbIndependent, type Dummies, type Factored, solveBySets } from "./independent";

/** A pivot under this share of its level's own squares means that the other levels determine that one. */
const DEPENDENT = 1e-9;

export const UNWEIGHTED: Whitener = { solve: () => undefined, solveTransposed: () => undefined };

/** The projection away from the whitened dummies, for one whitener. */
export class Absorber {
  /** False once conjugate gradients have run out of steps. */
  converged = true;
  /** The places of the levels that the others determine. */
  readonly pinned: Set<number>;
  private readonly ones: Float64Array;
  /** The whitened column of ones. Each swept level has its own part of it. */
  private readonly whitenedOnes: Float64Array;
  private readonly sweptSquares: Float64Array;
  private readonly solvedSquares: Float64Array;
  private readonly roots?: Cholesky[];

  /** Without `dependent`, those levels are looked for. */
  constructor(
    private readonly plan: Absorption,
    private readonly whitener: Whitener,
    rowCount: number,
    private readonly dependent?: ReadonlySet<number>,
  ) {
    this.pinned = new Set(dependent ?? plan.pinned);
    this.ones = new Float64Array(rowCount).fill(1);
    this.whitenedOnes = whitener === UNWEIGHTED ? this.ones : this.ones.slice();
    whitener.solve([this.whitenedOnes]);
    this.sweptSquares = new Float64Array(plan.swept?.count ?? 0);
    if (plan.swept) addToPlaces(this.sweptSquares, plan.swept.codes, this.whitenedOnes, this.whitenedOnes);
    this.solvedSquares = new Float64Array(total(plan.solved.map(({ count }) => count)));
    for (const places of plan.places) addToPlaces(this.solvedSquares, places, this.whitenedOnes, this.whitenedOnes);
    this.roots = plan.crossing && this.factor(plan.crossing);
  }

  /** log|D'Ω⁻¹D| of dummies D of full rank; NaN where their cross-products are not formed. */
  get logDeterminant(): number {
    const { roots, plan } = this;
    const swept = total(this.sweptSquares.map((squares) => (squares > 0 ? Math.log(squares) : 0)));
    if (!roots) return plan.solved.length === 0 ? swept : NaN;
    const pins = total([...this.pinned].map((place) => Math.log(this.solvedSquares[place])));
    return swept + total(roots.map(({ logDeterminant }) => logDeterminant)) - pins;
  }

  get rank(): number {
    return this.plan.rank;
  }

  /** Where the rows are independent. */
  private get dummies(): Dummies | undefined {
    const { plan, sweptSquares, solvedSquares } = this;
    if (!plan.swept || plan.blocks) return undefined;
    const scales = this.whitener === UNWEIGHTED ? undefined : this.whitenedOnes;
    return { swept: plan.swept.codes, sweptSquares, places: plan.places, placeCount: solvedSquares.length, scales };
  }

  /** Where another thread could do its work. */
  get factored(): Factored | undefined {
    const { dummies, plan, roots = plan.solved.length === 0 ? [] : undefined } = this;
    return dummies && roots && { ...dummies, roots };
  }

  assertDeterminant(): void {
    if (Number.isNaN(this.logDeterminant))
      throw this.plan.tooMany("for REML", "Use ML, or robust standard errors in place of the variance function");
  }

  /** In place. Adds to `sums` each row's effects, on the scale that the column had before it was whitened. */
  absorb(column: Float64Array, sums?: Float64Array): void {
    const size = this.roots ? 0 : Math.sqrt(dot(column, column));
    const { dummies } = this;
    if (dummies) {
      const { swept, solved } = absorbIndependent(dummies, (products) => this.solve(products, size), column);
      if (sums) addFromPlaces(addScaled(sums, 1, this.expanded(solved)), 1, dummies.swept, this.ones, swept);
      return;
    }
    this.sweep(column, sums);
    if (this.plan.solved.length === 0) return;
    const added = this.expanded(this.solve(this.projected(column), size));
    if (sums) addScaled(sums, 1, added);
    this.whitener.solve([added]);
    this.sweep(addScaled(column, -1, added), sums);
  }

  /** Roughly, the operations in `leverages`. */
  get costOfLeverages(): number {
    const largest = this.plan.crossing?.sizes.reduce((most, size) => Math.max(most, size), 0) ?? 0;
    return largest * (20 * this.ones.length + largest ** 2);
  }

  /** The diagonal of the whitened dummies' hat matrix. */
  readonly leverages = once(() => {
    const { roots, plan, whitenedOnes, sweptSquares } = this;
    const { swept, crossing } = plan;
    const sums = whitenedOnes.map((entry, i) => (swept ? entry ** 2 / sweptSquares[swept.codes[i]] || 0 : 0));
    if (plan.solved.length === 0) return sums;
    if (!roots || !crossing) throw plan.tooMany("for each row's leverage", "Use HC1 or CR1, which need none");
    // Sets share no row, so one pass serves one basis vector of each.
    for (let k = 0; k < Math.max(...crossing.sizes); k++) {
      const effects = new Float64Array(crossing.count);
      for (const [set, root] of roots.entries()) {
        if (k >= root.size) continue;
        effects.set(unit(root.size, k), crossing.starts[set]);
        root.solveTransposed(effects, crossing.starts[set]);
      }
      const column = this.sweptImage(effects);
      for (let i = 0; i < sums.length; i++) sums[i] += column[i] ** 2;
    }
    return sums;
  });

  private sweep(column: Float64Array, sums?: Float64Array): void {
    const { swept } = this.plan;
    if (!swept) return;
    const effects = new Float64Array(swept.count);
    addToPlaces(effects, swept.codes, this.whitenedOnes, column);
    for (let level = 0; level < effects.length; level++)
      effects[level] = effects[level] / this.sweptSquares[level] || 0;
    addFromPlaces(column, -1, swept.codes, this.whitenedOnes, effects);
    if (sums) addFromPlaces(sums, 1, swept.codes, this.ones, effects);
  }

  /** The solved dummies' products with a whitened column. */
  private projected(column: Float64Array): Float64Array {
    const { places, blocks } = this.plan;
    const weighted = blocks ? column.slice() : column;
    if (blocks) this.whitener.solveTransposed([weighted]);
    const products = new Float64Array(this.solvedSquares.length);
    for (const own of places) addToPlaces(products, own, blocks ? this.ones : this.whitenedOnes, weighted);
    return products;
  }

  private expanded(effects: Float64Array): Float64Array {
    const column = new Float64Array(this.ones.length);
    for (const own of this.plan.places) addFromPlaces(column, 1, own, this.ones, effects);
    return column;
  }

  private sweptImage(effects: Float64Array): Float64Array {
    const column = this.expanded(effects);
    this.whitener.solve([column]);
    this.sweep(column);
    return column;
  }

  private solve(products: Float64Array, size: number): Float64Array {
    if (this.roots) return solveBySets(this.roots, products);
    const times = (effects: Float64Array) => this.projected(this.sweptImage(effects));
    const { solution, converged } = conjugateGradients(times, this.solvedSquares, products, size);
    this.converged &&= converged;
    return solution;
  }

  private crossProducts(crossing: Crossing): Float64Array {
    const { whitener, whitenedOnes, sweptSquares, plan } = this;
    const each = (column: Float64Array): Columns => plan.solved.map(() => column);
    if (!plan.blocks) {
      const inverseRoots = sweptSquares.map((squares) => 1 / Math.sqrt(squares));
      const reduce = (level: number, w: Float64Array, at: number) => void (w[at] *= inverseRoots[level]);
      return crossing.productsBeside([whitenedOnes], reduce, each(whitenedOnes), whitener === UNWEIGHTED);
    }
    const andSweep = {
      solve: (columns: Columns) => {
        whitener.solve(columns);
        for (const column of columns) this.sweep(column);
      },
      solveTransposed: (columns: Columns) => whitener.solveTransposed(columns),
    };
    return crossing.productsBySolving(andSweep, each(this.ones));
  }

  /** Adding to a dependent level's diagonal holds that level at 0, and changes no fitted value. */
  private factor(crossing: Crossing): Cholesky[] {
    const { solvedSquares, pinned } = this;
    const cells = this.crossProducts(crossing);
    // A level that the whitener drops altogether has no squares of its own.
    for (let place = 0; place < solvedSquares.length; place++) solvedSquares[place] ||= 1;
    const added = (place: number) => (pinned.has(place) ? solvedSquares[place] : 0);
    let roots = crossing.factor(cells, added);
    let next = this.nextDependent(roots, crossing);
    while (next !== undefined && !pinned.has(next)) {
      pinned.add(next);
      roots = crossing.factor(cells, added);
      next = this.nextDependent(roots, crossing);
    }
    if (typeof roots !== "number") return roots;
    const message =
      "A few rows take so much of the weight that the absorbed effects cannot be told apart. Use less extreme weights.";
    throw new AitkenError("bad-weights", message);
  }

  private nextDependent(roots: readonly Cholesky[] | number, { starts }: Crossing): number | undefined {
    if (typeof roots === "number") return roots;
    if (this.dependent) return undefined;
    for (const [set, { size, lower }] of roots.entries())
      for (let i = 0; i < size; i++)
        if (lower[(i * (i + 3)) / 2] ** 2 < DEPENDENT * this.solvedSquares[starts[set] + i]) return starts[set] + i;
    return undefined;
  }
}
