// Asks the chosen standard errors how they are written in R.
import type { Analysis } from "../../core/analysis/analysis";
import { type Fitting } from "../../core/procedures/procedure";
import type { InR } from "../../core/standard-errors/estimator";
import { padded, reportedCode } from "./absorbed";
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
    fit,
    result,
    padded: (restrictions) => (fit.absorber ? padded(restrictions) : restrictions),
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
    beforeFilter: (stem, code) => script.column("whole", stem, code),
    earlierRows: (lag) => earlierRows(script, stepsColumn(script), lag),
    times: () => timesColumn(script),
    pooledSteps: () => stepsColumn(script, lagStage(script), true),
  });
  const code = [
    ...(own.unlike ? [comment(own.unlike.reason)] : []),
    ...preparation,
    ...own.code,
    ...reportedCode(analysis),
  ];
  // A package's own joint test knows the dummies too.
  const jointTest = fit.absorber && own.jointTest ? [`R <- ${padded("R")}`, ...own.jointTest] : own.jointTest;
  return { ...own, code, jointTest };
}
