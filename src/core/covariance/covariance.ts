import type { Layout } from "../design/layout";
import type { CovarianceSpec, Files } from "../model/model";
import { dot, once, total } from "../numeric/vectors";
import { chained, diagonalFactor, type Factor, IDENTITY } from "./factor";
import type { Held, Parameterisation } from "./parameter";
import { type Partition, runsOfRows, singleRows } from "./partition";
import { type OwnedParameter, type Owner, Parts, withFixed } from "./parts";
import { correlationOf, varianceOf } from "./registry";
import type { Correlation, Family, FitSoFar, Variance } from "./structure";
import { type Weights, weightsOf } from "./weights";

/** D, as what each row is multiplied by. */
export interface Scaling {
  readonly inverseSds?: Float64Array;
  /** Its share of log|Ω|. */
  readonly logDeterminant: number;
  /** Taken off every log standard deviation, so that none overflows. σ takes it up. */
  readonly shift: number;
}

/** Standard deviations whose logarithms average more than this are brought back to 1. */
const LARGEST_MEAN_LOG = 50;

interface Composition {
  readonly errors: CovarianceSpec;
  readonly layout: Layout;
  readonly files: Files;
  readonly isScaleKnown: boolean;
  readonly weights: Weights;
  readonly variance?: Variance;
  readonly correlation?: Correlation;
  readonly soFar?: FitSoFar;
}

/** Ω = D·R·D of one error model on one layout, for any values of its parts' parameters. */
export class Covariance implements Composition {
  declare readonly errors: CovarianceSpec;
  declare readonly layout: Layout;
  declare readonly files: Files;
  declare readonly isScaleKnown: boolean;
  declare readonly weights: Weights;
  declare readonly variance?: Variance;
  declare readonly correlation?: Correlation;
  declare readonly soFar?: FitSoFar;
  readonly parts: Parts;
  readonly parameters: readonly OwnedParameter[];
  readonly held: Held;
  /** The parameters that are estimated, by their index. */
  readonly free: readonly number[];
  private last?: { key: string; factor: Factor | undefined };

  private constructor(private readonly composition: Composition) {
    Object.assign(this, composition);
    const owned: [Owner, Family | undefined][] = [
      ["variance", this.variance],
      ["correlation", this.correlation],
    ];
    this.parts = new Parts(owned.flatMap(([, family]) => family ?? []));
    this.parameters = owned.flatMap(([owner, family]) => family?.parameters.map((own) => ({ ...own, owner })) ?? []);
    this.held = this.parameters.map(({ fixedAt, shown }) =>
      fixedAt === undefined ? undefined : (shown?.to(fixedAt) ?? fixedAt),
    );
    this.free = this.held.flatMap((value, index) => (value === undefined ? [index] : []));
  }

  /** All but the variance function, which may need a first fit: see `following`. */
  static of(errors: CovarianceSpec, layout: Layout, files: Files, isScaleKnown = false): Covariance {
    const weights = weightsOf(errors, layout);
    const spec = errors.correlation;
    const correlation = spec && withFixed(correlationOf(spec).prepare(spec, layout, files), spec, "correlation");
    return new Covariance({ errors, layout, files, isScaleKnown, weights, correlation });
  }

  /** The same error model on other rows, before its variance function has seen a fit. */
  on(layout: Layout): Covariance {
    return Covariance.of(this.errors, layout, this.files, this.isScaleKnown);
  }

  following(soFar: FitSoFar): Covariance {
    const spec = this.errors.variance;
    const variance = spec && withFixed(varianceOf(spec).prepare(spec, this.layout, soFar), spec, "variance");
    return new Covariance({ ...this.composition, variance, soFar });
  }

  /** With its weights alone. */
  plain(): Covariance {
    const { errors, layout, files, isScaleKnown, weights } = this;
    return new Covariance({ errors: { weights: errors.weights }, layout, files, isScaleKnown, weights });
  }

  /** Whether some rows are correlated with others. */
  get tiesRows(): boolean {
    return this.correlation !== undefined;
  }

