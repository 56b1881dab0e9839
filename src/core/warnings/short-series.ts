// Tests treat an estimated correlation as known. This says when the data are too few for that.
import { correlationOf } from "../covariance/registry";
import { type Fit, solve } from "../fit/fit";
import { likelihoodAround } from "../fit/likelihood";
import { choleskyOf } from "../numeric/cholesky";
import { derivativesAt, hessianAt, moved } from "../numeric/derivatives";
import { criticalT, twoSidedP } from "../numeric/distributions";
import { type Columns, dot, unit } from "../numeric/vectors";
import { listed, termInWords } from "../phrases";
import { AitkenError, attempt, type Problem } from "../problems";
import type { Progress } from "../progress";
import { coefficientDirections } from "../standard-errors/standard-errors";

/** With fewer pairs of neighbours than this, even a correlation estimated near 0 may be a large one. */
const FEW_PAIRS = 30;
/** A test that rejects this many times as often as it should is warned of. */
const TOLERATED = 1.5;
/** Coordinates with a variance under this are too well known to matter. */
const PINNED = 0.003;
const [AFFORDABLE, STEP] = [2e8, 0.01];

function hessianOf(fit: Fit, point: Float64Array, progress: Progress): Columns | undefined {
  if (fit.minimum?.hessian) return fit.minimum.hessian;
  const { design, covariance } = fit;
  const cost = 2e4 + design.y.length * (design.x.length + 10) ** 2 + (covariance.correlation?.denseCost ?? 0);
  if (cost * point.length ** 2 > AFFORDABLE) return undefined;
  const likelihood = likelihoodAround(fit, progress);
  const parameterisation = covariance.parameterisation();
  const objective = { value: (at: Float64Array) => likelihood.at(parameterisation.values(at)) };
  const value = objective.value(point);
  const { curvature } = derivativesAt(objective, point, value);
  return curvature && hessianAt(objective, point, value, curvature);
}

/** Satterthwaite's degrees of freedom of each coefficient's variance, by the delta method. */
function effectiveDfs(fit: Fit, progress: Progress): number[] {
  const { design, covariance, method } = fit;
  const parameterisation = covariance.parameterisation();
  const point = fit.minimum?.point ?? parameterisation.point(fit.values);
  const hessian = hessianOf(fit, point, progress);
  const open = [...point.keys()].filter((axis) => !fit.irregularities?.has(covariance.free[axis]));
  const information = hessian && choleskyOf(open.length, (i, j) => hessian[open[i]][open[j]]);
  if (!information) return [];
  const varianceAlong = (slopes: Float64Array) => (information.solve(slopes), dot(slopes, slopes));
  if (open.every((_, k) => varianceAlong(unit(open.length, k)) < PINNED)) return [];
  const logVariances = (at: Fit) =>
    coefficientDirections(at).map((direction) => Math.log(at.sigmaSquared * dot(direction, direction)));
  const aside = attempt(() =>
    open.map((axis) =>
      logVariances(solve(design, covariance, parameterisation.values(moved(point, axis, STEP)), method)),
    ),
  );
  if (aside instanceof AitkenError) return [];
  const variances = logVariances(fit).map((here, j) =>
    varianceAlong(Float64Array.from(aside, (there) => (there[j] - here) / STEP)),
  );
  return variances.map((variance) => 2 / (variance + 2 / fit.df));
}

export function shortSeries(fit: Fit, level: number, progress: Progress): Problem[] {
  const { covariance, design } = fit;
  const { correlation } = covariance.errors;
  const isEstimated = covariance.free.some(
    (index) => covariance.parameters[index].owner === "correlation" && !covariance.parameters[index].undetermined,
  );
  if (!correlation || !isEstimated || fit.isPerfect) return [];
  const isShort = correlationOf(correlation).isSerial && design.layout.count - design.layout.groupCount < FEW_PAIRS;
  const critical = criticalT(level, fit.df);
  const dfs = isShort ? [] : effectiveDfs(fit, progress);
  const terms = design.names.filter((_, j) => j < dfs.length && twoSidedP(critical, dfs[j]) > TOLERATED * (1 - level));
  if (!isShort && terms.length === 0) return [];
  const which =
    isShort || terms.length === design.names.length ? "The tests" : `The tests of ${listed(terms.map(termInWords), 4)}`;
  const message =
    `The correlation is estimated from too little to be treated as known. ${which} reject too often, and their intervals are too narrow; ` +
    `the comparison shows how often.${fit.method === "reml" ? "" : " REML is less affected."}`;
  const remedies =
    fit.method === "reml" || fit.irregularities?.size
      ? undefined
      : [{ label: "Use REML", patch: { method: null, iterate: null } }];
  return [{ code: "short-series", message, field: "correlation", remedies }];
}
