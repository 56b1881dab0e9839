// How often an analysis's t tests reject a true null, with its error parameters held at their estimates.
import { criticalValues } from "../fit/figures";
import { EXACT_ROWS } from "../limits";
import { normalTail, twoSidedP } from "../numeric/distributions";
import { eigenvalues } from "../numeric/eigenvalues";
import { chancePositive } from "../numeric/quadratic-form";
import { Random } from "../numeric/random";
import { dot, unit } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Compared } from "../result";
import type { StandardErrors } from "../standard-errors/standard-errors";
import type { Mismatch } from "./mismatch";
import { RunningMean } from "./running-mean";
import { residualDf } from "../standard-errors/estimator";

/** Draws go on until a rate's standard error is this small, which puts it within 0.01. */
const [PRECISION, PRECISION_IF_COSTLY] = [0.0015, 0.003];
/** Operations in a draw past which it is costly. */
const COSTLY = 1e5;

/** A test rejects where (k'u)² − c·u'Bu > 0, with B = G'MG for the residual maker M. One B serves all coefficients. */
function exactSizes(mismatch: Mismatch, criticals: readonly number[]): number[] {
  const { rival } = mismatch;
  const regression = rival.regression();
  const rows = regression.residuals.length;
  const matrix = mismatch.colour(Array.from({ length: rows }, (_, i) => unit(rows, i)));
  for (const column of matrix) regression.residualise(column);
  const loadings = criticals.map((_, j) => mismatch.loading(j));
  const spectrum = eigenvalues(mismatch.colourTransposed(matrix), loadings);
  return mismatch.directions().map((direction, j) => {
    const scale = (criticals[j] ** 2 * dot(direction, direction)) / rival.df;
    return Number.isNaN(scale)
      ? NaN
      : chancePositive({ weights: spectrum.map((value) => -scale * Math.max(0, value)), extra: loadings[j] });
  });
}

/** P(a·ξ² − 2b·ξ − c > 0) for a standard normal ξ and c ≥ 0. */
function chanceOutside(a: number, b: number, c: number): number {
  const discriminant = b * b + a * c;
  if (discriminant <= 0) return +(a > 0);
  const far = b + (b < 0 ? -1 : 1) * Math.sqrt(discriminant);
  const [low, high] = [far / a, -c / far].sort((x, y) => x - y);
  const outside = normalTail(-low) + normalTail(high);
  return a >= 0 ? outside : 1 - outside;
}

/**
 * One coefficient's chance of rejection, given all of u but the part ξ along its own loading. Its variance estimate is
 * a quadratic in ξ, so that chance has a closed form, and far fewer draws are needed than by counting.
 */
function conditionalChance(mismatch: Mismatch, { estimator }: StandardErrors, j: number, critical: number) {
  const { rival } = mismatch;
  const regression = rival.regression();
  const direction = mismatch.directions()[j];
  // A variance that is no sum of scores is the model's, so a multiple of the residuals' squares.
  const scoresOf = estimator.scoresAlong?.(direction) ?? ((residuals: Float64Array) => residuals);
  const threshold = critical ** 2 * (estimator.scoresAlong ? 1 : dot(direction, direction) / rival.df);
  const own = mismatch.loading(j);
  const length = Math.sqrt(dot(own, own));
  regression.residualise(mismatch.colour([own])[0]);
  const slope = scoresOf(own);
  const curvature = dot(slope, slope) / length ** 2;
  return (residuals: Float64Array, coordinates: Float64Array) => {
    const scores = scoresOf(residuals);
    const drawn = dot(direction, coordinates) / length;
    const cross = dot(scores, slope) / length;
    const constant = Math.max(0, dot(scores, scores) - 2 * drawn * cross + drawn ** 2 * curvature);
    return chanceOutside(
      length ** 2 - threshold * curvature,
      threshold * (cross - drawn * curvature),
      threshold * constant,
    );
  };
}

function simulatedSizes(
  mismatch: Mismatch,
  standardErrors: StandardErrors,
  criticals: readonly number[],
  progress: Progress,
): number[] {
  const regression = mismatch.rival.regression();
  const noise = new Float64Array(regression.residuals.length);
  const cost = mismatch.cost + 5 * noise.length * criticals.length;
  const fewest = Math.min(500, Math.max(12, 2e8 / cost));
  const precision = cost > COSTLY ? PRECISION_IF_COSTLY : PRECISION;
  const rates = criticals.map(() => new RunningMean());
  let open = criticals.flatMap((critical, j) =>
    Number.isNaN(critical)
      ? []
      : [{ rate: rates[j], chance: conditionalChance(mismatch, standardErrors, j, critical) }],
  );
  const random = new Random(1);
  for (let draws = 1; open.length > 0; draws++) {
    progress({ task: "Simulating rejection rates", done: draws });
    const coordinates = regression.residualise(mismatch.colour([random.normals(noise)])[0]);
    for (const { rate, chance } of open) rate.add(chance(noise, coordinates));
    if (draws >= fewest) open = open.filter(({ rate }) => rate.standardError > precision);
  }
  return rates.map(({ count, mean }) => (count > 0 ? mean : NaN));
}

/** A correction that widens the model's standard error is the model's own test with a larger critical value. */
function adjustment({ estimator, fit, directions }: StandardErrors, j: number): number {
  if (!estimator.allowsForEstimation) return 1;
  const direction = directions()[j];
  const spread = estimator.spread(direction);
  return Math.sqrt(dot(spread, spread) / (fit.sigmaSquared * dot(direction, direction)));
}

/** `dfs` has NaN for each coefficient that is not wanted, or has no test. */
export function sizesOf(
  mismatch: Mismatch,
  standardErrors: StandardErrors,
  dfs: readonly (number | null)[],
  level: number,
  progress: Progress,
): { sizes: number[]; method: Compared["sizeMethod"] } {
  const { rival } = mismatch;
  const criticals = dfs.map(criticalValues(level)).map((critical, j) => critical * adjustment(standardErrors, j));
  const isModelBased = !standardErrors.kind.isRobust;
  if (isModelBased && mismatch.isSame) {
    const exactSize = (critical: number) =>
      standardErrors.estimator.allowsForEstimation ? twoSidedP(critical, residualDf(rival)) : 1 - level;
    return {
      sizes: criticals.map((critical) => (Number.isNaN(critical) ? NaN : exactSize(critical))),
      method: "exact",
    };
  }
  if (criticals.every(Number.isNaN)) return { sizes: dfs.map(() => NaN), method: "none" };
  return isModelBased && rival.design.y.length <= EXACT_ROWS
    ? { sizes: exactSizes(mismatch, criticals), method: "exact" }
    : { sizes: simulatedSizes(mismatch, standardErrors, criticals, progress), method: "simulated" };
}