  /** Whether each whitened row stands for one row, in an order that is not arbitrary. */
  get isOrdered(): boolean {
    const spec = this.errors.correlation;
    return !spec || !correlationOf(spec).unordered;
  }

  /** Operations in one factor, where that is more than linear in the rows. */
  get denseCost(): number {
    return this.correlation?.denseCost ?? 0;
  }

  /** Rows of different blocks are independent. */
  readonly blocks = once((): Partition =>
    this.correlation ? runsOfRows(this.layout.groupStarts) : singleRows(this.layout.count),
  );

  /** Whether any parameter of this part of the model is estimated. */
  estimates(owner: Owner): boolean {
    return this.free.some((index) => this.parameters[index].owner === owner);
  }

  parameterisation(held: Held = this.held): Parameterisation {
    const residuals = once(() => this.soFar?.residuals() ?? new Float64Array(this.layout.count));
    return this.parts.parameterisation(held, residuals);
  }

  /** `shift` is chosen here unless given; "centred" makes the standard deviations' geometric mean 1. */
  scaling(values: Float64Array, shift?: number | "centred"): Scaling {
    const { inverseSds: known, logDeterminant, counts, observations } = this.weights;
    if (!this.variance) return { inverseSds: known, logDeterminant, shift: 0 };
    const logs = this.variance.logDeviations(this.parts.valuesOf(this.variance, values));
    const mean = (counts ? dot(counts, logs) : total(logs)) / observations;
    if (typeof shift !== "number")
      shift = !this.isScaleKnown && (shift === "centred" || Math.abs(mean) > LARGEST_MEAN_LOG) ? mean : 0;
    return {
      inverseSds: toInverseSds(logs, shift, known),
      logDeterminant: logDeterminant + 2 * observations * (mean - shift),
      shift,
    };
  }

  /** R's factor. The last one is kept, since a dense one is most of the work. */
  correlated(values: Float64Array): Factor | undefined {
    if (!this.correlation) return IDENTITY;
    const own = this.parts.valuesOf(this.correlation, values);
    const key = own.join();
    if (this.last?.key !== key) this.last = { key, factor: this.correlation.factor(own) };
    return this.last.factor;
  }

  /** Undefined where these values give no positive definite matrix. */
  factor(values: Float64Array, { inverseSds, logDeterminant }: Scaling): Factor | undefined {
    const correlated = this.correlated(values);
    if (!correlated || !Number.isFinite(logDeterminant)) return undefined;
    return chained(inverseSds ? diagonalFactor(inverseSds, logDeterminant) : IDENTITY, correlated);
  }

  isSingular(values: Float64Array): boolean {
    const { correlation, parts } = this;
    if (!correlation?.isSingular || !this.estimates("correlation")) return false;
    return correlation.isSingular(parts.valuesOf(correlation, values));
  }

  /** R's entry for two rows of one group. */
  correlations(values: Float64Array): (row: number, other: number) => number {
    const { correlation, parts } = this;
    return correlation?.entries(parts.valuesOf(correlation, values)) ?? ((row, other) => +(row === other));
  }

  /** Ω's entry for two rows of one block; quickest when the first is kept while the second varies. */
  entries(values: Float64Array, { inverseSds }: Scaling): (row: number, other: number) => number {
    const correlation = this.correlations(values);
    return inverseSds ? (row, other) => correlation(row, other) / (inverseSds[row] * inverseSds[other]) : correlation;
  }
}

function toInverseSds(logs: Float64Array, shift: number, known?: Float64Array): Float64Array {
  // Neighbouring rows often share a value, and the exponential is the slow part.
  let lastLog = NaN;
  let inverseSd = NaN;
  for (let i = 0; i < logs.length; i++) {
    if (logs[i] !== lastLog) inverseSd = Math.exp(shift - logs[i]);
    lastLog = logs[i];
    logs[i] = known ? inverseSd * known[i] : inverseSd;
  }
  return logs;
}
