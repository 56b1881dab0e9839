// Other analyses of the same rows.
import type { Analysis } from "../analysis/analysis";
import { Covariance } from "../covariance/covariance";
import type { Fit } from "../fit/fit";
import { inferenceOf } from "../inference/twinned";
import type { ErrorModel } from "../model/model";
import { planOfRival } from "../plan/plan";
import { AitkenError, attempt } from "../problems";
import type { Progress } from "../progress";
import type { Coefficient } from "../result";
import { StandardErrors } from "../standard-errors/standard-errors";
import { coefficientsOf } from "../tests/coefficients";

/** The table, the plots and the simulation all ask for the same fits. */
const known = new WeakMap<Fit, Map<string, Fit>>();

function fitRival({ fit, plan, design, files }: Analysis, errors: ErrorModel, progress: Progress): Fit {
  const fits = known.get(fit) ?? new Map<string, Fit>();
  const key = JSON.stringify({ ...errors, name: undefined, standardErrors: undefined });
  const { procedure, method, family, isScaleKnown } = planOfRival(plan, errors);
  const own = family ? { ...design, layout: design.layout.weighted(), random: [] } : design;
  const covariance = () =>
    errors.random
      ? Covariance.withRandomTerms(errors, own, files)
      : Covariance.of(errors, own.layout, files, family && isScaleKnown);
  const rival = fits.get(key) ?? procedure.fit(own, covariance(), { method, progress });
  // Only a search is worth the memory that keeping its fit takes.
  if (rival.optimisation) known.set(fit, fits.set(key, rival));
  return rival;
}

/** A rival's own standard errors, of its own fit. One that names none has the model's, as in other programs. */
export function rivalStandardErrors(analysis: Analysis, rival: ErrorModel, progress: Progress): StandardErrors {
  return new StandardErrors(fitRival(analysis, rival, progress), rival.standardErrors ?? { type: "model" }, progress);
}

/** What each `compare` entry reports itself, without those that cannot be fitted. */
export function rivalEstimates(
  analysis: Analysis,
  progress: Progress,
): { name: string; coefficients: readonly Coefficient[] }[] {
  return (analysis.model.compare ?? []).flatMap((rival) => {
    const reported = attempt(() =>
      coefficientsOf(inferenceOf(rivalStandardErrors(analysis, rival, progress)), analysis.result.level),
    );
    return reported instanceof AitkenError ? [] : [{ name: rival.name, coefficients: reported }];
  });
}
