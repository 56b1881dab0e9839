// The model's standard errors, with degrees of freedom that allow for the error parameters having been estimated.
import type { Fit } from "../fit/fit";
import { eigenvalues } from "../numeric/eigenvalues";
import { type Columns, dot, total } from "../numeric/vectors";
import type { Progress } from "../progress";
import { type Estimator, fTest, type InR, type RContext, type StandardErrorsKind } from "./estimator";
import { fromTheModel, modelBased } from "./model-based";
import { needsCorrection, type Sensitivity, sensitivityOf } from "./sensitivity";

/** The combinations of these directions that the eigenvectors of RΦR' give. */
function principalDirections(directions: Columns): Columns {
  const products = directions.map((one) => Float64Array.from(directions, (other) => dot(one, other)));
  const rows = Array.from(directions[0], (_, i) => Float64Array.from(directions, (direction) => direction[i]));
  eigenvalues(products, rows);
  return directions.map((_, k) => Float64Array.from(rows, (row) => row[k]));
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
    test({ directions, contrasts, statistic, isBasisArbitrary }) {
      const df1 = contrasts.length;
      if (df1 === 1 || !isBasisArbitrary) return fTest(statistic / df1, df1, jointDf(sensitivity, directions));
      const { a2 } = sensitivity.traces(contrasts);
      return fTest(statistic / df1, df1, a2 > 0 ? (2 * df1) / a2 : null);
    },
  };
}

export function correctionInR(correction: "satterthwaite" | "kenward-roger", r: RContext): InR {
  const { code } = modelBased.inR({ type: "model" }, r);
  if (r.result.errorParameters.every(({ fixed }) => fixed)) return { code };
  const [name, figures] =
    correction === "satterthwaite" ? ["Satterthwaite", ["df"] as const] : ["Kenward-Roger", ["se", "df"] as const];
  const reason = `R has no ${name} correction for this model, so its tests and intervals here are uncorrected, and are not Aitken's.`;
  return r.corrected(correction) ?? { code, unlike: { figures, reason } };
}

export const satterthwaite: StandardErrorsKind = {
  type: "satterthwaite",
  label: "Satterthwaite",
  help: "Model-based, with degrees of freedom that allow for the error parameters being estimated. For REML or ML.",
  fields: [],
  needs: [],
  uses: [],
  needsMethod: ["reml", "ml"],
  correctionFor: "ml",
  workingCopies: 1,
  prepare: (_spec, fit, progress) => (needsCorrection(fit) ? corrected(fit, progress) : fromTheModel(fit)),
  inR: (_spec, r) => correctionInR("satterthwaite", r),
};
