// Short groups whose every correlation is one of the parameters. Groups with the same pattern of times share one factor.
import type { Layout } from "../../design/layout";
import { type Cholesky, choleskyFrom } from "../../numeric/cholesky";
import { areEqual, type Columns } from "../../numeric/vectors";
import { blockFactor } from "../factor";
import { type Held, MARGIN } from "../parameter";
import type { Correlation } from "../structure";

export interface Pattern {
  readonly times: readonly number[];
  groups: number;
}

export interface Patterns {
  readonly distinct: readonly Pattern[];
  readonly ofGroup: Int32Array;
}

/** `timeOf` is given a row and the first of its group. Rows that are to be predicted are passed over. */
export function patternsOf(layout: Layout, timeOf: (row: number, first: number) => number): Patterns {
  const { groupStarts } = layout;
  const distinct: Pattern[] = [];
  const known = new Map<string, number>();
  const ofGroup = new Int32Array(layout.groupCount);
  for (let group = 0; group < ofGroup.length; group++) {
    const times: number[] = [];
    for (let row = groupStarts[group]; row < groupStarts[group + 1]; row++)
      if (layout.isObserved(row)) times.push(timeOf(row, groupStarts[group]));
    const key = times.join();
    const pattern = known.get(key) ?? distinct.push({ times, groups: 0 }) - 1;
    known.set(key, pattern);
    distinct[pattern].groups++;
    ofGroup[group] = pattern;
  }
  return { distinct, ofGroup };
}

function addProducts(sums: Float64Array, cells: Int32Array, x: Float64Array, from: number, to: number): void {
  let cell = 0;
  for (let i = from + 1; i < to; i++) for (let j = from; j < i; j++) sums[cells[cell++]] += x[i] * x[j];
}

export class PatternedMatrices {
  /** Per parameter, the pairs of rows that have it as their correlation. */
  readonly pairCounts: Float64Array;
  /** Per pattern, the parameter in each cell below the diagonal, row by row. */
  private readonly cells: Int32Array[];
  private last?: { values: Float64Array; factors: Cholesky[] | undefined };

  constructor(
    private readonly groupStarts: Int32Array,
    private readonly patterns: Patterns,
    parameterCount: number,
    parameterOf: (earlier: number, later: number) => number,
  ) {
    this.pairCounts = new Float64Array(parameterCount);
    this.cells = patterns.distinct.map(({ times, groups }) => {
      const cells = new Int32Array((times.length * (times.length - 1)) / 2);
      let cell = 0;
      for (let i = 1; i < times.length; i++)
        for (let j = 0; j < i; j++) cells[cell++] = parameterOf(times[j], times[i]);
      for (const parameter of cells) this.pairCounts[parameter] += groups;
      return cells;
    });
  }

  /** The parts of a correlation that follow from the patterns. */
  methods(): Pick<Correlation, "factor" | "isSingular" | "gradient"> {
    return {
      factor: (values) => {
        const factors = this.factors(values);
        const blocks = factors && Array.from(this.patterns.ofGroup, (pattern) => factors[pattern]);
        return blocks && blockFactor(blocks, this.groupStarts);
      },
      // Shrinking the diagonal lowers every eigenvalue by as much.
      isSingular: (values) => !this.isValid(values.map((value) => value / (1 - 1.5 * MARGIN))),
      gradient: (values, adjoint) => this.gradient(values, adjoint),
    };
  }

  isValid(values: Float64Array): boolean {
    return this.factors(values) !== undefined;
  }

  /** The correlations of standardised residuals, shrunk until they are valid together with the held ones. */
  startingValues(standardised: Float64Array, held: Held, isValid: (values: Float64Array) => boolean): Float64Array {
    const observed = this.products([standardised]).map((sum, k) => sum / this.pairCounts[k] || 0);
    const largest = Math.max(0, ...held.map((value) => value ?? 0));
    const candidates = [0.98, 0.9, 0.7, 0.4, 0].flatMap((share) =>
      [0, largest].map((target) => observed.map((value, k) => held[k] ?? share * value + (1 - share) * target)),
    );
    return candidates.find(isValid) ?? observed.fill(0);
  }

  /** The last ones are kept, since a gradient follows a value at the same point. */
  private factors(values: Float64Array): Cholesky[] | undefined {
    if (!this.last || !areEqual(this.last.values, values))
      this.last = { values: values.slice(), factors: this.factored(values) };
    return this.last.factors;
  }

  private factored(values: Float64Array): Cholesky[] | undefined {
    const factors: Cholesky[] = [];
    for (const [pattern, cells] of this.cells.entries()) {
      const factor = choleskyFrom(this.patterns.distinct[pattern].times.length, (i, lower, offset) => {
        for (let j = 0; j < i; j++) lower[offset + j] = values[cells[offset - i + j]];
        lower[offset + i] = 1;
      });
      if (typeof factor === "number") return undefined;
      factors.push(factor);
    }
    return factors;
  }

  /** Per parameter, the sum over the columns and over its pairs of rows of the product of their entries. */
  private products(columns: Columns): Float64Array {
    const { groupStarts, cells, patterns } = this;
    const sums = new Float64Array(this.pairCounts.length);
    for (const column of columns)
      for (let group = 0; group < patterns.ofGroup.length; group++)
        addProducts(sums, cells[patterns.ofGroup[group]], column, groupStarts[group], groupStarts[group + 1]);
    return sums;
  }

  private gradient(values: Float64Array, adjoint: Columns): Float64Array {
    const gradient = this.products(adjoint).map((sum) => -2 * sum);
    this.factors(values)?.forEach((factor, pattern) => {
      const cells = this.cells[pattern];
      const { groups } = this.patterns.distinct[pattern];
      let cell = 0;
      const inverse = new Float64Array(factor.size);
      for (let i = 1; i < factor.size; i++) {
        inverse.fill(0)[i] = 1;
        factor.solve(inverse);
        factor.solveTransposed(inverse);
        for (let j = 0; j < i; j++) gradient[cells[cell++]] += 2 * groups * inverse[j];
      }
    });
    return gradient;
  }
}
