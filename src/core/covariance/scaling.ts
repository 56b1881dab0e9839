// The diagonal part of a covariance.
import { dot, total } from "../numeric/vectors";
import type { Weights } from "./weights";

/** D, as what each row is multiplied by. */
export interface Scaling {
  readonly inverseSds?: Float64Array;
  /** Its share of log|Ω|. */
  readonly logDeterminant: number;
  /** Taken off every log standard deviation that the variance function gives, so that none overflows. */
  readonly centre: number;
  /** The part of `centre` that the σ² outside Ω takes up: all of it, unless σ is a parameter inside. */
  readonly shift: number;
}

/** Standard deviations whose logarithms average more than this are brought back to 1. */
const LARGEST_MEAN_LOG = 50;

/** A number; or the mean log, "always" or only where it is "large". */
export type Centring = number | "always" | "large";

/** The weights times a variance function's standard deviations, whose logarithms are overwritten. */
export function scalingOf(weights: Weights, logs: Float64Array, centring: Centring): Omit<Scaling, "shift"> {
  const { inverseSds: known, counts, observations } = weights;
  const mean = (counts ? dot(counts, logs) : total(logs)) / observations;
  const centre =
    typeof centring === "number" ? centring : centring === "always" || Math.abs(mean) > LARGEST_MEAN_LOG ? mean : 0;
  // Neighbouring rows often share a value, and the exponential is the slow part.
  let lastLog = NaN;
  let inverseSd = NaN;
  for (let i = 0; i < logs.length; i++) {
    if (logs[i] !== lastLog) inverseSd = Math.exp(centre - logs[i]);
    lastLog = logs[i];
    logs[i] = known ? inverseSd * known[i] : inverseSd;
  }
  return { inverseSds: logs, logDeterminant: weights.logDeterminant + 2 * observations * (mean - centre), centre };
}

/** The scaling of σ²·D² + V. */
export function plusKnown(scaling: Scaling, count: number, sigma: number, variances?: Float64Array): Scaling {
  const inverseSds = new Float64Array(count);
  let logDeterminant = 0;
  for (let i = 0; i < count; i++) {
    const variance = (sigma / (scaling.inverseSds?.[i] ?? 1)) ** 2 + (variances?.[i] ?? 0);
    inverseSds[i] = 1 / Math.sqrt(variance);
    logDeterminant += Math.log(variance);
  }
  return { ...scaling, inverseSds, logDeterminant };
}
