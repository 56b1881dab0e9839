// The chosen standard errors of one fit, with what all kinds share: when there is no figure, and why.
import type { Fit } from "../fit/fit";
import type { StandardErrorsSpec } from "../model/model";
import { forwardSolve } from "../numeric/qr";
import { type Columns, dot, once, unit } from "../numeric/vectors";
import { type Progress, silent } from "../progress";
import type { Estimator, StandardErrorsKind } from "./estimator";
import { standardErrorsKindOf } from "./registry";

/** A sandwich's standard error under this share of the model's is rounding error. */
export const VANISHING = 1e-8;

export function coefficientDirections({ rFactor, coefficients }: Pick<Fit, "rFactor" | "coefficients">): Columns {
  return Array.from(coefficients, (_, j) => forwardSolve(rFactor, unit(coefficients.length, j)));
}

/** The standard errors of a fit whose model names none. */
export function defaultStandardErrors(_fit: Fit): StandardErrorsSpec {
  return { type: "model" };
}

export class StandardErrors {
  readonly kind: StandardErrorsKind;
  readonly estimator: Estimator;

  constructor(
    readonly fit: Fit,
    readonly spec: StandardErrorsSpec = defaultStandardErrors(fit),
    private readonly progress: Progress = silent,
  ) {
    this.kind = standardErrorsKindOf(spec);
    this.estimator = this.kind.prepare(spec, fit, progress);
  }

  readonly directions = once(() => coefficientDirections(this.fit));

  /** Those of `Fit.nearby`. */
  readonly nearby = once((): StandardErrors | undefined => this.fit.nearby && this.of(this.fit.nearby));

  /** The same kind, for another fit. */
  of(fit: Fit): StandardErrors {
    return new StandardErrors(fit, this.spec, this.progress);
  }

  restsOnUnitLeverage(direction: Float64Array): boolean {
    const directions = this.estimator.unitLeverage?.directions ?? [];
    const share = directions.reduce((sum, decided) => sum + dot(decided, direction) ** 2, 0);
    return share > 1e-14 * dot(direction, direction);
  }

  /** Why there is no standard error along this direction, if there is none. */
  fault(direction: Float64Array, spread: Float64Array): string | undefined {
    const { fit } = this;
    const { unitLeverage } = this.estimator;
    if (!this.kind.isRobust) return undefined;
    const vanishes = dot(spread, spread) < (VANISHING ** 2 * dot(direction, direction) * fit.rss) / fit.df;
    if (unitLeverage && (unitLeverage.isUndefined || vanishes) && this.restsOnUnitLeverage(direction))
      return `it rests on ${unitLeverage.what}`;
    return vanishes && !fit.isPerfect ? "the residuals that would measure its error are all zero" : undefined;
  }

  /** One estimate's standard error and degrees of freedom, or why it has none. */
  along(direction: Float64Array): { se: number; df: number | null; fault?: string } {
    const spread = this.estimator.spread(direction);
    const fault = this.fault(direction, spread);
    const df = fault ? NaN : this.estimator.df(direction);
    if (Number.isNaN(df)) return { se: NaN, df, fault: fault ?? "it has no degrees of freedom" };
    return { se: Math.sqrt(dot(spread, spread)), df };
  }
}
