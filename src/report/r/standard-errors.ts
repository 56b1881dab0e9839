// Asks the chosen standard errors how they are written in R.
import type { Analysis } from "../../core/analysis/analysis";
import type { InR } from "../../core/standard-errors/estimator";
import type { Fitting } from "./fitting";
import type { Script } from "./script";
import { earlierRows, lagStage, stepsColumn, timesColumn } from "./time";

export function standardErrorsCode(script: Script, { standardErrors, result, fit }: Analysis, fitting: Fitting): InR {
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
    library: (name) => void script.packages.add(name),
    column: (name) => script.nameOf(name, "standardErrors"),
    earlierRows: (lag) => earlierRows(script, stepsColumn(script), lag),
    times: () => timesColumn(script),
    pooledSteps: () => stepsColumn(script, lagStage(script), true),
  });
  return { ...own, code: [...preparation, ...own.code] };
}
