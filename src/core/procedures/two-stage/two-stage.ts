import { estimate } from "../../fit/estimate";
import { ML, OF_ANY_LINEAR_FIT, REML } from "../../model/procedure";
import { listed } from "../../phrases";
import type { Fitting, FittingContext, Procedure } from "../procedure";
import { twoStages } from "./stages";
import { firstStageFigures } from "./first-stage";
import { specificationTests } from "./tests";
import { weakInstrumentWarnings } from "./weak-instruments";

function inR({ fit: { covariance }, instruments, ...r }: FittingContext): Fitting {
  r.library("AER");
  const weights = r.weights();
  const root = weights ? `sqrt(data$${weights}) * ` : "";
  const second = [
    "# The second stage with the model's own residuals. ivreg's leverages are not those of this regression.",
    `predicted <- ${root}model.matrix(fit, component = "projected")`,
    `whitened <- lm(predicted %*% estimate + ${root}residuals(fit) ~ 0 + predicted)`,
  ];
  return {
    code: [
      `fit <- ivreg(model, ~ ${instruments}, data = data${weights ? `, weights = ${weights}` : ""})`,
      "estimate <- coef(fit)",
    ],
    covariance: covariance.isScaleKnown ? "fit$cov.unscaled" : "vcov(fit)",
    sigma: covariance.isScaleKnown ? "1" : "fit$sigma",
    logLikelihood: "NA",
    whitened: (needsLeverage) => (needsLeverage ? { name: "whitened", code: second } : { name: "fit", code: [] }),
  };
}

export const twoStage: Procedure = {
  type: "two-stage",
  calledFor: "instruments",
  name: { short: "2SLS", long: "two-stage least squares" },
  methods: [REML, ML],
  takes: [...OF_ANY_LINEAR_FIT, "instruments", "absorbed effects", "frequencies", "sampling weights"],
  answers: ["means", "look"],
  limits:
    "Two-stage least squares has no model of the errors, and no likelihood. It takes robust and clustered standard errors, but nothing that draws new responses or holds the endogenous regressors still.",
  workingCopies: (kept) => 2 * kept + 2,
  fit: (design, covariance, estimation) => twoStages(estimate(design, covariance, estimation)),
  settings({ instruments: { endogenous, using } = { endogenous: [], using: [] } }) {
    const short = `${listed(endogenous)} instrumented by ${listed(using)}`;
    return [
      {
        short,
        long: `We treated ${listed(endogenous, 20)} as endogenous, and instrumented with ${listed(using, 20)}.`,
      },
    ];
  },
  figures: firstStageFigures,
  diagnostics: specificationTests,
  warnings: (_standardErrors, figures) => weakInstrumentWarnings(figures),
  inR,
};
