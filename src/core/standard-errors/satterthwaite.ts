// The model's standard errors, with degrees of freedom that allow for the error parameters having been estimated.
import { coefficientDirections, type Fit } from "../fit/fit";
import { transposed } from "../numeric/blocks";
import { eigenvalues } from "../numeric/eigenvalues";
import { addScaled, type Columns, dot, once, total } from "../numeric/vectors";
import type { Progress } from "../progress";
import { costOfSensitivity } from "./cost";
import { type Estimator, fTest, type InR, type RContext, type StandardErrorsKind } from "./estimator";
import { fromTheModel, modelBased } from "./model-based";
import { needsCorrection, type Sensitivity, sensitivityOf } from "./sensitivity";

/** A weight under this, on a coefficient in units of its standard error, is rounding error. */
const NEGLIGIBLE = 1e-6;

/**
 * The restrictions in reduced row echelon form. Fai and Cornelius's df depend on how a hypothesis is written, and this
 * is one way for all: a test of some coefficients comes out as those coefficients, as lmerTest and mmrm have it.
 */
function inEchelonForm(fit: Fit, contrasts: Columns, sizes: readonly number[]): Columns {
  const [open, settled]: Float64Array[][] = [contrasts.map((contrast) => contrast.slice()), []];
  for (let j = 0; j < sizes.length && open.length > 0; j++) {
    const weightIn = (direction: Float64Array) => dot(direction, fit.rFactor[j]);
    const share = (direction: Float64Array) =>
      (Math.abs(weightIn(direction)) * sizes[j]) / Math.sqrt(dot(direction, direction));
    const best = open.reduce((most, direction) => (share(direction) > share(most) ? direction : most));
    if (share(best) < NEGLIGIBLE) continue;
    open.splice(open.indexOf(best), 1);
    const weight = weightIn(best);
    const pivot = best.map((entry) => entry / weight);
    for (const direction of [...open, ...settled]) addScaled(direction, -weightIn(direction), pivot);
    settled.push(pivot);
  }
  return [...settled, ...open];
}

/** The combinations of these directions that the eigenvectors of RΦR' give. */
function principalDirections(directions: Columns): Columns {
  const products = directions.map((one) => Float64Array.from(directions, (other) => dot(one, other)));
  const rows = transposed(directions);
  eigenvalues(products, rows);
  return transposed(rows);
}

/** Fai and Cornelius's: the F whose mean is that of the independent squared t statistics. */
function jointDf(sensitivity: Sensitivity, directions: Columns): number | null {
  const dfs = principalDirections(directions).map((direction) => sensitivity.df(direction) ?? Infinity);
  const least = Math.min(...dfs);
  if (least === Infinity) return null;
  if (dfs.every((df) => df < least * (1 + 1e-5))) return total(dfs) / dfs.length;
  if (least <= 2) return 2;
  const excess = total(dfs.map((df) => 2 / (df - 2)));
  return (2 * (dfs.length + excess)) / excess;
}

function corrected(fit: Fit, progress: Progress): Estimator {
  const sensitivity = sensitivityOf(fit, progress);
  const sizes = once(() => coefficientDirections(fit).map((direction) => Math.hypot(...direction)));
  return {
    ...fromTheModel(fit),
    convention: "model-based, Satterthwaite degrees of freedom",
    words: {
      standardErrors: "Standard errors are model-based.",
      distribution: "t distributions with Satterthwaite degrees of freedom",
      jointTest: "Wald F tests with Satterthwaite denominator degrees of freedom",
    },
    allowsForEstimation: true,
    df: (direction) => sensitivity.df(direction),
    test({ contrasts, statistic }) {
      const df1 = contrasts.length;
      const directions = df1 === 1 ? contrasts : inEchelonForm(fit, contrasts, sizes());
      return fTest(statistic / df1, df1, jointDf(sensitivity, directions));
    },
  };
}

export function correctionInR(correction: "satterthwaite" | "kenward-roger", r: RContext): InR {
  const { code } = modelBased.inR({ type: "model" }, r);
  if (r.result.errorParameters.every(({ fixed }) => fixed)) return { code };
  const [name, figures] =
    correction === "satterthwaite" ? ["Satterthwaite", ["df"] as const] : ["Kenward-Roger", ["se", "df"] as const];
  const reason = `R has no ${name} correction for this model, so this script repeats the uncorrected figures, which Aitken gives with model-based standard errors (--se model).`;
  return r.corrected(correction) ?? { code, unlike: { figures, reason, repeats: "model" } };
}

export const satterthwaite: StandardErrorsKind = {
  type: "satterthwaite",
  label: "Satterthwaite",
  help: "Model-based, with degrees of freedom that allow for the error parameters being estimated. For REML or ML.",
  fields: [],
  needs: [],
  uses: [],
  needsLikelihood: "any",
  cost: costOfSensitivity,
  workingCopies: 1,
  prepare: (_spec, fit, progress) => (needsCorrection(fit) ? corrected(fit, progress) : fromTheModel(fit)),
  inR: (_spec, r) => correctionInR("satterthwaite", r),
};
