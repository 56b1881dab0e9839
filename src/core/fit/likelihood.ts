// Minus the log-likelihood as a function of Ω's parameters, with β and σ at their best for each.
import type { Factor } from "../covariance/factor";
import { Omega, type Scaling } from "../covariance/omega";
import type { Chart } from "../covariance/parameter";
import type { Design } from "../design/design";
import { moved, type Objective, type Point, slopeAlong } from "../numeric/derivatives";
import { backSolve, divideByTriangle, squaresFrom, type Triangle, triangleOf } from "../numeric/qr";
import { addScaled, type Columns, combination, copies, indicesWhere, once, picked, unit } from "../numeric/vectors";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import { deviance, type Fit } from "./fit";

/** With more axes than this, the structures' own gradients are used where they have one. */
const FEW_AXES = 4;
/** Operations in one likelihood past which the first search is of a rougher one. */
const COSTLY = 5e5;
/** The rough likelihood of a long table sees this many runs of rows. */
const [RUNS, RUN_LENGTH] = [4, 800];

export interface SearchColumns {
  readonly columns: Columns;
  /** X and y, each as a combination of them. */
  readonly recipes: Columns;
}

/** An orthonormal X and the OLS residuals have the likelihood of X and y but for a constant, and less rounding in it. */
export function searchColumns(design: Design, isScaleKnown: boolean): SearchColumns {
  const { x, y, triangle } = design;
  const width = x.length;
  const coefficients = backSolve(triangle, triangle[width], width);
  const spread = isScaleKnown ? 1 : Math.abs(triangle[width][width]) / Math.sqrt(y.length);
  const residuals = combination(
    [y, ...x],
    [1, ...coefficients.map((value) => -value)].map((weight) => weight / spread),
  );
  const isWellConditioned = x.every((_, j) => triangle[j][j] ** 2 > 0.01 * squaresFrom(triangle[j], 0));
  const recipes = isWellConditioned
    ? [...x.map((_, j) => unit(width + 1, j)), Float64Array.of(...coefficients, 0)]
    : copies(triangle);
  recipes[width][width] = spread;
  return { columns: [...(isWellConditioned ? x : divideByTriangle(copies(x), triangle)), residuals], recipes };
}

function scaleInto(target: Float64Array, column: Float64Array, by: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = column[i] * by[i];
}

export class Likelihood {
  evaluations = 0;
  private readonly scratch = once(() => this.columns.map((column) => new Float64Array(column.length)));
  private last?: { key: string; value: number; triangle?: Triangle };
  private lastScaling?: Scaling & { key: string };

  constructor(
    readonly omega: Omega,
    private readonly columns: Columns,
    private readonly isRestricted: boolean,
    private readonly progress: Progress,
    /** Stands in for R's factor. */
    private readonly approximate?: (values: Float64Array) => Pick<Factor, "solve" | "logDeterminant"> | undefined,
  ) {}

  /** Where D has no parameters, and R can sum up the rows once. */
  private readonly reduced = once(() => {
    const { correlation, split } = this.omega;
    if (split > 0 || !correlation?.reduce) return undefined;
    const { precisions, logDeterminant } = this.omega.scaling(new Float64Array(0));
    const whiten = correlation.reduce(precisions ? this.scaled(precisions) : this.columns);
    return whiten && { whiten, logDeterminant };
  });

  /** Roughly, the operations in one value. */
  get cost(): number {
    const [width, rows] = [this.columns.length, this.omega.layout.count];
    const dense = this.omega.correlation?.denseCost ?? 0;
    return 2e4 + (this.reduced() ? 4 * width : rows) * width * (width + 10) + dense;
  }

  /** Infinity where Ω is not valid. */
  at(values: Float64Array): number {
    const key = values.join();
    if (this.last?.key === key) return this.last.value;
    this.progress({ task: "Maximising the likelihood", done: ++this.evaluations });
    const whitened = this.whitened(values);
    const triangle = whitened && triangleOf(whitened.columns);
    const { weights, isScaleKnown } = this.omega;
    const twice =
      whitened &&
      triangle &&
      deviance(triangle, whitened.logDeterminant, weights.observations, this.isRestricted, isScaleKnown);
    this.last = { key, triangle, value: twice !== undefined && Number.isFinite(twice) ? twice / 2 : Infinity };
    return this.last.value;
  }

  /** Of the whitened columns. */
  triangleAt(values: Float64Array): Triangle | undefined {
    return Number.isFinite(this.at(values)) ? this.last?.triangle : undefined;
  }

  /** The share of the whitened OLS residuals' squares that GLS at these values removes. */
  misfit(values: Float64Array): number {
    const residuals = this.triangleAt(values)?.at(-1);
    return residuals ? 1 - residuals[residuals.length - 1] ** 2 / squaresFrom(residuals, 0) : 0;
  }

