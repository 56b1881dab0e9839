// R that absorbs effects by fixest, where its conventions are Aitken's.
import type { Analysis } from "../../core/analysis/analysis";
import { isSampled } from "../../core/model/model";
import { ML } from "../../core/model/procedure";
import { total } from "../../core/numeric/vectors";
import type { InFixest } from "../../core/standard-errors/estimator";
import { effectColumns } from "./absorbed";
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
  const hasErrorModel = variances.length > 0 || Boolean(correlation) || covariance.isSum || covariance.isScaleKnown;
  return !hasErrorModel && !plan.procedure.inR && !fit.isPerfect && !toleranceOf(fit);
}

/** fixest takes the effects to be connected, and counts each as its levels less one. */
function countsAlike({ result: { absorbed } }: Analysis): boolean {
  return absorbed !== undefined && absorbed.rank === 1 + total(absorbed.effects.map(({ levels }) => levels - 1));
}

export function byFixest(script: Script, analysis: Analysis, errors: Errors): Estimation | undefined {
  const own = countsAlike(analysis) && isLeastSquares(analysis, errors) && standardErrorsInFixest(script, analysis);
  if (!own) return undefined;
  script.packages.add("fixest");
  const { fit } = analysis;
  const weights = weightsColumn(script, errors.known);
  const feols = call("feols", [
    "model, data",
    `fixef = ${vector(effectColumns(script).map(string))}`,
    weights && `weights = ~ ${weights}`,
    'fixef.rm = "none"',
    "fixef.tol = 1e-11",
  ]);
  const divisor = fit.method === ML ? "nobs(fit)" : 'degrees_freedom(fit, "resid", vcov = "iid")';
  const squares = `sum(${weights ? `data$${weights} * ` : ""}resid(fit)^2)`;
  const sigma = `sqrt(${squares} / ${divisor})`;
  return {
    fitting: {
      code: [...regressorsCode(script).code, `fit <- ${feols}`, "estimate <- coef(fit)"],
      covariance: "vcov(fit)",
      sigma,
      logLikelihood: "NA",
      figures: [
        `sigma = ${sigma}${isSampled(fit.covariance.errors) ? " / sqrt(mean(weights(fit)))" : ""}`,
        'within_r_squared = unname(r2(fit, "wr2"))',
      ],
      whitened: () => ({ name: "fit", code: [] }),
    },
    standardErrors: {
      code: [
        `summarised <- ${call("summary", ["fit", ...own.vcov])}`,
        "covariance <- vcov(summarised)[, , drop = FALSE]",
        `df <- degrees_freedom(summarised, "${own.df}")`,
      ],
    },
  };
}
