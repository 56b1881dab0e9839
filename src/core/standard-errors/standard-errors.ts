// The chosen standard errors of one fit. With X = Q·R whitened, the estimate c'β is d'Q'y for the direction d = R⁻ᵀc.
import type { Fit } from "../fit/fit";
import { divideByRFactor, forwardSolve, squaresFrom, rFactorOf } from "../numeric/qr";
import { type Columns, combination, dot, once, unit } from "../numeric/vectors";
import { clustered } from "./clustered";
import { neweyWest } from "./newey-west";
import { robust } from "./robust";
import type { UnitLeverage, Sandwich } from "./sandwich";

/** A sandwich's standard error under this share of the model's is rounding error. */
export const VANISHING = 1e-8;

function sandwichOf(fit: Fit): Sandwich | undefined {
  const { type = "model", lag, cluster = fit.design.model.group ?? "" } = fit.covariance.errors.standardErrors ?? {};
  if (type === "model") return undefined;
  if (type === "hac") return neweyWest(fit, lag);
  const order = Number(type.slice(2));
  return type.startsWith("hc") ? robust(fit, order) : clustered(fit, order, cluster);
}

function meatRoot(fit: Fit, sandwich: Sandwich): Columns {
  const { x, residuals } = fit.regression();
  const scores = (sandwich.adjusted ?? x).map((loading) => sandwich.scores(loading, residuals));
  return rFactorOf(sandwich.adjusted ? scores : divideByRFactor(scores, fit.rFactor));
}

export function coefficientDirections({ rFactor, coefficients }: Pick<Fit, "rFactor" | "coefficients">): Columns {
  return Array.from(coefficients, (_, j) => forwardSolve(rFactor, unit(coefficients.length, j)));
}

export class StandardErrors {
  readonly sandwich?: Sandwich;
  readonly lone?: UnitLeverage;
  private readonly root?: Columns;

  constructor(readonly fit: Fit) {
    const sandwich = (this.sandwich = sandwichOf(fit));
    if (!sandwich) return;
    const root = (this.root = meatRoot(fit, sandwich));
    const size = root.reduce((most, column) => Math.max(most, squaresFrom(column, 0)), 0);
    // A dependent column may hide behind a small weight, so the test is generous.
    if (root.some((column, j) => !(column[j] ** 2 > 1e-10 * size))) this.lone = sandwich.lone();
  }

  readonly directions = once(() => coefficientDirections(this.fit));

  get convention(): string {
    return this.sandwich?.convention ?? (this.fit.covariance.isScaleKnown ? "model-based, known scale" : "model-based");
  }

  /** The inner product of two spreads is the covariance of their estimates. */
  spread(direction: Float64Array): Float64Array {
    const deviation = Math.sqrt(this.fit.sigmaSquared);
    return this.root ? combination(this.root, direction) : direction.map((entry) => entry * deviation);
  }

  /** Of the variance estimate along these orthonormal directions. */
  df(directions: Columns): number | null {
    const df = this.sandwich?.df ?? (this.fit.covariance.isScaleKnown ? null : this.fit.df);
    return typeof df === "function" ? df(directions) : df;
  }

  restsOnLone(direction: Float64Array): boolean {
    const share = this.lone?.directions.reduce((sum, lone) => sum + dot(lone, direction) ** 2, 0) ?? 0;
    return share > 1e-14 * dot(direction, direction);
  }

  /** Why there is no standard error along this direction, if there is none. */
  fault(direction: Float64Array, spread: Float64Array): string | undefined {
    const { lone, fit } = this;
    if (!this.root) return undefined;
    const vanishes = dot(spread, spread) < (VANISHING ** 2 * dot(direction, direction) * fit.rss) / fit.df;
    if (lone && (lone.isUndefined || vanishes) && this.restsOnLone(direction)) return `it rests on ${lone.what}`;
    return vanishes && !fit.isPerfect ? "the residuals that would measure its error are all zero" : undefined;
  }

  /** One estimate's standard error and degrees of freedom, or why it has none. */
  along(direction: Float64Array): { se: number; df: number | null; fault?: string } {
    const spread = this.spread(direction);
    const fault = this.fault(direction, spread);
    const df = fault ? NaN : this.df([direction]);
    if (Number.isNaN(df)) return { se: NaN, df, fault: fault ?? "it has no degrees of freedom" };
    return { se: Math.sqrt(dot(spread, spread)), df };
  }
}
