// R that fits random terms by lme4, and tests them by lmerTest and pbkrtest.
import type { Fit } from "../../core/fit/fit";
import { REML } from "../../core/model/procedure";
import { type Fitting } from "../../core/procedures/procedure";
import type { InR } from "../../core/standard-errors/estimator";
import { ECHELON_FORM, unbiasedScale, weightsColumn, whitenedAtEstimates } from "./fitting";
import { parametersCode } from "./parameters";
import { spreadsCode, withRandomTerms } from "./random";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { call } from "./syntax";

const CONTROL = 'control = lmerControl(optimizer = "bobyqa", optCtrl = list(rhoend = 1e-10))';

const degreesOfFreedom = (method: string) =>
  `df <- apply(diag(length(estimate)), 1, function(row) contest1D(fit, row, ddf = "${method}")$df)`;

function satterthwaite(covariance: string): InR {
  return {
    code: [`covariance <- ${covariance}`, degreesOfFreedom("Satterthwaite")],
    jointTest: [ECHELON_FORM, 'df <- contestMD(fit, R, ddf = "Satterthwaite")$DenDF'],
  };
}

const KENWARD_ROGER: InR = {
  code: ["covariance <- as.matrix(pbkrtest::vcovAdj(fit))", degreesOfFreedom("Kenward-Roger")],
  jointTest: [
    'joint <- contestMD(fit, R, rhs = r[independent], ddf = "Kenward-Roger")',
    'f <- joint[["F value"]]',
    "df <- joint$DenDF",
  ],
  unlike: {
    figures: ["se", "df"],
    reason:
      "pbkrtest's Kenward-Roger takes the expected information, and Aitken's the observed. They agree in a balanced design with no variance at 0, and otherwise differ somewhat.",
  },
};

/** `formula` is the model without its random terms. */
export function byLmer(script: Script, fit: Fit, errors: Errors, formula: string): Fitting {
  script.packages.add("lmerTest");
  const { random, given, known } = errors;
  const weights = weightsColumn(script, known);
  const covariance = `as.matrix(vcov(fit))${unbiasedScale(fit)}`;
  const lmer = call("lmer", [
    withRandomTerms(formula, random),
    "data",
    weights && `weights = ${weights}`,
    `REML = ${fit.method === REML ? "TRUE" : "FALSE"}`,
    CONTROL,
  ]);
  return {
    code: [
      `fit <- ${lmer}`,
      "estimate <- fixef(fit)",
      parametersCode(given),
      ...spreadsCode(random, (group) => `VarCorr(fit)$${group}`),
    ],
    covariance,
    sigma: "sigma(fit)",
    logLikelihood: "logLik(fit)",
    whitened: () => whitenedAtEstimates(script, fit, errors, ["sigma <- sigma(fit)"]),
    // pbkrtest ignores weights.
    corrected: (correction) =>
      correction === "satterthwaite" ? satterthwaite(covariance) : weights ? undefined : KENWARD_ROGER,
  };
}
