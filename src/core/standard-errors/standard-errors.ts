// The chosen standard errors of one fit, with what all kinds share: when there is no figure, and why.
import { criticalValues, figure, tTest } from "../fit/figures";
import { coefficientDirections, type Fit } from "../fit/fit";
import type { StandardErrorsSpec } from "../model/model";
import { rFactorOf, squaresFrom } from "../numeric/qr";
import { type Columns, dot, once, onceEach } from "../numeric/vectors";
import { AitkenError } from "../problems";
import { type Progress, silent } from "../progress";
import type { Coefficient } from "../result";
import type { Estimator, Reach, StandardErrorsKind } from "./estimator";
import { withFloor } from "./floor";
import { standardErrorsKindOf } from "./registry";

/** A sandwich's standard error under this share of the model's is rounding error. */
export const VANISHING = 1e-8;

const UNBOUNDED = "the test rejects no value on that side, however far from the estimate";

export interface Circumstances {
  /** A coefficient whose t does not follow Student's distribution, and why. */
  readonly nonstandard?: { readonly column: number; readonly reason: string };
  /** The model names none. Whoever names a kind gets its figures as other programs give them, with a warning. */
  readonly isDefault?: boolean;
}

export class StandardErrors {
  readonly kind: StandardErrorsKind;
  readonly estimator: Estimator;
  private ofTwin?: StandardErrors;
  private readonly criticalsAt = onceEach(criticalValues);

  constructor(
    readonly fit: Fit,
    readonly spec: StandardErrorsSpec,
    private readonly progress: Progress = silent,
    readonly circumstances: Circumstances = {},
  ) {
    this.kind = standardErrorsKindOf(spec);
    if (this.kind.needsOrder && !fit.covariance.isOrdered)
      throw new AitkenError(
        "bad-model",
        `${this.kind.label} standard errors would depend on the order of the rows, and rows that share a time have none. Use model-based or clustered ones.`,
        { field: "standardErrors" },
      );
    const estimator = this.kind.prepare(spec, fit, progress);
    this.estimator = this.kind.isRobust ? withFloor(estimator, fit) : estimator;
  }

  readonly directions = once(() => coefficientDirections(this.fit));

  /** Those of `Fit.twin`. */
  get twin(): StandardErrors | undefined {
    return (this.ofTwin ??= this.fit.twin && this.of(this.fit.twin));
  }

  /** The same kind, for another fit. */
  of(fit: Fit): StandardErrors {
    return new StandardErrors(fit, this.spec, this.progress, this.circumstances);
  }

  /** Whether an estimate that one row or one cluster decides goes without a standard error. */
  get withholdsUnitLeverage(): boolean {
    return this.circumstances.isDefault === true || this.estimator.unitLeverage?.isUndefined === true;
  }

  restsOnUnitLeverage(direction: Float64Array): boolean {
    const directions = this.estimator.unitLeverage?.directions ?? [];
    const share = directions.reduce((sum, decided) => sum + dot(decided, direction) ** 2, 0);
    return share > 1e-14 * dot(direction, direction);
  }

  /** Why a test of these directions has no p, if it holds a test of the coefficient whose t is not Student's. */
  nonstandardIn(directions: Columns): string | undefined {
    const { nonstandard } = this.circumstances;
    if (!nonstandard) return undefined;
    const own = this.directions()[nonstandard.column];
    const left = squaresFrom(rFactorOf([...directions, own])[directions.length], directions.length);
    return left <= 1e-16 * dot(own, own) ? nonstandard.reason : undefined;
  }

  /** Why there is no standard error along this direction, if there is none. */
  fault(direction: Float64Array, spread: Float64Array): string | undefined {
    const { fit } = this;
    const { unitLeverage } = this.estimator;
    if (!this.kind.isRobust) return undefined;
    const vanishes = dot(spread, spread) < (VANISHING ** 2 * dot(direction, direction) * fit.rss) / fit.df;
    if (unitLeverage && (this.withholdsUnitLeverage || vanishes) && this.restsOnUnitLeverage(direction))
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

  /** The test against zero and the interval of any estimate. `byStudent` takes t, whatever the kind's own test. */
  figuresAlong(direction: Float64Array, estimate: number, level: number, byStudent = false): Omit<Coefficient, "term"> {
    const { se, df, fault } = this.along(direction);
    const student = tTest(estimate, se, df, this.criticalsAt(level)(df));
    if (fault) return { ...student, reason: fault };
    if (byStudent) return student;
    const unusual = this.nonstandardIn([direction]);
    if (unusual) return { ...student, p: null, lower: null, upper: null, reason: unusual };
    const own = this.fit.isPerfect ? undefined : this.estimator.ownTest?.(direction);
    if (!own) return student;
    const { below, above } = own.reach(level);
    const figures = {
      ...student,
      p: own.p(estimate),
      lower: figure(estimate - below),
      upper: figure(estimate + above),
    };
    return Number.isFinite(below + above) ? figures : { ...figures, reason: UNBOUNDED };
  }

  /** Of the interval that `figuresAlong` gives; NaN where there is none. */
  reach(direction: Float64Array, level: number): Reach {
    const { lower, upper, p } = this.figuresAlong(direction, 0, level);
    return p === null && lower === null
      ? { below: NaN, above: NaN }
      : { below: -(lower ?? -Infinity), above: upper ?? Infinity };
  }
}
