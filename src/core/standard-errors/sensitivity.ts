// How the coefficients' covariance Φ moves with the error parameters, which both small-sample corrections rest on.
import type { Fit } from "../fit/fit";
import { type Perturbation, perturbationsOf } from "../fit/information";
import { Likelihood } from "../fit/likelihood";
import { searchColumns } from "../fit/search-columns";
import { LIMITS } from "../limits";
import { REML } from "../model/procedure";
import { divideByRFactor, type RFactor } from "../numeric/qr";
import { type Columns, combination, dot, remembered } from "../numeric/vectors";
import { counted } from "../phrases";
import { AitkenError } from "../problems";
import type { Progress } from "../progress";

/** Φ's relative change over one standard error in each independent direction, in the coordinates of Q, where Φ is σ²·I. */
export class Sensitivity {
  constructor(
    readonly perturbations: readonly Perturbation[],
    /** One symmetric matrix for each perturbation. */
    private readonly changes: readonly Columns[],
    /** The variance of log σ² where the error parameters are known. That direction changes Φ by a multiple of I. */
    readonly scaleVariance: number,
  ) {}

  /** Satterthwaite's, of one estimate; null where its variance is known. */
  df(direction: Float64Array): number | null {
    const size = dot(direction, direction);
    const relative = this.changes.map((change) => dot(direction, combination(change, direction)) / size);
    const variance = this.scaleVariance + dot(relative, relative);
    return variance > 0 ? Math.max(1, 2 / variance) : null;
  }

  /** Kenward and Roger's A₁ and A₂, for the hypothesis that these orthonormal contrasts span. */
  traces(contrasts: Columns): { a1: number; a2: number } {
    let a1 = this.scaleVariance * contrasts.length ** 2;
    let a2 = this.scaleVariance * contrasts.length;
    for (const change of this.changes) {
      const changed = contrasts.map((contrast) => combination(change, contrast));
      a1 += changed.reduce((trace, column, k) => trace + dot(column, contrasts[k]), 0) ** 2;
      for (const column of changed) for (const contrast of contrasts) a2 += dot(column, contrast) ** 2;
    }
    return { a1, a2 };
  }
}

/** Φ at other values of the parameters, where σ is `sigmaRatio` times as large, over Φ at the estimates: by rows of a square root. */
function relativeRoot(here: RFactor, there: RFactor, signs: readonly number[], sigmaRatio: number): Columns {
  const width = signs.length;
  const ratio = divideByRFactor(
    signs.map((_, j) => here[j].slice(0, width)),
    there,
  );
  return signs.map((sign, i) => Float64Array.from(ratio, (column) => sign * sigmaRatio * column[i]));
}

function computed(fit: Fit, progress: Progress): Sensitivity {
  const { design, covariance, method, rFactor } = fit;
  const { isScaleKnown, free } = covariance;
  const width = design.x.length;
  if (free.length * width ** 2 > LIMITS.correctionCells)
    throw new AitkenError(
      "too-large",
      `A small-sample correction for ${counted(free.length, "error parameter")} and ${counted(width, "coefficient")} would not fit in memory. Use fewer of either, or CR2 standard errors.`,
      { field: "standardErrors" },
    );
  const { columns, recipes } = searchColumns(design, isScaleKnown);
  const step: Progress = ({ done }) => progress({ task: "Finding the degrees of freedom", done });
  const likelihood = new Likelihood(covariance, columns, method === REML, step, { reduction: fit.reduction });
  const here = likelihood.rFactorAt(fit.values);
  const determinants = likelihood.logDeterminants(fit.values);
  // The search's columns have the fit's own Q, but for the sign of each column.
  const signs = design.x.map((_, j) => Math.sign(rFactor[j][j] * recipes[j][j] * (here?.[j][j] ?? NaN)));
  const perturbations: Perturbation[] = [];
  const changes: Columns[] = [];
  for (const perturbation of perturbationsOf(fit, likelihood)) {
    const [up, down] = [perturbation.up, perturbation.down].map((values) => {
      const there = values === fit.values ? here : likelihood.rFactorAt(values);
      if (!here || !there) return undefined;
      const best = isScaleKnown ? 1 : Math.abs(there[width][width] / here[width][width]);
      const expected = () =>
        Math.exp((determinants - likelihood.logDeterminants(values)) / (2 * likelihood.scaleCount));
      return relativeRoot(here, there, signs, perturbation.isOffTheTop ? expected() : best);
    });
    // Where a step leaves the valid covariances, the estimate is at a boundary, and counts as known.
    if (!up || !down) continue;
    const entry = (i: number, j: number) => (dot(up[i], up[j]) - dot(down[i], down[j])) * perturbation.rate;
    perturbations.push(perturbation);
    changes.push(signs.map((_, i) => Float64Array.from(signs, (_sign, j) => entry(i, j))));
  }
  return new Sensitivity(perturbations, changes, 2 / likelihood.scaleCount);
}

/** A warning and both corrections ask about one fit, and so does every change of the level. */
const known = new WeakMap<Float64Array, Sensitivity>();

export function sensitivityOf(fit: Fit, progress: Progress): Sensitivity {
  return remembered(known, fit.coefficients, () => computed(fit, progress));
}

/** Without an estimated error parameter the model's own tests are exact. */
export function needsCorrection({ covariance, isPerfect, degreesOf }: Fit): boolean {
  return covariance.free.length > 0 && !isPerfect && !degreesOf;
}
