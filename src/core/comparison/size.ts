// How often an analysis's t tests reject a true null, with its error parameters held at their estimates.
import { criticalValues } from "../fit/figures";
import { EXACT_ROWS } from "../limits";
import { normalTail, twoSidedP } from "../numeric/distributions";
import { eigenvalues } from "../numeric/eigenvalues";
import { chancePositive } from "../numeric/quadratic-form";
import { divideByRFactor, rFactorOf } from "../numeric/qr";
import { Random } from "../numeric/random";
import { addScaled, copies, dot, unit } from "../numeric/vectors";
import type { Progress } from "../progress";
import type { Compared } from "../result";
import { type Estimator, type Reach, residualDf } from "../standard-errors/estimator";
import type { StandardErrors } from "../standard-errors/standard-errors";
import type { Mismatch } from "./mismatch";
import { RunningMean } from "./running-mean";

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

/** Per coefficient that is still wanted, its chance of rejection given one draw of u, which may be overwritten. */
type Chances = (noise: Float64Array, draw: number) => (j: number) => number;

function quadraticChances(mismatch: Mismatch, standardErrors: StandardErrors, criticals: readonly number[]): Chances {
  const chances = criticals.map((critical, j) =>
    Number.isNaN(critical) ? () => NaN : conditionalChance(mismatch, standardErrors, j, critical),
  );
  return (noise) => {
    const coordinates = mismatch.rival.regression().residualise(mismatch.colour([noise])[0]);
    return (j) => chances[j](noise, coordinates);
  };
}

/**
 * For any test, however it uses the residuals. The part of u along the truth's whitened X moves the estimates and
 * leaves the residuals alone, so it is integrated out, and each draw gives the chance of falling outside its interval.
 */
function redrawnChances(
  mismatch: Mismatch,
  redrawn: NonNullable<Estimator["redrawn"]>,
  criticals: readonly number[],
  level: number,
): Chances {
  const { truth, rival } = mismatch;
  const basis = copies(truth.design.x);
  truth.factor.solve(basis);
  divideByRFactor(basis, rFactorOf(basis));
  const directions = mismatch.directions();
  const deviations = directions.map((_, j) => {
    const loading = mismatch.loading(j);
    return Math.hypot(...basis.map((column) => dot(column, loading)));
  });
  return (noise, draw) => {
    for (const column of basis) addScaled(noise, -dot(column, noise), column);
    const coordinates = rival.regression().residualise(mismatch.colour([noise])[0]);
    const drawn = redrawn(noise, draw);
    return (j) => {
      const spread = drawn.spread(directions[j]);
      const student = criticals[j] * Math.sqrt(dot(spread, spread));
      const reach = drawn.ownTest?.(directions[j]).reach(level) ?? { below: student, above: student };
      return chanceOfMissing(reach, dot(directions[j], coordinates), deviations[j]);
    };
  };
}

/** The chance that an interval misses the truth, if its estimate's error is normal with this mean and deviation. */
export function chanceOfMissing({ below, above }: Reach, mean: number, deviation: number): number {
  const beyond = (distance: number) => (distance === Infinity ? 0 : normalTail(distance / deviation));
  return beyond(below - mean) + beyond(above + mean);
}

function simulatedSizes(
  mismatch: Mismatch,
  standardErrors: StandardErrors,
  criticals: readonly number[],
  level: number,
  progress: Progress,
): number[] {
  const { redrawn } = standardErrors.estimator;
  const noise = new Float64Array(mismatch.rival.design.y.length);
  const cost = mismatch.cost + 5 * noise.length * criticals.length ** (redrawn ? 2 : 1);
  const fewest = Math.min(redrawn ? 300 : 500, Math.max(12, 2e8 / cost));
  const precision = redrawn || cost > COSTLY ? PRECISION_IF_COSTLY : PRECISION;
  const chances = redrawn
    ? redrawnChances(mismatch, redrawn, criticals, level)
    : quadraticChances(mismatch, standardErrors, criticals);
  const rates = criticals.map(() => new RunningMean());
  let open = [...criticals.keys()].filter((j) => !Number.isNaN(criticals[j]));
  const random = new Random(1);
  for (let draws = 1; open.length > 0; draws++) {
    progress({ task: "Simulating rejection rates", done: draws });
    const chanceOf = chances(random.normals(noise), draws);
    for (const j of open) rates[j].add(chanceOf(j));
    if (draws >= fewest) open = open.filter((j) => rates[j].standardError > precision);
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
    : { sizes: simulatedSizes(mismatch, standardErrors, criticals, level, progress), method: "simulated" };
}
