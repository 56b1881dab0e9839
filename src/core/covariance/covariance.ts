import type { Layout } from "../design/layout";
import type { ErrorModel, Files, StructureSpec } from "../model/model";
import { dot, once, total } from "../numeric/vectors";
import { quoted, suggestion } from "../phrases";
import { AitkenError } from "../problems";
import { chained, diagonalFactor, type Factor, IDENTITY } from "./factor";
import {
  type Parameterisation,
  type Held,
  joinedParameterisation,
  type Parameter,
  plainParameterisation,
} from "./parameter";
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

function heldOf(field: string, spec: StructureSpec | undefined, family: Family | undefined): Held {
  const parameters = family?.parameters ?? [];
  const fixed = new Map(Object.entries(spec?.fixed ?? {}));
  const names = parameters.map(({ name }) => name);
  const stranger = family && [...fixed.keys()].find((name) => !names.includes(name));
  if (stranger !== undefined)
    throw new AitkenError(
      "bad-model",
      `This ${field} has no parameter ${quoted(stranger)} to fix.${suggestion(stranger, names) || " It has none at all."}`,
      { field },
    );
  return parameters.map(({ name, range: { lower, upper, included }, shown }) => {
    const value = fixed.get(name);
    if (value === undefined) return undefined;
    if ((value > lower && value < upper) || included?.includes(value)) return shown?.to(value) ?? value;
    const range = upper === Infinity ? `above ${lower}` : `between ${Number(lower.toPrecision(4))} and ${upper}`;
    throw new AitkenError("bad-model", `${name} is fixed at ${value}, but it must lie ${range}.`, { field });
  });
}

/** Ω = D·R·D of one error model on one layout, for any values of its parameters: the variance's, then the correlation's. */
export class Covariance {
  readonly parameters: readonly Parameter[];
  readonly held: Held;
  /** How many of the parameters are the variance function's. */
  readonly split: number;
  private last?: { key: string; factor: Factor | undefined };

  private constructor(
    readonly errors: ErrorModel,
    readonly layout: Layout,
    readonly files: Files,
    readonly isScaleKnown: boolean,
    readonly weights: Weights,
    readonly correlation?: Correlation,
    readonly variance?: Variance,
    readonly soFar?: FitSoFar,
  ) {
    this.parameters = [...(variance?.parameters ?? []), ...(correlation?.parameters ?? [])];
    this.split = variance?.parameters.length ?? 0;
    this.held = [
      ...heldOf("variance", errors.variance, variance),
      ...heldOf("correlation", errors.correlation, correlation),
    ];
  }

  /** All but the variance function, which may need a first fit: see `following`. */
  static of(errors: ErrorModel, layout: Layout, files: Files, isScaleKnown = false): Covariance {
    const weights = weightsOf(errors, layout);
    const spec = errors.correlation;
    const correlation = spec && correlationOf(spec).prepare(spec, layout, files);
    return new Covariance(errors, layout, files, isScaleKnown, weights, correlation);
  }

  following(soFar: FitSoFar): Covariance {
    const { errors, layout, files, isScaleKnown, weights, correlation } = this;
    const variance = errors.variance && varianceOf(errors.variance).prepare(errors.variance, layout, soFar);
    return new Covariance(errors, layout, files, isScaleKnown, weights, correlation, variance, soFar);
  }

  /** With its weights alone. */
  plain(): Covariance {
    const { errors, layout, files, isScaleKnown, weights } = this;
    return new Covariance({ weights: errors.weights }, layout, files, isScaleKnown, weights);
  }

  /** The parameters that are estimated, by their index. */
  get free(): number[] {
    return this.held.flatMap((value, index) => (value === undefined ? [index] : []));
  }

  parameterisation(held: Held = this.held): Parameterisation {
    const residuals = once(() => this.soFar?.residuals() ?? new Float64Array(this.layout.count));
    const parameterisationOf = (family: Family | undefined, own: Held) =>
      family?.parameterisation?.(own, residuals) ?? plainParameterisation(family?.parameters ?? [], own);
    const { split } = this;
    return joinedParameterisation(
      parameterisationOf(this.variance, held.slice(0, split)),
      split,
      parameterisationOf(this.correlation, held.slice(split)),
    );
  }

  /** `shift` is chosen here unless given; "centred" makes the standard deviations' geometric mean 1. */
  scaling(values: Float64Array, shift?: number | "centred"): Scaling {
    const { inverseSds: known, logDeterminant, counts, observations } = this.weights;
    if (!this.variance) return { inverseSds: known, logDeterminant, shift: 0 };
    const logs = this.variance.logDeviations(values.subarray(0, this.split));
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
    const own = values.slice(this.split);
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
    const isEstimated = this.free.some((index) => index >= this.split);
    return isEstimated && this.correlation?.isSingular?.(values.slice(this.split)) === true;
  }

  /** R's entry for two rows of one group. */
  correlations(values: Float64Array): (row: number, other: number) => number {
    return this.correlation?.entries(values.slice(this.split)) ?? ((row, other) => +(row === other));
  }
}

function toInverseSds(logs: Float64Array, shift: number, known?: Float64Array): Float64Array {
  // Neighbouring rows often share a value, and the exponential is the slow part.
  for (let i = 0, log = NaN, precision = NaN; i < logs.length; i++) {
    if (logs[i] !== log) precision = Math.exp(shift - (log = logs[i]));
    logs[i] = known ? precision * known[i] : precision;
  }
  return logs;
}
