// R that absorbs effects by fixest, where its conventions are Aitken's.
import type { Analysis } from "../../core/analysis/analysis";
import { isSampled } from "../../core/model/model";
import { ML } from "../../core/model/procedure";
import { total } from "../../core/numeric/vectors";
import type { Fitting } from "../../core/procedures/procedure";
import { type InFixest, UNADJUSTED } from "../../core/standard-errors/estimator";
import { effectColumns } from "./absorbed";
import { weightsAndOffset } from "./families";
import { type Estimation, weightsColumn } from "./fitting";
import { regressorsCode } from "./rows";
import type { Script } from "./script";
import type { Errors } from "./structures";
import { call, string, vector } from "./syntax";
import { lagStage, stepsColumn } from "./time";
import { toleranceOf } from "./whitening";

/** fixest counts Driscoll-Kraay's lags in periods that occur, and Aitken in steps. */
function hasEveryPeriod({ design: { layout } }: Analysis): boolean {
  const { ticks, size } = layout.clock.steps();
  const times = [...new Set(Array.from(layout.rows, (row) => ticks[row]))].sort((a, b) => a - b);
  return times.every((time, t) => t === 0 || Math.round((time - times[t - 1]) / size) === 1);
}

function standardErrorsInFixest(script: Script, analysis: Analysis): InFixest | undefined {
  const { kind, estimator } = analysis.standardErrors;
  return kind.inFixest?.({
    clusters: () =>
      (estimator.clusterColumns ?? []).map((column) => script.nameOf(column, "standardErrors")).join(" + "),
    periods: () => (hasEveryPeriod(analysis) ? stepsColumn(script, lagStage(script), true) : undefined),
    lag: estimator.lag,
  });
}

function isLeastSquares({ fit, plan }: Analysis, { variances, correlation }: Errors): boolean {
  const { covariance } = fit;
  const hasErrorModel =
    variances.length > 0 ||
    Boolean(correlation) ||
    covariance.isSum ||
    covariance.isScaleKnown !== Boolean(fit.design.outcome);
  return !hasErrorModel && !plan.procedure.inR && !fit.isPerfect && !toleranceOf(fit);
}

/** fixest takes the effects to be connected, and counts each as its levels less one. */
function countsAlike({ result: { absorbed } }: Analysis): boolean {
  return absorbed !== undefined && absorbed.rank === 1 + total(absorbed.effects.map(({ levels }) => levels - 1));
}

function byPoisson(script: Script, errors: Errors, absorbing: readonly string[]): Fitting {
  const fepois = call("fepois", [
    ...absorbing,
    ...weightsAndOffset(script, errors, "~ "),
    "glm.tol = 1e-12, glm.iter = 200",
  ]);
  return {
    code: [...regressorsCode(script).code, `fit <- ${fepois}`, "estimate <- coef(fit)"],
    covariance: "vcov(fit)",
    sigma: "1",
    logLikelihood: "NA",
    figures: ["sigma = 1", "logLik = c(logLik(fit))", "aic = AIC(fit)", "bic = BIC(fit)"],
    whitened: () => ({ name: "fit", code: [] }),
  };
}

function byLeastSquares(script: Script, { fit }: Analysis, errors: Errors, absorbing: readonly string[]): Fitting {
  const weights = weightsColumn(script, errors.known);
  const feols = call("feols", [...absorbing, weights && `weights = ~ ${weights}`]);
  const divisor = fit.method === ML ? "nobs(fit)" : 'degrees_freedom(fit, "resid", vcov = "iid")';
  const squares = `sum(${weights ? `data$${weights} * ` : ""}resid(fit)^2)`;
  const sigma = `sqrt(${squares} / ${divisor})`;
  return {
    code: [...regressorsCode(script).code, `fit <- ${feols}`, "estimate <- coef(fit)"],
    covariance: "vcov(fit)",
    sigma,
    logLikelihood: "NA",
    figures: [
      `sigma = ${sigma}${isSampled(fit.covariance.errors) ? " / sqrt(mean(weights(fit)))" : ""}`,
      'within_r_squared = unname(r2(fit, "wr2"))',
    ],
    whitened: () => ({ name: "fit", code: [] }),
  };
}

export function byFixest(script: Script, analysis: Analysis, errors: Errors): Estimation | undefined {
  const own = countsAlike(analysis) && isLeastSquares(analysis, errors) && standardErrorsInFixest(script, analysis);
  if (!own) return undefined;
  script.packages.add("fixest");
  const { outcome } = analysis.design;
  const effects = `fixef = ${vector(effectColumns(script).map(string))}`;
  const absorbing = ["model, data", effects, 'fixef.rm = "none"', "fixef.tol = 1e-11"];
  // fixest would multiply the likelihood's own covariance by a small-sample factor.
  const vcov = outcome && !analysis.standardErrors.kind.isRobust ? [...own.vcov, UNADJUSTED] : own.vcov;
  return {
    fitting: outcome ? byPoisson(script, errors, absorbing) : byLeastSquares(script, analysis, errors, absorbing),
    standardErrors: {
      code: [
        `summarised <- ${call("summary", ["fit", ...vcov])}`,
        "covariance <- vcov(summarised)[, , drop = FALSE]",
        `df <- ${outcome && own.df === "resid" ? "Inf" : `degrees_freedom(summarised, "${own.df}")`}`,
      ],
    },
  };
}