  on(chart: Chart): Objective {
    const { variance, correlation } = this.omega;
    const objective = { value: (point: Point) => this.at(chart.values(point)) };
    if (chart.axes.length <= FEW_AXES || !(variance?.gradient ?? correlation?.gradient)) return objective;
    return {
      ...objective,
      gradient: (point) => {
        const slopes = this.slopes(chart.values(point));
        return point.map((_, axis) => {
          const [up, down] = [1e-5, -1e-5].map((by) => chart.values(moved(point, axis, by)));
          const slope = up.reduce(
            (sum, value, k) => (value === down[k] ? sum : sum + slopes[k] * (value - down[k])),
            0,
          );
          const found = Number.isNaN(slope) ? slopeAlong(objective, point, axis) : slope / 2e-5;
          return Number.isFinite(found) ? found : 0;
        });
      },
    };
  }

  /** A much cheaper likelihood with nearly the same maxima, where this one is costly. */
  rough(): Likelihood | undefined {
    const { omega, columns, isRestricted, progress } = this;
    const { correlation, layout, soFar } = omega;
    if (correlation?.denseCost)
      return correlation.rough && new Likelihood(omega, columns, isRestricted, progress, correlation.rough);
    if (this.cost < COSTLY || !soFar) return undefined;
    // With many rows, β hardly moves with the parameters, so the OLS residuals alone will do.
    const period = Math.max(RUN_LENGTH, layout.count / RUNS);
    const rows = indicesWhere(layout.count, (i) => i % period < RUN_LENGTH);
    const part = attempt(() =>
      Omega.of(omega.errors, layout.subset(rows), omega.files, omega.isScaleKnown).following({
        fitted: () => picked(soFar.fitted(), rows),
        residuals: () => picked(soFar.residuals(), rows),
        counts: soFar.counts && picked(soFar.counts, rows),
      }),
    );
    if (part instanceof AitkenError || part.parameters.length !== omega.parameters.length) return undefined;
    return new Likelihood(part, [picked(columns[columns.length - 1], rows)], false, progress);
  }

  private scaled(precisions?: Float64Array): Columns {
    const scratch = this.scratch();
    scratch.forEach((target, j) =>
      precisions ? scaleInto(target, this.columns[j], precisions) : target.set(this.columns[j]),
    );
    return scratch;
  }

  private whitened(values: Float64Array): { columns: Columns; logDeterminant: number } | undefined {
    const reduced = this.reduced();
    if (reduced) {
      const { columns, logDeterminant } = reduced.whiten(values);
      return { columns, logDeterminant: logDeterminant + reduced.logDeterminant };
    }
    const { omega, approximate } = this;
    const factor = approximate ? approximate(values.slice(omega.split)) : omega.correlated(values);
    if (!factor) return undefined;
    const key = values.subarray(0, omega.split).join();
    if (this.lastScaling?.key !== key) this.lastScaling = { key, ...omega.scaling(values, "centred") };
    const { precisions, logDeterminant } = this.lastScaling;
    const columns = this.scaled(precisions);
    factor.solve(columns);
    return { columns, logDeterminant: logDeterminant + factor.logDeterminant };
  }

  /**
   * Per parameter; NaN where its structure has no gradient. With u the whitened residuals (and for REML the columns of
   * Q), the deviance moves as log|Ω| − Σ v'·Ω·v does for the fixed v = L⁻ᵀ·u.
   */
  private slopes(values: Float64Array): Float64Array {
    const { omega, isRestricted } = this;
    const { variance, correlation, split, weights } = omega;
    const slopes = new Float64Array(values.length).fill(NaN);
    this.at(values);
    const [triangle, factor] = [this.last?.triangle, omega.correlated(values)];
    if (!triangle || !factor) return slopes;
    const width = triangle.length - 1;
    const count = weights.observations - (isRestricted ? width : 0);
    const size = omega.isScaleKnown ? triangle[width][width] : Math.sqrt(count);
    const all = divideByTriangle(this.scratch(), triangle);
    addScaled(all[width], size - 1, all[width]);
    const adjoint = isRestricted ? all : all.slice(width);
    const coloured = variance?.gradient ? copies(adjoint) : [];
    factor.multiply(coloured);
    factor.solveTransposed(adjoint);
    // The scratch columns no longer hold the whitened ones.
    this.last = undefined;
    if (correlation?.gradient) {
      const twice = correlation.gradient(values.slice(split), adjoint);
      twice.forEach((slope, k) => (slopes[split + k] = slope / 2));
    }
    if (variance?.gradient) {
      const byRow = weights.counts?.slice() ?? new Float64Array(omega.layout.count).fill(1);
      adjoint.forEach((column, j) => subtractProducts(byRow, column, coloured[j]));
      slopes.set(variance.gradient(values.slice(0, split), byRow));
    }
    return slopes;
  }
}

function subtractProducts(from: Float64Array, x: Float64Array, y: Float64Array): void {
  for (let i = 0; i < from.length; i++) from[i] -= x[i] * y[i];
}

/** The likelihood of a fit's own rows, with any fitted values that its variance function follows held still. */
export function likelihoodAround({ design, omega, method }: Fit, progress: Progress): Likelihood {
  return new Likelihood(omega, searchColumns(design, omega.isScaleKnown).columns, method === "reml", progress);
}
