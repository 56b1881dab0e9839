// The errors' spread in the response's own units, which the parameters give only as ratios and correlations.
import type { TimeMatrix } from "../covariance/structure";
import type { ErrorCovariance, LevelSds, Result } from "../result";
import { figure } from "./figures";
import type { Fit } from "./fit";
import { sigmaOf } from "./fit-statistics";
import { steadyFigures } from "./twin";

function sdsByLevel(fit: Fit): number[] {
  const { variance, parts } = fit.covariance;
  const ratios = variance?.byLevel?.ratios(parts.valuesOf(variance, fit.values)) ?? [];
  return ratios.map((ratio) => ratio * sigmaOf(fit));
}

function levelSdsOf(fit: Fit): LevelSds | undefined {
  const byLevel = fit.covariance.variance?.byLevel;
  if (!byLevel) return undefined;
  const sds = steadyFigures(fit, sdsByLevel);
  return {
    column: byLevel.column,
    levels: byLevel.names.map((level, k) => ({ level, sd: figure(sds[k]) })),
  };
}

/** Undefined where the rows of one time differ in their spread. */
function sdsByTime(fit: Fit, { names, codes }: TimeMatrix): number[] | undefined {
  const { inverseSds, centre } = fit.scaling;
  const byTime = names.map(() => 1);
  for (let i = 0; inverseSds && i < codes.length; i++) if (codes[i] >= 0) byTime[codes[i]] = inverseSds[i];
  if (inverseSds?.some((inverseSd, i) => codes[i] >= 0 && inverseSd !== byTime[codes[i]])) return undefined;
  return byTime.map((inverseSd) => (sigmaOf(fit) * Math.exp(centre)) / inverseSd);
}

/** None where random terms or known variances add to the errors' covariance. */
const timeMatrices = ({ covariance }: Fit) => (covariance.isSum ? [] : (covariance.correlation?.byTime ?? []));

function entriesOf(fit: Fit, matrix: TimeMatrix, holds: ErrorCovariance["holds"]): number[][] {
  const { correlation, parts } = fit.covariance;
  const values = correlation ? parts.valuesOf(correlation, fit.values) : fit.values;
  const sds = holds === "covariances" ? sdsByTime(fit, matrix) : undefined;
  return matrix.names.map((_, a) =>
    matrix.names.map((_, b) => matrix.between(values, a, b) * (sds ? sds[a] * sds[b] : 1)),
  );
}

/** The errors' matrix between times, or one for each level of the correlation's `by`. */
export function matricesByTime(fit: Fit, holds: ErrorCovariance["holds"]): ErrorCovariance[] {
  return timeMatrices(fit).map((byTime) => {
    const { column, names: times, level } = byTime;
    const size = times.length;
    const entries = steadyFigures(
      fit,
      (each) => entriesOf(each, byTime, holds).flat(),
      (_, at, all) => Math.sqrt(all[Math.floor(at / size) * (size + 1)] * all[(at % size) * (size + 1)]),
    );
    const matrix = times.map((_, a) => times.map((_, b) => figure(entries[a * size + b])));
    return { column, times, ...(level !== undefined && { level }), holds, matrix };
  });
}

export function spreadsOf(fit: Fit): Pick<Result, "levelSds" | "errorCovariance" | "errorCovariances"> {
  if (fit.isPerfect) return {};
  const holds = timeMatrices(fit).every((matrix) => sdsByTime(fit, matrix)) ? "covariances" : "correlations";
  const matrices = matricesByTime(fit, holds);
  const by = fit.covariance.correlation?.byLevel?.column;
  if (by === undefined || matrices.length === 0) return { levelSds: levelSdsOf(fit), errorCovariance: matrices.at(0) };
  return { levelSds: levelSdsOf(fit), errorCovariances: { by, matrices } };
}
