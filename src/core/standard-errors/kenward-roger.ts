// Kenward and Roger's (1997) correction in its linear form, which leaves out the second derivatives of Σ.
import type { Fit } from "../fit/fit";
import { areParametersPinned, type Perturbation } from "../fit/information";
import { rFactorOf } from "../numeric/qr";
import { addScaled, type Columns, combination, copies, unit } from "../numeric/vectors";
import { counted } from "../phrases";
import type { Progress } from "../progress";
import { costOfPass, costOfSensitivity } from "./cost";
import { type Estimator, fTest, type JointTest, type StandardErrorsKind, type WaldTest } from "./estimator";
import { fromTheModel } from "./model-based";
import { correctionInR } from "./satterthwaite";
import { needsCorrection, type Sensitivity, sensitivityOf } from "./sensitivity";

/** Ω·v at other values of the parameters, as L·(L'·v), so that no structure needs derivatives of its own. */
function timesCovariance(fit: Fit, values: Float64Array, columns: Columns): Columns {
  const products = copies(columns);
  const { covariance } = fit;
  const factor = covariance.factor(values, covariance.scaling(values));
  factor?.multiplyTransposed(products);
  factor?.multiply(products);
  return products;
}

/**
 * A square root of the adjusted covariance over σ², in the coordinates of Q. An error in the parameters moves the
 * estimates by what the change in Ω carries from Q into the residuals' space, and that variance is added twice.
 */
function adjustedRoot(fit: Fit, perturbations: readonly Perturbation[], progress: Progress): Columns {
  const regression = fit.regression();
  const loadings = copies(regression.basis());
  fit.factor.solveTransposed(loadings);
  let root: Columns = loadings.map((_, j) => unit(loadings.length, j));
  // From the last, whose factor the covariance still has.
  for (const [done, { up, down, rate }] of perturbations.toReversed().entries()) {
    progress({ task: "Adjusting the covariance", done, total: perturbations.length });
    const changes = timesCovariance(fit, up, loadings);
    // The fit's own Ω carries Q back into Q, which the residuals' space leaves out anyway.
    if (down !== fit.values)
      timesCovariance(fit, down, loadings).forEach((below, j) => addScaled(changes[j], -1, below));
    fit.factor.solve(changes);
    for (const change of changes) regression.residualise(change);
    const added = rFactorOf(changes).map((column) => column.map((entry) => Math.SQRT2 * rate * entry));
    root = rFactorOf(root.map((column, j) => Float64Array.from([...column, ...added[j]])));
  }
  return root;
}

/** The multiple of Wald's F, and its denominator's degrees of freedom, that match its first two moments. */
function matchedMoments(q: number, a1: number, a2: number): { scale: number; df: number } | undefined {
  // The general formula breaks down near 2 degrees of freedom, so the two exact cases come first.
  if (Math.abs(a1 - q * a2) < 1e-5 * a1) return { scale: 1, df: q === 1 ? Math.max(1, 2 / a2) : (2 * q) / a2 };
  if (Math.abs((q + 1) * a1 - 2 * a2) < 1e-3 * a2) {
    const wishartDf = (q * (q + 1)) / a2;
    return { scale: (wishartDf - q + 1) / wishartDf, df: wishartDf - q + 1 };
  }
  if (a2 > 0.8 * q) return undefined;
  const b = (a1 + 6 * a2) / (2 * q);
  const g = ((q + 1) * a1 - (q + 4) * a2) / ((q + 2) * a2);
  const [c1, c2, c3] = [g, q - g, q + 2 - g].map((entry) => entry / (3 * q + 2 * (1 - g)));
  const mean = 1 / (1 - a2 / q);
  const variance = ((2 / q) * (1 + c1 * b)) / ((1 - c2 * b) ** 2 * (1 - c3 * b));
  const df = 4 + (q + 2) / ((q * variance) / (2 * mean ** 2) - 1);
  return { scale: df / (mean * (df - 2)), df };
}

function scaledTest(sensitivity: Sensitivity, { contrasts, statistic }: WaldTest): JointTest {
  const q = contrasts.length;
  const { a1, a2 } = sensitivity.traces(contrasts);
  if (a2 === 0) return fTest(statistic / q, q, null);
  const matched = matchedMoments(q, a1, a2);
  if (!matched || !(matched.df > 0 && matched.scale > 0))
    return `the error parameters are too poorly known to test ${counted(q, "restriction")} at once`;
  return fTest((matched.scale * statistic) / q, q, matched.df);
}

function corrected(fit: Fit, progress: Progress): Estimator {
  const sensitivity = sensitivityOf(fit, progress);
  const sigma = Math.sqrt(fit.sigmaSquared);
  const root = adjustedRoot(fit, sensitivity.perturbations, progress);
  return {
    convention: "Kenward-Roger",
    words: {
      standardErrors: "Standard errors are model-based, with the Kenward-Roger adjustment in its linear form.",
      distribution: "t distributions with Kenward-Roger degrees of freedom",
      jointTest: "Kenward-Roger F tests",
    },
    allowsForEstimation: true,
    spread: (direction) => combination(root, direction).map((entry) => sigma * entry),
    df: (direction) => sensitivity.df(direction),
    test: (wald) => scaledTest(sensitivity, wald),
  };
}

/** The adjustment goes through all the rows for each parameter, and past this many outlasts the search. */
const MANY_ROWS = 100_000;

function cost(fit: Fit): number {
  if (fit.design.y.length > MANY_ROWS && areParametersPinned(fit)) return Infinity;
  return costOfSensitivity(fit) + fit.covariance.free.length * (costOfPass(fit) + fit.covariance.denseCost);
}

export const kenwardRoger: StandardErrorsKind = {
  type: "kenward-roger",
  label: "Kenward-Roger",
  help: "Model-based, widened for the error parameters being estimated: the usual choice under REML, and in small samples.",
  fields: [],
  needs: [],
  uses: [],
  needsLikelihood: "restricted",
  cost,
  workingCopies: 3,
  prepare: (_spec, fit, progress) => (needsCorrection(fit) ? corrected(fit, progress) : fromTheModel(fit)),
  inR: (_spec, r) => correctionInR("kenward-roger", r),
};
