// The errors' spread in the response's own units, which the parameters give only as ratios and correlations.
import type { ErrorCovariance, LevelSds, Result } from "../result";
import { steady } from "./figures";
import type { Fit } from "./fit";
import { sigmaOf } from "./fit-statistics";

function sdsByLevel(fit: Fit): number[] {
  const { variance, parts } = fit.covariance;
  const ratios = variance?.byLevel?.ratios(parts.valuesOf(variance, fit.values)) ?? [];
  return ratios.map((ratio) => ratio * sigmaOf(fit));
}

function levelSdsOf(fit: Fit): LevelSds | undefined {
  const byLevel = fit.covariance.variance?.byLevel;
  if (!byLevel) return undefined;
  const [sds, nearby] = [sdsByLevel(fit), fit.nearby && sdsByLevel(fit.nearby)];
  return {
    column: byLevel.column,
    levels: byLevel.names.map((level, k) => ({ level, sd: steady(sds[k], nearby?.[k]) })),
  };
}

/** Undefined where the rows of one time differ in their spread. */
function sdsByTime(fit: Fit, codes: Int32Array, count: number): number[] | undefined {
  const { inverseSds, shift } = fit.scaling;
  const byTime = new Array<number>(count).fill(1);
  inverseSds?.forEach((inverseSd, i) => (byTime[codes[i]] = inverseSd));
  if (inverseSds?.some((inverseSd, i) => inverseSd !== byTime[codes[i]])) return undefined;
  return byTime.map((inverseSd) => (sigmaOf(fit) * Math.exp(shift)) / inverseSd);
}

function matrixOf(fit: Fit, mayScale: boolean): { isCovariance: boolean; entries: number[][] } | undefined {
  const { correlation, parts } = fit.covariance;
  if (!correlation?.byTime) return undefined;
  const { names, codes, between } = correlation.byTime;
  const values = parts.valuesOf(correlation, fit.values);
  const sds = mayScale ? sdsByTime(fit, codes, names.length) : undefined;
  const entries = names.map((_, a) => names.map((_, b) => between(values, a, b) * (sds ? sds[a] * sds[b] : 1)));
  return { isCovariance: sds !== undefined, entries };
}

function errorCovarianceOf(fit: Fit, mayScale = true): ErrorCovariance | undefined {
  const byTime = fit.covariance.correlation?.byTime;
  const [own, nearby] = [matrixOf(fit, mayScale), fit.nearby && matrixOf(fit.nearby, mayScale)];
  if (!byTime || !own) return undefined;
  const { entries, isCovariance } = own;
  const matrix = entries.map((row, a) =>
    row.map((entry, b) => steady(entry, nearby?.entries[a][b], Math.sqrt(entries[a][a] * entries[b][b]))),
  );
  return { column: byTime.column, times: byTime.names, holds: isCovariance ? "covariances" : "correlations", matrix };
}

export const correlationsByTime = (fit: Fit) => errorCovarianceOf(fit, false);

export function spreadsOf(fit: Fit): Pick<Result, "levelSds" | "errorCovariance"> {
  return fit.isPerfect ? {} : { levelSds: levelSdsOf(fit), errorCovariance: errorCovarianceOf(fit) };
}
