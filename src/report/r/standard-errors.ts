// Asks the chosen standard errors how they are written in R.
import type { Analysis } from "../../core/analysis/analysis";
import type { InR } from "../../core/standard-errors/estimator";
import type { Fitting } from "./fitting";
import { correctedByMmrm } from "./mmrm";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { comment } from "./syntax";
import { earlierRows, lagStage, stepsColumn, timesColumn } from "./time";

export function standardErrorsCode(script: Script, analysis: Analysis, errors: Errors, fitting: Fitting): InR {
  const { standardErrors, result, fit } = analysis;
  const preparation: string[] = [];
  const own = standardErrors.kind.inR(standardErrors.spec, {
    layout: script.design.layout,
    result,
    modelCovariance: fitting.covariance,
    residualDf: `df <- ${fit.covariance.isScaleKnown ? "Inf  # the scale is known" : "nrow(data) - length(estimate)"}`,
    whitened(needsLeverage) {
      const { name, code } = fitting.whitened(needsLeverage);
      preparation.push(...code);
      return name;
    },
    corrected: (correction) => fitting.corrected?.(correction) ?? correctedByMmrm(script, fit, errors, correction),
    library: (name) => void script.packages.add(name),
    column: (name) => script.nameOf(name, "standardErrors"),
    earlierRows: (lag) => earlierRows(script, stepsColumn(script), lag),
    times: () => timesColumn(script),
    pooledSteps: () => stepsColumn(script, lagStage(script), true),
  });
  return { ...own, code: [...(own.unlike ? [comment(own.unlike.reason)] : []), ...preparation, ...own.code] };
}
