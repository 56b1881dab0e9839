// Whether a series wanders, though noise may hide that from one row to the next. Its cosine transform has independent
// terms, whose variances fall off in one way for a random walk, and level off for a series that returns to its mean.
import { dot, total } from "../numeric/vectors";

/** A longer series is averaged down to this many points, which keeps a walk a walk. */
const MOST_POINTS = 120;
const MOST_SERIES = 20;
/** Where neighbours are correlated less than this, any walk is lost in the noise. */
const LEAST_LIKENESS = 0.2;
/** The variance of the noise, in those of a step. */
const NOISES = [0, 0.5, 1.5, 4, 10, 25];
/** A series that returns does so at least this many times in its length, which is length × (1 − rho). */
const RETURNS = [15, 22, 35, 60, 120];

function averaged(series: Float64Array): Float64Array {
  const size = Math.ceil(series.length / MOST_POINTS);
  return Float64Array.from({ length: Math.floor(series.length / size) }, (_, k) =>
    total(series.subarray(k * size, (k + 1) * size)),
  );
}

/** Twice the log of how much likelier these series are as walks under noise than as AR(1) that returns quickly. */
export function evidenceOfWandering(all: readonly Float64Array[]): number {
  const terms = all
    .slice(0, MOST_SERIES)
    .map(averaged)
    .flatMap((series) => {
      const { length } = series;
      return Array.from({ length: Math.max(0, length - 1) }, (_, k) => {
        const frequency = (Math.PI * (k + 1)) / length;
        const wave = series.map((_, t) => Math.cos(frequency * (t + 0.5)));
        return { length, cosine: Math.cos(frequency), square: dot(series, wave) ** 2 / length };
      });
    });
  const squares = terms.map(({ square }) => square);
  const likeness =
    dot(
      squares,
      terms.map(({ cosine }) => cosine),
    ) / total(squares);
  if (!(likeness > LEAST_LIKENESS)) return -Infinity;
  const deviance = (returns: number, noise: number) => {
    let [sum, logs] = [0, 0];
    for (const { length, cosine, square } of terms) {
      const rho = Math.max(0, 1 - returns / length);
      const variance = 1 / (1 + rho * rho - 2 * rho * cosine) + noise;
      sum += square / variance;
      logs += Math.log(variance);
    }
    return terms.length * Math.log(sum) + logs;
  };
  const asWalk = Math.min(...NOISES.map((noise) => deviance(0, noise)));
  return Math.min(...RETURNS.map((returns) => deviance(returns, 0))) - asWalk;
}
